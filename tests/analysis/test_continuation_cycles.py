"""Limit cycles and two-parameter curves, against closed forms, published values and simulation."""

from dataclasses import replace
from math import exp, pi, sqrt

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support.by_hand import RATES, jacobian
from support.textbook import BRUSSELATOR, LORENZ, PP2, rotating, system

from musselbook import InputError
from musselbook.analysis import equilibria
from musselbook.analysis.continuation import bifurcation_curve, bifurcations, limit_cycles
from musselbook.model import State
from musselbook.papers import get_model

ORIGIN = {"x": 0, "y": 0}


@pytest.mark.slow
def test_pp2_has_the_period_that_auto_reports():
    prey = 1 / 3
    start = {"u": prey, "v": 3 * (1 - prey) - 0.5 * (1 - exp(-5 * prey)) / prey}
    (hopf,) = bifurcations(PP2, start, p1=(0, 1)).points
    branch = limit_cycles(hopf, p1=(0, 1))
    assert branch.end == "extinction"  # at a loop between the two predator-free saddles
    # The published p1 is rounded too, and the period is steep in it.
    (low,), (high,) = branch.at(0.6807555), branch.at(0.6807565)
    assert low.period < 11.61625 and high.period > 11.61615
    assert high.period - low.period < 2e-4
    assert low.stable


@pytest.mark.slow
def test_the_lorenz_cycles_are_unstable_and_end_at_the_homoclinic_orbit():
    (hopf,) = bifurcations(LORENZ, {"x": 72**0.5, "y": 72**0.5, "z": 27}, r=(2, 30)).points
    branch = limit_cycles(hopf, r=(2, 30))
    assert branch.end == "period"
    assert not any(cycle.stable for cycle in branch.cycles)
    assert branch.cycles[-1].value == pytest.approx(13.9265, abs=1e-4)
    # Liouville: the multipliers' product is exp(trace * period), and the trace is constant.
    (cycle,) = branch.at(20)
    assert cycle.multipliers.prod() == pytest.approx(exp(-41 / 3 * cycle.period), rel=1e-6)


@pytest.mark.slow
def test_cycles_turn_at_a_fold_and_gain_stability():
    (hopf,) = bifurcations(rotating("m + 2*R - R**2", "2 + R", m=0.5), ORIGIN, m=(-2, 1)).points
    branch = limit_cycles(hopf, m=(-2, 1))
    assert (branch.end, branch.cycles[-1].value) == ("range", pytest.approx(1))
    for cycle, R in zip(branch.at(-0.75), (0.5, 1.5), strict=True):
        assert cycle.period == pytest.approx(2 * pi / (2 + R), rel=1e-8)
        assert (cycle.minimum["x"], cycle.maximum["y"]) == pytest.approx((-sqrt(R), sqrt(R)))
        assert cycle.multipliers == pytest.approx([exp(4 * R * (1 - R) * cycle.period)], rel=1e-5)
        assert cycle.stable == (R > 1)
    assert branch.at(-1.5) == branch.at(7) == []
    assert len(branch.at(1)) == 1


def test_a_cycle_is_unstable_if_an_absent_population_can_invade_it():
    ring = {"x": "m*x - y - x*(x**2 + y**2)", "y": "x + m*y - y*(x**2 + y**2)"}
    plain = system(ring | {"z": "z*(x**2 + y**2 - 0.5)"}, m=0.1)
    model = replace(plain, states=[*plain.states[:2], State("z", 1)])
    (hopf,) = bifurcations(model, ORIGIN | {"z": 0}, m=(-1, 1)).points
    branch = limit_cycles(hopf, m=(-1, 1))
    for m in (0.4, 0.6):
        (cycle,) = branch.at(m)
        assert cycle.multipliers[0] == pytest.approx(exp(2 * pi * (m - 0.5)))
        assert (cycle.stable, cycle.maximum["z"]) == (m < 0.5, 0)


@pytest.mark.slow
def test_the_substrate_cycles_join_two_hopf_points_and_match_an_integrator():
    model = get_model("lyu-substrate")
    first, second = bifurcations(model, equilibria(model)[-1].state, d1=(0.3, 0.5)).points
    branch = limit_cycles(first, d1=(0.3, 0.5))
    assert (branch.end, branch.cycles[-1].value) == ("hopf", pytest.approx(second.value, abs=1e-5))
    (cycle,) = branch.at(0.4)
    numbers = cycle.period, cycle.minimum["C"], cycle.maximum["C"]
    assert numbers == pytest.approx((26.668022, 3.969494, 7.531306), abs=1e-6)

    def variational(t, z):
        return [
            *RATES[model.name](z[:4], model.values),
            *(jacobian(model, z[:4]) @ z[4:].reshape(4, 4)).ravel(),
        ]

    orbit = np.array([*cycle.states.values()])
    start = [*orbit[:, 0], *np.eye(4).ravel()]
    run = solve_ivp(variational, cycle.t[[0, -1]], start, "DOP853", cycle.t, rtol=1e-10, atol=1e-12)
    assert run.y[:4] == pytest.approx(orbit, rel=1e-6)
    direct = np.sort(abs(np.linalg.eigvals(run.y[4:, -1].reshape(4, 4))))[::-1]
    assert direct == pytest.approx([1, *abs(cycle.multipliers)], abs=1e-6)


