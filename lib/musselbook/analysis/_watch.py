"""Watch a ``Stretch`` from inside the function that gives its solver the rates.

``odeint`` shows no step until its run is over, so the steps are told from the times at which it
asks for rates. They are judged in batches, which costs far less than judging each.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from musselbook._support.errors import InputError
from musselbook.analysis._rare import (
    COMMON,
    FED,
    LEAP,
    MARGIN,
    MOMENT,
    RARE,
    Array,
    Failure,
    Fault,
    Frame,
    Mask,
)
from musselbook.analysis._stretch import DEEP, Stretch, reviewed

_BATCH, _CLOSE_BATCH = 128, 32  # steps; the second while a population is fed
# After ten failures in one step LSODA gives up, and SciPy warns. Two of them may not move the time.
_RETREATS = 7
_SHORTEST = 1e-13  # a step, as a share of the time since the stretch began
# So many steps are slow if they cover less than this share of the run, and are not lengthening.
PACE, _SLOW = 512, 1e-2
_STILL = 1e-2  # slow steps have stalled if they change no state by this share


def resolution(frame: Frame, t: float) -> float:
    """Progress at the time t that counts as none."""
    return _SHORTEST * max(t, MOMENT * frame.until)


@dataclass
class Stop(Exception):
    """The stretch is sound only up to ``t``. Something may go wrong ``within`` a time of that.

    If the solver has ``stalled``, that is the time that its last steps covered.
    """

    t: float
    within: float = math.inf
    stalled: float = 0.0


@dataclass
class Watch:
    """It raises ``Stop`` where the stretch should end, and keeps its frame's peaks up to date.

    ``noise`` is the e-folds by which an error in the quiet states has grown. Empty states must be
    born by the time ``birth``. The pace is judged after each ``patience`` steps, and a ``stiff``
    stretch ends there.
    """

    stretch: Stretch
    noise: float
    birth: float
    patience: int
    stiff: bool
    evaluations: int = 0

    def __post_init__(self) -> None:
        # The last entry is the step being tried. The first is there to give the second a slope.
        self._t, self._u = [-1.0, 0.0], [self.stretch.u[:, 0].tolist()] * 2
        self._steps, self._mark, self._progress = 0, 0.0, 0.0

    def watching(self, budget: int) -> Callable[[float, Array], list[float]]:
        """The function for the solver. It stops the stretch rather than let a step go wrong."""
        times, states, rates = self._t, self._u, self.stretch.rates
        batch = _CLOSE_BATCH if self.stretch.frame.supplied.any() else _BATCH
        last, retreats, retreated_to = 0.0, 0, -1.0

        def watched(t: float, u: Array) -> list[float]:
            nonlocal last, retreats, retreated_to
            self.evaluations += 1
            z = u.tolist()
            if t != last:
                if t < last:  # the step to `last` was rejected
                    del times[-1], states[-1]
                    retreats = retreats + 1 if times[-1] == retreated_to else 1
                    retreated_to = times[-1]
                    # A first failure goes back to the start only if the step is cut to nothing.
                    if retreats == _RETREATS or (t == retreated_to and retreats == 1):
                        raise self._mishap(last)
                elif len(times) > batch:
                    self.judge()
                if t > times[-1]:
                    if t - times[-1] < _SHORTEST * t or self.evaluations > budget:
                        raise self._mishap(max(t, last))
                    times.append(t)
                    states.append(z)
                last = t
            try:
                if math.isfinite(sum(du := rates(t, z))):
                    return du
            except InputError:
                raise
            except (ArithmeticError, ValueError):
                pass
            if t:
                del times[-1], states[-1]
            raise self._mishap(t)

        return watched

    def _mishap(self, tried: float) -> Stop:
        """The step to that time left the model's domain, or cannot be made accurate."""
        self.judge(final=True)
        return Stop(self._t[-1], tried - self._t[-1] or math.inf)

    def judge(self, final: bool = False) -> None:
        """Stop at the first doubtful step, or after the last if another stretch would do better."""
        if len(self._t) < 3:
            return
        t, u = np.array(self._t), np.array(self._u).T
        del self._t[:-2], self._u[:-2]
        slopes = np.diff(u) / np.diff(t)
        t, u, stretch, frame = t[1:], u[:, 1:], self.stretch, self.stretch.frame
        h, born = np.diff(t), self._born(t, u)
        size = abs(frame.states(u)) * born
        peaks = np.maximum(frame.peak, np.maximum.accumulate(size, axis=1))
        # A fed population may outgrow its unit, since its error is then relative.
        fed = frame.form == FED
        low = np.where(fed & ~frame.system.populations, -LEAP, frame.low)
        bounded = replace(frame, low=low, high=np.where(fed, LEAP, frame.high), peak=peaks)

        seasons = frame.season_step(u, stretch.t0 + t) + np.zeros_like(t)
        refused = frame.leaps(*(np.where(born[:, :-1], v, 1) for v in (u[:, :-1], u[:, 1:])))
        refused |= h > 2 * seasons[1:]
        reach = bounded.reach(u[:, :-1], slopes[:, :-1] * born[:, :-1], h)
        outside = (u <= bounded.low) | (u >= bounded.high)
        outside |= frame.system.scalable & (frame.form == COMMON) & (size < DEEP * peaks)
        if frame.supplied.any():
            outside |= np.logical_or.accumulate(fed & (abs(u) > MARGIN), axis=1) & (abs(u) < 1)
        noise = np.zeros(len(t))
        if (quiet := np.logical_or.reduce(bounded.quiet(u))).any():
            noise[0], grown = self.noise, bounded.noise_growth(u, stretch.t0 + t)[1:] * h
            for i in np.flatnonzero(quiet[:-1] & quiet[1:]).tolist():
                noise[i + 1] = max(0, noise[i] + grown[i])
        ends = (outside & born).any(axis=0) | (noise > frame.most_noise)

        i = int(np.append(refused | (reach < h) | ends[1:], True).argmax())
        kept = i + int(i < len(h) and not refused[i] and reach[i] == h[i])
        frame.peak, self.noise = peaks[:, kept, None], noise[kept]
        if i < len(h):
            raise Stop(t[i], h[i]) if refused[i] else Stop(min(t[i] + reach[i], t[i + 1]))
        if not final and t[-1] > self.birth:
            slack = h.max() > 0.9 * stretch.season and seasons.min() > 4 * stretch.season
            if slack or self._has_aged(t[-1], u[:, -1:]):
                raise Stop(t[-1])
        if not final:
            self._keep_pace(t[-1], u, h)

    def _born(self, t: Array, u: Array) -> Mask:
        """Which states are judged at each time. Those that fail to be born stop the stretch."""
        unborn = self.stretch.unborn
        if t[0] < self.birth <= t[-1]:
            shares = u[:, t.searchsorted(self.birth), None] / unborn
            if (shares < 0.1)[unborn != 0].any():
                raise Stop(0)
        return (t >= self.birth) | (unborn == 0)

    def _has_aged(self, t: float, u: Array) -> bool:
        """Whether other forms or units would serve better from here."""
        stretch, frame = self.stretch, self.stretch.frame
        rare = frame.system.scalable & (frame.form == COMMON) & (abs(u) < RARE * frame.peak)
        if rare.any() or (stretch.jacobians > 1 and stretch.is_uneven(u)):
            return True
        outgrown = not (frame.supplied & (abs(u) < MARGIN)).any()
        return bool(frame.supplied.any()) and (outgrown or self._is_stale(t, u))

    def _is_stale(self, t: float, u: Array) -> bool:
        """Whether a review would find a fault, or change a tolerance."""
        old = self.stretch.frame
        new, _, faults = reviewed(old, self.stretch.t0 + t, u, self.stretch.p)
        finer = (new.form != FED) & (abs(u) < 1) | new.supplied & (new.fixed < old.fixed)
        coarser = new.supplied & (old.form != FED)
        return bool((faults | coarser | finer & old.supplied & (abs(u) < MARGIN)).any())

    def _keep_pace(self, t: float, u: Array, h: Array) -> None:
        self._steps += len(h)
        if self._steps < (PACE if self.stiff else self.patience):
            return
        stretch, progress, before = self.stretch, t - self._mark, self._progress
        self._steps, self._mark, self._progress = 0, t, progress
        if self.stiff:
            raise Stop(t)
        if progress > min(_SLOW * stretch.frame.until, 2 * before) or h.max() > stretch.longest / 2:
            return
        if progress < resolution(stretch.frame, stretch.t0):
            raise Failure(Fault.DIVERGED, stretch.t0 + t)
        if np.median(abs(np.diff(u) / stretch.sizes(u[:, 1:])).max(axis=0)) < _STILL:
            # Round-off in a supply calls for another frame. Otherwise LSODA is at fault: it can
            # miss the stiffness of a slow manifold, or keep the tiny step that a jump needed.
            raise Stop(t, stalled=0 if self._is_stale(t, u[:, -1:]) else progress)
