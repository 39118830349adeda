"""What must not change an answer: the reported times, names, units, order and solver."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support.families import FAMILIES, build, in_units

from musselbook import SolverError
from musselbook._formulas import derivative
from musselbook.analysis import equilibria, simulate
from musselbook.analysis.sweep import sweep

# Shrinking a failure would take many minutes.
seeded = settings(
    max_examples=25, derandomize=True, deadline=None, database=None, phases=[Phase.generate]
)

# Names that mean something to Python, NumPy, SymPy or the code that we generate.
AWKWARD = [
    *("e", "E", "I", "S", "N", "O", "pi", "exp", "log", "Max", "Symbol", "Integer"),
    *("math", "numpy", "power", "choose", "x0", "x1", "v0000", "_0", "β", "µ"),
]

sizes = st.floats(-1, 0.5).map(lambda decade: 10**decade)
starts = st.one_of(sizes, st.sampled_from([0, 1e-7, 1e-30, 1e-200]))
cases = st.tuples(st.sampled_from(FAMILIES), st.tuples(starts, starts, starts), sizes, sizes)
powers = st.tuples(*[st.integers(-70, 70)] * 3)


def end(model, **options):
    """The last states, or NaN for a refusal."""
    try:
        return simulate(model, **options).x[:, -1]
    except SolverError:
        return np.full(3, np.nan)


def steady(model, names="xyz", units=(1, 1, 1)):
    """Each equilibrium's states, stability and dimension. Any point may stand for a continuum."""
    rows = []
    for e in equilibria(model):
        x = np.divide([e.state[name] for name in names[:3]], units)
        rows.append([*(np.sign(x) if e.dimension else x), e.stable, e.dimension])
    return sorted(rows, key=lambda row: np.round(row, 6).tolist())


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
    changed = steady(build(case, names[:5], order), names)
    np.testing.assert_allclose(changed, steady(build(case)), rtol=1e-8)


@pytest.mark.slow
@seeded
@given(cases, powers)
def test_a_unit_changes_nothing_in_a_run_but_itself(case, powers):
    model, units = in_units(build(case), powers), 10.0 ** np.array(powers)
    swept = sweep(model, {"a": case[2]}, rtol=1e-10).x[:, -1]
    for found in (end(model), swept):
        np.testing.assert_allclose(found / units, end(build(case)), rtol=1e-5, atol=1e-230)


@pytest.mark.slow
@seeded
@given(cases.filter(lambda case: "(t)" not in str(case[0])), powers)
def test_a_unit_changes_nothing_in_the_equilibria_but_itself(case, powers):
    model = build((case[0], (0.5, 1, 2), *case[2:]))
    np.testing.assert_allclose(
        steady(in_units(model, powers), units=10.0 ** np.array(powers)), steady(model), rtol=1e-7
    )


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
