"""The value of any control, by the adaptive solver, which the two methods do not use."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from musselbook._formulas import System, system_of
from musselbook._support.errors import InputError
from musselbook.analysis._adaptive import integrate
from musselbook.analysis._limits import longest_step
from musselbook.analysis._simulate import explained
from musselbook.analysis.control._problem import ControlProblem
from musselbook.analysis.control._solution import Control, Solution, sample

# A function of time is looked at this often at least, so that a brief pulse is not stepped over.
LOOKS = 2000

_with_integral = lru_cache(maxsize=32)(System.with_integral)


def objective(problem: ControlProblem, control: Control) -> float:
    """J for a control: a ``Solution``, or a number or a function of time for each name.

    The run is held to the same standard as ``simulate``'s, and fails for the same reasons. A
    function is read at least every 1/2000 of the horizon, so a shorter pulse can be missed. A value
    outside its bounds is refused.
    """
    model, values = problem.model, problem.model.values

    def parameters(piece: Callable[[float], Any], now: float) -> list[float]:
        values.update(zip(problem.controls, piece(now), strict=True))
        return list(values.values())

    pieces, longest = _pieces(problem, control)
    system = _with_integral(system_of(model), problem._integrand)
    longest = min(longest, longest_step(model, problem.horizon, system=system))
    start, end = [*model.start.values(), 0.0], np.array([problem.horizon])
    stages = [(until, partial(parameters, piece)) for until, piece in pieces]
    with explained(model, "check the control, or shorten the horizon"):
        return float(integrate(system, start, stages, end, 1e-10, 1e-14, longest)[-1, 0])


def _pieces(problem: ControlProblem, control: Control) -> tuple[list[tuple], float]:
    """Stretches (end, u(t)) with no known jump inside, and the longest step."""
    T = problem.horizon
    first = sample(problem, control, np.zeros(1))[:, 0].tolist()
    if not isinstance(control, Solution):
        if not any(map(callable, control.values())):
            return [(T, lambda _: first)], T
        return [(T, lambda now: sample(problem, control, np.array([now]))[:, 0])], T / LOOKS
    if control.problem.horizon != T:
        raise InputError(f"that solution is for the horizon {control.problem.horizon:g}, not {T:g}")
    t, u = control.t.tolist(), sample(problem, control, control.t).T
    slopes = np.diff(u, axis=0) / t[1] * (control.method == "sweep")

    def line(i: int) -> Callable[[float], list[float]]:
        pairs = list(zip(u[i].tolist(), slopes[i].tolist(), strict=True))
        return lambda now: [level + slope * (now - t[i]) for level, slope in pairs]

    return [(end, line(i)) for i, end in enumerate(t[1:])], T
