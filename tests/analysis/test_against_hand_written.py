"""Every model against equations that bypass the compiler, to the ends of each range."""

import mpmath
import numpy as np
import pytest
from support import by_hand

from musselbook import SolverError
from musselbook._formulas import system_of
from musselbook.analysis import simulate
from musselbook.analysis.sweep import sweep
from musselbook.papers import all_models

every_model = pytest.mark.parametrize("model", all_models().values(), ids=all_models())


def cases(model, rng, ends):
    """For each parameter and each of its ends: that value, with the others scattered."""
    for chosen in model.parameters:
        for end in ends(chosen):
            values = {
                p.name: np.clip(p.value * 2 ** rng.uniform(-1, 1), p.low, p.high)
                for p in model.parameters
            }
            yield model.with_values(**values | {chosen.name: end})


def exact(case, x):
    """The rates in 60 digits, and how far a few round-offs in the inputs would move them."""
    f, numbers = by_hand.RATES[case.name], [*x, *map(mpmath.mpf, case.values.values())]

    def rates(row):
        return np.array(f(row[: len(x)], dict(zip(case.values, row[len(x) :], strict=True))))

    with mpmath.workdps(60):
        centre = rates(numbers)
        nudged = (
            [v * (1 + 1e-12 * (i == j)) for j, v in enumerate(numbers)] for i in range(len(numbers))
        )
        return centre, sum(abs(rates(row) - centre) for row in nudged)


@every_model
def test_each_compiled_right_hand_side_matches(model):
    rng, system = np.random.default_rng(0), system_of(model)
    for case in cases(model, rng, lambda p: (p.low, p.high)):
        x, p = 10 ** rng.uniform(-4, 2, len(model.states)), list(case.values.values())
        expected, slack = exact(case, list(map(mpmath.mpf, x)))
        with np.errstate(all="ignore"):
            arrays = np.ravel(system.arrays.f(x[:, None], np.array(p), 0))
        for found in (case.f(x), arrays):
            assert (abs(found - expected) <= slack + 1e-300).all(), case


@pytest.mark.parametrize("name", [name for name, m in all_models().items() if m.kind == "ode"])
def test_the_rates_per_head_match_at_any_depth(name):
    rng, model = np.random.default_rng(1), all_models()[name]
    n = len(model.states)
    for case in cases(model, rng, lambda p: (p.low, p.high)):
        s = rng.uniform(-5, 1, n) - rng.choice([0, 3000], n, p=[0.3, 0.7])
        with mpmath.workdps(60):
            x = np.array([mpmath.exp(each) for each in s])
        expected, slack = (each / x for each in exact(case, x.tolist()))
        found = system_of(model).floats.scaled("rates")(
            [1.0] * n, s.tolist(), case.values.values(), 0
        )
        within_floats = (abs(expected) < 1e250).astype(bool)
        assert (abs(found - expected) <= 10 * slack + 1e-300)[within_floats].all(), case


@pytest.mark.slow
@every_model
def test_both_solvers_match_a_run_of_the_hand_written_equations(model):
    # The default top of 1e9 only means that there is no top, so a run goes to 30 times the value.
    def ends(p):
        return max(p.low, 1e-3 * p.value * (p.low > 0)), min(p.high, 30 * abs(p.value) or 1)

    rng = np.random.default_rng(2)
    start = {name: value or 1e-3 for name, value in model.start.items()}
    chosen = [case.with_start(**start) for case in cases(model, rng, ends)]
    chosen = [c for c in chosen if all(c.evaluate(rule, start) for rule in model.assumes)]
    until = min(model.until, 300 if model.name.startswith("barbosa") else 40)
    members = {name: [case.values[name] for case in chosen] for name in model.values}
    runs = sweep(model.with_start(**start), members, until=until, points=5, rtol=1e-10)
    assert runs.failed.sum() <= (model.name == "lyu-substrate")
    for i, case in enumerate(chosen):
        if runs.failed[i]:  # the epibiont outlasts its substrate, and the crabs' D reaches zero
            with pytest.raises(ZeroDivisionError):
                by_hand.run(case, runs.t)
            with pytest.raises(SolverError):
                simulate(case, until=until)
            continue
        expected = by_hand.run(case, runs.t)
        for found in (runs.x[:, i], simulate(case, until=until, points=5).x):
            np.testing.assert_allclose(found, expected, rtol=2e-5, atol=1e-300, err_msg=repr(case))
