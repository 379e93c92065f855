"""Time series and hosting capacity."""

import numpy as np
import pandapower as pp
import pandapower.networks as pn
import pytest

import bwfs
from bwfs import FeederError, studies

LINE = bwfs.Feeder.from_branches([(0, 1, 1)], load={1: 1}, generation={1: 1})


def test_a_time_series_on_one_resistor():
    # Net loads of 0.16, 0 and -0.11 pu give 0.8, 1 and 1.1 pu, and currents of 0.2, 0 and 0.1.
    series = studies.time_series(LINE, [0.16, 0.1, 0], [0, 0.1, 0.11], step_hours=0.5, tol=1e-12)
    assert series.lowest_pu == pytest.approx([0.8, 1, 1])
    assert series.highest_pu == pytest.approx([1, 1, 1.1])
    assert series.loss_mwh == pytest.approx((0.2**2 + 0.1**2) * 0.5)
    assert (series.hours_outside(), series.hours_outside(0.7, 1.05)) == (1, 0.5)


def test_zip_shares_follow_the_load_and_not_the_generation():
    heater = LINE.with_load_model(bwfs.Zip(impedance=1))
    series = studies.time_series(heater, [[0, 0.25]], 0.25)
    assert series.batch.vm_pu[0, 1] == pytest.approx(1)
    assert studies.time_series(heater, [0.25], [0]).lowest_pu == pytest.approx([0.8])


@pytest.mark.parametrize(
    "load, generation, error, message",
    [
        ([0.1, 0.1], [0, 0, 0], FeederError, "load has 2 steps, and generation 3"),
        ([0.1, np.nan], 0, FeederError, "load profile is not finite at step 1"),
        (np.ma.masked_equal([0.1, -1], -1), 0, FeederError, "load profile .* something else"),
        ([[0.1, 0.1], [0.1]], 0, FeederError, "load profile .* rows differ in length"),
        (np.zeros((2, 5)), 0, FeederError, r"not \(2, 5\)"),
        ([0.1, 0.3], 0, bwfs.ConvergenceError, "at step 1"),
    ],
)
def test_bad_profiles_are_named(load, generation, error, message):
    with pytest.raises(error, match=message):
        studies.time_series(LINE, load, generation)


def test_the_profiles_cover_a_leap_year_and_peak_at_one():
    assert [(len(profile), profile.max()) for profile in bwfs.profiles()] == [(8784, 1), (8784, 1)]


def test_hosting_capacity_in_closed_form():
    line = bwfs.Feeder.from_branches([(0, 1, 0), (1, 2, 1)])
    hosting = studies.hosting_capacity(line)
    assert hosting.capacity_kw == pytest.approx([np.inf, np.inf, 1.05 * 50], rel=2e-6)
    assert hosting.limit == ("none", "none", "voltage")
    assert studies.hosting_capacity(line.with_source_voltage(1.06)).capacity_kw[2] == 0
    reactance = studies.hosting_capacity(line.with_impedance(1, 2, 1j))
    assert reactance.limit[2] == "convergence"
    assert reactance.capacity_kw[2] == pytest.approx(500, rel=1e-3)  # the nose, V²/2X


def test_hosting_in_many_blocks_solves_the_base_case_once(monkeypatch):
    solved = []
    monkeypatch.setattr(studies.hosting, "_BLOCK", 1)
    monkeypatch.setattr(studies.hosting, "solve", lambda f: solved.append(f) or bwfs.solve(f))
    star = bwfs.Feeder.from_branches([(0, 1, 1), (0, 2, 0.5), (0, 3, 0.25)])
    capacity_kw = studies.hosting_capacity(star).capacity_kw
    assert capacity_kw == pytest.approx([np.inf, 52.5, 105, 210], rel=2e-6)  # 1.05 * 0.05 / R
    assert len(solved) == 1


@pytest.mark.parametrize("power_factor", [1, -0.95])
def test_pandapower_confirms_the_hosting_capacity(power_factor):
    net = pn.case33bw()
    net.load.scaling, net.line.max_i_ka = 0.3, 0.15
    hosting = studies.hosting_capacity(bwfs.from_pandapower(net), power_factor=power_factor)
    assert set(hosting.limit) == {"none", "voltage", "rating"}
    pp.create_sgen(net, 0, 0)
    for bus, kw, limit in list(zip(hosting.labels, hosting.capacity_kw, hosting.limit))[2::3]:
        for factor in 0.999, 1.001:
            power = bwfs.complex_power(factor * kw / 1000, power_factor)
            net.sgen.loc[0, ["bus", "p_mw", "q_mvar"]] = bus, power.real, power.imag
            pp.runpp(net, numba=False)
            use = {
                "voltage": net.res_bus.vm_pu.max() / 1.05,
                "rating": net.res_line.loading_percent.max() / 100,
            }
            assert use[limit] > 1 if factor > 1 else max(use.values()) < 1


def test_monte_carlo_trials_are_seeded_and_each_is_a_real_placement():
    star = bwfs.Feeder.from_branches([(0, 1, 1), (0, 2, 0.5)], load={1: 0.01, 2: 0.01})
    trials = studies.hosting_monte_carlo(star, trials=200)
    assert set(trials.capacity_kw.round(2)) == {62.5, 115}  # 1.05 * 0.05 / R, plus the load
    assert 70 < (trials.capacity_kw < 100).sum() < 130
    assert trials == studies.hosting_monte_carlo(star, trials=200)
    everyone = studies.hosting_monte_carlo(star, trials=1, uptake=1)
    assert everyone.capacity_kw == pytest.approx([125], rel=2e-6)
