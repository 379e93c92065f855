"""Write the workbooks that a folder lacks: python -m course.workbooks [FOLDER]"""

import argparse
from pathlib import Path

import nbformat

from course.workbooks import workbook
from course.workbooks.plain import CHAPTERS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m course.workbooks", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("workbooks"))
    folder = parser.parse_args().folder
    # A workbook that exists may hold a student's answers.
    lacking = [chapter for chapter in CHAPTERS if not (folder / chapter.name).exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for chapter in lacking:
            nbformat.write(workbook(chapter), folder / chapter.name)
    except OSError as error:
        parser.exit(1, f"Cannot write the workbooks in {folder}: {error.strerror}\n")
    print(f"Wrote {len(lacking)} workbooks in {folder}.")
    if kept := len(CHAPTERS) - len(lacking):
        print(f"Kept the {kept} that were there. Delete one to get a fresh copy next time.")


if __name__ == "__main__":
    main()
