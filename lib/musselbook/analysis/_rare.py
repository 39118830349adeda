"""How the solvers follow a population that becomes rare, however rare that is.

A solver never sees the states. It advances coordinates u, and a ``Frame`` says what they mean.
Each state is x = z exp(s), in one of three forms. No choice among them depends on the state's unit,
short of the limits of floating point.

common   s = 0 and u = z: the state itself.
logged   x is rare: far below its own peak, or too faint for floats. Then z is its sign and u = s:
         its logarithm, which cannot underflow. A state that can cross zero is never logged.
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

from musselbook._formulas import FAINTEST, NOTHING, System
from musselbook.analysis._limits import NEGATIVE, SEASON_STEPS

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

COMMON, LOGGED, FED = 0, 1, 2
# A state below this share of its own peak is rare.
RARE = 1e-6
# A fed population's unit is its supply over this share of its own time scale. The round-off of
# the supply, 1e-16 of it, then stays below a tolerance of 1e-10 units.
INSTANT = 1e-6
# A form is kept until the population is this many times past its limit, so that it cannot flicker.
MARGIN = 10.0
# How far ahead a supply that switches on is seen, as a share of the run.
MOMENT = 1e-10
# In that moment, a state that moves at all is taken to move by this share of itself.
CREEP = 1e-14
# A fed population below this many units has few digits left. If its supply stops, it is lost.
FEW_DIGITS = 1e-6
# A dip of D e-folds multiplies a relative error by D. Once that makes 1%, the population is lost.
WORST_RETURN = 0.01
# A step's error is measured against its start, so it must leave this share of a population.
LEAST_SHARE = 0.01
UNDERFLOW = math.log(5e-324)
# A fed population of more units than this has met a supply that its unit did not foresee.
LEAP = 1e100
# A state that can cross zero has no logarithm to turn to, so it is common down to here.
FAINTEST_SIGNED = 1e-200
# Such a state's error may grow to this share of it, before it stops being rare.
WORST_NOISE = 1e-6


class Fault(IntEnum):
    """Why a run has no result."""

    NONE = 0
    DIVERGED = 1
    NEGATIVE = 2
    TOO_LONG = 3
    LOST = 4
    FADED = 5


class Failure(Exception):
    """A run that stopped at the time t. ``state`` is the number of the one at fault, if known."""

    def __init__(self, fault: Fault, t: float, state: int | None = None, x: float = 0.0) -> None:
        self.fault, self.t, self.state, self.x = fault, t, state, x


def stacked(rows: Sequence[Any], like: Array, out: Array | None = None) -> Array:
    """A compiled function's results, some of them single numbers, with as many members as like."""
    out = np.empty_like(like, shape=(len(rows), like.shape[1])) if out is None else out
    for i, row in enumerate(rows):
        out[i] = row
    return out


