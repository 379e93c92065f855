"""Build the book for print: python -m course.pdf [--stored]"""

import argparse
import shutil
import sys
from pathlib import Path

from course.pdf import PrintError
from course.pdf.manuscript import write_manuscript
from course.pdf.packages import require_tex
from course.pdf.typeset import typeset

ROOT = Path(__file__).parents[2]


def build(source: Path, output: Path, stored: bool) -> Path:
    """Make ``bwfs.pdf`` in ``output`` from the Jupyter Book in ``source``."""
    require_tex()
    pdf, work = output / "bwfs.pdf", output / "bwfs-build"
    pdf.unlink(missing_ok=True)  # a failed build must not leave an old book that looks new
    shutil.rmtree(work, ignore_errors=True)
    print("Reading the stored outputs" if stored else "Running the chapters", flush=True)
    manuscript = write_manuscript(source, work, stored)
    print("Typesetting", flush=True)
    shutil.copyfile(typeset(manuscript), pdf)
    return pdf


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m course.pdf", description="Build the book for print."
    )
    parser.add_argument(
        "--stored",
        action="store_true",
        help="print the notebooks' committed outputs: quicker, with figures at screen resolution",
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=ROOT / "_build" / "pdf",
        metavar="FOLDER",
        help="where to build bwfs.pdf (default: _build/pdf)",
    )
    arguments = parser.parse_args()
    try:
        print(f"Wrote {build(ROOT, arguments.output.resolve(), arguments.stored)}")
    except (PrintError, OSError) as error:
        sys.exit(f"No PDF was made. {error}")


if __name__ == "__main__":
    main()
