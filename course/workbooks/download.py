"""Sphinx extension: publish each chapter's workbook, with a link above its exercises."""

from pathlib import Path

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from course.workbooks import workbook
from course.workbooks.plain import CHAPTERS

INVITATION = (
    '<p class="bwfs-in-workbook">The boxes check your answers, to 1% unless they say otherwise. '
    'For JupyterLab, the <a href="../workbooks/{}" download>workbook</a> is this chapter without '
    "its solutions.</p>"
)


def publish(app: Sphinx, doctree: nodes.document, page: str) -> None:
    chapter = {f"book/{path.stem}": path for path in CHAPTERS}.get(page)
    if chapter is None or app.builder.format != "html":
        return
    folder = Path(app.outdir, "workbooks")
    folder.mkdir(parents=True, exist_ok=True)
    nbformat.write(workbook(chapter), folder / chapter.name)
    for section in doctree.findall(nodes.section):
        if "exercises" in section["ids"]:
            section.insert(1, nodes.raw("", INVITATION.format(chapter.name), format="html"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", publish)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
