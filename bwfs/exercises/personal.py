"""A feeder of one's own, made from a student's ID.

Marks depend on the same ID giving the same feeder on every computer and in every release. So all
choices come from SHA-256 and whole numbers, and a change to any table or draw below, or to the
order of the draws, gives every student a new feeder.
"""

import hashlib
import unicodedata
from collections.abc import Sequence
from itertools import count
from numbers import Integral
from typing import NamedTuple, TypeVar

from bwfs.data.elements import Branch
from bwfs.data.feeder import Feeder
from bwfs.data.per_unit import Base

Item = TypeVar("Item")

# Typical overhead conductors: R and X in milliohms for 100 m, and the rating in amperes.
_TRUNK = (19, 34, 380), (28, 35, 300), (41, 37, 240)  # from the source outwards
_LATERAL = (41, 37, 240), (55, 38, 190), (82, 39, 150)
_KVAR_PERCENT = 33, 40, 48, 62  # power factors from 0.95 to 0.85
_SOURCE = 1


class Line(NamedTuple):
    """A line between nodes ``a`` and ``b``, either of which may be the nearer to the source."""

    a: int
    b: int
    r_ohm: float
    x_ohm: float
    rating_amp: int


class Records(NamedTuple):
    """A radial feeder as a utility might record it.

    Attributes:
        kv: The nominal line-to-line voltage.
        source: The label of the source.
        v0: The source voltage, in pu.
        lines: The lines, in no useful order.
        loads: The peak demand, as kW + j kvar, of each node that has a load.
        far_end: The node with the most resistance between it and the source.
        farm_kw: The size of a solar farm that is too large for ``far_end`` on a sunny day.
    """

    kv: int
    source: int
    v0: float
    lines: tuple[Line, ...]
    loads: dict[int, complex]
    far_end: int
    farm_kw: int

    def feeder(self) -> Feeder:
        """The same feeder in per unit, on a base of 10 MVA."""
        base = Base(10, self.kv)
        return Feeder.from_branches(
            [
                Branch(a, b, complex(r / base.ohm, x / base.ohm), rating=amp / base.amp)
                for a, b, r, x, amp in self.lines
            ],
            self.source,
            load={node: kva / base.kw for node, kva in self.loads.items()},
            v0=self.v0,
            base_mva=base.mva,
            base_kv=base.kv,
        )


def student_feeder(student_id: str | int) -> Feeder:
    """The radial feeder, of 15 to 25 nodes, that belongs to an ID.

    At its peak load, every voltage is above 0.95 pu and every branch is within its rating.

    Args:
        student_id: Text, or a whole number. Case, spaces and Unicode form make no difference.
            Leading zeros do, so give an ID that has them as text.

    Raises:
        TypeError: If the ID is neither text nor a whole number.
        ValueError: If it is empty or negative, or holds a character that cannot be printed.

    >>> student_feeder(" AB 12345").nodes == student_feeder("ab12345").nodes
    True
    """
    return student_records(student_id).feeder()


def student_records(student_id: str | int) -> Records:
    """The data of :func:`student_feeder`, in ohms, amperes and kW."""
    dice = _Dice(normal_id(student_id))
    while (records := _attempt(dice)) is None:
        pass
    return records


def normal_id(student_id: object) -> str:
    """An ID in the one spelling from which its feeder is made."""
    if isinstance(student_id, Integral) and not isinstance(student_id, bool):
        if int(student_id) < 0:
            raise ValueError(f"a student ID cannot be negative, as {student_id} is: use quotes")
        return str(int(student_id))
    if not isinstance(student_id, str):
        raise TypeError(
            f"a student ID is text, such as 'ab12345', or a whole number, not {student_id!r}"
        )
    folded = unicodedata.normalize("NFKC", student_id).casefold()
    # Category Cf holds the invisible marks that come with text pasted from a web page.
    visible = "".join(c for c in folded if not c.isspace() and unicodedata.category(c) != "Cf")
    if not visible:
        raise ValueError("the student ID is empty: type yours between the quotes")
    if not visible.isprintable():
        raise ValueError(f"the student ID {student_id!r} holds a character that cannot be printed")
    return unicodedata.normalize("NFKC", visible)


