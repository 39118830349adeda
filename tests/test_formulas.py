"""What a formula may hold, in every tool that takes a model, and what is said of a bad one."""

from dataclasses import replace
from math import exp, pi, sin, tanh

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from support.hard import RIGHT
from support.toys import toy

from musselbook import InputError, SolverError
from musselbook._support.sources import PACKAGE
from musselbook.analysis import equilibria, next_generation, rescale, simulate
from musselbook.analysis.continuation import bifurcations
from musselbook.analysis.control import ControlProblem, forward_backward, objective, transcribe
from musselbook.exchange.archives import omex, replay

EVERYTHING = "Min(x, 2, k) - Max(0, sin(pi * t)) * x**k + Abs(x - 1) * tanh(t) - log(x + 1, 2)"


def replayed(model):
    pytest.importorskip("roadrunner", reason="libroadrunner is not installed")
    return replay(omex({"run": model}))["run"]


def everything(x, t, k=1.5):
    return min(x, 2, k) - max(0, sin(pi * t)) * x**k + abs(x - 1) * tanh(t) - np.log2(x + 1)


@pytest.mark.parametrize(("x", "t"), [(0.3, 0.4), (1.2, 1.7), (3, 2.5)])
def test_each_function_has_its_value_and_its_slope(x, t):
    model = toy({"x": EVERYTHING}, {"x": 1}, k=1.5)
    slope = (everything(x + 1e-6, t) - everything(x - 1e-6, t)) / 2e-6
    assert model.f([x], t)[0] == pytest.approx(everything(x, t))
    assert model.evaluate(EVERYTHING, {"x": x, "t": t}) == pytest.approx(everything(x, t))
    assert model.df([x], t)[0, 0] == pytest.approx(slope, rel=1e-6)
    assert model.evaluate(model.jacobian, {"x": x, "t": t})[0, 0] == pytest.approx(slope, rel=1e-6)
    assert r"\max" in model._repr_latex_() and r"\pi t" in model._repr_latex_()


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("β * x", "uses 'β', which is not defined"),
        ("1,5 * x", "comma"),
        ("k(1 - x)", r"write k \* \(\.\.\.\)"),
        ("min(x, 1)", "calls 'min', which is not a function"),
        ("exp * x", "uses 'exp'"),
        ("exp(x, 2)", "wrong number of arguments"),
        ("Max(x)", "wrong number of arguments"),
        ("2x", "cannot be read"),
        ("2 x", "cannot be read"),
        ("(x + 1", "never closed"),
        ("k − x", "U\\+2212"),
        ("", "cannot be read"),
        ("x = 1", "cannot be read"),
        ("x * (x > 1)", "comparison"),
        ("x == 1", "comparison"),
        ("x.real", "other than arithmetic"),
        ("[x]", "other than arithmetic"),
        ("2j * x", "other than arithmetic"),
        ("x / 0", "no finite, real value"),
        ("sqrt(-1) * x", "no finite, real value"),
        ("log(0)", "no finite, real value"),
        ("9**9**9 * x", "cannot be computed"),
        ("1e999999999 * x", "beyond the range"),
        ("x" + " + x" * 5000, "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_is_named_with_what_is_allowed(text, fault):
    with pytest.raises(InputError, match=fault) as caught:
        simulate(toy({"x": text}, {"x": 1}, k=1))
    assert "tanh, Abs, Min, Max; and the names pi, x, k, t" in str(caught.value)
    assert "\n" not in str(caught.value)


def test_a_condition_may_be_read_outside_an_equation():
    model = toy({"x": "-x"}, {"x": 1}, k=2)
    assert model.evaluate("(k > 1) & ~(k^2 >= 5)")


def test_a_term_called_t_or_pi_keeps_its_meaning():
    model = replace(toy({"x": "-t * pi * x"}, {"x": 1}, k=2), terms={"t": "k", "pi": "3"})
    assert equilibria(model)[0].eigenvalues == pytest.approx([-6])
    assert replayed(replace(model, until=1))["x"][-1] == pytest.approx(exp(-6))


def test_only_a_model_that_uses_the_time_has_it_among_its_symbols():
    assert list(vars(toy({"x": "-x"}, {"x": 1}).symbols)) == ["x"]
    seasonal = toy({"x": "x * sin(t)"}, {"x": 1}, k=2)
    x, k, t = vars(seasonal.symbols).values()
    assert rescale(seasonal, {}, time="k")[0] == k * x * sp.sin(k * t)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (equilibria, "depends on the time t, so it has no equilibria"),
        (lambda model: bifurcations(model, k=(0, 2)), "no branches of equilibria"),
        (lambda model: next_generation(model, {"x": "k * x"}, {}), "no next-generation matrix"),
        (lambda model: model.f([1]), "give t as well"),
    ],
)
def test_what_time_makes_meaningless_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(toy({"x": "k * x * sin(t)"}, {"x": 1}, k=1))


