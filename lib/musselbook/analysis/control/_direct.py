"""Direct transcription: the control and states on a grid, as one large problem for IPOPT."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import casadi as ca
import numpy as np

from musselbook._support.errors import InputError, SolverError, require_count
from musselbook.analysis._fixed import rk4_step
from musselbook.analysis._rare import Array
from musselbook.analysis.control._casadi import Form
from musselbook.analysis.control._objective import objective
from musselbook.analysis.control._problem import ControlProblem
from musselbook.analysis.control._solution import Control, Solution, build, sample

MAX_INTERVALS = 5000
MAX_SUBSTEPS = 50
MAX_STEPS = 50_000
MAX_STARTS = 100
# Keeps IPOPT away from the poles at negative populations, with room for one that stays at zero.
FLOOR = -1e-6
# The grid is too coarse if its J and the adaptive solver's differ by more than this share.
AGREEMENT = 1e-4

_IPOPT: dict[str, Any] = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-11,
    "acceptable_iter": 0,
    "max_iter": 300,
    "mu_strategy": "adaptive",
    "bound_relax_factor": 0.0,
}


def transcribe(
    problem: ControlProblem,
    *,
    starts: int | Sequence[Control] = 3,
    intervals: int = 200,
    substeps: int = 2,
) -> Solution:
    """The best local optimum among controls that are constant on each of ``intervals`` intervals.

    This is multiple shooting, with ``substeps`` Runge-Kutta steps an interval. It uses no adjoint
    equation: the adjoints returned are the multipliers of the constraints that join the intervals.
    ``starts`` is a list of first guesses, or a number of them: the middle of the bounds, the lower
    bounds, the upper bounds, and then seeded random controls. ``value`` comes from ``objective``.
    A ``Solution`` given as a guess is stretched to the horizon.

    It raises ``SolverError`` if no start succeeds, if a population goes negative, or if the grid's
    value differs from that of ``objective`` by more than 1e-4 of the summed absolute reward.
    """
    N = require_count("intervals", intervals, 1, MAX_INTERVALS)
    substeps = require_count("substeps", substeps, 1, min(MAX_SUBSTEPS, MAX_STEPS // N))
    guesses = _guesses(problem, starts, N)
    solver, shoot, earlier = _solver(Form.of(problem), N, substeps)
    h, x0 = problem.horizon / N, list(problem.model.start.values())
    n, p = len(x0), [*problem._fixed.values(), h]
    limits = list(problem.controls.values())
    limits += [(FLOOR if state.low >= 0 else -math.inf, math.inf) for state in problem.model.states]
    low, high = np.tile(np.transpose(limits), N)

    results, values, faults = [], [], set()
    for u in guesses:
        x = shoot(x0, u, p)[0].full()
        # A guess that diverges gives no states, but IPOPT may still find a control that does not.
        guess = np.vstack([u, x if np.isfinite(x).all() else np.tile(x0, (N, 1)).T]).ravel("F")
        result = solver(x0=guess, p=[*x0, *p], lbx=low, ubx=high, lbg=0, ubg=0)
        status, iterations = (solver.stats()[key] for key in ("return_status", "iter_count"))
        results.append(({key: a.full().ravel() for key, a in result.items()}, iterations))
        values.append(-h * float(result["f"]) if status == "Solve_Succeeded" else math.nan)
        faults.add(status.replace("_", " ").lower())
    if np.isnan(values).all():
        raise SolverError(
            f"IPOPT solved the problem from no start ({'; '.join(sorted(faults))}); "
            "use more intervals or substeps, other starts or a shorter horizon"
        )

    # The first of those that tie, so that round-off does not choose.
    top = np.nanmax(values)
    best = int(np.argmax(np.array(values) >= top - 1e-9 * abs(top)))
    found, iterations = results[best]
    w = _onto_bounds(found["x"], found["lam_x"], low, high).reshape(N, -1).T
    u, x = w[:-n], np.column_stack([x0, w[-n:]])
    _require_non_negative(problem, x)
    # A multiplier prices the state at the end of its interval.
    prices = h * found["lam_g"].reshape(N, n).T
    adjoints = np.column_stack([earlier(x0, u[:, 0], p, 0, prices[:, 0]).full(), prices])
    solution = build(
        problem,
        x,
        np.column_stack([u, u[:, -1]]),
        adjoints,
        method="direct",
        value=values[best],
        converged=True,
        iterations=iterations,
        values=tuple(values),
    )
    value = objective(problem, solution)
    if abs(value - solution.value) > AGREEMENT * abs(shoot(x0, u, p)[1].full()).sum() + 1e-12:
        raise SolverError(
            f"the grid gives J = {solution.value:.7g} but an adaptive solver gives {value:.7g}; "
            "use more intervals or substeps"
        )
    return replace(solution, value=value)


def _onto_bounds(w: Array, push: Array, low: Array, high: Array) -> Array:
    """An interior-point method stops just short of a bound that it presses on; finish the step."""
    w = np.where(w - low < np.minimum(-push, 1e-6), low, w)
    return np.where(high - w < np.minimum(push, 1e-6), high, w).clip(low, high)


def _require_non_negative(problem: ControlProblem, x: Array) -> None:
    for state, course in zip(problem.model.states, x, strict=True):
        if state.low >= 0:
            if course.min() < FLOOR / 2:
                raise SolverError(
                    f"the best control drives {state.name} below zero; "
                    "use more substeps, or give the state a negative low"
                )
            course[course <= 0] = 0.0


def _guesses(problem: ControlProblem, starts: int | Sequence[Control], N: int) -> list[Array]:
    if isinstance(starts, Solution | dict):
        raise InputError("starts is a number or a list of controls; put a single one in a list")
    if isinstance(starts, Sequence) and not isinstance(starts, str):
        require_count("the number of starts", len(starts), 1, MAX_STARTS)
        middles = (np.arange(N) + 0.5) * problem.horizon / N
        return [sample(problem, start, middles) for start in starts]
    count = require_count("starts", starts, 1, MAX_STARTS)
    low, high = np.array(list(problem.controls.values())).T[:, :, None]
    width = np.where(np.isfinite(high), high - low, 1.0)
    rng, phase = np.random.default_rng(0), np.arange(N) * 8 // N
    shares = [np.full((1, N), share) for share in (0.5, 0.0, 1.0)]
    shares += [rng.random((len(low), 8))[:, phase] for _ in range(count - 3)]
    return [low + share * width for share in shares[:count]]


@lru_cache(maxsize=16)
def _solver(form: Form, N: int, substeps: int) -> tuple[ca.Function, ...]:
    """IPOPT over each interval's (u, x at its end); a run of all intervals; an adjoint one back."""
    x, u, fixed, lam, t = form.variables()
    n, m, h, rates = x.numel(), u.numel(), ca.SX.sym("h"), form.rates()

    def rate(begin: ca.SX, y: ca.SX, share: float) -> ca.SX:
        return rates(y[:n], u, fixed, begin + share * h / substeps)

    y = ca.vertcat(x, 0)
    for i in range(substeps):
        y = rk4_step(partial(rate, t + i * h / substeps), y, h / substeps)
    given = [x, u, ca.vertcat(fixed, h), t]
    # Derivatives that leave out the parameters are shorter.
    options: dict[str, Any] = {"cse": True, "is_diff_in": [True, True, False, False]}
    interval = ca.Function("interval", given, [y[:n], y[n]], options)
    earlier = ca.Function("earlier", [*given, lam], [ca.gradient(y[n] + ca.dot(lam, y[:n]), x)])

    W, x0, p = ca.MX.sym("W", m + n, N), ca.MX.sym("x0", n), ca.MX.sym("p", fixed.numel() + 1)
    times = p[-1] * ca.DM(range(N)).T
    ends, rewards = interval.map(N)(ca.horzcat(x0, W[m:, :-1]), W[:m, :], p, times)
    programme: dict[str, Any] = {
        "x": ca.vec(W),
        "p": ca.vertcat(x0, p),
        "f": -ca.sum2(rewards) / p[-1],  # so that the tolerance means the same on any grid
        "g": ca.vec(W[m:, :] - ends),
    }
    quiet = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False}
    solver = ca.nlpsol("direct", "ipopt", programme, {"ipopt": _IPOPT, **quiet})
    U = ca.MX.sym("U", m, N)
    run = interval.mapaccum(N).call([x0, U, p, times])
    return solver, ca.Function("shoot", [x0, U, p], run), earlier
