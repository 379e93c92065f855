"""The two ways a power flow fails."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class FeederError(ValueError):
    """The data is wrong. The message names the node, branch or value at fault."""


class ConvergenceError(RuntimeError):
    """The sweep did not settle. It carries the history, and no voltages.

    Attributes:
        steps: The largest voltage change of each iteration that was completed, in pu.
    """

    def __init__(self, message: str, steps: Iterable[float] = ()) -> None:
        super().__init__(message)
        self.steps = tuple(steps)

    @property
    def iterations(self) -> int:
        """The number of iterations that were completed."""
        return len(self.steps)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put a place, such as a file and a line, in front of any ``FeederError`` raised inside."""
    try:
        yield
    except FeederError as error:
        raise FeederError(f"{where}: {error}") from None
