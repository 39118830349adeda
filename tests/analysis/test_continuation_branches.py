"""Branches and special points, against closed forms, published values and a direct search."""

from dataclasses import replace
from math import exp, pi, sqrt

import numpy as np
import pytest
from scipy.optimize import brentq
from support.by_hand import jacobian
from support.textbook import BRUSSELATOR, LORENZ, PP2, rotating, system

from musselbook import InputError, Parameter
from musselbook.analysis import equilibria
from musselbook.analysis.continuation import bifurcation_curve, bifurcations
from musselbook.papers import get_model, lim


def assert_points(diagram, expected, tolerance=1e-9):
    assert [point.kind for point in diagram.points] == [kind for kind, _ in expected]
    values = [value for _, value in expected]
    assert [point.value for point in diagram.points] == pytest.approx(values, abs=tolerance)


@pytest.mark.slow
def test_pp2_has_the_points_that_auto_reports():
    diagram = bifurcations(PP2, p1=(0, 1))
    published = [
        ("transcritical", 0.6),
        ("hopf", 0.671594),
        ("transcritical", 0.821904),
        ("fold", 0.832929),
    ]
    assert_points(diagram, published, 5e-7)

    # The predator-free branch is p1 = 3 u (1 - u) / (1 - exp(-5 u)), and coexistence has u = 1/3.
    u = brentq(lambda u: (1 - 2 * u) * (exp(5 * u) - 1) - 5 * u * (1 - u), 0.1, 0.9, xtol=1e-15)
    exact = [0.6, 1 / (3 - 8 * exp(-5 / 3))]
    exact += [3 * v * (1 - v) / (1 - exp(-5 * v)) for v in (1 / 3, u)]
    assert [point.value for point in diagram.points] == pytest.approx(exact, abs=1e-10)


def test_lorenz_has_a_pitchfork_and_a_subcritical_hopf_point_on_each_wing():
    diagram = bifurcations(LORENZ, r=(0, 30))
    assert_points(diagram, [("pitchfork", 1), ("hopf", 470 / 19), ("hopf", 470 / 19)])
    hopfs = diagram.points[1:]
    wing = sqrt(8 / 3 * (470 / 19 - 1))
    assert sorted(point.state["x"] for point in hopfs) == pytest.approx([-wing, wing])
    assert all(point.lyapunov > 0 and point.stable for point in hopfs)
    assert hopfs[0].period == pytest.approx(2 * pi / sqrt(8 / 3 * (10 + 470 / 19)))


@pytest.mark.parametrize("a", [0.3, 1, 2.5])
def test_the_brusselator_has_a_supercritical_hopf_point(a):
    diagram = bifurcations(BRUSSELATOR.with_values(a=a), b=(0, 10))
    assert_points(diagram, [("hopf", 1 + a**2)])
    (point,) = diagram.points
    assert point.period == pytest.approx(2 * pi / a)
    assert point.lyapunov == pytest.approx(-(2 + a**2) / (2 * a * (1 + 2 * a**2)), rel=1e-9)
    assert point.model.values == {"a": a, "b": point.value}


@pytest.mark.slow
@pytest.mark.parametrize("c", [-0.7, 0.4])
def test_the_lyapunov_coefficient_of_the_normal_form(c):
    (point,) = bifurcations(rotating("m + c*R", "3 + R", m=0.5, c=c), m=(-1, 1)).points
    assert point.lyapunov == pytest.approx(2 * c / 3, rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("m - x**2", [("fold", 0)]),
        ("m*x - x**2", [("transcritical", 0)]),
        ("m*x - x**3", [("pitchfork", 0)]),
        ("(x - sin(m))*(0.3 - x)", [("transcritical", np.arcsin(0.3))]),
        ("m + x - x**3", [("fold", -2 / sqrt(27)), ("fold", 2 / sqrt(27))]),
        ("m - x", []),
    ],
)
def test_normal_forms_in_a_state_that_changes_sign(rate, expected):
    assert_points(bifurcations(system({"x": rate}, m=0.5), m=(-1, 1)), expected)


