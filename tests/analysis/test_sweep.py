from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy.integrate import solve_ivp

from musselbook import InputError
from musselbook._formulas import system_of
from musselbook.analysis import simulate
from musselbook.analysis._rare import Frame
from musselbook.analysis.sweep import _chunk, _engine, _steps, _sweep, grid, sweep
from musselbook.model import Model, Parameter, State
from musselbook.papers import all_models, get_model

LIM = get_model("lim")


def toy(equations, start, values, kind="ode", low=0.0):
    return Model(
        name="toy",
        kind=kind,
        states=[State(name, value, low=low) for name, value in start.items()],
        parameters=[Parameter(name, value, low=-1e9) for name, value in values.items()],
        equations=equations,
    )


LOGISTIC = toy({"x": "r * x * (1 - x)"}, {"x": 0.1}, {"r": 1})


def logistic(r, x0, t):
    return 1 / (1 + (1 / x0 - 1) * np.exp(-r * t))


def test_a_grid_of_parameters_and_starts_follows_the_closed_form():
    r, x0 = np.linspace(0.1, 3, 5), np.array([0.01, 0.5, 2])
    result = sweep(LOGISTIC, grid(r=r, x=x0), until=4, points=9)
    np.testing.assert_array_equal(result.t, np.linspace(0, 4, 9))
    exact = logistic(r[None, :, None], x0[:, None, None], result.t)
    np.testing.assert_allclose(result["x"], exact, rtol=1e-7, strict=True)
    np.testing.assert_array_equal(result.final["x"], result["x"][..., -1])
    assert result.failed.shape == (3, 5) and not result.failed.any()


def test_members_broadcast_and_may_be_single_numbers():
    result = sweep(LOGISTIC, {"r": [[1], [2]], "x": [0.1, 0.2, 0.3]}, until=1)
    assert result.final["x"][1, 2] == pytest.approx(logistic(2, 0.3, 1), rel=1e-7)
    assert sweep(LOGISTIC, {"r": 2}, until=1).final["x"] == pytest.approx(logistic(2, 0.1, 1))


