"""Self-checks for the book's exercises, and a feeder for each student."""

from bwfs.exercises.checking import Verdict, check
from bwfs.exercises.personal import student_feeder

__all__ = ["Verdict", "check", "student_feeder"]