@pytest.mark.slow
@pytest.mark.parametrize("low", [0, -np.inf])
@pytest.mark.parametrize("n", [2, 2.5, 3, 4])
def test_a_toggle_switch_has_one_pitchfork_and_no_fold(n, low):
    toggle = system({"x": "a/(1 + y**n) - x", "y": "a/(1 + x**n) - y"}, low=low, a=2.5, n=n)
    expected = [("pitchfork", n * (n - 1) ** (-1 - 1 / n))]
    assert_points(bifurcations(toggle, a=(1, 3)), expected)
    prong = next(e for e in equilibria(toggle) if e.stable)
    assert_points(bifurcations(toggle, prong.state, a=(1, 3)), expected, 1e-8)


@pytest.mark.parametrize("c", [0.01, 1, 1000])
def test_a_pitchforks_prong_leads_to_the_other_prong_and_not_to_the_handle(c):
    diagram = bifurcations(system({"x": "m*x - c*x**3"}, m=1, c=c), {"x": c**-0.5}, m=(-1, 2))
    assert_points(diagram, [("pitchfork", 0)])
    ends = sorted(branch.states["x"][-1] for branch in diagram.branches)
    assert ends == pytest.approx([-sqrt(2 / c), sqrt(2 / c)])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rate", "span", "expected"),
    [
        ("-x*log(x/100) - m", (0, 50), [("fold", 100 / exp(1))]),
        ("3*x**(2/3) - x - m", (0, 5), [("fold", 4)]),
        ("m*x**q/(1 + x**q) - x", (0, 5), [("fold", 2.5 * 1.5**-0.6)]),
        ("x**m - 2*x + 0.5", (1.5, 3), []),
        ("x*(m*pi - 1 - x)", (0, 1), [("transcritical", 1 / pi)]),
        # A harvest that is capped at 0.2 meets the growth at its corner.
        ("x*(1 - x) - Min(m*x, 0.2)", (0, 2), [("corner", 0.5 + 0.05**0.5), ("transcritical", 1)]),
    ],
)
def test_the_forms_that_population_papers_use(rate, span, expected):
    diagram = bifurcations(system({"x": rate}, low=0, m=span[1], q=2.5), m=span)
    assert_points(diagram, expected, 1e-8)
    for branch in diagram.branches:
        x, m = branch.states["x"], branch.values
        if x.any():
            names = {"x": x, "m": m, "q": 2.5, "pi": pi, "log": np.log, "Min": np.minimum}
            assert eval(rate, names) == pytest.approx(0, abs=1e-6)


def test_a_branch_turns_back_at_a_corner():
    diagram = bifurcations(system({"x": "m - Abs(x)"}, m=0.5), m=(-1, 1))
    assert_points(diagram, [("corner", 0)], 1e-8)
    assert diagram.points[0].stable
    assert sorted((round(b.states["x"][-1]), b.stable) for b in diagram.branches) == [
        (-1, False),
        (1, True),
    ]
    with pytest.raises(InputError, match="corner cannot be followed"):
        bifurcation_curve(
            replace(diagram.points[0], model=system({"x": "m - k"}, m=0, k=0)), m=(-1, 1), k=(-1, 1)
        )


def test_an_absent_population_ends_its_branch_where_its_supply_begins():
    model = system({"x": "m - x", "y": "Max(0, x - 1) - y"}, low=0, m=0.5)
    branches = bifurcations(model, m=(0, 2)).branches
    assert len(branches) == 2
    for branch in branches:
        assert branch.states["y"] == pytest.approx(np.maximum(0, branch.values - 1), abs=1e-7)


def test_tanh_has_a_pitchfork():
    assert_points(bifurcations(system({"x": "m*tanh(x) - x"}, m=0.5), m=(0, 2)), [("pitchfork", 1)])


