import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import poisson
from support.by_hand import barbosa_1
from support.hard import RIGHT
from support.toys import scattered, toy

from musselbook import InputError, SolverError
from musselbook.analysis import _limits, simulate
from musselbook.analysis.sweep import sweep
from musselbook.papers import barbosa, lim, lyu

LOGISTIC = toy({"x": "r * x * (1 - x)"}, {"x": 0.1}, r=1.5)


def logistic(t):
    return 1 / (1 + 9 * np.exp(-1.5 * t))


def test_adaptive_matches_the_logistic_curve():
    run = simulate(LOGISTIC, until=5, points=11)
    assert run.t == pytest.approx(np.linspace(0, 5, 11))
    assert run["x"] == pytest.approx(logistic(run.t), rel=1e-8)


def test_rk4_converges_at_fourth_order():
    errors = [
        abs(simulate(LOGISTIC, until=2, method="rk4", step=h).final["x"] - logistic(2))
        for h in (0.1, 0.05)
    ]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.15)


def test_rk4_ends_exactly_at_the_end_when_the_step_does_not_divide_it():
    run = simulate(LOGISTIC, until=1, method="rk4", step=0.03, points=4)
    assert run.t[-1] == 1
    assert run["x"] == pytest.approx(logistic(run.t), rel=1e-6)


def test_a_map_matches_the_beverton_holt_solution():
    model = toy({"x": "R * x / (1 + x)"}, {"x": 0.1}, kind="map", R=2)
    run = simulate(model, until=20)
    assert run["x"] == pytest.approx(1 / (1 + 9 * 2.0 ** -np.arange(21)), rel=1e-12)
    assert simulate(model, until=20, points=3)["x"] == pytest.approx(run["x"][::10])


def test_the_stiff_model_matches_radau_where_rk4_refuses():
    model = barbosa.model_1
    run = simulate(model, points=20)
    x0 = list(model.start.values())
    other = solve_ivp(
        lambda t, x: barbosa_1(x, model.values), (0, 730), x0, "Radau", run.t, rtol=1e-9, atol=1e-14
    )
    assert run.x == pytest.approx(other.y, rel=1e-6, abs=1e-10)
    with pytest.raises(SolverError, match="smaller step"):
        simulate(model, method="rk4", step=1)


@pytest.mark.slow
def test_random_lim_runs_stay_in_the_unit_cube():
    rng = np.random.default_rng(3)
    for _ in range(60):
        start = dict(zip("lma", rng.uniform(0, 1, 3), strict=True))
        run = simulate(scattered(lim.model, rng, 3), start=start, until=20, points=50)
        assert run.x.shape == (3, 50)
        assert run.x.min() >= 0 and run.x.max() <= 1 + 1e-8


@pytest.mark.parametrize(
    ("equation", "options", "message"),
    [
        ("k * x**2", {}, "diverged|gave up"),
        ("k * x**2", {"method": "rk4", "step": 0.01}, "diverged"),
        ("-k", {}, "x went negative"),
        ("-k - sqrt(x)", {}, "left its domain"),
    ],
)
def test_failure_is_loud(equation, options, message):
    with pytest.raises(SolverError, match=message):
        simulate(toy({"x": equation}, {"x": 1}, k=1), until=5, **options)


def test_a_signed_state_may_be_negative():
    model = toy({"x": "-k"}, {"x": 1}, low=-np.inf, k=1)
    assert simulate(model, until=5).final["x"] == pytest.approx(-4)


