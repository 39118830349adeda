"""The rules for a map, written as those in ``_rules`` are.

As in ``simulate``, a member with a rare population takes its step in the scaled form z exp(s).
"""

import numpy as np

from musselbook._formulas import FAINTEST
from musselbook.analysis._limits import NEGATIVE
from musselbook.analysis._rare import Array, Fault, Mask, stacked
from musselbook.analysis.sweep._members import Members


def _is_faint(m: Members, x: Array) -> Mask:
    return abs(x) < m.run.system.faintest


def start(m: Members) -> None:
    m.rare[:] = _is_faint(m, m.u).any(axis=0)
    faint = (m.u != 0) & (abs(m.u) < FAINTEST)
    m.z[:], m.s[:] = np.where(faint, np.sign(m.u), m.u), np.where(faint, np.log(abs(m.u)), 0)


def is_short(m: Members) -> Mask:
    """Who has yet to reach the next reported time, and still may."""
    return (m.t < m.mark) & (m.fault == 0)


def step(m: Members, rare: bool) -> bool:
    """Take a step, and say whether all are surely as they were in form and health.

    A plain step that would make a population rare is left to be taken in the scaled form.
    """
    system, x, t, n = m.run.system, m.u, m.t, len(m.u)
    if rare:
        images = system.arrays.scaled("images")(m.z, m.s, m.p, t)
        both = stacked(images, x)
        m.z[:], m.s[:] = both[:n], both[n:]
        np.multiply(m.z, np.exp(m.s), out=x)
        m.rare[:] = faint = _is_faint(m, x).any(axis=0)
        same = bool(faint.all())
        t += 1
    elif (abs(new := stacked(system.arrays.f(x, m.p, t), x, m.z)) >= system.faintest).all():
        x[:], same = new, True
        t += 1
    else:
        m.rare[:] = faint = _is_faint(m, new).any(axis=0)
        m.z[:] = x[:] = np.where(faint, x, new)
        m.s[:], same = 0, False
        t += ~faint
    np.maximum(m.peak, x, out=m.peak)
    if (x >= 0).all() and (m.peak < np.inf).all():
        return same
    below = (system.populations & (x < -NEGATIVE * m.peak)).any(axis=0)
    fault = np.where(below, Fault.NEGATIVE, Fault.NONE)
    m.fault[:] = np.where(np.isfinite(x).all(axis=0), fault, Fault.DIVERGED)
    return False


def steps(m: Members, rare: bool) -> None:
    """For NumPy: several steps in a row, which spares sorting the members after each."""
    for _ in range(int((m.mark - m.t).min())):
        if not step(m, rare):
            break


def is_undisturbed(m: Members, rare: bool) -> Mask:
    """Who needs nothing after a step but another."""
    return is_short(m) & (m.rare == rare)