def test_a_branch_turns_at_a_fold_and_changes_stability_there():
    branches = bifurcations(system({"x": "m - x**2"}, m=0.5), m=(-1, 1)).branches
    assert len(branches) == 2
    for branch in branches:
        assert branch.values[[0, -1]] == pytest.approx([0, 1], abs=1e-12)
        assert branch.states["x"] ** 2 == pytest.approx(branch.values, abs=1e-12)
        assert branch.stable == (branch.states["x"][-1] > 0)


def test_a_closed_branch_that_reaches_neither_end_is_followed_once():
    circle = system({"x": "1 - (x - 3)**2 - (m - 5)**2"}, low=0, m=1)
    diagram = bifurcations(circle, m=(0, 10))
    assert_points(diagram, [("fold", 4), ("fold", 6)])
    length = sum(
        np.hypot(np.diff(b.values), np.diff(b.states["x"])).sum() for b in diagram.branches
    )
    assert length == pytest.approx(2 * pi, rel=0.01)


def test_a_short_branch_is_found_from_its_branch_points():
    model = system({"x": "x*((m - 2.01)*(2.02 - m) - x)"}, low=0, m=1)
    diagram = bifurcations(model, m=(0, 100))
    assert_points(diagram, [("transcritical", 2.01), ("transcritical", 2.02)])
    (present,) = [branch for branch in diagram.branches if branch.states["x"].any()]
    assert present.stable
    assert present.states["x"].max() == pytest.approx(0.005**2, rel=0.02)


def test_two_points_within_one_step_are_both_found():
    hopfs = bifurcations(rotating("1e-8 - (m - 0.37)**2 - R", m=0), m=(-5, 5))
    assert_points(hopfs, [("hopf", 0.3699), ("hopf", 0.3701)])
    folds = bifurcations(system({"x": "m + (x - 2)/300 - (x - 2)**3"}, m=0.5), m=(-1, 1))
    assert_points(folds, [("fold", -2 / 27000), ("fold", 2 / 27000)], 1e-12)


def test_a_neutral_saddle_is_not_a_hopf_point():
    saddle = system({"x": "m*x + y", "y": "x"}, m=0.5)
    assert bifurcations(saddle, m=(-1, 1)).points == []


def test_two_invaders_with_one_threshold_give_one_point():
    twins = system({"x": "x*(m - 1 - x)", "y": "y*(m - 1 - y)"}, low=0, m=0.5)
    assert_points(bifurcations(twins, m=(0, 3)), [("transcritical", 1)])


def test_what_happens_to_negative_populations_is_not_reported():
    # The branch m = 1 + x + x^2 folds at x = -1/2.
    model = system({"x": "x*(m - 1 - x - x**2)"}, low=0, m=2)
    diagram = bifurcations(model, m=(0, 3))
    assert_points(diagram, [("transcritical", 1)])
    assert all((branch.states["x"] >= 0).all() for branch in diagram.branches)


def test_a_branch_may_run_off_to_infinity():
    diagram = bifurcations(system({"x": "1 - (2 - m)*x"}, low=0, m=1), m=(0, 3))
    (branch,) = diagram.branches
    assert diagram.points == []
    assert branch.values[-1] == pytest.approx(2, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "span", [(0, 1e9), (1e-300, 4), (3.25, 4), (1, 3.25), (3.2499999, 3.2500001)]
)
def test_the_range_does_not_change_the_answer(span):
    assert_points(bifurcations(BRUSSELATOR, b=span), [("hopf", 3.25)])


def test_a_point_just_outside_the_range_is_left_out():
    assert bifurcations(BRUSSELATOR, b=(1, 3.2499999)).points == []


def test_one_equilibrium_can_be_followed_alone():
    diagram = bifurcations(LORENZ, {"x": 0, "y": 0, "z": 0}, r=(0, 30))
    assert_points(diagram, [("pitchfork", 1)])
    assert [branch.stable for branch in diagram.branches] == [True, False]


