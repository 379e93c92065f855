"""Building feeders, changing them and showing them."""

import copy
import pickle
from html import escape

import numpy as np
import pytest

import bwfs
from bwfs import Feeder, FeederError
from tests.support import AWKWARD_LABELS, awkward_feeder

z = 0.01 + 0.02j
LINE = [("a", "b", z), ("b", "c", z)]
nan, inf = float("nan"), float("inf")


@pytest.mark.parametrize(
    "rows, options, message",
    [
        ([*LINE, (8, 9, z)], {}, "nodes 8 and 9 have no path to the source .'a'."),
        ([*LINE, ("c", "a", z), (8, 9, z)], {}, "nodes 8 and 9 have no path"),
        ([*LINE, ("c", "c", z)], {}, "from node 'c' to itself"),
        (LINE, {"source": "q"}, "source 'q' is not an end of any branch"),
        ([*LINE, ("d", "c", z)], {"source": None}, "any of 'a' and 'd'"),
        (LINE, {"load": {"q": 1}}, "load: node 'q' is not in the feeder"),
        (LINE, {"generation": {7: 1}}, "generation: node 7 is not in the feeder"),
        (LINE, {"load": {"b": nan}}, "load at node 'b' must be finite"),
        (LINE, {"load": {"b": 10**400}}, "load at node 'b' must be finite"),
        (LINE, {"generation": {"c": complex(0, inf)}}, "generation at node 'c' must be finite"),
        (LINE, {"load": {"b": "0.2"}}, "load at node 'b' must be a number"),
        (LINE, {"load": {"b": np.ones(2)}}, "load at node 'b' must be a number"),
        (LINE, {"load": [0.1, 0.2]}, "load must map nodes to values"),
        (LINE, {"load": {"b": -1e308}, "generation": {"b": 1e308}}, "node 'b' is too large"),
        ([("a", "b", nan)], {}, "impedance of branch 'a'-'b' must be finite"),
        ([("a", "b", None)], {}, "impedance of branch 'a'-'b' must be a number"),
        ([("a", "b")], {}, r"a branch is \(node, node, impedance\)"),
        ([("a", ["b"], z)], {}, "cannot label a node"),
        ([("a", nan, z)], {}, "nan cannot label a node"),
        ([], {}, "at least one branch"),
        (LINE, {"v0": 0}, "v0 must not be zero"),
        (LINE, {"v0": inf}, "v0 must be finite"),
        (LINE, {"base_mva": 0}, "base_mva must be positive"),
        (LINE, {"base_kv": -11}, "base_kv must be positive"),
        (LINE, {"base_mva": nan}, "base_mva must be finite"),
    ],
)
def test_bad_data_is_named(rows, options, message):
    with pytest.raises(FeederError, match=message):
        Feeder.from_branches(rows, **{"source": "a"} | options)


@pytest.mark.parametrize("tie", [("c", "a", z), ("c", "b", z)])
def test_the_matrices_refuse_a_loop_by_name(tie):
    with pytest.raises(FeederError, match="closes a loop through nodes .*'b'"):
        bwfs.matrices(Feeder.from_branches([*LINE, tie], "a"))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda f: f.scale_load(nan), "load factor must be finite"),
        (lambda f: f.add_generator(9, 1), "node 9 is not in the feeder"),
        (lambda f: f.with_load(2, inf), "load at node 2 must be finite"),
        (lambda f: f.with_impedance(2, 3, z), "no branch joins nodes 2 and 3"),
        (lambda f: f.with_source_voltage(0), "must not be zero"),
        (lambda f: bwfs.solve(f, tol=0), "tol must be positive"),
        (lambda f: bwfs.solve(f, max_iter=0), "max_iter must be a whole number"),
        (lambda f: bwfs.complex_power(1, 1.2), "power factor lies between"),
        (lambda f: bwfs.Base(10).ohm, "give base_kv"),
        (lambda f: bwfs.case("ieee-9000"), "'four-node'"),
    ],
)
def test_bad_arguments_are_named(four, call, message):
    with pytest.raises(FeederError, match=message):
        call(four)


def test_a_zero_impedance_and_a_negative_load_are_valid():
    result = bwfs.solve(Feeder.from_branches([(0, 1, 0), (1, 2, 1)], load={2: -0.11}))
    assert result.voltage == pytest.approx([1, 1, 1.1])
    assert result.branch_flow == pytest.approx([-0.1, -0.1])


def test_labels_are_kept_as_given():
    feeder = Feeder.from_branches([("007", None, z), ("007", np.int64(7), z), (7, "7", z)], None)
    assert feeder.nodes == (None, "007", 7, "7")
    assert type(feeder.nodes[2]) is int


def test_what_ifs_return_new_feeders(four):
    changed = (
        four.with_load(3, 0.1j)
        .add_generator(2, 0.25)
        .add_generator(2, 0.25)
        .scale_load(2)
        .with_impedance(3, 1, z)
        .with_source_voltage(1.05)
    )
    assert changed.injection == pytest.approx([0, 0, 0.1, -0.2j])
    assert (changed.impedance[2], changed.v0) == (z, 1.05)
    assert four == bwfs.case("four-node") != changed


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_feeders_and_results_stay_immutable_when_copied(four, clone):
    original = bwfs.solve(four)
    for result in original, clone(original):
        assert result == original and hash(result) == hash(original)
        for array in result.voltage, result.feeder.load, result.feeder.layer:
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 5
        with pytest.raises(AttributeError):
            result.feeder.v0 = 2


@pytest.mark.parametrize(
    "factor, max_iter, advice",
    [(1, 2, "has a solution"), (8, 20, "still shrinking"), (9, 100, "more than the feeder can")],
)
def test_failure_carries_its_history_and_likely_cause(four, factor, max_iter, advice):
    with pytest.raises(bwfs.ConvergenceError, match=advice) as caught:
        bwfs.solve(four.scale_load(factor), max_iter=max_iter)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.iterations == max_iter
    assert error.steps[0] == pytest.approx(4.466e-2 * factor, rel=1e-4)


def test_a_voltage_that_lands_on_zero_is_a_failure():
    with pytest.raises(bwfs.ConvergenceError) as caught:
        bwfs.solve(Feeder.from_branches([(0, 1, 1)], load={1: 1}))
    assert caught.value.steps == (1.0,)


def test_tables_keep_labels_as_text():
    result = bwfs.solve(awkward_feeder())
    for shown in result, result.feeder, result.branch_table():
        for label in AWKWARD_LABELS:
            assert label in repr(shown)
            assert f"<td>{escape(label)}</td>" in shown._repr_html_()


def test_an_overview_is_short_and_a_table_is_whole(feeder33):
    result = bwfs.solve(feeder33)
    assert "202.677 kW" in repr(result) and len(repr(result).splitlines()) < 20
    assert len(repr(result.node_table()).splitlines()) == 34
    assert sum(feeder33.table()["Load (kW)"]) == pytest.approx(3715)


def test_a_masked_value_is_not_taken_for_a_number():
    loads = dict(zip([1, 2], np.ma.masked_equal([0.1, -1], -1)))
    with pytest.raises(bwfs.FeederError, match="load at node 2 must be a number, not masked"):
        bwfs.Feeder.from_branches([(0, 1, 0.1), (1, 2, 0.1)], load=loads)
    with pytest.raises(bwfs.FeederError, match="line 0-1 must be a number, not masked"):
        bwfs.three_phase.Line(0, 1, np.ma.masked_equal([[1, -1], [-1, 1]], -1), "ab")
