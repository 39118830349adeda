"""Both methods against closed forms, against each other, and on input that must be refused."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from musselbook._support.errors import InputError, SolverError
from musselbook.analysis.control import ControlProblem, forward_backward, objective, transcribe
from musselbook.model import Model, Parameter, State
from musselbook.papers import lyu

FREE = {"low": -1e9}


def scalar(rate, reward, bounds, horizon, start=1.0, **state):
    model = Model(
        name="test",
        states=[State("x", start, **state)],
        parameters=[Parameter("u", 0, **FREE), Parameter("k", 1)],
        equations={"x": rate},
    )
    return ControlProblem(model, {"u": bounds}, reward, horizon)


REGULATOR = scalar("-k * x + u", "-(x**2 + u**2) / 2", (-5, 5), 1, **FREE)
# Reinvest everything until one unit of time is left, then consume: J = exp(T - 1).
SAVINGS = scalar("u * x", "(1 - u) * x", (0, 1), 3)
# Run down to x = 0 at full speed and stay there, on a singular arc: J = -1/3.
SINGULAR = scalar("u", "-x**2", (-1, 1), 2, **FREE)
RATES = {"u1": (0, 1), "u2": (0, 1)}
CRABS = ControlProblem(lyu.controlled, RATES, "C + M_J - u2**2 / 2", 100)
MUSSELS = ControlProblem(lyu.controlled, RATES, "M_A + M_J - u1**2 / 2", 100)
CROWDING = ControlProblem(
    lyu.controlled, {"delta1": (0, math.inf)}, "M_A + M_J - delta1**2 / 2", 100
)


def regulator_control(t):
    q = math.sqrt(2)
    return np.sinh(q * (t - 1)) / (q * np.cosh(q) + np.sinh(q))


# The value is quadratic in x(0), so it is half of x(0) lambda(0); and u = lambda.
REGULATOR_VALUE = regulator_control(0) / 2


def test_pontryagins_conditions_in_symbols():
    s = REGULATOR.symbols
    assert sp.expand(REGULATOR.adjoint_rates["lambda1"]) == s.x + s.k * s.lambda1
    assert REGULATOR.gradient == {"u": s.lambda1 - s.u}
    assert REGULATOR.hamiltonian.diff(s.lambda1) == s.u - s.k * s.x


@pytest.mark.slow
@pytest.mark.parametrize("rule", [None, {"u": "lambda1"}, {"u": REGULATOR.adjoints[0]}])
def test_sweep_finds_the_regulator(rule):
    found = forward_backward(REGULATOR, rule, tolerance=1e-12)
    assert found.converged and found.iterations == len(found.residuals)
    assert found["u"] == pytest.approx(regulator_control(found.t), abs=1e-7)
    assert found.value == pytest.approx(REGULATOR_VALUE, abs=1e-10)
    assert objective(REGULATOR, found) == pytest.approx(REGULATOR_VALUE, abs=1e-7)


def test_transcription_finds_the_regulator():
    found = transcribe(REGULATOR, intervals=100)
    middles = (found.t[:-1] + found.t[1:]) / 2
    assert found["u"][:-1] == pytest.approx(regulator_control(middles), abs=1e-5)
    assert found["lambda1"] == pytest.approx(regulator_control(found.t), abs=1e-5)
    assert REGULATOR_VALUE - 1e-6 < found.value < REGULATOR_VALUE


def test_both_methods_are_of_second_order():
    def sweep_error(n):
        found = forward_backward(REGULATOR, steps=n, tolerance=1e-13)
        return abs(found["u"] - regulator_control(found.t)).max()

    def direct_error(n):
        return REGULATOR_VALUE - transcribe(REGULATOR, starts=1, intervals=n).value

    for error in (sweep_error, direct_error):
        assert error(20) / error(40) == pytest.approx(4, rel=0.05)


def test_objective_of_functions_constants_and_a_brief_pulse():
    assert objective(REGULATOR, {"u": regulator_control}) == pytest.approx(REGULATOR_VALUE, 1e-8)
    assert objective(REGULATOR, {"u": 0}) == pytest.approx((math.exp(-2) - 1) / 4, 1e-8)
    assert objective(SAVINGS, {"u": lambda t: t < 2}) == pytest.approx(math.e**2, 1e-7)
    pulse = objective(SAVINGS, {"u": lambda t: 1 < t < 1.01})
    assert pulse == pytest.approx(1 + 1.99 * math.exp(0.01), 1e-7)


def test_bang_bang():
    direct, swept = transcribe(SAVINGS, intervals=60), forward_backward(SAVINGS)
    assert direct["u"].tolist() == [1] * 40 + [0] * 21
    assert direct.value == pytest.approx(math.e**2, 1e-7)
    assert swept.converged and swept.value == pytest.approx(math.e**2, 1e-5)


def test_a_binding_bound_on_a_smooth_control():
    # lambda = 2 - t whatever the control, so u = min(1, 2 - t).
    problem = scalar("u", "x - u**2 / 2", (0, 1), 2, start=0)
    for found in (forward_backward(problem), transcribe(problem, intervals=100)):
        assert found["u"] == pytest.approx(np.minimum(1, 2 - found.t), abs=0.011)
        assert found.value == pytest.approx(7 / 6, abs=1e-4)


@pytest.mark.parametrize("weight", [0.5, 1e-6])
def test_the_sweep_admits_failure_on_a_singular_arc(weight):
    found = forward_backward(SINGULAR, weight=weight, tolerance=1e-3, steps=200, passes=80)
    assert not found.converged and found.iterations == 80 and "NOT converged" in repr(found)
    assert found.value == pytest.approx(objective(SINGULAR, found), abs=1e-6)


def test_transcription_crosses_a_singular_arc():
    found = transcribe(SINGULAR, intervals=40)
    assert found.value == pytest.approx(-1 / 3, abs=1e-8)
    assert found["x"] == pytest.approx(np.maximum(1 - found.t, 0), abs=1e-4)


def test_several_starts_escape_a_local_optimum():
    problem = scalar("-x", "(u - 2/5)**2 * (1 - 3 * u / 2)**2 + u**8", (0, 1), 1)
    found = transcribe(problem, starts=[{"u": 0.0}, {"u": 1.0}], intervals=1, substeps=4)
    assert found.value == pytest.approx(1.09) and found.values[0] < 0.5
    assert transcribe(problem, starts=6, intervals=4).value == pytest.approx(1.09)


def test_a_start_that_diverges_is_not_fatal():
    # x = 1 is held by u = 1; any less and x escapes to infinity.
    problem = scalar("x**2 - u", "-((x - 1) ** 2)", (0, 2), 3)
    assert transcribe(problem, starts=[{"u": 0}], intervals=30)["u"] == pytest.approx(1, abs=1e-4)


def test_a_warm_start_is_stretched_to_the_horizon():
    found = transcribe(SAVINGS.with_horizon(4), starts=[forward_backward(SAVINGS)], intervals=60)
    assert found.value == pytest.approx(math.e**3, 1e-7)


def test_values_reach_a_solver_that_is_already_compiled():
    # Without decay, lambda(0) = -tanh(1).
    still = REGULATOR.with_values(k=0)
    for found in (forward_backward(still), transcribe(still, intervals=100)):
        assert found.value == pytest.approx(-math.tanh(1) / 2, abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_two_controls_against_riccatis_equation(seed):
    A = np.random.default_rng(seed).uniform(-1, 1, (2, 2))
    model = Model(
        name="linear",
        states=[State("x", 1, **FREE), State("y", -0.5, **FREE)],
        parameters=[
            Parameter(k, v, **FREE) for k, v in zip("abcduv", [*A.flat, 0, 0], strict=True)
        ],
        equations={"x": "a * x + b * y + u", "y": "c * x + d * y + v"},
    )
    bounds = {"v": (-9, 9), "u": (-9, math.inf)}
    problem = ControlProblem(model, bounds, "-(x**2 + y**2 + u**2 + v**2) / 2", 1)

    def riccati(_, flat):
        P = flat.reshape(2, 2)
        return (A.T @ P + P @ A - P @ P + np.eye(2)).ravel()

    P = solve_ivp(riccati, (0, 1), np.zeros(4), rtol=1e-10, atol=1e-12).y[:, -1].reshape(2, 2)
    x0 = np.array([1, -0.5])
    for found in (forward_backward(problem), transcribe(problem, starts=1, intervals=100)):
        assert found.converged and found.value == pytest.approx(-x0 @ P @ x0 / 2, 1e-4)
        assert [found["lambda1"][0], found["lambda2"][0]] == pytest.approx(-P @ x0, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_adjoints_and_gradient_are_derivatives_of_the_objective(seed):
    problem = CRABS.with_horizon(5)
    u = dict(zip(RATES, np.random.default_rng(seed).uniform(0.1, 0.9, 2), strict=True))
    found, step = forward_backward(problem, start=u, passes=1), 1e-4

    def from_start(name, by):
        model = problem.model.with_start(**{name: 1 + by})
        return objective(ControlProblem(model, RATES, problem.reward, 5), u)

    for name, adjoint in zip(problem.model.start, problem.adjoints, strict=True):
        slope = (from_start(name, step) - from_start(name, -step)) / (2 * step)
        assert found[adjoint.name][0] == pytest.approx(slope, abs=1e-4)
    for name, gradient in problem.gradient.items():
        above, below = (objective(problem, u | {name: u[name] + by}) for by in (step, -step))
        total = np.trapezoid(found.along(gradient), found.t)
        assert total == pytest.approx((above - below) / (2 * step), abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "printed", "its_value", "best"),
    [
        (CRABS, {"u1": 0.5515, "u2": 0}, 182.2, 385.6),
        (MUSSELS, {"u1": 0, "u2": 0.9937}, 30.7, 412.6),
        (CROWDING, {"delta1": 0}, 130.8, 130.8),
    ],
)
def test_lyus_problems_against_a_separate_computation(problem, printed, its_value, best):
    assert objective(problem, printed) == pytest.approx(its_value, abs=0.05)
    assert transcribe(problem, starts=1, intervals=100).value == pytest.approx(best, abs=0.05)


@pytest.mark.slow
def test_a_singular_control_does_not_depend_on_the_start():
    one, other = (transcribe(CRABS, starts=[{"u1": u, "u2": u}], intervals=100) for u in (0.1, 0.9))
    assert one["u1"] == pytest.approx(other["u1"], rel=1e-5, abs=1e-7)
    assert not one["u2"].any()


def test_a_population_may_stay_at_zero(capfd):
    problem = ControlProblem(lyu.controlled.with_start(C=0), RATES, MUSSELS.reward, 10)
    found = transcribe(problem, starts=1, intervals=20)
    assert found.value == pytest.approx(objective(problem, {"u1": 0, "u2": 0}), 1e-8)
    assert capfd.readouterr() == ("", "")


def test_an_undefined_rule_counts_as_the_lower_bound():
    found = forward_backward(SAVINGS, {"u": "x * lambda1 / (lambda1 + lambda1**2)"}, passes=2)
    assert found["u"][-1] == 0 < found["u"][-2]
    assert np.isnan(found.along("lambda1 / (lambda1 + lambda1**2)")[-1])


BLOW_UP = scalar("x**2 + u", "x", (0, 1), 5)
DRAIN = scalar("-u", "u", (0.5, 1), 1.5)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: objective(BLOW_UP, {"u": 0}), "diverged"),
        (lambda: forward_backward(BLOW_UP), "diverged on pass 1"),
        (lambda: transcribe(BLOW_UP, intervals=20), "from no start"),
        (lambda: transcribe(SAVINGS.with_horizon(8), intervals=4, substeps=1), "adaptive solver"),
        (lambda: transcribe(DRAIN, intervals=10), "below zero"),
        (lambda: forward_backward(DRAIN), "went negative"),
    ],
)
def test_failure_is_loud(call, cause, capfd):
    with pytest.raises(SolverError, match=cause):
        call()
    assert capfd.readouterr() == ("", "")


def crabs(controls=RATES, reward="C", horizon=1):
    return ControlProblem(lyu.controlled, controls, reward, horizon)


def custom(name="u", kind="ode"):
    parts = {"states": [State("x", 1)], "parameters": [Parameter(name, 0)], "equations": {"x": "x"}}
    return ControlProblem(Model(name="test", kind=kind, **parts), {name: (0, 1)}, "x", 1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: crabs({}), "at least one"),
        (lambda: crabs({"u3": (0, 1)}), "unknown .* 'u3'"),
        (lambda: crabs({"u1": 1}), "a pair"),
        (lambda: crabs({"u1": (0.6, 0.5)}), "upper bound of u1"),
        (lambda: crabs({"u1": (0, math.inf)}), "upper bound of u1"),
        (lambda: crabs({"u1": (-1, 1)}), "lower bound of u1"),
        (lambda: crabs(reward="crabs"), "'crabs'"),
        (lambda: crabs(horizon=0), "horizon"),
        (lambda: crabs(horizon=math.nan), "horizon"),
        (lambda: custom(kind="map"), "is a map"),
        (lambda: custom("lambda1"), "name of an adjoint"),
        (lambda: CRABS.with_values(u1=0), "is a control"),
        (lambda: objective(CRABS, {"u1": 0}), "u2"),
        (lambda: objective(CRABS, 0.5), "a control is"),
        (lambda: objective(SAVINGS, {"u": 0, "k": 1}), "unknown control"),
        (lambda: objective(SAVINGS, {"u": lambda t: t}), "at most 1"),
        (lambda: objective(SAVINGS.with_horizon(1), forward_backward(SAVINGS)), "horizon 3"),
        (lambda: forward_backward(SAVINGS)["y"], "unknown"),
        (lambda: forward_backward(CRABS, {"u1": "1"}), "no formula for u2"),
        (lambda: forward_backward(SAVINGS, "lambda1"), "by name"),
        (lambda: forward_backward(SAVINGS, {"u": sp.Symbol("z")}), "uses z"),
        (lambda: forward_backward(SAVINGS, {"u": sp.sign(SAVINGS.adjoints[0])}), "use sign"),
        (lambda: forward_backward(SAVINGS, weight=0), "weight"),
        (lambda: forward_backward(SAVINGS, steps=10**9), "steps"),
        (lambda: forward_backward(SAVINGS, passes=10**9), "passes"),
        (lambda: transcribe(SAVINGS, intervals=10**9), "intervals"),
        (lambda: transcribe(SAVINGS, intervals=5000, substeps=50), "substeps"),
        (lambda: transcribe(SAVINGS, starts=[]), "starts"),
        (lambda: transcribe(SAVINGS, starts={"u": 0}), "in a list"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause) as caught:
        call()
    assert "\n" not in str(caught.value)
