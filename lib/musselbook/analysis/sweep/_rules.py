"""What is done to a member. NumPy runs these rules, and the machine code is recorded from them.

So a rule treats each member alone, changes the table in place, and never branches on its values.
Only ``review`` does branch, and is never compiled.
"""

import numpy as np

from musselbook.analysis._rare import MOMENT, Mask
from musselbook.analysis.sweep._members import REVIEW, Members
from musselbook.analysis.sweep._steps import dormand_prince, rosenbrock

_LONGER = 1.5  # the stiff method must allow a step this many times as long
_LONG = 1000  # steps, after which round-off in a supply may be what keeps them short


def first_step(m: Members, rare: bool) -> None:
    m.h[:] = m.frame(rare).first_step(m.u)


def step(m: Members, stiff: bool, rare: bool) -> None:
    """Try one step, keep it if it is accurate, and choose the length of the next."""
    frame, u, t, end = m.frame(rare), m.u, m.t, m.run.until
    left = end - t
    h = np.minimum(np.minimum(m.h, m.max_step), left)
    if seasonal := frame.system.frequency != 0:
        h = np.minimum(h, frame.season_step(u, t))
    new, error = (rosenbrock if stiff else dormand_prince)(frame, u, t, h)
    error[frame.leaps(u, new)] = np.inf
    if seasonal:  # the forcing may have quickened
        error[h > 2 * frame.season_step(new, t + h)] = np.inf
    good = (error <= 1) & np.isfinite(new).all(axis=0)
    new = np.where(good, new, u)
    root = np.sqrt(np.sqrt(error if stiff else np.sqrt(error)))  # by the method's order, 4 or 8
    growth = np.fmin(np.fmax(0.9 / root, 0.2), np.where(good, 6, 0.9))
    m.h[:] = frame.reach(new, (new - u) * (1 / h), h * growth)
    if m.run.reports:
        m.before[:], m.since[:] = u, t
    u[:], t[:] = new, np.where(good, np.where(h == left, end, t + h), t)
    m.count[:] = m.count + 1
    laboured = rare | (m.count > _LONG)
    due = frame.note(new) | (m.h < MOMENT * end) | (m.heard > 0)
    m.due[:] = due | (m.count == m.choice) & (laboured | frame.quiet(new).any(axis=0))


def has_collapsed(m: Members) -> Mask:
    """Whose step has become too short to move the time."""
    return ~(m.h > 1e-15 * m.t + 1e-100)


def is_undisturbed(m: Members) -> Mask:
    """Who needs nothing after a step but another."""
    stop = np.minimum(m.mark, m.run.until) if m.run.reports else m.run.until
    return (m.due == 0) & (m.count < m.choice) & (m.t < stop) & ~has_collapsed(m)


def report(m: Members, stiff: bool, rare: bool) -> None:
    """Find the states at a time within the last step, by a shorter one. This is for copies."""
    frame, method = m.frame(rare), rosenbrock if stiff else dormand_prince
    m.u[:] = frame.states(method(frame, m.before, m.since, m.mark - m.since)[0])


def review(m: Members) -> None:
    """Give each population the form that suits it now, and note any fault."""
    frame, u, faults = m.frame(True).review(m.u, m.t, trusting=m.count == 0)
    m.put(frame, u)
    rare = frame.form.any(axis=0) | frame.system.scaled.cancels
    m.rare[:], m.fault[:] = rare, faults.max(axis=0)
    soon = -REVIEW * np.floor(-np.maximum(m.count, 1) / REVIEW)
    m.choice[:] = np.where(rare, soon, m.choice)


def weigh(m: Members, rare: bool) -> None:
    """Drop the stiff method if the stiffness has passed, and say who should try it."""
    J = m.frame(rare).jacobians(m.u, m.t)
    # The trace of J^2 is the sum of the squared eigenvalues, whatever the states' units.
    # The explicit method is unstable past about 6 on this scale, and slows before that.
    squares = np.add.reduce((J * J.swapaxes(0, 1)).reshape(len(J) ** 2, -1))
    near_limit = m.h * np.sqrt(abs(squares)) > 2
    room = _LONGER * m.h < np.minimum(m.run.until - m.t, m.max_step)
    # The longer a member has been calm, the less often it is asked: after a quarter as long again.
    m.calm[:] = m.count if rare else np.where(m.stiff != 0, m.count, m.calm)
    m.choice[:] = m.count + REVIEW * np.minimum(1 + np.floor((m.count - m.calm) / (4 * REVIEW)), 8)
    m.stiff[:] = (m.stiff != 0) & near_limit
    m.tries[:] = near_limit & room & (m.stiff == 0)


def try_stiff(m: Members, rare: bool) -> None:
    """Change to the stiff method if it takes longer steps."""
    longer = _LONGER * m.h
    better = rosenbrock(m.frame(rare), m.u, m.t, longer)[1] <= 1
    m.stiff[:], m.h[:] = better, np.where(better, longer, m.h)
    m.choice[:] = np.where(better, m.count + REVIEW, m.choice)
