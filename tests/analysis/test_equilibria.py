from dataclasses import replace

import numpy as np
import pytest
from support.toys import scattered, toy

from musselbook.analysis import equilibria, simulate
from musselbook.papers import barbosa, lim, lyu


def states(model):
    return np.array([list(e.state.values()) for e in equilibria(model)])


def quintic_roots(alpha1, alpha2, alpha3, beta1, beta2, beta3, xi1, xi2):
    """The algae at coexistence, by elimination on paper."""
    a = np.polynomial.Polynomial([0, 1])
    supported = alpha1 * alpha2 * a**2 - beta1 * beta2 * (xi1 + a**2)
    room = alpha1 * (alpha2 * a**2 + beta2 * (xi1 + a**2))
    roots = (alpha3 * (1 - a) * (xi2 + a**2) * room - beta3 * a * supported).roots()
    return sorted(z.real for z in roots if z.imag == 0 and 0 < z.real < 1)


@pytest.mark.slow
@pytest.mark.parametrize(("centre", "decades"), [("fig2", 3), ("bistable", 0.4)])
def test_the_search_finds_every_root_of_the_quintic(centre, decades):
    rng, counts = np.random.default_rng(5), set()
    for _ in range(50):
        model = scattered(lim.model.scenario(centre), rng, decades)
        found = equilibria(model)
        expected = quintic_roots(**model.values)
        assert sorted(e.state["a"] for e in found[2:]) == pytest.approx(expected, rel=1e-6)
        counts.add(len(expected))
    assert len(counts) > 1


@pytest.mark.slow
def test_the_search_matches_closed_forms_where_terms_cancel():
    rng = np.random.default_rng(6)
    for _ in range(12):
        model = scattered(lyu.model, rng, 1.5)
        d1, e1, e2, h1, h2, b, delta1, a, _, K = model.values.values()
        expected = [(0, 0, 0, 0), (0, 0, 0, K)]
        expected += [(0, f / delta1, f**2 / (delta1 * b), e) for f, e in ((a, 0), (a / 2, K))]
        adults, young = d1 / (e1 - d1 * h1), d1 / (e2 - d1 * h2)
        expected.append((e1 / d1 * adults * (a - delta1 * adults), adults, a * adults / b, 0))
        if young > 0:
            adults = np.sqrt(b * young / delta1)
            expected.append((e2 / d1 * (a / 2 * adults - b * young), adults, young, K))
        expected = np.array([x for x in expected if min(x) >= 0])
        found = states(model)
        assert len(found) == len(expected)
        assert all(np.isclose(found, x, rtol=1e-6, atol=0).all(axis=1).any() for x in expected)


def test_two_roots_close_to_a_fold_are_told_apart():
    model = toy({"x": "x * (k - (x - 1)**2)"}, {"x": 1}, k=1e-8)
    assert states(model).ravel() == pytest.approx([0, 1 - 1e-4, 1 + 1e-4], rel=1e-9)
    assert [e.stable for e in equilibria(model)] == [True, False, True]


def test_a_double_root_is_one_isolated_state():
    _, double = equilibria(toy({"x": "-k * x * (x - 1)**2"}, {"x": 1}, k=1))
    assert double.state["x"] == pytest.approx(1, abs=1e-6)
    assert double.dimension == 0


def test_the_threshold_itself_has_no_coexistence_state():
    model = lim.model.with_values(alpha1=2, alpha2=1, beta1=1, beta2=1, xi1=1)
    assert states(model) == pytest.approx(np.array([[0, 0, 0], [0, 0, 1]]))


def test_a_continuum_is_reported_once():
    equations = {"x": "r * x * (1 - x - y)", "y": "y * (1 - x - y)"}
    *isolated, line = equilibria(toy(equations, {"x": 1, "y": 1}, r=2))
    assert [e.dimension for e in isolated] == [0, 0, 0]
    assert (line.dimension, line.stable, line.interior) == (1, False, True)
    assert sum(line.state.values()) == pytest.approx(1)


@pytest.mark.parametrize(("r", "stable"), [(1.5, True), (2.5, False)])
def test_a_map_with_an_exponential_is_judged_by_modulus(r, stable):
    _, fixed = equilibria(toy({"x": "x * exp(r * (1 - x))"}, {"x": 1}, kind="map", r=r))
    assert fixed.state["x"] == pytest.approx(1)
    assert fixed.eigenvalues == pytest.approx([1 - r])
    assert fixed.stable is stable


