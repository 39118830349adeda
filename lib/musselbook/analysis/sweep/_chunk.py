"""Take one chunk of members to the last time. This is the work that an executor is sent."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from musselbook._formulas import system_of
from musselbook.analysis._rare import Array, Fault, Frame, Mask
from musselbook.analysis.sweep import _maps as maps
from musselbook.analysis.sweep import _rules as rules
from musselbook.analysis.sweep._engine import Engine, Rule, in_numpy
from musselbook.analysis.sweep._members import Indices, Members
from musselbook.model import Model

Codes = NDArray[np.int8]

# Steps that a member may take, besides those that a maximum step forces on it.
MAX_STEPS = 50_000
CAUSES = (  # in the order of Fault
    "",
    "the solution diverged or left the model's domain",
    "a population went negative",
    f"the run needs more than {MAX_STEPS:,} steps",
    "a population returned from a dip too deep to follow",
    "a state that changes sign returned from a dip too deep to follow, unless atol is lowered",
)
_BATCH = 4096  # reports that are computed at once
_LEG = 100  # steps of a map. Members that drift further apart would take NumPy's steps alone.


def solve(
    compiled: bool | None,
    model: Model,
    members: Mapping[str, Array],
    t: Array,
    rtol: float,
    atol: float,
    max_step: float,
) -> tuple[Array, Codes]:
    """The states at the times t, as (state, member, time), and each member's index in CAUSES."""
    system, size = system_of(model), len(next(iter(members.values())))
    x = np.array([np.broadcast_to(members.get(k, v), size) for k, v in model.start.items()])
    p = [members.get(name, np.float64(value)) for name, value in model.values.items()]
    with np.errstate(all="ignore"):
        frame = Frame.start(system, x, p, t[-1], rtol, atol)
        if model.kind == "map":
            out, cause = _iterate(frame, x, t, compiled)
        else:
            out, cause = _Front(frame, x, t, max_step, compiled).run()
    out[:, cause > 0] = np.nan
    return out, cause


def _iterate(frame: Frame, x: Array, times: Array, compiled: bool | None) -> tuple[Array, Codes]:
    """A map. Its members meet at each reported time, and after each leg."""
    m, out = Members.start(frame, x, is_map=True), np.empty((*x.shape, len(times)))
    engine = Engine(m.run, compiled)
    maps.start(m)
    for due, (begin, end) in enumerate(pairwise([0, *times])):
        for mark in [*np.arange(begin, end, _LEG)[1:], end]:
            m.mark[:], rare = mark, False
            while np.count_nonzero(going := maps.is_short(m)):
                if (chosen := (going & (m.rare == rare)).nonzero()[0]).size:
                    engine.apply(maps.steps, m, chosen, rare)
                else:
                    rare = not rare
        out[:, :, due] = np.where(frame.system.populations & (m.u <= 0), 0, m.u)
    return out, m.fault.astype(np.int8)


