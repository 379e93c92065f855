"""Run LaTeX, and refuse a PDF whose log shows a fault."""

import os
import re
import subprocess
from pathlib import Path

from course.pdf import PrintError

CHARACTERS = "course/pdf/tex/characters.tex"
MOST_OVERHANG = 10.0  # points; any more is plain to see in the margin
ERROR = re.compile(r"^! .*(?:\n.*){0,12}?\nl\.\d+ .*\n.*|^!.*", re.MULTILINE)
UNKNOWN_CHARACTER = re.compile(r"Unicode character (.+?) \(U\+([0-9A-F]+)\)")
# LaTeX only warns of these, and prints "??" or the wrong glyph.
GRAVE_WARNING = re.compile(
    r"^LaTeX Warning: (?:(?:Hyper r|R)eference|Citation) .* undefined.*"
    r"|^LaTeX Warning: (?:Command .* invalid in math mode|Float too large).*"
    r"|^Missing character: .*",
    re.MULTILINE,
)
PAGE_FINISHED = re.compile(r"(?:^| )\[(\d+)", re.MULTILINE)
OVERFULL = re.compile(r"^Overfull \\[hv]box \(([\d.]+)pt too \w+\).*\n.*", re.MULTILINE)


def typeset(manuscript: Path) -> Path:
    """Make the PDF beside a LaTeX file."""
    run = subprocess.run(
        ["latexmk", "-norc", "-pdf", "-interaction=nonstopmode", manuscript.name],
        cwd=manuscript.parent,
        env=os.environ | {"max_print_line": "10000"},  # or TeX folds its log in mid-word
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    log = manuscript.with_suffix(".log")
    found = faults(log.read_text("utf-8", "replace")) if log.exists() else []
    if run.returncode and not found:
        found = run.stdout.splitlines()[-20:]
    if any("Missing character" in fault or "in math mode" in fault for fault in found):
        found.append(f"Give the character a printed form in {CHARACTERS}.")
    if found or run.returncode:
        where = f"Line numbers are those of {manuscript}, and the whole log is beside it."
        raise PrintError("\n".join(["LaTeX reports:", *found, where]))
    return manuscript.with_suffix(".pdf")


def faults(log: str) -> list[str]:
    """The lines of a log that matter. Errors come alone, since they cause false warnings."""
    if unknown := dict(UNKNOWN_CHARACTER.findall(log)):
        return [
            f"The character {character} (U+{code}) has no printed form. Add a line "
            rf"\DeclareUnicodeCharacter{{{code}}}{{...}} to {CHARACTERS}."
            for character, code in unknown.items()
        ]
    if errors := ERROR.findall(log):
        return errors[:3]
    overhangs = [box for box in OVERFULL.finditer(log) if float(box[1]) > MOST_OVERHANG]
    return [*GRAVE_WARNING.findall(log), *map(_with_page, overhangs)]


def _with_page(fault: re.Match[str]) -> str:
    page = PAGE_FINISHED.search(fault.string, fault.end())
    return f"Near page {page[1]}: {fault[0]}" if page else fault[0]
