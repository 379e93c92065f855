"""Parts, chapters and their numbers, all as the website has them."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.texescape import escape

from course.pdf.tree import insert_before, latex, website_number

ONE_PAGE = {"book/summary"}


class ArrangeBook(SphinxPostTransform):
    """Lift the pages out of the welcome page, where Sphinx nests them, and into their parts."""

    default_priority = 30

    def run(self, **kwargs: Any) -> None:
        root = self.config.root_doc
        pages = {page["docname"]: page for page in self.document.findall(addnodes.start_of_file)}
        for page in pages.values():
            page.parent.remove(page)
        # Its heading is the title of the book, which the reader has just seen.
        heading = self.document.next_node(nodes.title)
        heading[:] = [nodes.Text("Welcome")]
        self.document.insert(0, self._numbering(root))

        for part in self.env.get_doctree(root).findall(addnodes.toctree):
            if caption := part.get("caption"):
                label, _, name = escape(caption).rpartition(": ")
                self.document += latex(rf"\bookpart{{{label}}}{{{name}}}{{{escape(caption)}}}")
            for name in part["includefiles"]:
                self.document += [self._numbering(name), pages[name]]
                if name in ONE_PAGE:
                    _keep_to_one_page(pages[name].next_node(nodes.section))

    def _numbering(self, page: str) -> nodes.raw:
        numbers = self.env.toc_secnumbers.get(page, {})
        if not numbers:
            return latex(r"\unnumberedchapter")
        depth = max(len(number) for number in numbers.values() if number) - 1
        return latex(rf"\numberedchapter{{{numbers[''][0]}}}{{{depth}}}")


def _keep_to_one_page(chapter: nodes.section) -> None:
    chapter[1:] = [nodes.container("", *chapter[1:], classes=["onepage"], holds_figures=True)]
    for table in chapter.findall(nodes.table):
        table["unbreakable"] = True


class NumberAsWebsite(SphinxPostTransform):
    """Hand LaTeX each number, since left to count it differs outside the numbered chapters."""

    default_priority = 29

    def run(self, **kwargs: Any) -> None:
        for node_type, kind in (nodes.figure, "figure"), (nodes.table, "table"):
            for node in list(self.document.findall(node_type)):
                if number := website_number(self.env, node, kind):
                    insert_before(node, latex(rf"\gdef\the{kind}{{{number}}}"))
        for equation in self.document.findall(nodes.math_block):
            equation["number"] = website_number(self.env, equation, "displaymath")
