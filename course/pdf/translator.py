"""The few places where the LaTeX that Sphinx writes must differ."""

from docutils import nodes
from sphinx.writers.latex import LaTeXTranslator

MOST_UNBROKEN_LINES = 12


class PrintTranslator(LaTeXTranslator):
    def visit_document(self, node: nodes.Element) -> None:
        super().visit_document(node)
        self.this_is_the_title = 0  # the first heading is a chapter's, not the book's

    def visit_container(self, node: nodes.Element) -> None:
        """A figure may not float out of a container that is marked ``holds_figures``."""
        super().visit_container(node)
        self.no_latex_floats += node.get("holds_figures", False)

    def depart_container(self, node: nodes.Element) -> None:
        self.no_latex_floats -= node.get("holds_figures", False)
        super().depart_container(node)

    def visit_literal_block(self, node: nodes.Element) -> None:
        lines = len(node.astext().splitlines())
        if lines <= MOST_UNBROKEN_LINES and not self.table:
            self.body.append(rf"\keepcodelines{{{lines}}}")
        super().visit_literal_block(node)

    def visit_number_reference(self, node: nodes.Element) -> None:
        node["title"] = node["title"].replace(" %s", "\N{NO-BREAK SPACE}%s")
        super().visit_number_reference(node)

    def visit_math_block(self, node: nodes.Element) -> None:
        """Shrink an equation that is too wide, and give it the website's number."""
        if node.get("nowrap"):
            super().visit_math_block(node)
        lines = "\n".join(line for line in node.astext().splitlines() if line.strip())
        formula = f"\\begin{{aligned}}\\relax {lines}\n\\end{{aligned}}"
        if node.get("label"):
            label = f"equation:{node['docname']}:{node['label']}"
            self.body.append(rf"\numberedformula{{{node['number']}}}{{{label}}}{{{formula}}}")
        elif "output" in node["classes"]:
            self.body.append(rf"\outputformula{{{formula}}}")
        else:
            self.body.append(rf"\plainformula{{{formula}}}")
        raise nodes.SkipNode