class _Front:
    """The members still on their way, each at its own time, and which rule each needs next."""

    def __init__(
        self, frame: Frame, x: Array, times: Array, max_step: float, compiled: bool | None
    ) -> None:
        size, self.times = x.shape[1], times
        self.out, self.cause = np.empty((*x.shape, len(times))), np.zeros(size, dtype=np.int8)
        self.out[..., 0] = x
        self.members = m = Members.start(frame, x, reports=len(times) > 2)
        m.max_step[:] = max_step
        # The last time is reached by a step, so it is never the next to report.
        self.marks = np.append(times[:-1], np.inf)
        if m.run.reports:
            m.mark[:] = times[1]
        # By kind: copies of members as they passed a time to report, with its number as their mark.
        self.owed: dict[tuple[bool, bool], list[Array]] = defaultdict(list)
        self.engine = Engine(m.run, compiled)
        in_numpy(rules.review, m, np.arange(size))
        self._by_form(rules.first_step, np.ones(size, dtype=bool))

    def run(self) -> tuple[Array, Codes]:
        while self.members.t.size:
            self._step()
            m = self.members
            if (due := m.due.nonzero()[0]).size:
                in_numpy(rules.review, m, due)
                self._listen(due)
            leaves = (m.t >= m.run.until) | (m.fault != 0) | rules.has_collapsed(m)
            if (chooses := m.count == m.choice).any():
                leaves |= self._take_stock(chooses & ~leaves)
            if (gone := leaves.nonzero()[0]).size:
                self._finish(m.of(gone))
                self.members = m.of(np.flatnonzero(~leaves))
        for kind in [*self.owed]:
            self._settle(*kind)
        return self.out, self.cause

    def _listen(self, chosen: Indices) -> None:
        """Count how an error in any quiet states grows. While it does, each step is due."""
        m = self.members
        frame = m.frame(True)
        quiet = np.logical_or.reduce(frame.quiet(m.u))
        m.noise[~quiet] = m.heard[~quiet] = 0
        if (chosen := chosen[quiet[chosen]]).size:
            some = m.of(chosen)
            rate = some.frame(True).noise_growth(some.u, some.t)
            noise = np.maximum(some.noise + rate * (some.t - some.heard) * (some.heard > 0), 0)
            m.noise[chosen], m.heard[chosen] = noise, some.t * ((rate > 0) | (noise > 0))
            m.calm[chosen], m.fault[m.noise > frame.most_noise] = some.count, Fault.FADED

    def _by_form(self, rule: Rule, chosen: Mask) -> None:
        m = self.members
        for rare in (False, True):
            self.engine.apply(rule, m, (chosen & (m.rare == rare)).nonzero()[0], rare)

    def _step(self) -> None:
        m = self.members
        kinds = m.stiff + 2 * m.rare
        for kind in range(4):
            group, stiff, rare = (kinds == kind).nonzero()[0], kind % 2 == 1, kind > 1
            self.engine.apply(rules.step, m, group, stiff, rare)
            if m.run.reports and (passed := group[m.t[group] >= m.mark[group]]).size:
                self._report(passed, stiff, rare)

    def _report(self, chosen: Indices, stiff: bool, rare: bool) -> None:
        m = self.members
        first, last = (self.marks.searchsorted(t[chosen], side="right") for t in (m.since, m.t))
        m.mark[chosen], counts = self.marks[last], last - first
        who = np.repeat(chosen, counts)
        due = np.arange(len(who)) + np.repeat(last - counts.cumsum(), counts)
        for start in range(0, len(who), _BATCH):
            copies = m.of(who[start : start + _BATCH])
            copies.mark[:] = due[start : start + _BATCH]
            (owed := self.owed[stiff, rare]).append(copies.table)
            if len(owed) > 100 or sum(table.shape[1] for table in owed) >= _BATCH:
                self._settle(stiff, rare)

    def _settle(self, stiff: bool, rare: bool) -> None:
        """Compute the reports that are owed. A few would cost NumPy as much as a thousand."""
        copies = Members(self.members.run, np.hstack(self.owed.pop((stiff, rare))))
        j = copies.mark.astype(np.intp)
        copies.mark[:] = self.times[j]
        self.engine.apply(rules.report, copies, np.arange(len(j)), stiff, rare)
        self.out[:, copies.number.astype(np.intp), j] = copies.u

    def _take_stock(self, chosen: Mask) -> Mask:
        """After every few steps, choose methods anew and say who has taken too many."""
        m, end = self.members, self.times[-1]
        self._by_form(rules.weigh, chosen)
        self._by_form(rules.try_stiff, chosen & (m.tries != 0))
        if (late := chosen & (m.count > MAX_STEPS // 10)).any():
            longest = np.minimum(m.max_step, m.frame(True).season_step(m.u, m.t))
            allowed = MAX_STEPS + np.minimum(end / longest, MAX_STEPS)
            # Give up early on a pace that would need a hundred times the allowance.
            late &= (m.count > allowed) | (m.t * 100 * allowed < end * m.count)
            m.fault[late] = Fault.TOO_LONG
        return late

    def _finish(self, m: Members) -> None:
        number, stopped = m.number.astype(np.intp), (m.fault == 0) & (m.t < m.run.until)
        self.cause[number] = np.where(stopped, Fault.DIVERGED, m.fault)
        self.out[:, number, -1] = m.frame(m.rare.any()).states(m.u)
