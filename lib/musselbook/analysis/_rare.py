"""How the solvers follow a population that becomes rare, however rare that is.

A solver never sees the populations. It advances coordinates u, and a ``Frame`` says what they mean.
Each population is x = z exp(s), in one of three forms:

common   x is above RARE. Then s = 0 and u = z: the population itself.
logged   x is rare. Then z is its sign and u = s: its logarithm, which cannot underflow.
fed      x is zero, or no larger than what its supply brings in an instant, so that its logarithm
         would leap. Then u = z again, in a unit exp(s) that suits the supply.

Between steps, ``review`` chooses the forms anew and judges whether the run can still be believed.
The browser's assets/rare.js does the same. Arrays hold states down and members across.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from musselbook._formulas import NOTHING, RARE, System
from musselbook.analysis._limits import NEGATIVE

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

COMMON, LOGGED, FED = 0, 1, 2
# A fed population's unit is its supply over this share of its own time scale. The round-off of
# the supply, 1e-16 of it, then stays below a tolerance of 1e-10 units.
INSTANT = 1e-6
# A form is kept until the population is this many times past its limit, so that it cannot flicker.
MARGIN = 10.0
# How far ahead a supply that switches on is seen, as a share of the run.
MOMENT = 1e-10
# A fed population below this many units has few digits left. If its supply stops, it is lost.
FEW_DIGITS = 1e-6
# A dip of D e-folds multiplies a relative error by D. Once that makes 1%, the population is lost.
WORST_RETURN = 0.01
# A step's error is measured against its start, so it must leave this share of a population.
LEAST_SHARE = 0.01
UNDERFLOW = math.log(5e-324)


class Fault(IntEnum):
    """Why a run has no result."""

    NONE = 0
    DIVERGED = 1
    NEGATIVE = 2
    TOO_LONG = 3
    LOST = 4


def stacked(rows: Sequence[Any], members: int, out: Array | None = None) -> Array:
    """A compiled function's results as one array. Some of them may be single numbers."""
    out = np.empty((len(rows), members)) if out is None else out
    for i, row in enumerate(rows):
        out[i] = row
    return out


def _select(conditions: list[Mask], choices: list[Any], default: Any) -> Array:
    """As np.select, which takes several times as long over a few members."""
    for condition, choice in zip(conditions[::-1], choices[::-1], strict=True):
        default = np.where(condition, choice, default)
    return default