def test_work_is_capped(monkeypatch):
    monkeypatch.setattr(_limits, "MAX_EVALUATIONS", 2000)
    with pytest.raises(SolverError, match="reached only t = "):
        simulate(lim.model.scenario("cycles"), until=1e6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"until": -1}, "until"),
        ({"until": 1e30}, "until must be at most"),
        ({"points": 10**9}, "points must be at most"),
        ({"points": 2.5}, "whole number"),
        ({"method": "rk4"}, "go together"),
        ({"method": "rk4", "step": 1e-12}, "step must be at least"),
        ({"method": "rk45"}, "did you mean 'rk4'"),
        ({"start": {"x": -1}}, "x cannot be negative"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(LOGISTIC, **options)


def test_crossings_are_interpolated():
    run = simulate(LOGISTIC, until=5, points=101)
    assert run.crossings(run["x"], 0.5) == pytest.approx([np.log(9) / 1.5], abs=1e-6)
    assert not len(run.crossings(run["x"], 2))


@pytest.mark.parametrize("shift", [0, 1e-16, 1e-9, 0.013, 0.025, 0.05 - 1e-16])
def test_every_crossing_is_found_on_a_reported_time_or_between_two(shift):
    run = simulate(LOGISTIC, until=20, points=401)
    found = run.crossings(np.cos(np.pi * (run.t - shift)))
    assert found == pytest.approx(np.arange(20) + 0.5 + shift, abs=1e-6)


def test_a_very_rare_population_is_not_lost():
    run = simulate(LOGISTIC, start={"x": 1e-40}, until=200, points=3)
    assert run.final["x"] == pytest.approx(1)


def test_an_absent_population_is_not_seeded_by_round_off():
    run = simulate(barbosa.model_2, start={"L": 0, "M": 0, "A": 0.5}, until=3650)
    assert not run["L"].any() and not run["M"].any()
    assert run.final["A"] == pytest.approx(10)


@pytest.mark.slow
def test_threads_agree_and_leave_the_callers_warnings_alone():
    models = [barbosa.model_1, RIGHT["stocking jumps on"][0], lim.model.scenario("cycles")] * 3
    filters = warnings.filters.copy()
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(simulate, models))
    assert warnings.filters == filters
    for model, run in zip(models, runs, strict=True):
        np.testing.assert_array_equal(run.x, simulate(model).x)


@pytest.mark.slow
def test_the_solver_prints_nothing_at_a_jump_or_a_failure():
    # In a process of its own, as Fortran holds its output until the end.
    program = """
from support.hard import REFUSED, RIGHT
from musselbook import SolverError
from musselbook.analysis import simulate
for name, (model, *_) in (RIGHT | REFUSED).items():
    if "stocking" in name or "blow-up" in name:
        try:
            simulate(model)
        except SolverError:
            assert name in REFUSED
"""
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=Path(__file__).parents[1], capture_output=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def line(n, rate, first):
    states = [f"x{i}" for i in range(n)]
    rates = {
        x: rate(x, states[max(i - 1, 0)], states[min(i + 1, n - 1)]) for i, x in enumerate(states)
    }
    return toy(rates, dict.fromkeys(states, 0) | {"x0": first})


@pytest.mark.parametrize("stages", [2, 12, 30])
def test_a_chain_that_starts_empty_is_right_in_every_stage_and_cheap(monkeypatch, stages):
    monkeypatch.setattr(_limits, "MAX_EVALUATIONS", 10_000)
    run = simulate(
        line(stages, lambda x, up, _: f"{up} - {x}" if x != up else f"-{x}", 1), until=80
    )
    exact = poisson.pmf(np.arange(stages)[:, None], run.t)
    np.testing.assert_allclose(run.x, exact, rtol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("patches", "until"), [(40, 50), (150, 40)])
def test_a_river_that_starts_empty_is_right_far_ahead_of_its_front(monkeypatch, patches, until):
    monkeypatch.setattr(_limits, "MAX_EVALUATIONS", 30_000)
    river = line(patches, lambda x, up, down: f"{x}*(1 - {x}) + ({up} + {down} - 2*{x})/2", 0.1)
    run = simulate(river, until=until, points=5)

    def rates(_, x):
        return x * (1 - x) + np.diff(np.pad(x, 1, "edge"), 2) / 2

    start, options = run.x[:, 0], {"rtol": 1e-11, "atol": 1e-140, "first_step": 1e-6}
    other = solve_ivp(rates, (0, until), start, "DOP853", run.t, **options)
    np.testing.assert_allclose(run.x, other.y, rtol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "values", "start"),
    [
        # LSODA misses the stiffness when it restarts on the slow manifold.
        (lyu.model, (4.3e-8, 2590, 2.4, 0.49, 71, 3.8e-5, 0.0032, 6.6e-4, 1.6e-4, 169), {}),
        # Pivoting would put the round-off of the mussels into the crabs.
        (lyu.clean, (0.0052, 7.3e-6, 2.9e-5, 3.4e-4, 0.0026, 12933), {"C": 1e-80, "M_A": 0}),
    ],
)
def test_stiff_runs_with_very_unequal_states_do_not_stall(monkeypatch, model, values, start):
    monkeypatch.setattr(_limits, "MAX_EVALUATIONS", 50_000)
    model = model.with_values(**dict(zip(model.values, values, strict=True))).with_start(**start)
    other = sweep(model, {"b": model.values["b"]}, until=500, rtol=1e-9)
    np.testing.assert_allclose(simulate(model, until=500).x[:, -1], other.x[:, -1], rtol=1e-5)
