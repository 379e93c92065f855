"""What each notebook cell shows on paper."""

import re
from typing import Any

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.nodes import NodeMatcher

LIVE_NOTE = "This figure is live in the online edition."
FIGURE_SCALE = 75  # per cent: the type is drawn large for phones, and comes out at 8.6 pt
HIDDEN = {
    "all": ("cell_code_source", "cell_code_output"),
    "input": ("cell_code_source",),
    "input+output": ("cell_code_source", "cell_code_output"),
    "output": ("cell_code_output",),
}
BARE_REPR = re.compile(r"<[\w.]+( object)?( at 0x\w+)?>")

logger = logging.getLogger(__name__)


class PrintCells(SphinxPostTransform):
    """Drop what the website folds away, and choose the printed form of each output."""

    default_priority = 3  # before MyST-NB discards all but one form of each output

    def run(self, **kwargs: Any) -> None:
        for cell in self._containers("cell_code"):
            hidden = HIDDEN.get(cell.get("hide_mode"), ())
            cell[:] = [child for child in cell if child.get("nb_element") not in hidden]
        for output in self._containers("mime_bundle"):
            _prepare(output)

    def _containers(self, role: str) -> list[nodes.container]:
        return list(self.document.findall(NodeMatcher(nodes.container, nb_element=role)))


def _prepare(output: nodes.container) -> None:
    forms = {form["mime_type"]: form.astext() for form in output}
    html = BeautifulSoup(forms.get("text/html", ""), "html.parser")
    if table := html.select_one(".bwfs-table"):
        output.replace_self(_table(table))
    elif images := list(output.findall(nodes.image)):
        for image in images:
            image.setdefault("scale", FIGURE_SCALE)
        _place_picture(output, live=bool(html.select(".bwfs-live")))
    elif not forms.keys() & {"text/latex", "text/markdown"}:
        text = forms.get("text/plain", "")
        if BARE_REPR.fullmatch(text) or any("widget-view" in form for form in forms):
            logger.warning("this output has no picture or text to print: %s", text, location=output)


def _place_picture(output: nodes.container, live: bool) -> None:
    note = [nodes.Text(" "), nodes.emphasis("", LIVE_NOTE)] if live else []
    figure = output.parent
    if isinstance(figure, nodes.figure) and (caption := figure.next_node(nodes.caption)):
        caption += note
    else:
        holder = nodes.container(classes=["picture"])
        output.replace_self(holder)
        holder += [output, nodes.paragraph("", "", *note)] if live else output


def _table(html: Tag) -> nodes.table:
    """A ``bwfs.Table`` as a table of the document, with its title as ``print_title``."""

    def row(cells: Tag) -> nodes.row:
        texts = [_with_minus_signs(cell.get_text()) for cell in cells.select("th, td")]
        entries = [nodes.entry("", nodes.paragraph("", t), classes=["text-right"]) for t in texts]
        return nodes.row("", *entries)

    head, *body = map(row, html.select("tr"))
    columns = [nodes.colspec(colwidth=1) for _ in head]
    group = nodes.tgroup("", *columns, nodes.thead("", head), nodes.tbody("", *body))
    group["cols"] = len(columns)
    title = list(html.p.stripped_strings) if html.p else []
    return nodes.table("", group, print_title=title)


def _with_minus_signs(text: str) -> str:
    return re.sub(r"^-(?=\d)", "−", text)