@pytest.mark.slow
@pytest.mark.parametrize(("chi", "until"), [(0.5, 3000), (0.97, 20_000)])
def test_where_a_share_is_undefined_the_leading_eigenvalue_is_the_invasion_rate(chi, until):
    model = barbosa.competition.scenario("fig5a").with_values(chi=chi)
    rare = dict.fromkeys(model.start, 1e-60) | {"A": 10}
    run = simulate(model, start=rare, until=until, points=41, atol=1e-120)
    adults = run["M_s"] + run["M_m"]
    rate = np.log(adults[-1] / adults[-2]) / (until / 40)
    algae_only = equilibria(model)[1]
    assert algae_only.eigenvalues[0].real == pytest.approx(rate, rel=1e-3)
    assert algae_only.stable == (rate < 0)


@pytest.mark.parametrize(
    ("rate", "expected", "stable"),
    [
        ("x*(1 - x/10) - 2*x**q/(1 + x**q)", [0, 4 - 11**0.5, 2, 4 + 11**0.5], [0, 1, 0, 1]),
        ("3*x**(2/3) - x", [0, 27], [0, 1]),
        ("-x*log(x/100)", [0, 100], [0, 1]),
        ("x*log(1e-7/x)", [0, 1e-7], [0, 1]),
        ("x*(1 - (x/5)**(q/5))", [0, 5], [0, 1]),
        ("x**x - 4", [2], [0]),
        ("x*(1 - x) - Min(0.8*x, 0.2)", [0, 0.2, 0.5 - 0.05**0.5, 0.5 + 0.05**0.5], [0, 1, 0, 1]),
        ("1 - Abs(x - pi)", [np.pi - 1, np.pi + 1], [0, 1]),
        ("0.5 - tanh(x)", [np.arctanh(0.5)], [1]),
        ("1 - tanh(x)", [], []),  # it is zero in floating point from x = 19
        ("exp(-x)", [], []),
        ("1/(1 + exp(-20*(x - 5))) - x/10", [10 * np.exp(-100), 5, 10], [1, 0, 1]),
        ("x*(tanh(5000*(x - 3)) - x/7)", [0, 3 + np.arctanh(3.0000916 / 7) / 5000, 7], [1, 0, 1]),
        ("-x*log(x/1e21)", [0, 1e21], [0, 1]),
        ("Max(x - 1, 3 - 3*x)", [1], [0]),  # on the corner, and repelling on one side
    ],
)
def test_the_forms_that_population_papers_use(rate, expected, stable):
    found = equilibria(toy({"x": rate}, {"x": 1}, q=2))
    assert [e.state["x"] for e in found] == pytest.approx(expected, rel=1e-9, abs=0)
    assert [e.stable for e in found] == stable


def test_hill_equilibria_match_a_scan_for_random_exponents():
    rng, x = np.random.default_rng(1), np.geomspace(1e-25, 10, 200_001)
    model = toy({"x": "x*(1 - x/10) - g*x**q/(1 + x**q)"}, {"x": 1}, g=2, q=2)
    for g, q in rng.uniform([0.5, 0.2], [3, 6], (25, 2)):
        changes = np.flatnonzero(np.diff(1 - x / 10 > g * x ** (q - 1) / (1 + x**q)))
        assert states(model.with_values(g=g, q=q))[1:, 0] == pytest.approx(x[changes], rel=1e-3)


def test_an_infinite_slope_gives_an_infinite_eigenvalue_and_spoils_no_other():
    origin = equilibria(toy({"x": "x*log(5/x) - x*y", "y": "y*(x - 1)"}, {"x": 1, "y": 1}))[0]
    assert origin.eigenvalues.tolist() == [np.inf, -1]


def test_a_state_that_may_be_negative_is_sought_there():
    nerve = {"v": "v - v**3/3 - w", "w": "0.08*(v + 0.7 - 0.8*w)"}
    (rest,) = equilibria(toy(nerve, {"v": 0, "w": 0}, low=-9))
    assert list(rest.state.values()) == pytest.approx([-1.1994, -0.6243], abs=5e-5)
    assert rest.stable and rest.interior
    assert equilibria(toy(nerve, {"v": 0, "w": 0})) == []
    assert states(toy({"x": "2*tanh(x) - x"}, {"x": 1}, low=-9)).ravel() == pytest.approx(
        [0, -1.915008, 1.915008]
    )


def test_many_signed_states_are_searched_at_once():
    rates = {f"x{i}": f"{i - 3} - x{i}" for i in range(10)}
    assert states(toy(rates, dict.fromkeys(rates, 1), low=-9))[0] == pytest.approx(range(-3, 7))


def test_a_continuum_is_recognised_in_any_equations():
    found = equilibria(toy({"x": "x*log(3/(x + y))", "y": "2*y*log(3/(x + y))"}, {"x": 1, "y": 1}))
    assert (found[-1].dimension, sum(found[-1].state.values())) == (1, pytest.approx(3))