@pytest.mark.slow
@pytest.mark.parametrize("model", all_models().values(), ids=list(all_models()))
def test_every_model_agrees_with_a_single_run(model):
    rng = np.random.default_rng(7)
    members = {
        q.name: np.clip(q.value * rng.uniform(0.8, 1.2, 3), q.low, q.high)
        for q in (*model.parameters, *model.states)
    }
    until = min(model.until, 200)
    result = sweep(model, members, until=until, points=6)
    for i in range(3):
        case = model.with_values(**{name: members[name][i] for name in model.values})
        start = {name: members[name][i] for name in model.start}
        alone = simulate(case, start=start, until=until, points=6)
        np.testing.assert_array_equal(result.t, alone.t)
        np.testing.assert_allclose(result.x[:, i], alone.x, rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize(("method", "order"), [(_steps.dormand_prince, 8), (_steps.rosenbrock, 4)])
@pytest.mark.parametrize(("turning", "angle"), [("1", 2), ("cos(t)", np.sin(2))])
def test_each_method_converges_at_its_order(method, order, turning, angle):
    # A spiral whose radius is logistic in r^2, so that the states are coupled and non-linear.
    shrink = "(1 - x**2 - y**2)"
    rates = {"x": f"x * {shrink} - {turning} * y", "y": f"y * {shrink} + {turning} * x"}
    spiral = system_of(toy(rates, {"x": 0.3, "y": 0}, {}, low=-1))
    exact = np.sqrt(logistic(2, 0.09, 2)) * np.array([[np.cos(angle)], [np.sin(angle)]])

    def error(steps):
        x, h = np.array([[0.3], [0.0]]), np.array([2 / steps])
        frame = Frame.start(spiral, x, [], 2, 1, 1)
        for i in range(steps):
            x, _ = method(frame, x, i * h, h)
        return np.linalg.norm(x - exact)

    steps = 64 // order
    assert np.log2(error(steps) / error(2 * steps)) == pytest.approx(order, abs=0.5)


def test_powers_keep_their_values_when_written_as_products():
    text = "1 / (x + r)**3 - (x * r)**4 + 2**(1 / x) + (1 / (1 + x))**r + x**3 / r**2 + x**5"
    model, x = toy({"x": text}, {"x": 1}, {"r": 0.7}), np.array([[0.4, 1.3]])
    found = system_of(model).arrays.f(x, [0.7], 0)
    np.testing.assert_allclose(found[0], eval(text, {"x": x[0], "r": 0.7}), rtol=1e-13)


def test_stiff_and_gentle_members_share_a_sweep():
    # The explicit method alone would need a billion steps for the last member.
    follower = toy({"x": "-x", "y": "k * (x - y)"}, {"x": 1, "y": 0}, {"k": 2})
    k = np.array([0.5, 20, 1e4, 1e9])
    exact = k / (k - 1) * (np.exp(-5) - np.exp(-5 * k))
    np.testing.assert_allclose(sweep(follower, {"k": k}, until=5).final["y"], exact, rtol=1e-6)


@pytest.mark.slow
def test_a_relaxation_oscillation_changes_method_both_ways():
    equations = {"x": "y", "y": "mu * (1 - x**2) * y - x"}
    van_der_pol = toy(equations, {"x": 2, "y": 0}, {"mu": 100}, low=-1e9)
    radau = solve_ivp(
        lambda t, x: [x[1], 100 * (1 - x[0] ** 2) * x[1] - x[0]],
        (0, 200),
        [2, 0],
        "Radau",
        rtol=1e-8,
        atol=1e-10,
    )
    found = sweep(van_der_pol, {"mu": 100}, until=200, atol=1e-10)
    np.testing.assert_allclose(found.x[:, -1], radau.y[:, -1], rtol=1e-5)


@pytest.mark.slow
def test_the_algae_of_a_stiff_model_vanish_without_changing_sign():
    model, b = get_model("barbosa-1"), np.array([0.005, 0.01, 0.02])
    result = sweep(model, {"b": b}, until=1e5, points=50)
    L = 20 * (1 - b * 0.034 / (0.07 * 0.03))
    np.testing.assert_allclose(result.final["M"], 0.03 * L / b, rtol=1e-7)
    assert result.x.min() >= 0 and result.final["A"].max() < 1e-18


def test_absent_species_stay_absent_and_empty_shares_are_zero():
    empty = {"L_s": 0, "M_s": [0, 1], "L_m": 0, "M_m": 0}
    final = sweep(get_model("barbosa-competition"), empty, until=1e5).final
    assert final["M_m"].tolist() == [0, 0]
    assert final["M_s"].tolist() == [0, pytest.approx(1.403399, abs=1e-6)]


def test_a_tiny_invasion_with_two_stages_is_not_stepped_over():
    final = sweep(LIM, {"l": 0, "m": [1e-3, 1e-60]}, until=1e6).final
    np.testing.assert_allclose(final["m"], 0.8349607, atol=1e-7)


def test_a_failed_member_is_marked_and_spoils_no_other():
    # x = 1 / (1 - r t) blows up at t = 1 / r.
    r = np.array([0.1, 2, 0.5, -1])
    result = sweep(toy({"x": "r * x**2"}, {"x": 1}, {"r": 1}), {"r": r}, until=1, points=3)
    assert result.failed.tolist() == [False, True, False, False]
    assert np.isnan(result["x"][1]).all()
    assert "diverged" in result.cause[1] and result.cause[0] == ""
    np.testing.assert_allclose(result.final["x"][[0, 2, 3]], 1 / (1 - r[[0, 2, 3]]), rtol=1e-7)


@pytest.mark.parametrize(
    ("kind", "equation", "cause"),
    [
        ("ode", "-r", "negative"),
        ("ode", "sqrt(1 - r)", "domain"),
        ("map", "x - r", "negative"),
        ("map", "(1 + r) * x**2", "diverged"),
    ],
)
def test_each_failure_has_its_cause(kind, equation, cause):
    result = sweep(toy({"x": equation}, {"x": 1}, {"r": 0}, kind), {"r": [0, 2]}, until=20)
    assert result.failed.tolist() == [False, True]
    assert cause in result.cause[1]


@pytest.mark.parametrize(("omega", "most"), [(10, 280), (1e6, 40)])
def test_work_is_bounded_and_a_hopeless_pace_stops_early(monkeypatch, omega, most):
    steps, step = [], _chunk._Front._step
    monkeypatch.setattr(_chunk, "MAX_STEPS", 200)
    monkeypatch.setattr(_chunk._Front, "_step", lambda front: steps.append(1) or step(front))
    ring = toy({"x": "-w * y", "y": "w * x"}, {"x": 1, "y": 0}, {"w": 1}, low=-1e9)
    result = sweep(ring, {"w": [0.01, omega]}, until=100, compiled=False)
    assert result.final["x"][0] == pytest.approx(np.cos(1))
    assert "steps" in result.cause[1] and len(steps) <= most


def test_a_map_follows_its_closed_form():
    beverton_holt, R = toy({"x": "R * x / (1 + x)"}, {"x": 0.1}, {"R": 2}, "map"), np.c_[[0.5, 3]]
    result = sweep(beverton_holt, {"R": R[:, 0]}, until=10, points=4)
    assert result.t.tolist() == [0, 3, 7, 10]
    exact = 0.1 * R**result.t / (1 + 0.1 * (R**result.t - 1) / (R - 1))
    np.testing.assert_allclose(result["x"], exact, rtol=1e-13)


@pytest.fixture(params=["none", "threads", "processes", "dask"])
def executor(request):
    if request.param == "none":
        yield None
    elif request.param == "dask":
        quiet = {"host": "127.0.0.1", "dashboard_address": None}
        with (
            LocalCluster(n_workers=2, threads_per_worker=1, **quiet) as cluster,
            Client(cluster) as client,
        ):
            yield client.get_executor()
    else:
        threads = request.param == "threads"
        pool = ThreadPoolExecutor(2) if threads else ProcessPoolExecutor(1, get_context("spawn"))
        with pool:
            yield pool


@pytest.mark.slow
def test_chunks_and_executors_change_nothing(monkeypatch, executor):
    members = grid(beta2=np.linspace(0.1, 6, 5), m=[0.001, 0.5, 0.9])
    whole = sweep(LIM, members, until=5, points=3)
    monkeypatch.setattr(_sweep, "CHUNK", 4)
    monkeypatch.setattr(_sweep, "SHARED_CHUNK", 4)
    parts = sweep(LIM, members, until=5, points=3, executor=executor)
    np.testing.assert_array_equal(parts.x, whole.x)
    if executor and _engine.can_compile():
        r = np.linspace(0.1, 1, 9)
        ends = sweep(LOGISTIC, {"r": r}, until=1, executor=executor, compiled=True).final["x"]
        np.testing.assert_allclose(ends, logistic(r, 0.1, 1), rtol=1e-7)


def test_the_executor_does_the_work_and_an_error_cancels_the_rest(monkeypatch):
    class Broken(Executor):
        def submit(self, *task):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_exception(MemoryError())
            return futures[-1]

    futures = []
    monkeypatch.setattr(_sweep, "SHARED_CHUNK", 1)
    with pytest.raises(MemoryError):
        sweep(LOGISTIC, {"r": [1, 2, 3]}, executor=Broken())
    assert [future.cancelled() for future in futures] == [False, True, True]


def test_progress_goes_to_standard_error_only_on_request(capsys):
    sweep(LOGISTIC, {"r": [1, 2]}, until=1)
    assert capsys.readouterr() == ("", "")
    sweep(LOGISTIC, {"r": [1, 2]}, until=1, progress=True)
    out, err = capsys.readouterr()
    assert out == "" and "/2" in err


@pytest.mark.parametrize(
    ("members", "options", "message"),
    [
        ({}, {}, "at least one"),
        ([1, 2], {}, "by name"),
        ({"beta": [1]}, {}, "did you mean"),
        ({"beta2": []}, {}, "not 0"),
        ({"beta2": [1, -1]}, {}, "beta2 cannot be negative"),
        ({"m": [1, np.nan]}, {}, "m must be a finite"),
        ({"xi1": [0, 1]}, {}, "xi1 must be at least"),
        ({"beta2": ["one"]}, {}, "real numbers"),
        ({"beta2": [1j]}, {}, "real numbers"),
        ({"beta2": [1, 2], "m": [1, 2, 3]}, {}, "do not fit"),
        ({"beta2": np.ones((10**5, 1)), "m": np.ones(10**5)}, {}, "4,000,000 members"),
        ({"beta2": np.ones(10**5)}, {"points": 1000}, "fewer members or points"),
        ({"beta2": 1}, {"points": 1}, "points"),
        ({"beta2": 1}, {"until": 0}, "until"),
        ({"beta2": 1}, {"rtol": 0}, "rtol"),
        ({"beta2": 1}, {"compiled": "no"}, "True, False or None"),
    ],
)
def test_bad_input_is_refused(members, options, message):
    with pytest.raises(InputError, match=message):
        sweep(LIM, members, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"until": 2.5}, "whole"),
        ({"until": 3, "points": 5}, "at most 4"),
        ({"until": 1e6}, "limit"),
    ],
)
def test_a_map_refuses_impossible_times(options, message):
    with pytest.raises(InputError, match=message):
        sweep(get_model("huang"), {"b_z": np.ones(10**5)}, **options)


def test_a_grid_too_large_is_refused_before_it_is_made():
    with pytest.raises(InputError, match="members"):
        grid(**dict.fromkeys("abcd", np.arange(1000)))
