"""Column widths and page breaks, so that a table stays on the page whatever it holds."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.texescape import escape

from course.pdf.tree import latex

# In ems of a table's type. The widths of letters err on the generous side.
LINE, COLUMN_GAP, LETTER, WIDE_LETTER = 45.0, 1.25, 0.5, 0.56
MOST_UNBROKEN_ROWS = 12
ALIGNMENTS = {"text-right": ("r", r"\raggedleft"), "text-center": ("c", r"\centering")}


class FitTables(SphinxPostTransform):
    """Lay out columns as a browser does. Sphinx's own way squeezes words, and aligns all left."""

    default_priority = 40

    def run(self, **kwargs: Any) -> None:
        for table in list(self.document.findall(nodes.table)):
            rows = list(table.findall(nodes.row))
            for entry in table.findall(nodes.entry):
                entry[:] = [child for child in entry if child.children]  # or it takes two lines
            columns = list(zip(*rows))
            widths = _wrapped_widths(columns)
            formats = [_format(column[0], width) for column, width in zip(columns, widths)]
            is_long = len(rows) > MOST_UNBROKEN_ROWS / (2 if any(widths) else 1)
            if is_long and not table.get("unbreakable"):
                table["classes"].append("longtable")
            holder = nodes.container(classes=["table"])
            table.parent.replace(table, holder)
            if title := table.get("print_title"):
                holder += latex(r"\tabletitle{" + r"\\{}".join(map(escape, title)) + "}")
            holder += [addnodes.tabular_col_spec(spec="".join(formats)), table]


def _format(heading: nodes.entry, width: float | None) -> str:
    found = (ALIGNMENTS[name] for name in heading["classes"] if name in ALIGNMENTS)
    letter, command = next(found, ("l", r"\raggedright"))
    if width is None:
        return letter
    return rf">{{{command}\arraybackslash}}p{{{width / LINE:.3f}\linewidth}}"


def _wrapped_widths(columns: list[tuple[nodes.entry, ...]]) -> list[float | None]:
    """Each column gets its longest word and a share of the rest; None where it need not wrap."""
    words = [[_word_widths(entry) for entry in column] for column in columns]
    least = [max(max(cell, default=0) for cell in column) for column in words]
    most = [max(sum(cell) + LETTER * (len(cell) - 1) for cell in column) for column in words]
    room = LINE - COLUMN_GAP * len(columns)
    if sum(most) <= room or sum(most) <= sum(least):
        return [None] * len(columns)
    share = max(room - sum(least), 0) / (sum(most) - sum(least))
    return [low + share * (high - low) if high > low else None for low, high in zip(least, most)]


def _word_widths(entry: nodes.entry) -> list[float]:
    is_heading = isinstance(entry.parent.parent, nodes.thead)
    is_wide = is_heading or entry.next_node(nodes.literal) is not None
    text = "".join(map(_as_printed, entry.findall(nodes.Text)))
    return [len(word) * (WIDE_LETTER if is_wide else LETTER) for word in text.split()]


def _as_printed(text: nodes.Text) -> str:
    """Stand-in text of about the length that will be printed."""
    if isinstance(text.parent.parent, addnodes.number_reference):
        return "Exercise~00.0"  # one word, with a number that LaTeX fills in
    if isinstance(text.parent, nodes.math):
        return " ".join("x" * (len(word) // 2 + 1) for word in text.split())
    return str(text)
