"""The chapters without their solutions."""

import re
import subprocess
import sys

import nbformat
import pytest
import sympy as sp
from bs4 import BeautifulSoup

from bwfs.exercises import check
from bwfs.exercises.bank import EXERCISES
from course.workbooks import answer_cell, workbook
from course.workbooks.plain import names
from tests.support import CHAPTERS, ROOT, built_site

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


@each_chapter
def test_a_workbook_has_every_exercise_and_no_solution(path):
    chapter, book = nbformat.read(path, 4), workbook(path)
    nbformat.validate(book)
    text = "\n".join(cell.source for cell in book.cells)
    is_inside, secret = False, []
    for cell in chapter.cells:  # by the directives, so that a missing tag shows
        is_inside = is_inside or "{solution-start}" in cell.source
        if is_inside:
            secret.append(cell.id)
        is_inside = is_inside and "{solution-end}" not in cell.source
    assert secret and not {cell.id for cell in book.cells}.intersection(secret)
    assert "assert check" not in text
    assert text.count("### Exercise") == sum(":label: ex-" in c.source for c in chapter.cells)

    prose = "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")
    assert not re.findall(r"\{[\w:]+\}`|^:+[{\w]|^```\{|<!--|\[\]\(|^\(.*\)=|\$\$ \(", prose, re.M)
    if "sp.symbols" in text:
        assert "import sympy as sp" in text


@pytest.mark.parametrize("name", EXERCISES)
def test_an_untouched_answer_cell_runs_and_passes_nothing(name):
    verdicts = []
    exec(answer_cell(name), {"sp": sp, "check": lambda *a, **k: verdicts.append(check(*a, **k))})
    assert not any(mark.right for mark in verdicts[0].marks.values())


@each_chapter
def test_workbooks_number_things_as_the_site_does(path):
    site = built_site()
    page = BeautifulSoup((site / f"book/{path.stem}.html").read_text("utf-8"), "html.parser")
    numbers = page.select("article :is(.eqno, figure .caption-number, .exercise .caption-number)")
    for number in numbers:
        label = number.find_parent(id=True)["id"].removeprefix("equation-")
        expected = {known.lower(): name for known, name in names().items()}[label.lower()]
        assert number.get_text().strip("# ") == expected
    assert (
        numbers
        and (site / "book" / page.select_one("article a[download]:not(.download)")["href"]).exists()
    )


def test_the_command_never_overwrites_a_students_work(tmp_path):
    command = [sys.executable, "-m", "course.workbooks", tmp_path]
    mine = tmp_path / CHAPTERS[0].name
    mine.write_text("my answers")
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    assert mine.read_text() == "my answers" and "Kept the 1" in printed
    assert sorted(path.name for path in tmp_path.iterdir()) == [path.name for path in CHAPTERS]

    failed = subprocess.run([*command[:-1], mine], cwd=ROOT, capture_output=True, text=True)
    assert failed.returncode == 1 and failed.stderr.startswith("Cannot write the workbooks")
