"""Each student's feeder, and the helpers that mark work on it."""

import ast
import hashlib
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import bwfs
from bwfs.exercises import marking, personal, student_feeder
from bwfs.exercises.personal import student_records

CLASS = [*range(20260000, 20260150), *(f"u{k:04d}x" for k in range(150))]


@pytest.fixture(scope="module")
def cohort():
    return [(records, records.feeder()) for records in map(student_records, CLASS)]


def test_a_feeder_never_changes():
    # Work that has been handed in is marked against these numbers. Do not update them.
    records = student_records("0042")
    assert records._replace(lines=(), loads={}) == (11, 1, 1.02, (), {}, 18, 3800)
    assert records.lines == (
        (16, 17, 0.715, 0.494, 190), (7, 8, 0.369, 0.333, 240), (5, 4, 0.392, 0.49, 300),
        (1, 2, 0.266, 0.476, 380), (8, 16, 0.22, 0.152, 190), (7, 6, 0.336, 0.42, 300),
        (15, 14, 0.738, 0.351, 150), (12, 11, 0.328, 0.296, 240), (3, 2, 0.247, 0.442, 380),
        (18, 17, 0.66, 0.456, 190), (11, 5, 0.656, 0.592, 240), (13, 14, 0.902, 0.429, 150),
        (5, 6, 0.336, 0.42, 300), (8, 9, 0.697, 0.629, 240), (10, 9, 0.287, 0.259, 240),
        (3, 4, 0.247, 0.442, 380), (13, 6, 0.328, 0.156, 150),
    )  # fmt: skip
    assert records.loads == {
        2: 60 + 35j, 3: 120 + 70j, 4: 170 + 55j, 5: 240 + 145j, 7: 200 + 120j, 8: 50 + 20j,
        9: 80 + 45j, 10: 80 + 30j, 11: 120 + 55j, 12: 250 + 120j, 13: 250 + 120j, 14: 240 + 115j,
        15: 70 + 40j, 16: 200 + 95j, 17: 50 + 20j, 18: 70 + 25j,
    }  # fmt: skip


def test_no_feeder_of_a_whole_class_changes(cohort):
    everyone = [records for records, _ in cohort] + [student_records("Zoë-Straße")]
    plain = [(*r[:3], [*map(tuple, r.lines)], *r[4:]) for r in everyone]
    assert hashlib.sha256(repr(plain).encode()).hexdigest()[:16] == "f02babc7fb545616"


def test_nothing_that_varies_between_platforms_is_used():
    tree = list(ast.walk(ast.parse(Path(personal.__file__).read_text("utf-8"))))
    imported = {alias.name for node in tree if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in tree if isinstance(node, ast.ImportFrom)}
    assert not {name.partition(".")[0] for name in imported} & {"random", "numpy", "math", "cmath"}
    assert not {node.id for node in tree if isinstance(node, ast.Name)} & {"hash", "set"}


def test_the_feeder_is_its_records_in_per_unit():
    feeder = student_feeder("0042")
    k = feeder.branch_index(4, 5)
    assert feeder.impedance[k] == pytest.approx((0.392 + 0.49j) / 12.1)
    assert feeder.branch_records()[k].rating == pytest.approx(300 / 524.8639)
    assert feeder.load[feeder.index(5)] == pytest.approx(0.024 + 0.0145j)
    assert (feeder.source, feeder.v0, feeder.base) == (1, 1.02, bwfs.Base(10, 11))


@pytest.mark.parametrize(
    "spelling, plain",
    [
        (" AB 123\n", "ab123"),
        ("ＡＢ１２３", "ab123"),
        ("\ufeffab\u00a0123\u200b", "ab123"),
        ("ZOE\u0308", "zoë"),
        (123, "123"),
        (np.int64(123), "123"),
    ],
)
def test_spellings_of_one_id(spelling, plain):
    assert student_records(spelling) == student_records(plain)


def test_leading_zeros_matter():
    assert student_records("0042") != student_records(42)


@pytest.mark.parametrize(
    "bad, error, message",
    [
        ("", ValueError, "empty"),
        (" \t\u200b", ValueError, "empty"),
        (-5, ValueError, "negative"),
        ("a\x00b", ValueError, "cannot be printed"),
        ("a\ud800", ValueError, "cannot be printed"),
        *[(bad, TypeError, "text.*or a whole number") for bad in (None, 12.0, True, b"ab", ["a"])],
    ],
    ids=ascii,
)
def test_a_bad_id_is_refused(bad, error, message):
    with pytest.raises(error, match=message):
        student_feeder(bad)


