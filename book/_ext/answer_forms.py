"""Sphinx extension: put a form in each exercise of ``bwfs.exercises``.

The form carries what each question recognises, and ``_static/answers.js`` compares.
"""

import json
from html import escape
from typing import Any

import numpy as np
from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import exercise_enumerable_node

from bwfs.exercises.bank import EXERCISES
from bwfs.exercises.questions import WRONG, Choice, Function, Number, Question

TEXT_BOX = '<input type="text" autocapitalize="off" spellcheck="false"'


def number_fields(question: Number) -> tuple[str, dict[str, Any]]:
    shape = np.shape(question.answer)
    cases = []
    for value, tolerance, mark in question.cases():
        pairs = [[z.real, z.imag] for z in np.ravel(value).astype(complex)]
        cases.append({"value": pairs, "tolerance": tolerance, **mark._asdict()})
    key = {"cases": cases, "unit": question.unit, "otherwise": WRONG.message}
    prompt = escape(question.prompt)
    if not shape:
        return f"<label>{prompt}{TEXT_BOX}></label>", key
    words = ("row", "column") if len(shape) == 2 else ("entry",)
    boxes = "".join(
        f'{TEXT_BOX} aria-label="{", ".join(f"{w} {k + 1}" for w, k in zip(words, at))}">'
        for at in np.ndindex(shape)
    )
    grid = f'<div class="entries" style="--columns: {shape[-1]}">{boxes}</div>'
    return f"<fieldset><legend>{prompt}</legend>{grid}</fieldset>", key


def choice_fields(question: Choice, part: str) -> tuple[str, dict[str, Any]]:
    options = question.options()
    buttons = "".join(
        f'<label><input type="radio" name="{part}" value="{k}">{escape(option)}</label>'
        for k, option in enumerate(options)
    )
    legend = f"<legend>{escape(question.ask)}</legend>"
    key = {"options": [mark._asdict() for mark in options.values()]}
    return f'<fieldset class="options">{legend}{buttons}</fieldset>', key


def form(name: str, parts: dict[str, Question]) -> str:
    """The form for the numbers and choices, and a pointer to ``check`` for the rest."""
    rows, elsewhere = [], []
    for part, question in parts.items():
        if isinstance(question, Number):
            fields, key = number_fields(question)
        elif isinstance(question, Choice):
            fields, key = choice_fields(question, part)
        else:
            elsewhere.append(question)
            continue
        rows.append(
            f'<div class="part" data-key="{escape(json.dumps(key))}">{fields}'
            '<p class="verdict" role="status"></p></div>'
        )
    html = ""
    if rows:
        html = (
            '<form class="bwfs-answers mathjax_ignore" autocomplete="off" hidden>'
            f"{''.join(rows)}<button>Check</button></form>"
        )
    if elsewhere:
        does = "tests your formula" + "s" * (len(elsewhere) > 1)
        if isinstance(elsewhere[0], Function):
            does = "tries your function on several feeders"
        call = f'<code>check("{name}", …)</code>'
        html += f'<p class="bwfs-in-workbook">In the workbook, {call} {does}.</p>'
    return html


def add_forms(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for exercise in doctree.findall(exercise_enumerable_node):
        name = exercise["label"].removeprefix("ex-")
        if name in EXERCISES:
            exercise[-1].append(
                nodes.raw("", form(name, EXERCISES[name]), format="html")
            )


def add_script(
    app: Sphinx, page: str, template: str, context: Any, doctree: Any
) -> None:
    if 'class="bwfs-answers' in context.get("body", ""):
        app.add_js_file("answers.js", loading_method="defer")
        app.add_css_file("answers.css")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", add_forms)
    app.connect("html-page-context", add_script)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
