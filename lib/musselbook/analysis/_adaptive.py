"""One run by LSODA. Its steps never depend on which times are reported.

A run is a series of stretches, each in one frame and each a single call of ``odeint``. Most runs
have one. A stretch that its ``Watch`` stops is run again as far as it was sound, and then reviewed.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from musselbook._formulas import FAINTEST, System
from musselbook.analysis import _limits
from musselbook.analysis._rare import Array, Failure, Fault, Frame
from musselbook.analysis._stretch import Stretch, Values, reviewed
from musselbook.analysis._watch import PACE, Stop, Watch, resolution

_FINEST = 1e-150  # the least atol
_SPECK = 1e-280  # the least size that a state is held to, so that LSODA's weights are finite
_BRIEFEST = 1e-100  # a time that counts. LSODA multiplies two, which must not underflow.
_PARTS = 32  # steps across a span in which something went wrong, to close in on it
_BIRTH = 1e-3  # the longest share of the run in which empty states are held to no relative error
_REVIEW = 100  # evaluations that take as long as a review
_RESTARTS = 100  # without moving the time


class _Unborn(Exception):
    """The states that start empty did not fill as ``_opening`` foresaw."""


def integrate(
    system: System,
    start: Sequence[float],
    stages: Sequence[tuple[float, Values]],
    times: Array,
    rtol: float,
    atol: float,
    max_step: float,
) -> Array:
    """The states at the times. Each stage is its end, and its parameters as a function of time."""
    x = np.array(start, dtype=float)[:, None]
    frame = Frame.start(system, x, [], stages[-1][0], rtol, atol)
    try:
        with np.errstate(all="ignore"):
            with suppress(_Unborn):
                return _Course(frame, x, times, max_step).run(stages, hopeful=True)
            return _Course(frame, x, times, max_step).run(stages, hopeful=False)
    except Failure as failure:
        if failure.fault == Fault.FADED and atol > _FINEST:
            return integrate(system, start, stages, times, rtol, _FINEST, max_step)
        raise


class _Course:
    """A solution in progress, which has reached ``t``."""

    def __init__(self, frame: Frame, x: Array, times: Array, max_step: float) -> None:
        self.t, self.u, self.frame = 0.0, x, replace(frame)
        self.times, self.out = times, np.empty((len(x), len(times)))
        self.done = int(times.searchsorted(0, side="right"))
        self.out[:, : self.done] = x
        self.max_step, self.evaluations, self.noise = max_step, 0, 0.0
        self.unborn, self.birth, self.patience = np.zeros_like(x), 0.0, PACE

    def run(self, stages: Sequence[tuple[float, Values]], hopeful: bool) -> Array:
        """If ``hopeful``, it begins in the plain equations, which are far quicker to set up."""
        if hopeful:
            self._opening(*stages[0])
        else:
            self._review(stages[0][1])
        for end, p in stages:
            stop, restarts = Stop(0), 0
            while end - self.t > 4e-16 * end:
                began = self.t
                if not (found := self._stretch(end, p, stop)):
                    break
                stop = found
                restarts = 0 if self.t - began > resolution(self.frame, self.t) else restarts + 1
                self._review(p)
                self.evaluations += _REVIEW
                if self.evaluations > _limits.MAX_EVALUATIONS:
                    raise Failure(Fault.TOO_LONG, self.t)
                if restarts > _RESTARTS:
                    raise Failure(Fault.DIVERGED, self.t)
        if self.frame.supplied.any():
            self._review(stages[-1][1])
        self.out[:, self.done :] = self.frame.states(self.u)  # a round-off short of the end
        return self.out

    def _opening(self, end: float, p: Values) -> None:
        """Foresee how large each empty state will be after an instant, by Euler's method.

        That size sets its tolerance. A chain needs at least as many steps as it has links.
        """
        system, x = self.frame.system, self.u[:, 0].tolist()
        empty = frozenset(i for i, value in enumerate(x) if not value)
        born = [*empty - system.staying_absent(empty)]
        if any(0 < abs(value) < system.faintest for value in x) or system.scaled.cancels:
            raise _Unborn
        sign = np.sign(self.u) * system.scalable
        self.frame.low = np.where(sign > 0, FAINTEST, -np.inf)
        self.frame.high = np.where(sign < 0, -FAINTEST, np.inf)
        if not born:
            return
        try:
            rates = system.floats.f(x, p(0), 0.0)
            lives = (abs(value / rate) for value, rate in zip(x, rates, strict=True) if rate)
            instant = min([_BIRTH * end, *(0.1 * life for life in lives if life)])
            h = instant / (steps := 3 * len(born))
            for k in range(1, steps + 1):
                x = [value + h * rate for value, rate in zip(x, rates, strict=True)]
                x = [math.copysign(max(abs(value), _SPECK), value) if value else 0.0 for value in x]
                rates = system.floats.f(x, p(k * h), k * h)
        except (ArithmeticError, ValueError):
            raise _Unborn from None
        self.unborn[born, 0] = np.array(x)[born]
        sizes = np.where(system.populations, self.unborn, abs(self.unborn))[born]
        if not (sizes >= (FAINTEST if system.vanishing else _SPECK)).all():
            raise _Unborn
        # A state too faint to foresee is given longer.
        self.birth = min(3 * instant * (1 + np.count_nonzero(sizes < 10 * _SPECK)), end / 2)

    def _stretch(self, end: float, p: Values, before: Stop) -> Stop | None:
        """Go on in the present frame, and say why if that stopped short of the end."""
        # After a mishap, close in on it in short steps. If it came at once, only begin with one.
        within = before.within if before.t else math.inf
        span, longest = min(end - self.t, 2 * within), min(self.max_step, within / _PARTS)
        steps = before.within / _PARTS, longest
        stretch = Stretch(self.frame, self.t, self.u, p, span, steps, self.unborn)
        watch = Watch(stretch, self.noise, self.birth, self.patience, stiff=bool(before.stalled))

        def marks(last: float) -> Array:
            due = self.times[self.done : self.times.searchsorted(self.t + last, side="right")]
            return np.append(np.clip(due - self.t, 0, last), last)

        try:
            watched = watch.watching(_limits.MAX_EVALUATIONS - self.evaluations)
            found = stretch.solve(watched, marks(span), watch.stiff)
            watch.judge(final=True)
            stop = Stop(span) if span < end - self.t else None
        except Stop as reason:
            stop, found = replace(reason, t=reason.t * (reason.t > _BRIEFEST)), self.u
            if stop.t < self.birth:
                raise _Unborn from None
            if stop.t:  # the same steps again, as an exception leaves odeint with nothing to return
                again = lambda t, u: stretch.rates(t, u.tolist())  # noqa: E731
                found = stretch.solve(again, marks(stop.t), watch.stiff)
        if stop and stop.t < 4 * before.stalled:  # stiffness was not the trouble
            self.patience *= 2
        count = found.shape[1] - 1
        self.out[:, self.done : self.done + count] = stretch.frame.states(found[:, :-1])
        self.t, self.u, self.frame = self.t + stop.t if stop else end, found[:, -1:], stretch.frame
        self.done, self.evaluations = self.done + count, self.evaluations + watch.evaluations
        self.unborn, self.birth, self.noise = np.zeros_like(self.u), 0.0, watch.noise
        if self.noise > self.frame.most_noise:
            raise Failure(Fault.FADED, self.t, int(self.frame.quiet(self.u).argmax()))
        return stop

    def _review(self, p: Values) -> None:
        self.frame, self.u, faults = reviewed(self.frame, self.t, self.u, p)
        for i in np.flatnonzero(faults)[:1].tolist():
            z, s = self.frame.parts(self.u)
            raise Failure(Fault(faults[i, 0]), self.t, i, (z * np.exp(s))[i, 0])
