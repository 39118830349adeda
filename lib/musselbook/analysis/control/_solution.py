"""A control, with the states and adjoints that go with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from musselbook._formulas import system_of
from musselbook._support.errors import InputError, require_known, require_number
from musselbook.analysis._rare import Array
from musselbook.analysis.control._problem import ControlProblem


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """What a method returned. ``solution[name]`` is a state, control or adjoint at the times ``t``.

    Between two times a sweep's control is linear, and a direct solution's keeps its earlier value.
    ``value`` is J, which a sweep takes from its own grid. ``iterations`` counts a sweep's passes or
    IPOPT's iterations. ``residuals`` holds a sweep's residual at each pass. ``values`` holds the J
    that each start of a direct solution reached, or NaN where one failed.
    """

    problem: ControlProblem
    method: Literal["sweep", "direct"]
    t: Array
    courses: dict[str, Array]
    value: float
    converged: bool
    iterations: int
    residuals: tuple[float, ...] = ()
    values: tuple[float, ...] = ()

    def __getitem__(self, name: str) -> Array:
        require_known("state, control or adjoint", name, self.courses)
        return self.courses[name]

    def along(self, formula: Any) -> Array:
        """A formula in the states, controls and adjoints, at the times ``t``. 0/0 gives NaN."""
        expression = self.problem.formula(formula) if isinstance(formula, str) else formula
        with np.errstate(divide="ignore", invalid="ignore"):
            known = {system_of(self.problem.model).t.name: self.t, **self.courses}
            return self.problem.model.evaluate(expression, known) + np.zeros_like(self.t)

    def __repr__(self) -> str:
        ending = "converged" if self.converged else "NOT converged"
        return f"<{self.method}: J = {self.value:.8g}, {ending} after {self.iterations} iterations>"


Control = Mapping[str, float | Callable[[float], float]] | Solution


def build(problem: ControlProblem, x: Array, u: Array, adjoints: Array, **rest: Any) -> Solution:
    """Name the rows of a method's arrays."""
    names = [*problem.model.start, *problem.controls, *(s.name for s in problem.adjoints)]
    courses = dict(zip(names, np.vstack([x, u, adjoints]), strict=True))
    t = np.linspace(0, problem.horizon, x.shape[1])
    return Solution(problem=problem, t=t, courses=courses, **rest)


def sample(problem: ControlProblem, control: Control, t: Array) -> Array:
    """A control at the times t, one row for each name. A solution is stretched to the horizon."""
    if not isinstance(control, Mapping | Solution):
        raise InputError("a control is a Solution, or a number or function of time for each name")
    given = control.problem.controls if isinstance(control, Solution) else control
    for name in given:
        require_known("control", name, problem.controls)
    if absent := [name for name in problem.controls if name not in given]:
        raise InputError(f"no value was given for the control {absent[0]}")
    rows = []
    for name, bounds in problem.controls.items():
        if isinstance(control, Solution):
            grid = control.t * problem.horizon / control.problem.horizon
            held = control[name][np.searchsorted(grid, t, side="right") - 1]
            row = held if control.method == "direct" else np.interp(t, grid, control[name])
            for extreme in (row.min(), row.max()):
                require_number(name, extreme, *bounds)
        elif callable(course := control[name]):
            row = np.array([require_number(name, course(now), *bounds) for now in t.tolist()])
        else:
            row = np.full(len(t), require_number(name, course, *bounds))
        rows.append(row)
    return np.array(rows)