def test_a_single_state_may_be_the_vanishing_sum():
    rates = {"N": "N*(1 - N/2) - 0.2*I", "I": "(N - I)*I/N - 0.3*I"}
    model = replace(toy(rates, {"N": 1, "I": 0.1}), vanishing=["N"])
    assert model.f([1, 0.1]) == pytest.approx([0.48, 0.06])
    assert model.f([0, 0]).tolist() == [0, 0]
    (stable,) = (e for e in equilibria(model) if e.stable)
    assert stable.state == pytest.approx({"N": 1.72, "I": 1.204})
    assert simulate(model).final == pytest.approx(stable.state)


@pytest.mark.parametrize(
    ("rates", "stable"),
    [
        ({"S": "0.1*(1 - S) - S*X/(0.004 + S)/1e9", "X": "S*X/(0.004 + S) - 0.1*X"}, [0, 1]),
        ({"x": "1e-6*x*(1 - x)*(x - 0.2)", "y": "1e7*(x - y)"}, [1, 0, 1]),
        ({"N": "N*(1 - N) - 0.25"}, [0]),
        ({"N": "N*(1 - N/100) - 25"}, [0]),
        ({"x": "1/(1 + exp(-100*(x - 0.5))) - x"}, [1, 0, 1]),
        ({"x": "x*(exp(1 - x/k) - 1)"}, [0, 1]),
    ],
)
def test_neither_the_states_nor_their_stability_depend_on_units(rates, stable):
    assert [e.stable for e in equilibria(toy(rates, dict.fromkeys(rates, 1), k=1e-15))] == stable


@pytest.mark.parametrize(("n", "h"), [(0.02, 0.8), (0.005, 0.1), (0.005, 1.5)])
def test_a_slope_that_is_approached_slowly_is_still_exact(n, h):
    origin = equilibria(toy({"x": "x*(1 - x**n) - h*x"}, {"x": 1}, n=n, h=h))[0]
    assert origin.eigenvalues == pytest.approx([1 - h], rel=1e-12)


def test_a_small_state_beside_a_large_one_is_not_taken_for_zero():
    model = toy({"N": "N*(1 - N/K)", "P": "P*(N/K - P/k)"}, {"N": 1, "P": 1}, K=1e9, k=1e-5)
    (stable,) = (e for e in equilibria(model) if e.stable)
    assert stable.state == pytest.approx({"N": 1e9, "P": 1e-5}, rel=1e-9, abs=0)


def test_a_steep_switch_hides_no_state_of_a_pair():
    rates = {"x": "1/(1 + exp(-20*(x - 5))) - x/10", "y": "y*(1 + x - y)"}
    found = states(toy(rates, {"x": 1, "y": 1}))
    expected = [(x, y) for on in (0, 1) for x in (10 * np.exp(-100), 5, 10) for y in [on * (1 + x)]]
    np.testing.assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.parametrize(("low", "high"), [(100, 101), (1e-8, 1.01e-8), (0.5, 3)])
def test_a_continuum_between_two_corners_is_one_continuum(low, high):
    rates = {"x": "Max(0, a - x) - 3 * Max(0, x - b)", "y": "x - y"}
    (line,) = equilibria(toy(rates, {"x": 1, "y": 1}, a=low, b=high))
    assert (line.dimension, line.stable) == (1, False)
    assert low < line.state["x"] == pytest.approx(line.state["y"]) and line.state["x"] < high


def test_a_slow_decay_is_seen_beside_a_very_quick_one():
    values = {"d1": 2.9e6, "e2": 2.7e7, "h2": 8.2e-7, "b": 3.1e-5, "delta1": 6.6e-4, "a": 6.2e-3}
    (stable,) = (e for e in equilibria(lyu.fouled.with_values(**values)) if e.stable)
    assert stable.eigenvalues[0].real == pytest.approx(-9.3756e-5, rel=1e-5)


@pytest.mark.parametrize(("slow", "stable"), [(-1e-9, True), (1e-9, False), (0, False)])
def test_the_slowest_eigenvalue_decides_however_stiff_the_rest(slow, stable):
    # The trace is about -1e9, and the determinant -1e9 times the slow rate.
    rates = {"x": "1e9*(y - x)", "y": f"{slow}*x - y**3", "z": "x - 1e9*z"}
    assert equilibria(toy(rates, dict.fromkeys(rates, 1)))[0].stable is stable


def test_round_off_at_a_threshold_makes_no_state():
    rates = {"x": "x * exp(1 - x - y)", "y": "x * (1 - exp(-y))", "z": "(z + y) / 2"}
    assert states(toy(rates, dict.fromkeys(rates, 1), "map")) == pytest.approx(
        np.array([[0, 0, 0], [1, 0, 0]])
    )


@pytest.mark.parametrize("power", [3, 4])
def test_a_multiple_root_is_one_state(power):
    (root,) = equilibria(toy({"x": f"-(x - 1)**{power}"}, {"x": 0.3}))
    assert (root.state["x"], root.dimension) == (pytest.approx(1, abs=1e-3), 0)
