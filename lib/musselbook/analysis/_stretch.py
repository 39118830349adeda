"""SciPy's solvers on the equations of one frame, with the time counted from the frame's start."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import BDF, odeint

from musselbook._formulas import NOTHING
from musselbook.analysis._rare import COMMON, LEAP, LOGGED, RARE, Array, Frame

Values = Callable[[float], Sequence[float]]

# A common population's error is relative down to this share of its peak.
DEEP = RARE**3
# Where sizes differ by more than this, a stiff step could put one's round-off into another.
SPREAD = 1e8


@dataclass
class Stretch:
    """From the coordinates ``u`` at ``t0``, for a time ``span``.

    ``steps`` bounds the first step, and then all. ``unborn`` has the size that each empty state is
    expected to reach, and zero for the others.
    """

    frame: Frame
    t0: float
    u: Array
    p: Values
    span: float
    steps: tuple[float, float]
    unborn: Array

    def __post_init__(self) -> None:
        u, unborn, steps = self.u, self.unborn, self.steps
        self.frame = frame = replace(self.frame, p=np.array(self.p(self.t0), dtype=float))
        self.season = float(np.min(frame.season_step(u, np.float64(self.t0))))
        self.longest, self.jacobians = min(steps[1], self.span, self.season), 0
        self._first = min(steps[0], self.longest)
        self._fixed, self._functions = frame.fixed[:, 0].tolist(), frame.system.floats
        self._logged = np.flatnonzero(frame.form == LOGGED).tolist()
        self._scaled = np.flatnonzero(frame.form).tolist()
        self.rates = self._plain_rates if frame.plain else self._scaled_rates

        common = frame.form == COMMON
        self._present = np.where(common, (frame.peak > 0) | (unborn != 0), frame.fixed != NOTHING)
        relative, absolute = frame.tolerances()
        absolute = absolute * np.where(frame.system.scalable & common, DEEP / RARE, 1)
        self._atol = np.where(unborn != 0, frame.rtol * abs(unborn), absolute + 1e-300)
        self._rtol = relative + np.zeros_like(u)
        # Powers of two, so that they add no round-off.
        self._units = np.ones_like(u)
        if not unborn.any() and self.is_uneven(u):
            self._units = np.where(self._present, 2 ** np.round(np.log2(self.sizes(u))), 1)

    def sizes(self, u: Array) -> Array:
        """The change in each coordinate that counts as large."""
        return (self._atol + self._rtol * abs(u)) / self.frame.rtol

    def is_uneven(self, u: Array) -> bool:
        """Whether the solver would do better in other units."""
        sizes = np.where(
            self.frame.system.scalable, 0, self.frame.peak * (self.frame.form == COMMON)
        )
        sizes = (np.maximum(sizes, self.sizes(u)) / self._units)[self._present]
        return bool(sizes.size and sizes.max() > SPREAD * sizes.min())

    def solve(self, rates: Callable[[float, Array], list[float]], t: Array, stiff: bool) -> Array:
        """The coordinates at the times t. The steps are the same whatever those are."""
        units, u = self._units[:, 0], self.u[:, 0]

        def in_units(t: float, v: Array) -> Array:
            return np.divide(rates(t, v * units), units)

        def jacobian(t: float, v: Array) -> Array:
            return self._jacobian(t, v * units) * units / self._units

        f = rates if (units == 1).all() else in_units
        atol = np.maximum(self._atol[:, 0] / units, 1e-300)
        # Left to itself, LSODA would take its first step from the first time to report.
        speed = abs(np.array(rates(0.0, u)) / self.sizes(self.u)[:, 0]).max()
        first = min(np.fmin(1 / speed, self.frame.until) * self.frame.rtol**0.5, self._first)
        if not stiff:
            options = {"h0": first + 1e-300, "hmax": self.longest, "mxstep": 2**30, "tfirst": True}
            options |= {"rtol": self._rtol[:, 0], "atol": atol, "tcrit": [self.span]}
            return (
                odeint(f, u / units, np.append(0, t), Dfun=jacobian, **options)[1:].T * self._units
            )
        options = {"rtol": self.frame.rtol, "atol": atol, "jac": jacobian, "first_step": first}
        solver = BDF(f, 0, u / units, self.span, self.longest, **options)
        found = np.empty((len(u), len(t)))
        for i, now in enumerate(t):
            while solver.status == "running" and (solver.t < now or not solver.t):
                solver.step()
            found[:, i] = solver.dense_output()(now)
        return found * self._units

    # These repeat Frame.rates and Frame.jacobians in plain floats, which are many times quicker.

    def _plain_rates(self, t: float, u: list[float]) -> list[float]:
        t += self.t0
        return self._functions.f(u, self.p(t), t)

    def _parts(self, u: list[float]) -> tuple[list[float], list[float]]:
        z, s = u.copy(), self._fixed.copy()
        for i in self._logged:
            z[i], s[i] = s[i], z[i]
        return z, s

    def _scaled_rates(self, t: float, u: list[float]) -> list[float]:
        t += self.t0
        z, s = self._parts(u)
        du = self._functions.scaled("rates")(z, s, self.p(t), t)
        for i in self._logged:
            du[i] *= z[i]
        for i in self._scaled:
            if abs(du[i]) > LEAP:  # LSODA would cut its step to nothing
                raise OverflowError
        return du

    def _jacobian(self, t: float, u: Array) -> Array:
        self.jacobians += 1
        z, now, logged, frame = u.tolist(), self.t0 + t, self._logged, self.frame
        # Without these zeros, pivoting would seed an absent population with round-off.
        signs = np.where(frame.form[:, 0] == LOGGED, self._fixed, u != 0)
        signs = np.outer(signs, signs)
        try:
            if frame.plain:
                J = np.reshape(self._functions.df(z, self.p(now), now), signs.shape) * signs
            else:
                entries = self._functions.scaled("jacobian")(*self._parts(z), self.p(now), now)
                J = np.reshape(entries, signs.shape) * signs
                J[logged, logged] -= np.array(self.rates(t, z))[logged]
        except (ArithmeticError, ValueError):  # in arrays, only the entries at fault have no value
            frame = replace(frame, p=np.array(self.p(now)))
            return frame.jacobians(u[:, None], np.float64(now))[..., 0] * abs(signs)
        return np.where(np.isfinite(J), J, 0)


def reviewed(frame: Frame, t: float, u: Array, p: Values) -> tuple[Frame, Array, np.ndarray]:
    """``Frame.review``, with supplies that round as the rates of a ``Stretch`` do."""

    def supplies(z: Array, s: Array, _: Array, t: float) -> list[float]:
        values = p(min(t, frame.until))  # a control may switch a supply on
        try:
            return frame.system.floats.scaled("supplies")(
                z[:, 0].tolist(), s[:, 0].tolist(), values, t
            )
        except (ArithmeticError, ValueError):
            return frame.system.arrays.scaled("supplies")(z, s, np.array(values), t)

    return replace(frame, p=np.array(p(t), dtype=float)).review(u, np.float64(t), supplies)
