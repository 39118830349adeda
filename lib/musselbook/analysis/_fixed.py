"""Runs in fixed steps: a map, and the classical Runge-Kutta method. Both keep every step."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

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

    faint = [0 < abs(value) < FAINTEST for value in x]
    z, s = np.where(faint, np.sign(x), x).tolist(), np.log(np.where(faint, np.abs(x), 1)).tolist()
    rows = np.full((steps + 1, n), np.nan)
    rows[0] = x
    with suppress(*_UNDEFINED):  # the rows that are left say so
        for t in range(steps):
            if common(x) and common(new := functions.f(x, p, t)):
                x, z, s = new, new, [0.0] * n
            else:
                both = functions.scaled("images")(z, s, p, t)
                z, s = both[:n], both[n:]
                x = [size * math.exp(unit) for size, unit in zip(z, s, strict=True)]
            rows[t + 1] = x
    return _checked(system, rows, 1)


def rk4(system: System, x: Array, p: list[float], h: float, steps: int) -> Array:
    """The states, a row for each step."""
    rows = np.full((steps + 1, len(x)), np.nan)
    rows[0] = x
    with suppress(*_UNDEFINED), np.errstate(all="ignore"):
        for i in range(steps):
            rows[i + 1] = rk4_from(system, rows[i], p, i * h, h)
    return _checked(system, rows, h)


def rk4_from(system: System, x: Array, p: list[float], t: float, h: float) -> Array:
    return rk4_step(lambda y, share: np.array(system.floats.f(y.tolist(), p, t + share * h)), x, h)


def rk4_step(rate: Callable[[Any, float], Any], y: Any, h: Any) -> Any:
    """One Runge-Kutta step. ``rate`` takes y and the share of the step that has passed."""
    k1 = rate(y, 0.0)
    k2 = rate(y + h / 2 * k1, 0.5)
    k3 = rate(y + h / 2 * k2, 0.5)
    k4 = rate(y + h * k3, 1.0)
    return y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


def _checked(system: System, rows: Array, h: float) -> Array:
    negative = system.populations.T & (rows < -NEGATIVE * np.fmax.accumulate(rows))
    for i, state in np.argwhere(negative | ~np.isfinite(rows))[:1]:
        fault = Fault.NEGATIVE if negative[i, state] else Fault.DIVERGED
        raise Failure(fault, i * h, state, rows[i, state])
    return rows
