"""Exercises, with their solutions out of sight at the end of the chapter."""

from typing import Any

from docutils import nodes
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx_exercise.nodes import is_exercise_node, is_solution_node

from course.pdf.tree import latex, page_of, website_number


class GatherSolutions(SphinxPostTransform):
    """Move each chapter's solutions to a last section, and give each exercise the page."""

    default_priority = 31  # after ArrangeBook, and after sphinx-exercise has written the titles

    def run(self, **kwargs: Any) -> None:
        solutions = list(self.document.findall(is_solution_node))
        solved_at = {solution["target_label"]: _label(solution) for solution in solutions}
        numbers = {}
        for exercise in list(self.document.findall(is_exercise_node)):
            name = exercise["label"]
            numbers[name] = website_number(self.env, exercise, "exercise")
            # sphinx-exercise links to the second label, and Sphinx to the first.
            labels = rf"\label{{{_label(exercise)}}}\label{{exercise:{name}}}"
            pointer = rf"\solutionpage{{{solved_at[name]}}}" if name in solved_at else ""
            title = [*exercise[0].children]
            block = _block("exercise", numbers[name], labels, title, pointer, exercise[1:])
            exercise.parent.replace(exercise, block)

        sections: dict[str, nodes.container] = {}
        for solution in solutions:
            page, labels = page_of(solution), rf"\label{{{_label(solution)}}}"
            if page not in sections:
                sections[page] = _add_solutions_section(solution)
            solution.parent.remove(solution)
            number = numbers.get(solution["target_label"], "")
            title = [nodes.Text(f"Solution to Exercise {number}")]
            sections[page] += _block("solution", number, labels, title, "", solution[1:])


def _label(node: nodes.Element) -> str:
    return f"{page_of(node)}:{node['label']}"


def _block(
    kind: str, number: str, labels: str, title: list[nodes.Node], aside: str, body: list[nodes.Node]
) -> nodes.container:
    opening = latex(rf"\blockheading{{{number}}}{{{labels}}}{{")
    heading = nodes.inline("", "", opening, *title, latex(f"}}{{{aside}}}"))
    return nodes.container("", heading, *body, classes=[kind], holds_figures=True)


def _add_solutions_section(solution: nodes.Element) -> nodes.container:
    chapter = solution.parent
    while isinstance(chapter.parent, nodes.section) or not isinstance(chapter, nodes.section):
        chapter = chapter.parent
    section = nodes.container("", latex(r"\solutionsheading"))
    chapter += section
    return section
