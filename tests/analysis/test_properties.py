"""What must not change an answer: the reported times, the names, the states' order, the solver."""

import re

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from musselbook import Model, Parameter, SolverError, State
from musselbook._formulas import derivative
from musselbook.analysis import equilibria, simulate
from musselbook.analysis.sweep import sweep

seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)

# States x, y and z, and parameters a and b. Between them they dip, switch and go negative.
FAMILIES = [
    ("ode", "x * (1 - x / (9 * a)) - x * y / (1 + x)", "y * (b * x / (1 + x) - 0.2)", "x - z"),
    ("ode", "a * y - x", "x * z**b / (1 + z**b) - 0.5 * y", "z * (1 - z) - 9 * y * tanh(z)"),
    ("ode", "a * Max(0, sin(t)) * y - x", "x - b * y * (1 + z)", "Min(y, 1) - exp(1) * z"),
    ("ode", "x * log(a / x) - x * y", "b * Abs(x - 1) - y", "z * cos(t) - 0.3 * (1 - exp(-z))"),
    ("ode", "a * (1 - x) - b * y", "y * (x - z)", "y - z"),
    ("map", "x * exp(3 * a * (1 - x) - y)", "b * x * (1 - exp(-y))", "(z + y) / 2"),
]
# Names that mean something to Python, NumPy, SymPy or the code that we generate.
AWKWARD = [
    *("e", "E", "I", "S", "N", "O", "pi", "exp", "log", "Max", "Symbol", "Integer"),
    *("math", "numpy", "power", "choose", "x0", "x1", "v0000", "_0", "β", "µ"),
]

sizes = st.floats(-1, 0.5).map(lambda decade: 10**decade)
starts = st.one_of(sizes, st.sampled_from([0, 1e-7, 1e-30, 1e-200]))
cases = st.tuples(st.sampled_from(FAMILIES), st.tuples(starts, starts, starts), sizes, sizes)


def build(case, names="xyzab", order=(0, 1, 2)):
    (kind, *rates), start, *values = case
    renamed = dict(zip("xyzab", names, strict=True))
    rates = [re.sub(r"\b[xyzab]\b", lambda match: renamed[match[0]], rate) for rate in rates]
    return Model(
        name="random",
        kind=kind,
        until=8 if kind == "map" else 15,
        states=[State(names[i], start[i]) for i in order],
        parameters=[Parameter(name, value) for name, value in zip(names[3:], values, strict=True)],
        equations=dict(zip(names[:3], rates, strict=True)),
    )


def end(model, **options):
    """The last states, or NaN for a refusal."""
    try:
        return simulate(model, **options).x[:, -1]
    except SolverError:
        return np.full(3, np.nan)


@pytest.mark.slow
@seeded
@given(cases, st.integers(2, 9))
def test_the_reported_times_change_nothing(case, points):
    model = build(case)
    np.testing.assert_allclose(end(model, points=points), end(model), rtol=1e-13)
    few, many = (sweep(model, {"a": case[2]}, points=n, rtol=1e-6) for n in (None, points))
    np.testing.assert_array_equal(few.x[:, -1], many.x[:, -1])


@pytest.mark.slow
@seeded
@given(cases, st.permutations(AWKWARD))
def test_renaming_changes_nothing(case, names):
    np.testing.assert_allclose(end(build(case, names[:5])), end(build(case)), rtol=1e-6)


@pytest.mark.slow
@seeded
@given(cases, st.permutations([0, 1, 2]))
def test_reordering_the_states_changes_nothing(case, order):
    np.testing.assert_allclose(end(build(case, order=order)), end(build(case))[order], rtol=1e-6)


@pytest.mark.slow
@seeded
@given(cases)
def test_simulate_and_sweep_agree(case):
    model = build(case)
    swept = sweep(model, {"a": case[2]}, rtol=1e-10).x[:, -1]
    np.testing.assert_allclose(swept, end(model), rtol=1e-5)


@pytest.mark.slow
@settings(seeded, max_examples=10)
@given(
    cases.filter(lambda case: "(t)" not in str(case[0])),
    st.permutations(AWKWARD),
    st.permutations([0, 1, 2]),
)
def test_equilibria_depend_on_neither_names_nor_order(case, names, order):
    def rows(model, names):
        found = [[*(e.state[name] for name in names[:3]), e.stable] for e in equilibria(model)]
        return sorted(found, key=lambda row: np.round(row, 6).tolist())

    changed = rows(build(case, names[:5], order), names)
    np.testing.assert_allclose(changed, rows(build(case), "xyz"), rtol=1e-8)


X, Y = sp.symbols("x y", positive=True)
# Each is positive, so that any can be a divisor, a base or the argument of a logarithm.
formulas = st.recursive(
    st.sampled_from([X, X, Y, sp.Integer(3), sp.Rational(1, 2)]),
    lambda parts: st.one_of(
        st.builds(sp.Add, parts, parts),
        st.builds(sp.Mul, parts, parts),
        st.builds(sp.Pow, parts, st.sampled_from([-2, -1, sp.Rational(1, 2), 3, X, Y])),
        parts.map(lambda part: sp.log(1 + part)),
        parts.map(lambda part: 2 + sp.sin(part)),
    ),
    max_leaves=6,
)


@settings(seeded, max_examples=60)
@given(formulas, formulas)
def test_a_derivative_is_the_one_that_sympy_takes(first, second):
    formula, at = first - X * second, {X: sp.Float(0.7, 30), Y: sp.Float(1.3, 30)}
    ours, theirs = (float(e.xreplace(at)) for e in (derivative(formula, X), formula.diff(X)))
    assert ours == pytest.approx(theirs, rel=1e-12)