@pytest.mark.parametrize(
    "written", ["x / (x + y)", "2 * x / (2 * x + 2 * y)", "k * x / (k * (x + y))"]
)
@pytest.mark.parametrize("total", ["x + y", "k * (x + y)", "(x + y)**2"])
def test_a_vanishing_sum_is_recognised_with_any_factor(written, total):
    model = replace(toy({"x": written, "y": "0"}, {"x": 0, "y": 0}, k=3), vanishing=[total])
    assert (model.f([0, 0])[0], model.f([1, 3])[0]) == (0, pytest.approx(0.25))


def test_a_vanishing_sum_that_can_be_negative_keeps_its_sign():
    model = replace(toy({"x": "x / (k - x)"}, {"x": 1}, k=3), vanishing=["k - x"])
    assert model.f([5])[0] == pytest.approx(-2.5)


@pytest.mark.parametrize(
    "name",
    [
        "a pulse",
        "a pulse, with t as a state",
        "seasons",
        "Abs",
        "stocking starts late",
        "a smooth switch",
        "a parameter as exponent",
        "a parameter called e",
        "parameters called t and pi",
    ],
)
def test_a_second_simulator_reads_the_same_meaning_from_sbml(name):
    model, state, expected = RIGHT[name]
    assert replayed(model)[state][-1] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("kind", ["ode", "map"])
def test_every_function_survives_sbml(kind):
    model = replace(toy({"x": "rate"}, {"x": 0.5}, kind, low=0, k=1.5), until=6)
    model = replace(model, terms={"rate": f"1 + ({EVERYTHING}) / 9"})
    np.testing.assert_allclose(replayed(model)["x"], simulate(model)["x"], 1e-7)


def test_a_control_problem_may_depend_on_time():
    # With x' = u sin t the adjoint is 2 - t, and the best control is (2 - t) sin t exp t.
    model = toy({"x": "u * sin(t)"}, {"x": 0}, u=0)
    problem = ControlProblem(model, {"u": (0, 9)}, "x - exp(-t) * u**2 / 2", 2)
    best = quad(lambda t: ((2 - t) * sin(t)) ** 2 * exp(t) / 2, 0, 2)[0]
    swept, direct = forward_backward(problem), transcribe(problem, starts=1)
    ruled = forward_backward(problem, {"u": "Max(0, lambda1 * sin(t) * exp(t))"})
    assert swept["u"] == pytest.approx(swept.along("(2 - t) * sin(t) * exp(t)"), abs=1e-6)
    assert direct["lambda1"] == pytest.approx(2 - direct.t, abs=1e-6)
    values = [swept.value, ruled.value, direct.value, objective(problem, swept)]
    assert values == pytest.approx([best] * 4, rel=1e-4)


def test_a_control_problem_may_use_every_function():
    rate = "Min(u, 2) + tanh(x) - Abs(x - 9) / 9 - x**q / pi"
    problem = ControlProblem(
        toy({"x": rate}, {"x": 1}, u=0, q=1.5), {"u": (0, 1)}, "Max(x, 0.1) - u**2", 1
    )
    swept, direct = forward_backward(problem), transcribe(problem, starts=1)
    assert swept.converged
    assert swept.value == pytest.approx(direct.value, rel=1e-5)
    assert swept.value == pytest.approx(objective(problem, swept), rel=1e-6)


def test_objective_keeps_the_promises_of_simulate():
    falling = ControlProblem(toy({"x": "-u"}, {"x": 1}, u=0), {"u": (0, 1)}, "-x", 5)
    with pytest.raises(SolverError, match="x went negative"):
        objective(falling, {"u": 1})
    dip = toy({"x": "2000 * (t - u) * x"}, {"x": 1}, u=1)
    returning = ControlProblem(dip, {"u": (0, 1)}, "2000 * Abs(t - 1) * x", 2)
    assert objective(returning, {"u": 1}) == pytest.approx(2, rel=1e-6)
    pulse = ControlProblem(falling.model, {"u": (0, 1)}, "Max(0, 1 - 2 * Abs(t - 61.7))", 100)
    assert objective(pulse, {"u": 0}) == pytest.approx(0.5)


def test_only_the_package_of_formulas_generates_code():
    for path in PACKAGE.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        if not {"_formulas", "_book"} & {*path.parts}:  # an installed package holds the book too
            assert "lambdify" not in text and "CodePrinter" not in text, path
            assert "._system" not in text or path.name == "model.py", path