def test_round_off_in_a_models_formulas_does_not_stop_a_branch():
    # As d1 falls, the crabs multiply the round-off in (K - e) / K.
    model = get_model("lyu-substrate")
    diagram = bifurcations(model, equilibria(model)[-1].state, d1=(0, 1))
    assert_points(diagram, [("hopf", 0.35672481), ("hopf", 0.44437123)], 5e-9)
    assert diagram.branches[0].values[0] < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_branches_agree_with_a_direct_search(seed):
    rng = np.random.default_rng(seed)
    model = get_model(("lim", "barbosa-2", "lyu-fouled")[seed % 3])
    model = model.with_values(**{k: v * 4 ** rng.uniform(-1, 1) for k, v in model.values.items()})
    name = ("beta2", "b", "h2")[seed % 3]
    diagram = bifurcations(model, **{name: (0, 1000)})
    assert diagram.points
    for point in diagram.points:
        assert (
            abs(np.linalg.eigvals(jacobian(point.model, [*point.state.values()])).real).min()
            < 1e-10
        )
        for value in (0.999 * point.value, 1.001 * point.value):
            direct = equilibria(model.with_values(**{name: value}))
            crossed = [b for b in diagram.branches if b.values[0] < value < b.values[-1]]
            assert sorted(b.stable for b in crossed) == sorted(e.stable for e in direct)


def test_a_branch_that_cannot_be_followed_is_given_so_far_with_a_warning():
    # The square root ends the branch in mid-air, at x = 1.
    model = system({"x": "m - 1 - x - sqrt(x - 1)**3"}, low=0, m=4)
    with pytest.warns(UserWarning, match="could not be followed past m = 2"):
        diagram = bifurcations(model, {"x": 2}, m=(1, 5))
    (branch,) = diagram.branches
    x = branch.states["x"]
    assert branch.values == pytest.approx(1 + x + (x - 1) ** 1.5)
    assert [*diagram.stalled, *branch.values[[0, -1]]] == pytest.approx([2, 2, 5])


def test_a_curve_that_cannot_be_followed_is_given_so_far_and_says_why():
    model = replace(
        lim.model,
        parameters=[*lim.model.parameters, Parameter("h", 0.1)],
        equations={**lim.model.equations, "m": lim.model.equations["m"] + " - h * m / (0.1 + m)"},
    )
    folds = (p for p in bifurcations(model, h=(0, 3)).points if p.kind == "fold")
    fold = min(folds, key=lambda p: abs(p.value - 0.731))
    curve = bifurcation_curve(fold, h=(0, 3), beta2=(0.01, 5))
    # The fold runs into the invasion threshold, where round-off stops it at m = 1e-10 or so.
    assert curve.ends in (("range", "stalled"), ("range", "boundary"))
    assert curve.states["m"][-1] < 1e-6
    assert curve.values["beta2"].max() == pytest.approx(3.536, abs=1e-3)
    for i in range(0, len(curve.values["h"]), 7):
        case = model.with_values(**{name: values[i] for name, values in curve.values.items()})
        state = {name: values[i] for name, values in curve.states.items()}
        assert abs(case.f(state)).max() < 1e-9
        assert abs(np.linalg.eigvals(case.df(state))).min() < 1e-6


@pytest.mark.parametrize(
    ("through", "vary", "message"),
    [
        (None, {}, "give 1 range"),
        (None, {"a": (1, 2), "b": (1, 2)}, "give 1 range"),
        (None, {"b": 3}, r"must be \(low, high\)"),
        (None, {"b": (1, 2, 3)}, r"must be \(low, high\)"),
        (None, {"b": (1, 1 + 1e-12)}, "too narrow"),
        ({"x": 1.5}, {"b": (0, 5)}, "y must be a number"),
        ({"x": 1.5, "y": 1, "z": 1}, {"b": (0, 5)}, "unknown textbook state 'z'"),
        ({"x": 500, "y": 1e-3}, {"b": (0, 5)}, "must be an equilibrium"),
        ({"x": 0, "y": 0}, {"b": (0, 5)}, "must be an equilibrium"),
        ({"x": 1.5, "y": 1 / 1.5}, {"b": (2, 5)}, "must hold the starting value"),
    ],
)
def test_bad_input_is_named(through, vary, message):
    with pytest.raises(InputError, match=message):
        bifurcations(BRUSSELATOR, through, **vary)
