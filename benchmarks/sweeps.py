"""The sweep against other solvers, each at the tolerance that gives the same measured error."""

import time
from dataclasses import replace
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np
from peers import ours, peers, scipy_loop

from musselbook._text.markdown import markdown_table
from musselbook.analysis.sweep import _engine, sweep
from musselbook.analysis.sweep._machine import _kernel
from musselbook.papers import get_model

MEMBERS = 10_000
# Members whose error is measured. Most of lim's settle so firmly that any tolerance will do, and
# it takes many to include the slow ones near R0 = 1.
CHECKED = {"Settling": 1000, "Cycling": 64, "Stiff": 200}
ERROR = 1e-6
FLOOR = 1e-3  # below this size a state's error is absolute, not relative
SECONDS = 1.0  # a solver that would take longer is timed on fewer members
ROUNDS = 3

WORKLOADS = {
    "Settling": ("lim", 100, {"alpha1": (0.5, 10), "beta2": (0.05, 8)}),
    "Cycling": ("lyu-substrate", 300, {"d1": (0.37, 0.43), "a": (3.8, 5)}),
    "Stiff": ("barbosa-1", 730, {"r1": (0.04, 0.14), "b": (0.005, 0.015)}),
}


def workload(kind, size):
    """The model, the names that vary, and a row of their values for each member."""
    name, until, ranges = WORKLOADS[kind]
    low, high = np.array(list(ranges.values())).T
    values = np.random.default_rng(0).uniform(low, high, (size, len(ranges)))
    return replace(get_model(name), until=until), list(ranges), values


def worst_error(found, truth):
    return np.max(abs(found - truth) / (abs(truth) + FLOOR))


def calibrate(solve, values, truth):
    """Walk in half decades to a tolerance that meets ERROR while the next looser one does not."""

    def error(rung):
        rtol = 10 ** (-rung / 2)
        return worst_error(solve(values, rtol, FLOOR * rtol), truth)

    rung, found = 14, error(14)
    if found <= ERROR:
        while rung > 4 and (looser := error(rung - 1)) <= ERROR:
            rung, found = rung - 1, looser
    while not found <= ERROR:
        if rung == 26:
            raise RuntimeError(f"no tolerance gave an error below {ERROR:g}")
        rung, found = rung + 1, error(rung + 1)
    return 10 ** (-rung / 2), found


def seconds(solve, values, rtol, atol):
    """Processor time for one member."""
    began = time.process_time()
    solve(values, rtol, atol)
    return (time.process_time() - began) / len(values)


def first_call(solve, *task):
    """Processor time for a whole sweep, in a process that has compiled no stepping yet."""
    _engine._work.clear()
    _engine._kernels.cache_clear()
    _kernel._assembled.cache_clear()
    return seconds(solve, *task) * MEMBERS


def compare(kind):
    model, names, values = workload(kind, MEMBERS)
    checked = values[: CHECKED[kind]]
    truth = scipy_loop(model, names, "odeint")(checked, 1e-13, 1e-20)
    quickest = ours(model, names, compiled=_engine.can_compile())
    rtol, error = calibrate(quickest, checked, truth)
    task = values, rtol, FLOOR * rtol
    entries = {"`sweep`": (quickest, *task, error)}
    defaults = [sweep.__kwdefaults__[k] for k in ("rtol", "atol")]
    for name, solve, tolerances in (
        ("at its default tolerances", quickest, defaults),
        ("in NumPy alone", ours(model, names, compiled=False), task[1:]),
    ):
        error = worst_error(solve(checked, *tolerances), truth)
        entries[f"`sweep` {name}"] = solve, values, *tolerances, error
    for name, peer in peers(stiff=kind == "Stiff").items():
        solve = peer(model, names)
        rtol, error = calibrate(solve, checked, truth)
        atol = FLOOR * rtol
        affordable = max(32, int(SECONDS / seconds(solve, values[:16], rtol, atol)))
        entries[name] = solve, values[:affordable], rtol, atol, error
    unprompted = first_call(ours(model, names, compiled=None), *task)
    at_once = first_call(quickest, *task)

    # In turns, so that a busy moment does not fall on one solver.
    turns = [[seconds(*entry[:4]) for entry in entries.values()] for _ in range(ROUNDS)]
    best, rows = np.min(turns, axis=0), []
    for (name, (_, timed, rtol, _, error)), each in zip(entries.items(), best, strict=True):
        cost = f"{each * 1e6:,.0f}", f"{float(f'{each / best[0]:.2g}'):,g}"
        rows.append((name, f"{rtol:.0e}", f"{error:.0e}", f"{len(timed):,}", *cost))
    header = ("Solver", "rtol", "Error", "Members timed", "µs a member", "Time over `sweep`'s")
    ranges = ", ".join(f"`{k}` {lo:g} to {hi:g}" for k, (lo, hi) in WORKLOADS[kind][2].items())
    print(f"### {kind}: `{model.name}` to t = {model.until}, {ranges}\n")
    print(markdown_table(header, rows), end="\n\n")
    print(
        f"Compiling all of it takes {at_once - best[0] * MEMBERS:.1f} s. Left to choose, a first "
        f"sweep takes {unprompted:.1f} s, compiling included.\n",
        flush=True,
    )


def main():
    for kind in WORKLOADS:
        compare(kind)
    for name in ("llvmlite", "heyoka"):
        print(f"{name}: {version(name) if find_spec(name) else 'not installed'}.")
