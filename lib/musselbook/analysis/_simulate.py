"""Time courses. A result is complete, finite and non-negative, or it is an error."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from musselbook._formulas import system_of
from musselbook._support.errors import InputError, SolverError, require_known, require_number
from musselbook.analysis import _limits
from musselbook.analysis._adaptive import integrate
from musselbook.analysis._fixed import iterate, rk4, rk4_from
from musselbook.analysis._rare import Array, Failure, Fault
from musselbook.model import Model

# RK4 works in plain floats, in which a product of three populations below this underflows.
_FAINTEST = 1e-90


@dataclass(frozen=True, eq=False)
class Run:
    """A time course: ``x[i]`` is state i at the times ``t``, and so is ``run[name]``."""

    model: Model
    t: Array
    x: Array

    def __getitem__(self, name: str) -> Array:
        require_known(f"{self.model.name} state", name, self.model.start)
        return self.states[name]

    @property
    def states(self) -> dict[str, Array]:
        """Each state's course, by name."""
        return dict(zip(self.model.start, self.x, strict=True))

    @property
    def final(self) -> dict[str, float]:
        """The last state, by name."""
        return {name: float(course[-1]) for name, course in self.states.items()}

    def crossings(self, course: ArrayLike, level: float = 0.0) -> Array:
        """The times at which a quantity sampled at ``t`` passes a level, from a cubic spline."""
        from scipy.interpolate import CubicSpline  # slow to load

        gap = np.asarray(course, dtype=float) - level
        changes = np.flatnonzero((gap[:-1] > 0) != (gap[1:] > 0))
        roots = CubicSpline(self.t, gap).roots(extrapolate=False)
        roots = roots[np.isfinite(roots)]
        # One root for each change of sign, so that a spline's overshoot adds none.
        middles = (self.t[changes] + self.t[changes + 1]) / 2
        return np.array([roots[np.argmin(abs(roots - middle))] for middle in middles])


def simulate(
    model: Model,
    *,
    until: float | None = None,
    start: Mapping[str, float] | None = None,
    points: int | None = None,
    method: Literal["adaptive", "rk4"] = "adaptive",
    step: float | None = None,
    rtol: float = 1e-10,
    atol: float = 1e-20,
    max_step: float | None = None,
) -> Run:
    """Solve from t = 0 to ``until``, reporting ``points`` evenly spaced times.

    ``until`` and ``start`` default to the model's own. "adaptive" is LSODA, which turns to a stiff
    method when it must, and reports 501 times by default. "rk4" is the classical Runge-Kutta method
    with steps of at most ``step``. It and maps report every step by default. The steps never depend
    on ``points``. "rk4" works in plain floats, and fails if a population returns from below 1e-90.

    Populations are held to ``rtol`` however rare they become. A state that changes sign may also
    err by ``atol`` times the largest size that it has had. ``max_step`` bounds the adaptive steps.
    It defaults to the model's own, or to 0.5% of the run if the model depends on time. A negative
    value within 1e-9 of a population's peak, or ten times ``rtol`` if that is more, is the solver's
    error and is reported as zero. So is a value below 5e-324, which is still followed.
    """
    require_known("method", method, ("adaptive", "rk4"))
    model = model.with_start(**(start or {}))
    until = _limits.require_until(model, until)
    if model.kind == "map" and (method == "rk4" or step is not None):
        raise InputError(f"{model.name} is a map: it is iterated, and takes no method or step")
    if (method == "rk4") != (step is not None):
        raise InputError("the method rk4 and a step go together: give both or neither")
    if step is not None and max_step is not None:
        raise InputError("max_step is for the adaptive method; rk4 has its step")
    longest = _limits.longest_step(model, until, max_step)
    t = None if points is None else _limits.reported_times(model, until, points, _limits.MAX_POINTS)
    system, x0, p = system_of(model), list(model.start.values()), list(model.values.values())

    if step is not None:
        step = require_number("step", step, until / _limits.MAX_STEPS)
        with explained(model, "use a smaller step, or the adaptive method"):
            t, x = _rk4(model, until, step, t)
    elif model.kind == "map":
        t = np.arange(until + 1.0) if t is None else t
        with explained(model):
            x = iterate(system, x0, p, int(until))[t.astype(int)].T
    else:
        t = np.linspace(0, until, 501) if t is None else t
        tolerances = _limits.require_tolerances(rtol, atol)
        with explained(model):
            x = integrate(system, x0, [(until, lambda _: p)], t, *tolerances, longest)
    x[system.populations & (x <= 0)] = 0.0
    return Run(model, t, x)


def _rk4(model: Model, until: float, step: float, t: Array | None) -> tuple[Array, Array]:
    system, p = system_of(model), list(model.values.values())
    steps = max(1, math.ceil(until / step - 1e-9))
    h = until / steps
    rows = rk4(system, np.array([*model.start.values()]), p, h, steps)

    faded = system.scalable.T & (abs(rows) < _FAINTEST) & np.logical_or.accumulate(rows != 0)
    if faded.any():
        followed = abs(simulate(model, until=until).x) > _FAINTEST
        for i in np.flatnonzero(
            (np.diff(followed.astype(int)) > 0).any(axis=1) & faded.any(axis=0)
        ):
            raise Failure(Fault.LOST, h * np.argmax(faded[:, i]), int(i))

    if t is None:
        return np.linspace(0, until, steps + 1), rows.T
    # A time between two steps is reached by a shorter step, which the run does not build on.
    before = np.floor(t / h + 1e-9).astype(int)
    x, left = rows[before], t - before * h
    for i in np.flatnonzero(left > 1e-9 * h):
        x[i] = rk4_from(system, x[i], p, before[i] * h, left[i])
    return t, x.T


@contextmanager
def explained(model: Model, remedy: str = "") -> Iterator[None]:
    """Turn a solver's ``Failure`` into an error that names the cause and a remedy."""
    try:
        yield
    except Failure as failure:
        name = model.name if failure.state is None else [*model.start, "J"][failure.state]
        when, check = f"t = {failure.t:g}", "check the parameter values and the start"
        lost = f"{name} returns from a dip too deep to follow ({when})"
        cause, usual = {
            Fault.DIVERGED: (f"{model.name} diverged or left its domain near {when}", check),
            Fault.NEGATIVE: (f"{name} went negative ({failure.x:.3g} at {when})", check),
            Fault.TOO_LONG: (
                f"{model.name} reached only {when} in {_limits.MAX_EVALUATIONS:,} evaluations",
                "shorten the run or use less extreme values",
            ),
            Fault.LOST: (lost, "tighten rtol, or end the run sooner"),
            Fault.FADED: (lost, "end the run sooner, or give its amplitude a state of its own"),
        }[failure.fault]
        raise SolverError(f"{cause}; {_broken_assumption(model) or remedy or usual}") from None


def _broken_assumption(model: Model) -> str:
    for text in model.assumes:
        if not model.evaluate(condition := model.formula(text), model.start):
            return f"the start has {~condition}, but the model assumes {text}"
    return ""