@dataclass(eq=False)
class Frame:
    """What the coordinates of some members mean.

    ``fixed`` is whichever of z and s is not the coordinate. ``peak`` is the largest that each
    population has been. One that is lost must not pass the logarithm ``ceiling``. No review is due
    while the coordinates stay between ``low`` and ``high``, and no common state is rare. ``atol``
    is the error allowed in a state that can cross zero, as a share of its peak.
    """

    system: System
    p: Any
    until: float
    rtol: float
    atol: float
    form: NDArray[np.int8]
    fixed: Array
    peak: Array
    ceiling: Array
    low: Array
    high: Array

    @classmethod
    def start(
        cls, system: System, x: Array, p: Any, until: float, rtol: float, atol: float
    ) -> "Frame":
        """The frame in which u = x. It needs a review before the first step."""
        zero, never = np.zeros_like(x), np.full_like(x, np.inf)
        arrays = zero.astype(np.int8), zero, abs(x), never, -never, never + 0
        return cls(system, p, until, rtol, min(atol, 1e-10), *arrays)

    @cached_property
    def plain(self) -> bool:
        """Whether u is x throughout, and the model's own formulas will do."""
        return not (self.system.scaled.cancels or self.form.any())

    @cached_property
    def _logged(self) -> Mask:
        return self.form == LOGGED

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
            return stacked(self.system.arrays.f(u, self.p, t), u, out)
        out = stacked(self.system.arrays.scaled("rates")(*self.parts(u), self.p, t), u, out)
        return np.multiply(out, np.where(self._logged, self.fixed, 1), out=out)

    def jacobians(self, u: Array, t: Any) -> Array:
        """The derivatives of the rates in u, with the members along the last axis."""
        n, m = u.shape
        if self.plain:
            J = stacked(self.system.arrays.df(u, self.p, t), u).reshape(n, n, m)
            return np.where(np.isfinite(J), J, 0)
        entries = self.system.arrays.scaled("jacobian")(*self.parts(u), self.p, t)
        J = stacked(entries, u).reshape(n, n, m)
        signs = np.where(self._logged, self.fixed, 1)
        J *= signs[:, None] * signs
        J[range(n), range(n)] -= np.where(self._logged, self.rates(u, t), 0)
        # Otherwise pivoting would seed an absent population with round-off.
        present = self.fixed != NOTHING
        return np.where(np.isfinite(J) & present & present[:, None], J, 0)

    def tolerances(self) -> tuple[Any, Array]:
        """The relative and the absolute error that a step may make in u."""
        common = self.peak * np.where(self.system.scalable, 0.01 * RARE * self.rtol, self.atol)
        if self.plain:
            return self.rtol, common
        # In a logarithm an absolute error is a relative one. Only its round-off grows with it.
        relative = np.where(self._logged, 1e-13, self.rtol)
        return relative, np.where(self.form == COMMON, common, self.rtol)

    def first_step(self, u: Array) -> Array:
        """A step in which no state changes by much more than 1%."""
        speed = abs(self.rates(u, 0 * u[0]))
        size = np.where(self.form == COMMON, abs(u), np.where(self._logged, 1, 100))
        # A state that needs less than a moment is found out by the review after that step.
        step = np.fmin(0.01 * np.fmin.reduce(size / speed), self.until)
        return np.maximum(step, MOMENT * self.until)

    def season_step(self, u: Array, t: Any) -> Any:
        """The longest step that suits the periodic forcing there."""
        if self.system.frequency == 0:
            return np.inf
        frequency = self.system.arrays.frequency(self.states(u), self.p, t)
        return np.fmax(np.divide(1 / SEASON_STEPS, frequency), MOMENT * self.until)

    def reach(self, u: Array, slope: Array, h: Any) -> Array:
        """The step h, shortened if a parabola could leave the bounds and return within it."""
        ahead = u + slope * (h / 2)
        if not ((ahead < self.low) | (ahead > self.high)).any():
            return h
        time = (np.where(slope > 0, self.high, self.low) - u) / slope
        time = np.where(time > 0, time, np.inf).min(axis=0)
        return np.minimum(h, np.maximum(2 * time, MOMENT * self.until))

    def leaps(self, u: Array, new: Array) -> Mask:
        """Whose step takes a population too far down to be trusted, or meets a new supply."""
        crosses = self.system.scalable & (np.where(u < 0, -new, new) < LEAST_SHARE * abs(u))
        if self.plain:
            return np.logical_or.reduce(crosses)
        # An absent population has no unit yet, so what it gained would be lost.
        gains = abs(new) > np.where(self.fixed == NOTHING, 0, LEAP)
        return np.logical_or.reduce(crosses & (self.form == COMMON) | gains & (self.form == FED))

    def note(self, u: Array) -> Mask:
        """Take note of a step that has ended at u, and say which members are due for a review."""
        common, size = self.plain or self.form == COMMON, abs(u)
        np.maximum(self.peak, size, out=self.peak, where=common)
        outside, rare = (u <= self.low) | (u >= self.high), size < RARE * self.peak
        rare &= self.system.scalable
        if self.plain:
            return np.logical_or.reduce(outside | rare)
        return np.logical_or.reduce(outside | rare & common | self.supplied)

    @cached_property
    def supplied(self) -> Mask:
        """Which populations are fed, and not merely absent. Their units need constant review."""
        return (self.form == FED) & (self.fixed != NOTHING)

    def quiet(self, u: Array) -> Mask:
        """Which states can cross zero, and are rare."""
        return ~self.system.scalable & (self.form == COMMON) & (abs(u) < RARE * self.peak)

    def noise_growth(self, u: Array, t: Any) -> Array:
        """How fast an error in the quiet states grows: the rate of their least stable mode."""
        quiet, J = self.quiet(u).T, self.jacobians(u, t).transpose(2, 0, 1)
        among = J * quiet[:, None] * quiet[..., None]
        # The other states count as the quickest to decay, so that they never lead.
        among -= np.eye(len(u)) * ~quiet[:, None] * abs(among).sum(axis=(1, 2), keepdims=True)
        # They may also hold the quiet ones in check, which the whole Jacobian shows.
        return np.linalg.eigvals(np.array([among, J])).real.max(axis=2).min(axis=0)

    @property
    def most_noise(self) -> float:
        """The e-folds by which such an error may grow before the run is given up."""
        return math.log(max(WORST_NOISE * RARE / self.atol, MARGIN))

    def review(
        self, u: Array, t: Any, supplies: Callable[..., list] | None = None, trusting: Any = False
    ) -> tuple["Frame", Array, NDArray[np.int8]]:
        """A frame that suits the present states, their coordinates in it, and each one's fault.

        A solver that does not use the array functions gives ``supplies`` that round as its own do.
        Members that are ``trusting`` are spared asking whether a common state should be fed.
        """
        z, s = self.parts(u)
        scalable, was_fed, margin = self.system.scalable, self.form == FED, np.log(MARGIN)
        round_off = was_fed & self.system.populations & (z < 0) & (z > -100 * self.rtol)
        z = np.where(round_off, -z, z)  # not to zero, from which no return could be seen
        x, sign = z * np.exp(s), np.sign(z)
        size = np.where(z == 0, NOTHING, np.log(abs(z)) + s)
        peak = np.maximum(self.peak, abs(x))
        least = np.maximum(RARE * peak, FAINTEST)
        ample = size > np.log(least) + margin * (self.form != COMMON)
        common = ample & scalable | ~scalable & (peak > FAINTEST_SIGNED)

        unit, trusted = np.full_like(u, NOTHING), common & trusting
        if not trusted.all():
            # A fed population counts as one unit at least, so that those it feeds keep theirs.
            lifted = np.where(was_fed & (z != 0), np.maximum(size, s), size)
            at = np.where(common, x, sign), np.where(common, 0, lifted)
            unit = self._units(supplies or self.system.arrays.scaled("supplies"), *at, common, t)
        # A state that can cross zero is fed only if that loosens its tolerance, or if it is faint.
        loosens = scalable | (unit > np.log(peak * (self.atol / self.rtol)))
        unit = np.where(scalable | common, unit, np.maximum(unit, size))
        fed = ~trusted & (size <= unit + margin * was_fed) & (loosens | ~common)
        logged = ~common & ~fed
        unit = np.where(was_fed & (abs(unit - s) < margin), s, unit)
        form = (LOGGED * logged + FED * fed).astype(np.int8)
        fixed = np.select([logged, fed], [sign, unit], 0.0)
        in_units = np.where(was_fed & (unit == s), z, sign * np.exp(np.minimum(size - unit, 700)))
        u = np.select([logged, fed], [size, in_units], x)

        deepest = min(-WORST_RETURN / self.rtol, 2 * UNDERFLOW)
        ceiling = np.where(logged & (size <= deepest), UNDERFLOW, self.ceiling)
        ceiling = np.where(was_fed & ~fed & scalable & (abs(z) < FEW_DIGITS), s, ceiling)
        ceiling[fed] = np.inf
        # How far below zero a solver's error may take a population.
        allowed = np.where(self.system.populations, max(NEGATIVE, 10 * self.rtol) * peak, np.inf)

        faults = np.zeros(u.shape, dtype=np.int8)
        faults[(x < -allowed) & ~(fed & (u > -100 * self.rtol))] = Fault.NEGATIVE
        faults[size >= ceiling] = Fault.LOST
        faults[~np.isfinite(x)] = Fault.DIVERGED

        top = np.minimum(np.log(MARGIN * least), ceiling)
        top = np.where(sign < 0, np.minimum(top, np.log(allowed + 5e-324)), top)
        bottom = np.where(size > deepest, deepest, -np.inf)
        forms = [logged, fed, ~scalable, sign > 0]
        low = np.select(forms, [bottom, -MARGIN, -np.inf, FAINTEST], -allowed)
        high = np.select(forms, [top, MARGIN, np.inf, np.exp(ceiling)], -FAINTEST)
        changes = {"form": form, "fixed": fixed, "peak": peak, "ceiling": ceiling}
        return replace(self, low=low, high=high, **changes), u, faults

    def _units(self, supplies: Callable, z: Array, s: Array, common: Mask, t: Any) -> Array:
        """The logarithm of each population's unit if it were fed; NOTHING if it has no supply."""

        def units(z: Array, s: Array, t: Any, least: Any = 0.0) -> Array:
            rows = stacked(supplies(z, s, self.p, t), z)
            supply, slope = rows[: len(z)], rows[len(z) :]
            scale = self.until / (1 + np.fmin(self.until * abs(slope), 1 / MOMENT))
            instant = np.maximum(INSTANT * scale, least)
            return np.where(supply > NOTHING / 1e100, supply + np.log(instant), NOTHING)

        moment = MOMENT * self.until
        move = moment * stacked(self.system.arrays.scaled("rates")(z, s, self.p, t), z)
        # However slowly a state moves, it may be about to change its last digits.
        visible = np.sign(move) * np.maximum(abs(move), CREEP * abs(z))
        ahead = z + np.where(common, visible, np.minimum(np.maximum(move, -0.5), 0.5) * abs(z))
        unit = units(z, s, t)
        # The time of a supply's onset is known only to the clock's last digits.
        blur = np.where(unit == NOTHING, CREEP * t / self.rtol, 0)
        unit = np.maximum(unit, units(ahead, s, t + moment, blur))
        # An absent population that is about to be supplied will in turn supply others.
        absent = ~common & (z == 0)
        while (born := absent & (unit > NOTHING)).any():
            ahead, s, absent = np.where(born, 1, ahead), np.where(born, unit, s), absent & ~born
            unit = np.maximum(unit, units(ahead, s, t + moment))
        return unit