def test_the_brusselators_hopf_curve_is_a_parabola():
    (hopf,) = bifurcations(BRUSSELATOR, b=(0, 10)).points
    curve = bifurcation_curve(hopf, a=(0.5, 5), b=(0, 10))
    a, b = curve.values.values()
    assert b == pytest.approx(1 + a**2, abs=1e-9)
    assert sorted(a[[0, -1]]) == pytest.approx([0.5, 3])
    assert curve.ends == ("range", "range")
    assert curve.period == pytest.approx(2 * pi / a)
    assert curve.states["y"] == pytest.approx(b / a)


def test_a_hopf_curve_can_close_and_change_criticality():
    model = rotating("1 - m**2 - n**2 + n*R", m=0, n=0.6)
    hopf = bifurcations(model, ORIGIN, m=(-2, 2)).points[0]
    curve = bifurcation_curve(hopf, m=(-2, 2), n=(-2, 2))
    m, n = curve.values.values()
    assert np.hypot(m, n) == pytest.approx(1, abs=1e-9)
    assert curve.ends == ("closed", "closed")
    assert np.ptp(np.unwrap(np.arctan2(n, m))) == pytest.approx(2 * pi)
    assert curve.lyapunov == pytest.approx(n, abs=1e-9)


def test_a_hopf_curve_ends_at_a_bogdanov_takens_point():
    model = system({"x": "y", "y": "m + n*x + x**2 - x*y"}, m=-0.75, n=-1)
    hopf, fold = bifurcations(model, {"x": -0.5, "y": 0}, m=(-1, 1)).points
    curve = bifurcation_curve(hopf, m=(-1, 1), n=(-2, 2))
    assert curve.values["m"] == pytest.approx(0, abs=1e-9)
    assert sorted(curve.values["n"][[0, -1]]) == pytest.approx([-2, 0], abs=1e-8)
    assert curve.ends[curve.values["n"].argmax() and -1] == "bogdanov-takens"
    m, n = bifurcation_curve(fold, m=(-1, 1), n=(-2, 2)).values.values()
    assert 4 * m == pytest.approx(n**2, abs=1e-9)


def test_a_fold_curve_passes_through_a_cusp():
    fold = bifurcations(system({"x": "m + n*x - x**3"}, m=0, n=1), {"x": 1}, m=(-1, 1)).points[0]
    curve = bifurcation_curve(fold, m=(-1, 1), n=(-1, 1.5))
    m, n = curve.values.values()
    assert 27 * m**2 == pytest.approx(4 * n**3, abs=1e-9)
    assert sorted(m[[0, -1]]) == pytest.approx([-sqrt(0.5), sqrt(0.5)])
    assert curve.lyapunov is None


def test_a_transcritical_curve_is_the_threshold_of_invasion():
    model = get_model("lim")
    (point,) = bifurcations(model, {"l": 0, "m": 0, "a": 1}, beta2=(0, 10)).points
    curve = bifurcation_curve(point, beta2=(0.1, 10), xi1=(0, 50))
    R0 = model.evaluate("alpha1*alpha2 / (beta1*beta2*(1 + xi1))", curve.values)
    assert pytest.approx(1, abs=1e-9) == R0
    assert curve.values["beta2"].min() == pytest.approx(0.1)


def test_a_start_that_does_not_fit_is_refused():
    (crossing,) = bifurcations(system({"x": "m*x - x**2"}, m=0.5, n=1), m=(-1, 1)).points
    (hopf,) = bifurcations(BRUSSELATOR, b=(0, 10)).points
    with pytest.raises(InputError, match="not a transcritical point"):
        limit_cycles(crossing, m=(-1, 1))
    with pytest.raises(InputError, match="eigenvalue of invasion"):
        bifurcation_curve(crossing, m=(-1, 1), n=(0, 2))
    with pytest.raises(InputError, match=r"must hold the starting value, 3\.25"):
        limit_cycles(hopf, b=(4, 5))
    with pytest.raises(InputError, match="give 2 ranges"):
        bifurcation_curve(hopf, b=(0, 5))


@pytest.mark.slow
@pytest.mark.parametrize("least", ["Min(x, 1.5)", "(x + 1.5 - sqrt((x - 1.5)**2)) / 2"])
def test_a_cycle_may_cross_a_corner(least):
    rates = {"x": f"1 - (b + 1)*x + x**2*y - 0.1*{least}", "y": "b*x - x**2*y"}
    (hopf,) = bifurcations(system(rates, low=0, b=1), b=(1, 3)).points
    (cycle,) = limit_cycles(hopf, b=(1, 3)).at(2.5)
    assert cycle.maximum["x"] == pytest.approx(2.54337, abs=5e-6)


def test_a_corner_beside_a_hopf_point_does_not_change_its_coefficient():
    # The Brusselator's equilibrium is at x = 1.5, and this term begins 0.1% away.
    rates = BRUSSELATOR.equations | {"x": BRUSSELATOR.equations["x"] + " - Max(0, x - 1.5015)"}
    (hopf,) = bifurcations(system(rates, low=0, a=1.5, b=1), b=(1, 4)).points
    assert hopf.lyapunov == pytest.approx(-(2 + 1.5**2) / (3 * (1 + 2 * 1.5**2)), rel=1e-9)
