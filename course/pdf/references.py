"""What a link or a citation becomes on paper."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform

from course.pdf.tree import latex


class KeepBibliographyInPlace(SphinxPostTransform):
    """Set the entries on their own page. Sphinx would move them to a second bibliography."""

    default_priority = 740  # just before it does

    def run(self, **kwargs: Any) -> None:
        for citation in list(self.document.findall(nodes.citation)):
            # The text cites by author and year, so the entry's number is left out.
            _, *entry = citation
            anchor = latex(rf"\bookcitation{{{citation['docname']}:{citation['ids'][0]}}}")
            entry[0].insert(0, anchor)
            citation.parent.replace(citation, nodes.container("", *entry, classes=["citation"]))


class NameDownloads(SphinxPostTransform):
    """Paper has nothing to click, so say where in the project the file is."""

    default_priority = 40

    def run(self, **kwargs: Any) -> None:
        for link in self.document.findall(addnodes.download_reference):
            path, _ = self.env.relfn2path(link["reftarget"], link["refdoc"])
            link[:] = [nodes.Text(f"{link.astext()} ("), nodes.literal("", path), nodes.Text(")")]