def test_every_feeder_is_healthy_at_its_peak(cohort):
    for records, feeder in cohort:
        assert 15 <= len(feeder.nodes) <= 25 and feeder.models == ()
        leaves = set(feeder.nodes) - {upstream for upstream, _ in feeder.branches}
        assert len(leaves) >= 4 and leaves <= set(records.loads)
        path = bwfs.matrices(feeder).TRX.diagonal().real
        assert path[feeder.index(records.far_end) - 1] == pytest.approx(path.max())

        result = bwfs.solve(feeder)
        assert 0.955 < result.vm_pu.min() < records.v0 - 0.025
        assert 15 < result.loss_kw < 150
        assert (abs(result.branch_current) < 0.8 * feeder.network.rating).all()


def test_every_farm_is_too_large_and_both_limits_occur(cohort):
    load, sun = bwfs.profiles()
    for records, feeder in cohort[::5]:
        hosting = bwfs.studies.hosting_capacity(feeder.scale_load(load[sun > 0.5].min()))
        site = feeder.index(records.far_end)
        assert (hosting.limit[1], hosting.limit[site]) == ("rating", "voltage")
        assert 0.3 < hosting.capacity_kw[site] / records.farm_kw < 0.55
        assert hosting.capacity_kw[1:].max() < 20_000


def test_answers_differ_between_students(cohort):
    assert len({records.lines for records, _ in cohort}) == len(CLASS)
    losses = np.array([bwfs.solve(feeder).loss_kw for _, feeder in cohort])
    pairs_alike = (abs(losses - losses[:, None]) <= 0.01).sum() - len(CLASS)
    assert pairs_alike < 0.001 * len(CLASS) ** 2


@pytest.mark.parametrize("mode, wanted", [("", "ab1"), ("validate", "ab1"), ("autograde", "007")])
def test_the_filed_id_counts_only_when_autograding(mode, wanted, tmp_path, monkeypatch):
    (folder := tmp_path / "autograded/007/sweep").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("NBGRADER_EXECUTION", mode)
    assert marking.marked_id({"STUDENT_ID": "AB1"}) == wanted
    if mode == "autograde":
        assert marking.marked_id({}) == marking.marked_id({"STUDENT_ID": ""}) == "007"
    else:
        with pytest.raises(NameError, match="no STUDENT_ID yet"):
            marking.marked_id({})


def test_a_check_writes_nothing_to_standard_error(capsys):
    marking.check(lambda: print("overflow", file=sys.stderr))
    printed = capsys.readouterr()
    assert printed.out.startswith("overflow\nPassed") and not printed.err


@pytest.mark.parametrize(
    "got, wanted, message",
    [
        (1.2, 1, "V should be 1 to within 0.1, not 1.2. Look again."),
        (np.nan, 1, "not nan"),
        (None, 1, "should be a number, not None"),
        ("1", 1, "should be a number, not '1'"),
        ([[1], [1, 2]], [1, 2], "should be an array of numbers"),
        (1, [1, 1], r"shape \(2,\), not \(\)"),
        ([1, 2j], [1, 2], r"at position \[1\] should be 2"),
    ],
)
def test_expect_says_what_is_wrong(got, wanted, message):
    with warnings.catch_warnings(action="error"), pytest.raises(AssertionError, match=message):
        marking.expect("V", got, wanted, 0.1, "Look again.")


def test_an_unwritten_function_does_not_count_as_raising():
    def unwritten():
        raise NotImplementedError

    with pytest.raises(NotImplementedError):
        marking.expect_error("A heavy load", RuntimeError, unwritten)
    with pytest.raises(AssertionError, match="A heavy load should raise RuntimeError"):
        marking.expect_error("A heavy load", RuntimeError, lambda: 1.0)


def test_a_library_call_is_noticed_under_any_name(four):
    renamed, tracer = bwfs.solve, sys.gettrace()

    def gives_up():
        raise bwfs.ConvergenceError("no solution")

    with pytest.raises(AssertionError, match="without bwfs, but your code calls solve"):
        marking.without("bwfs", lambda: renamed(four))()
    assert marking.without("bwfs.studies", lambda: renamed(four, tol=1e-4))().iterations == 3
    with pytest.raises(bwfs.ConvergenceError):
        marking.without("bwfs", gives_up)()
    assert sys.gettrace() is tracer
