"""Runs in fixed steps: a map, and the classical Runge-Kutta method. Both keep every step."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from musselbook._formulas import FAINTEST, System
from musselbook.analysis._limits import NEGATIVE
from musselbook.analysis._rare import Array, Failure, Fault

_UNDEFINED = (ArithmeticError, ValueError)


def iterate(system: System, x: list[float], p: list[float], steps: int) -> Array:
    """A map's states, a row for each step. A rare one is carried as z exp(s), as in ``_rare``."""
    n, functions, faintest = len(x), system.floats, system.faintest

    def common(x: list[float]) -> bool:
        return min(map(abs, x)) >= faintest

    z, s = x.copy(), [0.0] * n
    for i in range(n):
        if 0 < abs(x[i]) < FAINTEST:
            z[i], s[i] = math.copysign(1, x[i]), math.log(abs(x[i]))
    rows = np.full((steps + 1, n), np.nan)
    rows[0] = x
    with suppress(*_UNDEFINED):  # the rows that are left say so
        for t in range(steps):
            if common(x) and common(new := functions.f(x, p, t)):
                x, z, s = new, new, [0.0] * n
            else:
                both = functions.images(z, s, p, t)
                z, s = both[:n], both[n:]
                x = [size * math.exp(unit) for size, unit in zip(z, s, strict=True)]
            rows[t + 1] = x
    return _checked(system, rows, 1)


def rk4(system: System, x: list[float], p: list[float], h: float, steps: int) -> Array:
    """The states, a row for each step."""
    rows = np.full((steps + 1, len(x)), np.nan)
    rows[0] = x
    with suppress(*_UNDEFINED):
        for i in range(steps):
            rows[i + 1] = x = rk4_step(system, x, p, i * h, h)
    return _checked(system, rows, h)


def rk4_step(system: System, x: Sequence[float], p: list[float], t: float, h: float) -> list[float]:
    """One step of length h from the time t."""

    def ahead(k: Sequence[float], by: float) -> list[float]:
        return [xi + by * ki for xi, ki in zip(x, k, strict=True)]

    f = system.floats.f
    k1 = f(x, p, t)
    k2 = f(ahead(k1, h / 2), p, t + h / 2)
    k3 = f(ahead(k2, h / 2), p, t + h / 2)
    k4 = f(ahead(k3, h), p, t + h)
    return ahead([a + 2 * b + 2 * c + d for a, b, c, d in zip(k1, k2, k3, k4, strict=True)], h / 6)


def _checked(system: System, rows: Array, h: float) -> Array:
    negative = system.populations.T & (rows < -NEGATIVE * np.fmax.accumulate(rows))
    for i, state in np.argwhere(negative | ~np.isfinite(rows))[:1]:
        fault = Fault.NEGATIVE if negative[i, state] else Fault.DIVERGED
        raise Failure(fault, i * h, state, rows[i, state])
    return rows
