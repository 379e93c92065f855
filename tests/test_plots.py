import numpy as np
import pytest
from hypothesis import given
from matplotlib.text import Text

import bwfs
from bwfs import plots
from bwfs.plots import layout
from tests.support import AWKWARD_LABELS, awkward_feeder, feeder_data


@given(feeder_data(60))
def test_no_node_lies_on_another_node_or_on_a_strangers_branch(data):
    feeder = bwfs.Feeder.from_branches(**data)
    at = dict(zip(feeder.nodes, zip(feeder.layer.tolist(), layout.rows(feeder))))
    taken = set(at.values())
    assert len(taken) == len(at)
    for upstream, downstream in feeder.branches:
        (column, top), (_, bottom) = at[upstream], at[downstream]
        assert top <= bottom
        assert not taken & {(column, row) for row in range(top + 1, bottom + 1)}


def test_the_profile_plots_voltage_against_distance(four):
    x, y = plots.voltage_profile(bwfs.solve(four)).lines[0].get_data()
    assert x == pytest.approx(np.array([0, 1, 2, 2]) * abs(0.0296 + 0.0683j) * 12.47**2 / 10)
    assert y == pytest.approx([1, 0.98715632, 0.98102360, 0.98102360])


def test_convergence_plots_the_steps(four):
    _, steps = plots.convergence(bwfs.solve(four, tol=1e-4)).lines[0].get_data()
    assert steps == pytest.approx([4.466e-2, 2.029e-3, 9.396e-5], rel=3e-4)


@pytest.mark.parametrize(
    "draw",
    [
        lambda result: plots.one_line(result, layers=True, highlight=result.nodes),
        lambda result: plots.matrix_pattern(np.eye(4), result.nodes),
        lambda result: plots.voltage_profile(dict.fromkeys(result.nodes, result)),
        lambda result: plots.convergence(dict.fromkeys(result.nodes, result)),
    ],
)
def test_labels_stay_text(draw):
    figure = draw(bwfs.solve(awkward_feeder())).figure
    figure.canvas.draw()  # "$b^$" is not valid mathtext, and would raise
    plain = {text.get_text() for text in figure.findobj(Text) if not text.get_parse_math()}
    assert plain >= set(AWKWARD_LABELS)


def test_a_highlighted_branch_is_drawn_over_the_rest(four):
    _, lit, *_ = plots.one_line(four, highlight=[3]).collections
    assert [segment.tolist() for segment in lit.get_segments()] == [[[1, 0], [1, 1], [2, 1]]]


@pytest.mark.parametrize("v0, ratio", [(1, 1), (0.8, 1.25)])
def test_phasors_are_those_of_the_first_branch_whatever_the_sources_and_taps(v0, ratio):
    # From 1 pu, a load of 0.16 pu behind 1 pu of resistance draws 0.2 pu and leaves 0.8 pu.
    branches = [bwfs.Branch("a", "x", 1, ratio=ratio), ("b", "y", 1)]
    feeder = bwfs.Feeder.from_branches(branches, sources={"a": v0, "b": 1.1}, load={"x": 0.16})
    tips = [line.get_xdata()[1] for line in plots.phasors(bwfs.solve(feeder)).lines[:5]]
    assert tips == pytest.approx([1, 0.8, 0.2, 1, 1])


def test_the_nose_curve_is_the_high_root_up_to_the_nose():
    # Behind 1 pu of resistance, V = (1 + sqrt(1 - 4P)) / 2, and the nose is at P = 1/4.
    feeder = bwfs.Feeder.from_branches([(0, 1, 1)], load={1: 0.125})
    factors, lowest = map(np.array, plots.nose_curve(feeder).lines[0].get_data())
    assert factors[-1] == pytest.approx(2, abs=1e-4)
    assert lowest == pytest.approx((1 + np.sqrt(1 - factors / 2)) / 2, abs=1e-4)
