"""``simulate`` against ``solve_ivp`` with LSODA, at the tolerance that gives the same error."""

import time

import numpy as np
from scipy.integrate import solve_ivp

from musselbook import Model, Parameter, State
from musselbook._formulas import system_of
from musselbook._text.markdown import markdown_table
from musselbook.analysis import simulate
from musselbook.papers import all_models

FLOOR = 1e-3  # below this share of its peak, a state's error is absolute and not relative
ROUNDS = 15


def line(name, equations, until):
    """States x0, x1, ... of which only the first is present at the start."""
    return Model(
        name=name,
        until=until,
        states=[State(f"x{i}", 0.1 * (i == 0)) for i in range(len(equations))],
        parameters=[Parameter("r", 1), Parameter("D", 0.5)],
        equations={f"x{i}": text for i, text in enumerate(equations)},
    )


def chain(n):
    return line(f"chain of {n}", ["-r * x0", *(f"r * (x{i - 1} - x{i})" for i in range(1, n))], 50)


def river(n):
    def patch(i):
        neighbours = f"x{max(i - 1, 0)} + x{min(i + 1, n - 1)}"
        return f"r * x{i} * (1 - x{i}) + D * ({neighbours} - 2 * x{i})"

    return line(f"river of {n}", list(map(patch, range(n))), 50)


def peer(model, t):
    """It gets plain floats and the exact Jacobian, as in the benchmark of sweeps."""
    functions, p = system_of(model).floats, list(model.values.values())

    def solve(rtol, atol):
        return solve_ivp(
            lambda t, x: functions.f(x.tolist(), p, t),
            (0, model.until),
            list(model.start.values()),
            "LSODA",
            t,
            jac=lambda t, x: np.reshape(functions.df(x.tolist(), p, t), (len(x), -1)),
            rtol=rtol,
            atol=atol,
        ).y

    return solve


def milliseconds(task):
    began = time.process_time()
    task()
    return 1e3 * (time.process_time() - began)


def compare(model):
    first = milliseconds(lambda: simulate(model))
    run = simulate(model)
    solve = peer(model, run.t)
    floor = FLOOR * run.x.max(axis=1)
    truth = solve(3e-14, 1e-30)

    def error(x):
        return np.max(abs(x - truth) / (abs(truth) + floor[:, None]))

    # The loosest tolerance, in half decades, at which SciPy is as accurate as our defaults.
    ladder = 10.0 ** -np.arange(6, 13.5, 0.5)
    rtol = next((r for r in ladder if error(solve(r, r * floor)) <= error(run.x)), ladder[-1])
    tasks = (lambda: simulate(model)), (lambda: solve(rtol, rtol * floor))
    ours, theirs = np.min([list(map(milliseconds, tasks)) for _ in range(ROUNDS)], axis=0)
    errors = f"{error(run.x):.0e}", f"{rtol:.0e}", f"{error(solve(rtol, rtol * floor)):.0e}"
    times = f"{first:.0f}", f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}"
    return f"`{model.name}`", *errors, *times


def main():
    simulate(chain(2))  # so that no first call includes loading SymPy's printers
    models = [model for model in all_models().values() if model.kind == "ode"]
    header = "Model", "Our error", "SciPy's rtol", "Its error", "Our first call (ms)"
    header += "`simulate` (ms)", "`solve_ivp` (ms)", "Ratio"
    print(markdown_table(header, map(compare, [*models, chain(12), river(40)])))
