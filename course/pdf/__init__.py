"""The book in print: Sphinx writes LaTeX from the website's sources, and pdflatex sets it."""


class PrintError(Exception):
    """The PDF cannot be made. The message says why, and is all that the user is shown."""