@dataclass(eq=False)
class Frame:
    """What the coordinates of some members mean.

    ``fixed`` is whichever of z and s is not the coordinate. ``peak`` is the largest that each
    population has been. One that is lost must not pass the logarithm ``ceiling``. No review is due
    while the coordinates stay between ``low`` and ``high``.
    """

    system: System
    p: Any
    until: float
    rtol: float
    form: NDArray[np.int8]
    fixed: Array
    atol: Array
    peak: Array
    ceiling: Array
    low: Array
    high: Array

    @classmethod
    def start(
        cls, system: System, x: Array, p: Sequence[Any], until: float, rtol: float, atol: float
    ) -> "Frame":
        """The frame in which u = x. It needs a review before the first step."""
        # The solver would step over a state that starts below atol.
        least = np.clip(1e-10 * np.where(x == 0, 1, abs(x)).min(axis=0), 1e-150, atol)
        zero, never = np.zeros_like(x), np.full_like(x, np.inf)
        arrays = zero.astype(np.int8), zero, zero + least, abs(x), never, never + 0, -never
        return cls(system, p, until, rtol, *arrays)

    @cached_property
    def plain(self) -> bool:
        """Whether u is x throughout."""
        return not self.form.any()

    @cached_property
    def _logged(self) -> Mask:
        return self.form == LOGGED

    @cached_property
    def _signs(self) -> Array:
        return np.where(self._logged, self.fixed, 1)

    def means_as(self, other: "Frame | None") -> bool:
        """Whether the same coordinates stand for the same states in both."""
        return bool(other and ((self.form == other.form) & (self.fixed == other.fixed)).all())

    def parts(self, u: Array) -> tuple[Array, Array]:
        """z and s."""
        return np.where(self._logged, self.fixed, u), np.where(self._logged, u, self.fixed)

    def states(self, u: Array) -> Array:
        """The states to report. A population's negative round-off becomes zero."""
        if not self.plain:
            z, s = self.parts(u)
            u = z * np.exp(s)
        return np.where(self.system.populations & (u <= 0), 0.0, u)

    def rates(self, u: Array, t: Any, out: Array | None = None) -> Array:
        """du/dt."""
        if self.plain:
            return stacked(self.system.arrays.f(u, self.p, t), u.shape[1], out)
        out = stacked(self.system.arrays.scaled_f(*self.parts(u), self.p, t), u.shape[1], out)
        out *= self._signs
        return out

    def jacobians(self, u: Array, t: Any) -> Array:
        """The derivatives of the rates in u, with the members along the last axis."""
        n, m = u.shape
        if self.plain:
            J = stacked(self.system.arrays.df(u, self.p, t), m).reshape(n, n, m)
            return np.where(np.isfinite(J), J, 0)
        J = stacked(self.system.arrays.scaled_df(*self.parts(u), self.p, t), m).reshape(n, n, m)
        J *= self._signs[:, None] * self._signs
        J[range(n), range(n)] -= np.where(self._logged, self.rates(u, t), 0)
        # Otherwise pivoting would seed an absent population with round-off.
        present = self.fixed != NOTHING
        return np.where(np.isfinite(J) & present & present[:, None], J, 0)

    @cached_property
    def tolerances(self) -> tuple[Any, Array]:
        """The relative and the absolute error that a step may make in u."""
        # In a logarithm an absolute error is a relative one. Only its round-off grows with it.
        relative = self.rtol if self.plain else np.where(self._logged, 1e-13, self.rtol)
        common = np.where(self.system.scalable, 0.01 * RARE * self.rtol, self.atol)
        return relative, np.where(self.form == COMMON, common, self.rtol)

    def first_step(self, u: Array) -> Array:
        """A step in which no population changes by much more than 1%."""
        speed, scalable = abs(self.rates(u, np.zeros(u.shape[1]))), self.system.scalable
        size = np.where(scalable, abs(u), abs(u).max(axis=0) + self.atol)
        size = _select([self.form == LOGGED, self.form == FED], [1, 100], size)
        return np.fmin(0.01 * np.fmin.reduce(size / speed), self.until)

    def reach(self, u: Array, slope: Array, h: Any) -> Array:
        """The step h, shortened if a parabola could leave the bounds and return within it."""
        ahead = u + slope * (h / 2)
        if not ((ahead < self.low) | (ahead > self.high)).any():
            return h
        time = (np.where(slope > 0, self.high, self.low) - u) / slope
        time = np.where(time > 0, time, np.inf).min(axis=0)
        return np.minimum(h, np.maximum(2 * time, MOMENT * self.until))

    def leaps(self, u: Array, new: Array) -> Mask:
        """Whose step takes a common population down too far to be trusted, or past zero."""
        crosses = self.system.scalable & (u * new < LEAST_SHARE * u * u)
        return np.logical_or.reduce(crosses if self.plain else crosses & (self.form == COMMON))

    def note(self, u: Array) -> Mask:
        """Take note of a step that has ended at u, and say which members are due for a review."""
        outside = (u <= self.low) | (u >= self.high)
        np.maximum(self.peak, u, out=self.peak, where=self.plain or self.form == COMMON)
        return np.logical_or.reduce(outside if self.plain else outside | self.supplied)

    @cached_property
    def supplied(self) -> Mask:
        """Which populations are fed, and not merely absent. Their units need constant review."""
        return (self.form == FED) & (self.fixed != NOTHING)

    def review(
        self, u: Array, t: Any, supplies: Callable[..., list] | None = None
    ) -> tuple["Frame", Array, NDArray[np.int8]]:
        """A frame that suits the present states, their coordinates in it, and each one's fault.

        A solver that does not use the array functions gives ``supplies`` that round as its own do.
        """
        z, s = self.parts(u)
        x, sign = z * np.exp(s), np.sign(z)
        size = np.where(z == 0, NOTHING, np.log(abs(z)) + s)
        scalable, was_fed, margin = self.system.scalable, self.form == FED, np.log(MARGIN)
        common = ~scalable | (size > np.log(RARE) + margin * (self.form != COMMON))

        unit = np.full_like(u, NOTHING)
        if not common.all():
            # A fed population counts as one unit at least, so that those it feeds keep theirs.
            lifted = np.where(was_fed & (z != 0), np.maximum(size, s), size)
            at = np.where(common, x, sign), np.where(common, 0, lifted)
            unit = self._units(supplies or self.system.arrays.supplies, *at, common, t)
        fed = ~common & (size <= unit + margin * was_fed)
        logged = ~common & ~fed
        unit = np.where(was_fed & (abs(unit - s) < margin), s, unit)
        form = (LOGGED * logged + FED * fed).astype(np.int8)
        fixed = _select([logged, fed], [sign, unit], 0.0)
        in_units = np.where(was_fed & (unit == s), z, sign * np.exp(np.minimum(size - unit, 700)))
        u = _select([logged, fed], [size, in_units], x)

        deepest = min(-WORST_RETURN / self.rtol, 2 * UNDERFLOW)
        ceiling = np.where(logged & (size <= deepest), UNDERFLOW, self.ceiling)
        ceiling = np.where(was_fed & logged & (abs(z) < FEW_DIGITS), s, ceiling)
        ceiling[fed] = np.inf
        peak = np.maximum(self.peak, x)
        allowed = np.where(self.system.populations, negative_share(self.rtol) * peak, np.inf)

        faults = np.zeros(u.shape, dtype=np.int8)
        faults[(x < -allowed) & ~(fed & (u > -100 * self.rtol))] = Fault.NEGATIVE
        faults[size >= ceiling] = Fault.LOST
        faults[~np.isfinite(x)] = Fault.DIVERGED

        top = np.minimum(np.log(MARGIN * RARE), ceiling)
        top = np.where(sign < 0, np.minimum(top, np.log(allowed + 5e-324)), top)
        bottom = np.where(size > deepest, deepest, -np.inf)
        forms = [logged, fed, ~scalable, sign > 0]
        low = _select(forms, [bottom, -MARGIN, -np.inf, RARE], -allowed)
        high = _select(forms, [top, MARGIN, np.inf, np.inf], -RARE)
        changes = {"form": form, "fixed": fixed, "peak": peak, "ceiling": ceiling}
        return replace(self, low=low, high=high, **changes), u, faults

    def _units(self, supplies: Callable, z: Array, s: Array, common: Mask, t: Any) -> Array:
        """The logarithm of each population's unit if it were fed; NOTHING if it has no supply."""

        def units(z: Array, s: Array, t: Any) -> Array:
            rows = stacked(supplies(z, s, self.p, t), z.shape[1])
            supply, per_head = rows[: len(z)], rows[len(z) :]
            scale = self.until / (1 + np.fmin(self.until * abs(per_head), 1 / MOMENT))
            return np.where(supply > NOTHING / 1e100, supply + np.log(INSTANT * scale), NOTHING)

        moment = MOMENT * self.until
        move = moment * stacked(self.system.arrays.scaled_f(z, s, self.p, t), z.shape[1])
        ahead = z + np.where(common, move, np.minimum(np.maximum(move, -0.5), 0.5) * abs(z))
        unit = np.maximum(units(z, s, t), units(ahead, s, t + moment))
        # An absent population that is about to be supplied will in turn supply others.
        absent = ~common & (z == 0)
        while (born := absent & (unit > NOTHING)).any():
            ahead, s, absent = np.where(born, 1, ahead), np.where(born, unit, s), absent & ~born
            if absent.any():
                unit = np.where(absent, units(ahead, s, t + moment), unit)
        return unit


def negative_share(rtol: float) -> float:
    """How far below zero, as a share of its peak, a solver's error may take a population."""
    return max(NEGATIVE, 10 * rtol)
