"""One run by LSODA, a step at a time. The steps never depend on which times are reported."""

import math
import warnings
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from musselbook._formulas import System
from musselbook._support.errors import InputError
from musselbook.analysis import _limits
from musselbook.analysis._lsoda import LSODA, Reports
from musselbook.analysis._rare import LOGGED, MOMENT, Array, Fault, Frame

_REVIEW = 30  # steps between reviews, while a population is rare
_CLOSE_REVIEW = 10  # and while one is fed, or the steps have stalled
_STALL = 200  # steps in which LSODA must cover _LEAST_PROGRESS of the time so far, or start afresh
_LEAST_PROGRESS = 1e-4
_LEAP = 1e100  # a scaled rate that would overflow LSODA's own norms
_NO_TIMES = np.zeros(0)

Values = Callable[[float], Sequence[float]]


class Failure(Exception):
    """A run that stopped at the time t. ``state`` is the number of the one at fault, if known."""

    def __init__(self, fault: Fault, t: float, state: int | None = None, x: float = 0.0) -> None:
        self.fault, self.t, self.state, self.x = fault, t, state, x


def _slope(before: list[float], u: list[float], share: float) -> Array:
    return np.subtract(u, before)[:, None] * share


class Course:
    """A solution in progress. It has reached ``t``, and goes no further than ``until``."""

    def __init__(
        self,
        system: System,
        start: Sequence[float],
        until: float,
        rtol: float,
        atol: float,
        max_step: float,
    ) -> None:
        self.t, self._u = 0.0, np.array(start, dtype=float)[:, None]
        self._frame = Frame.start(system, self._u, [], until, rtol, atol)
        self._max_step, self._evaluations = max_step, 0

    @property
    def states(self) -> Array:
        return self._frame.states(self._u)[:, 0]

    def advance(self, end: float, p: Values, times: Array = _NO_TIMES) -> Array:
        """Go on to ``end`` with the parameters p(t). Return the states at some times on the way."""
        out = np.empty((len(self._u), len(times)))
        done = int(np.searchsorted(times, self.t, side="right"))
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # LSODA's status says the same
            out[:, :done] = self.states[:, None]
            marks, owed = [*times.tolist(), math.inf], Reports(out, times, done)
            for solver in self._steps(end, p):
                if self.t >= marks[done]:
                    last = bisect_right(marks, self.t, done)
                    owed.add(self._frame, solver, last - done)
                    done = last
            owed.settle()
            out[:, done:] = self.states[:, None]  # the last step may end a round-off short
        return out

    def _steps(self, end: float, p: Values) -> Iterator[LSODA]:
        """Each accepted step. LSODA starts afresh when the frame changes, and after a mishap."""
        first: float | None = None
        if not self._within_bounds():
            self._review(p)
        while end - self.t > 4e-16 * end:
            began = self.t
            try:
                yield from self._stretch(self._solver(end, p, first), p)
                first = None
            except InputError:
                raise
            except (ArithmeticError, ValueError):
                # A trial step left the model's domain, or met a supply that switched on.
                first = min((self.t - began) / 2 or (first or end) / 10, (end - self.t) / 2)
                if not self._review(p) and first < 1e-15 * max(self.t, MOMENT * end):
                    raise Failure(Fault.DIVERGED, self.t) from None
        self.t = end

    def _stretch(self, solver: LSODA, p: Values) -> Iterator[LSODA]:
        """The steps that one frame lasts.

        The frame is consulted only if plain floats, which are far quicker, show a reason to.
        """
        frame, count, share, since = self._frame, 0, 0.0, self.t
        u = before = self._u[:, 0].tolist()
        low, high, passed = frame.low[:, 0].tolist(), frame.high[:, 0].tolist(), [u]
        rare, supplied, moment = not frame.plain, frame.supplied.any(), MOMENT * frame.until
        while solver.status == "running":
            solver.step()
            h, new, count = solver.t - self.t, solver.y.tolist(), count + 1
            stuck = h <= 1e-15 * self.t and count > _REVIEW and solver.status == "running"
            if stuck or solver.status == "failed" or not math.isfinite(sum(new)):
                raise FloatingPointError
            due = rare and count % (_CLOSE_REVIEW if supplied or h < moment else _REVIEW) == 0
            half = share * h / 2  # of this step, in units of the last
            for i, x in enumerate(new):
                if not (
                    low[i] < x < high[i] and low[i] < u[i] + (u[i] - before[i]) * half < high[i]
                ):
                    due = True
            if due and frame.leaps(self._u, solver.y[:, None]):
                raise FloatingPointError
            if cut := due and (reach := frame.reach(self._u, _slope(before, u, share), h)) < h:
                self.t += np.asarray(reach).item()
                self._u = solver.dense_output()(self.t)[:, None]
            else:
                self.t, self._u = solver.t, solver.y[:, None]
                before, u, share = (u, new, 1 / h) if h else (before, new, share)
                passed.append(new)
            yield solver
            stalled = False
            if count % _STALL == 0:
                # After a jump in the rates, LSODA can keep for ever the tiny step that it needed.
                stalled, since = self.t - since < _LEAST_PROGRESS * self.t, self.t
            if due or solver.status != "running" or count % _STALL == 0:
                frame.note(np.array([*map(max, zip(*passed, strict=True))])[:, None])
                passed = [u]
            if due or stalled:
                if self._review(p) or cut or stalled:
                    return
                frame = self._frame
                low, high = frame.low[:, 0].tolist(), frame.high[:, 0].tolist()

    def _within_bounds(self) -> bool:
        inside = (self._frame.low < self._u) & (self._u < self._frame.high)
        return self._frame.plain and bool(inside.all())

    def _review(self, p: Values) -> bool:
        """Say whether the coordinates have a new meaning."""
        old = replace(self._frame, p=np.array(p(self.t), dtype=float))

        def supplies(z: Array, s: Array, _: Array, t: float) -> list[float]:
            values = p(min(t, old.until))  # a control may switch a supply on
            try:
                return old.system.floats.supplies(z[:, 0].tolist(), s[:, 0].tolist(), values, t)
            except (ArithmeticError, ValueError):
                return old.system.arrays.supplies(z, s, np.array(values), t)

        self._frame, self._u, faults = old.review(self._u, np.float64(self.t), supplies)
        if faults.any():
            i = int(np.flatnonzero(faults)[0])
            z, s = self._frame.parts(self._u)
            raise Failure(Fault(faults[i, 0]), self.t, i, (z * np.exp(s))[i, 0])
        return not self._frame.means_as(old)

    def _solver(self, end: float, p: Values, first: float | None) -> LSODA:
        frame, functions = self._frame, self._frame.system.floats
        logged = np.flatnonzero(frame.form == LOGGED).tolist()
        scaled = np.flatnonzero(frame.form).tolist()
        fixed, plain = frame.fixed[:, 0].tolist(), frame.plain

        # Frame.rates again, as plain floats are many times quicker for a single member.
        def rates(t: float, u: Array) -> list[float]:
            self._evaluations += 1
            if self._evaluations > _limits.MAX_EVALUATIONS:
                raise Failure(Fault.TOO_LONG, self.t)
            z = u.tolist()
            if plain:
                du = functions.f(z, p(t), t)
            else:
                s = fixed.copy()
                for i in logged:
                    z[i], s[i] = s[i], z[i]
                du = functions.scaled_f(z, s, p(t), t)
                for i in logged:
                    du[i] *= z[i]
                if any(abs(du[i]) > _LEAP for i in scaled):
                    raise FloatingPointError
            if not math.isfinite(sum(du)):
                raise FloatingPointError
            return du

        def jacobian(t: float, u: Array) -> Array:
            return replace(frame, p=np.array(p(t))).jacobians(u[:, None], np.float64(t))[..., 0]

        rtol, atol = (np.broadcast_to(each, self._u.shape)[:, 0] for each in frame.tolerances)
        longest = _limits.within_season(frame.system, p(self.t), self._max_step)
        options = {"rtol": rtol, "atol": atol, "max_step": longest, "jac": jacobian}
        return LSODA(rates, self.t, self._u[:, 0], end, first_step=first, **options)
