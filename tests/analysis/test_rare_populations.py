"""Both Python solvers on the hard cases. tests/display holds the browser's to the same ones."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest
from support.hard import REFUSED, RIGHT, case, dip, spiral

from musselbook import InputError, SolverError
from musselbook.analysis import _limits, simulate
from musselbook.analysis.sweep import sweep
from musselbook.papers import barbosa, lyu


def swept(model, **options):
    name, value = next(iter(model.values.items()))
    return sweep(model, {name: value}, **options)


@pytest.mark.slow
@pytest.mark.parametrize(("model", "state", "expected"), RIGHT.values(), ids=RIGHT)
def test_simulate_is_right_whichever_times_are_reported(model, state, expected):
    few, many = (simulate(model, points=points).final for points in (2, None))
    assert few == pytest.approx(many, rel=1e-14, abs=0)
    assert few[state] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(("model", "state", "expected"), RIGHT.values(), ids=RIGHT)
def test_sweep_is_right_whichever_times_are_reported(model, state, expected):
    few, many = (swept(model, points=points) for points in (None, 7))
    assert few.cause == ""
    assert few.final == many.final
    assert few.final[state] == pytest.approx(expected, rel=2e-5, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(("model", "word"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_does_not_depend_on_the_times_either(model, word):
    messages = set()
    for points in (2, 3, 11):
        with pytest.raises(SolverError, match=word) as caught:
            simulate(model, points=points)
        messages.add(str(caught.value))
    assert len(messages) == 1
    assert all(word in swept(model, points=points).cause for points in (None, 11))


def test_the_whole_dip_is_accurate_and_not_only_its_end():
    run, runs = simulate(dip(600), points=41), swept(dip(600), points=41)
    exact = np.exp(600 * (run.t**2 - 2 * run.t))
    np.testing.assert_allclose(run["x"], exact, rtol=1e-7)
    np.testing.assert_allclose(runs["x"], exact, rtol=1e-6)


def test_a_population_that_never_returns_may_fall_any_distance():
    model = case({"x": "-k * x", "y": "x - y"}, {"x": 1, "y": 1}, 1e7, k=1e9)
    assert simulate(model).final == swept(model).final == {"x": 0, "y": 0}


def test_a_population_that_its_supplys_round_off_erased_may_not_return():
    # 1 - tanh is exactly zero in floating point from t = 19, though it is really 2 exp(-2t).
    model = case({"x": "1 - tanh(t) + 100 * tanh(t - 30) * x"}, {"x": 1}, 45)
    with pytest.raises(SolverError, match="too deep"):
        simulate(model)
    assert "too deep" in swept(model).cause


@pytest.mark.slow
def test_a_supply_that_flickers_with_round_off_does_not_stall_the_solver(monkeypatch):
    # Which runs meet the flicker depends on the processor, so many are tried.
    monkeypatch.setattr(_limits, "MAX_EVALUATIONS", 50_000)
    model, state, expected = RIGHT["a supply that cancels"]
    for until in np.linspace(60, 200, 50):
        assert simulate(model, until=until).final[state] == pytest.approx(expected, rel=1e-9)


@pytest.mark.slow
def test_a_deep_dip_of_states_that_change_sign_is_followed_or_refused():
    model, radius = spiral(4), 0.09975015
    assert "unless atol is lowered" in swept(model).cause
    for end in (simulate(model).final, swept(model, atol=1e-60).final):
        assert np.hypot(end["x"], end["y"]) == pytest.approx(radius, rel=1e-5)
    with pytest.raises(SolverError, match="too deep"):
        simulate(spiral(9))


def test_rk4_refuses_a_return_that_it_cannot_follow():
    with pytest.raises(SolverError, match=r"too deep.*adaptive"):
        simulate(dip(1000), method="rk4", step=1e-4)
    fading = case({"x": "-x"}, {"x": 1}, 1000)
    assert simulate(fading, method="rk4", step=0.1).final["x"] < 1e-300


def test_rk4_takes_the_same_steps_whichever_times_are_reported():
    model = case({"x": "t * x"}, {"x": 1}, 1)
    runs = [simulate(model, method="rk4", step=0.1, points=n) for n in (None, 2, 8, 300)]
    assert len({run.final["x"] for run in runs}) == 1
    assert runs[2]["x"] == pytest.approx(np.exp(runs[2].t ** 2 / 2), rel=1e-6)
    with pytest.raises(SolverError, match="negative"):
        simulate(REFUSED["a brief spell below zero"][0], method="rk4", step=0.01, points=2)


@pytest.mark.parametrize("seed", range(8))
def test_a_pulse_of_one_per_cent_is_never_stepped_over(seed):
    # A triangle of area 0.5, with nothing on either side to warn of it.
    centre = np.random.default_rng(seed).uniform(1, 99)
    model = case({"x": "-Max(0, 1 - 2 * Abs(t - k)) * x"}, {"x": 1}, 100, k=centre)
    assert simulate(model).final["x"] == pytest.approx(exp(-0.5), rel=1e-6)
    assert swept(model).final["x"] == pytest.approx(exp(-0.5), rel=1e-6)


def test_a_narrower_pulse_needs_a_maximum_step():
    model = case({"x": "-Max(0, 100 - 1e4 * Abs(t - k)) * x"}, {"x": 1}, 10, k=3.3137)
    ends = [simulate(model, max_step=0.01), swept(model, max_step=0.01)]
    ends += [simulate(replace(model, max_step=0.01)), swept(replace(model, max_step=0.01))]
    assert [end.final["x"] for end in ends] == pytest.approx([exp(-1)] * 4, rel=1e-4)
    for solve in (simulate, swept):
        with pytest.raises(InputError, match="max_step must be at least"):
            solve(model, max_step=1e-9)
        with pytest.raises(InputError, match="is a map"):
            solve(replace(model, kind="map"), max_step=1)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lyu.model.with_start(e=3), "the start has e > K, but the model assumes e <= K"),
        (barbosa.competition.with_values(K_M=0.2), r"M_m went negative.*M_m \+ M_s > K_M"),
    ],
)
def test_a_failure_names_the_assumption_that_the_start_breaks(model, message):
    with pytest.raises(SolverError, match=message):
        simulate(model)


def test_a_broken_assumption_alone_is_no_failure():
    assert simulate(lyu.model.with_start(e=1.05)).final["e"] == pytest.approx(1)