class _Dice:
    """An endless run of choices, fixed by some text."""

    def __init__(self, text: str) -> None:
        self._text, self._throws = text, count()

    def pick(self, options: Sequence[Item]) -> Item:
        digest = hashlib.sha256(f"{next(self._throws)}:{self._text}".encode()).digest()
        return options[int.from_bytes(digest, "big") % len(options)]

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        left = list(items)
        return [left.pop(self.pick(range(len(left)))) for _ in items]


class _Span(NamedTuple):
    """The line that feeds a node, in milliohms and amperes, and the load on that node."""

    parent: int
    r: int
    x: int
    amp: int
    kw: int
    kvar: int


def _attempt(dice: _Dice) -> Records | None:
    """A feeder, unless it would not suit the assignments."""
    kv, v0_percent, spans = dice.pick((10, 11, 15)), dice.pick((101, 102)), _spans(dice)

    kw = {node: span.kw for node, span in spans.items()}
    kvar = {node: span.kvar for node, span in spans.items()}
    for node, span in reversed(spans.items()):
        if span.parent != _SOURCE:
            kw[span.parent] += kw[node]
            kvar[span.parent] += kvar[node]
    drop, path_r, path_amp = {_SOURCE: 0}, {_SOURCE: 0}, {_SOURCE: _TRUNK[0][2]}
    for node, span in spans.items():
        drop[node] = drop[span.parent] + span.r * kw[node] + span.x * kvar[node]
        path_r[node] = path_r[span.parent] + span.r
        path_amp[node] = min(path_amp[span.parent], span.amp)

    percent = 10_000 * kv * kv  # the RP + XQ, in milliohms times kW, that moves a voltage by 1%
    far_end = max(spans, key=path_r.__getitem__)
    kw_for_rise = percent // path_r[far_end]  # lifts the far end by 1%

    def is_within(kva_squared: int, amp: int, share_percent: int) -> bool:
        return 10_000 * kva_squared <= 3 * (share_percent * kv * amp) ** 2

    if not (
        # The drop is worth studying, and leaves room for more load above 0.95 pu.
        3 * percent <= max(drop.values()) <= 5 * percent
        and all(is_within(kw[n] ** 2 + kvar[n] ** 2, span.amp, 70) for n, span in spans.items())
        # At light load it is voltage, and not heat, that limits a farm at the far end.
        and is_within((8 * kw_for_rise) ** 2, path_amp[far_end], 90)
    ):
        return None

    lines = []
    for node, span in spans.items():
        a, b = dice.shuffled((span.parent, node))
        lines.append(Line(a, b, span.r / 1000, span.x / 1000, span.amp))
    loads = {node: complex(span.kw, span.kvar) for node, span in spans.items() if span.kw}
    shuffled, farm_kw = tuple(dice.shuffled(lines)), 12 * kw_for_rise // 50 * 50
    return Records(kv, _SOURCE, v0_percent / 100, shuffled, loads, far_end, farm_kw)


def _spans(dice: _Dice) -> dict[int, _Span]:
    """A tapering trunk and three or four laterals, labelled so that parents come first."""
    spans: dict[int, _Span] = {}

    def add(parent: int, conductor: tuple[int, int, int], is_loaded: bool = True) -> int:
        (r, x, amp), length = conductor, dice.pick(range(4, 19))  # in hundreds of metres
        kw = dice.pick(range(40, 310, 10)) if is_loaded else 0
        kvar = kw * dice.pick(_KVAR_PERCENT) // 500 * 5
        node = _SOURCE + 1 + len(spans)
        spans[node] = _Span(parent, r * length, x * length, amp, kw, kvar)
        return node

    size, trunk = dice.pick(range(8, 13)), [_SOURCE]
    # The fork that is drawn first has no load of its own.
    forks = dice.shuffled(range(1, size))[: dice.pick((3, 4))]
    for k in range(size):
        trunk.append(add(trunk[-1], _TRUNK[k * len(_TRUNK) // size], k + 1 != forks[0]))
    for fork in sorted(forks):
        node, conductor = trunk[fork], dice.pick(_LATERAL)
        for _ in range(dice.pick((2, 3))):
            node = add(node, conductor)
    return spans
