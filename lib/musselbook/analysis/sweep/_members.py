"""All that is known of the members under way, as one table of floats with a column for each."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from musselbook._formulas import System
from musselbook.analysis._rare import Array, Frame

Indices = NDArray[np.intp]

REVIEW = 10  # steps between choices of method, and between reviews of a rare population
FRAME = ("form", "fixed", "peak", "ceiling", "low", "high")
_SINGLE = (
    *("number", "t", "h", "max_step", "fault", "stiff", "rare"),
    "count",  # steps tried
    "choice",  # the count at which its method is next chosen
    "calm",  # the count since which it has been neither stiff nor rare
    "due",  # whether it needs a review
    "tries",  # whether it should try the stiff method
    "noise",  # the e-folds by which an error in its quiet states has grown
    "heard",  # the time up to which that was counted, or zero while it is not growing
)


@dataclass(frozen=True)
class Run:
    """What the members share. In ``p``, a parameter that they do not share is None."""

    system: System
    p: tuple[np.float64 | None, ...]
    until: float
    rtol: float
    atol: float
    reports: bool
    is_map: bool

    @cached_property
    def rows(self) -> dict[str, Any]:
        """Where each thing is in the table. Its height is at "end"."""
        n = len(self.system.x)
        sizes = dict.fromkeys(("u", *FRAME), n) | {"swept": self.p.count(None)}
        singles = [*_SINGLE]
        if self.is_map:
            sizes = dict.fromkeys(("u", "z", "s", "peak"), n) | {"swept": sizes["swept"]}
            singles = ["t", "mark", "fault", "rare"]
        elif self.reports:  # where and when the last step began, and the next time to report
            sizes["before"] = n
            singles += ["since", "mark"]
        ends = list(accumulate(sizes.values(), initial=0))
        rows: dict[str, Any] = dict(zip(sizes, map(slice, ends, ends[1:]), strict=False))
        return rows | {name: i for i, name in enumerate([*singles, "end"], ends[-1])}


class Members:
    """A table whose rows are attributes. They are views, so write to them in place."""

    def __init__(self, run: Run, table: Any) -> None:
        self.run, self.table = run, table

    def __getattr__(self, name: str) -> Any:
        vars(self)[name] = view = self.table[self.run.rows[name]]
        return view

    @classmethod
    def start(
        cls, frame: Frame, x: Array, reports: bool = False, is_map: bool = False
    ) -> "Members":
        shared = tuple(None if value.ndim else value for value in frame.p)
        run = Run(frame.system, shared, frame.until, frame.rtol, frame.atol, reports, is_map)
        m = cls(run, np.zeros((run.rows["end"], x.shape[1])))
        if is_map:
            m.u[:] = m.peak[:] = x
        else:
            m.put(frame, x)
            m.number[:], m.choice[:] = np.arange(x.shape[1]), REVIEW
        for row, value in zip(m.swept, (value for value in frame.p if value.ndim), strict=True):
            row[:] = value
        return m

    def of(self, chosen: Indices) -> "Members":
        """A copy of some members."""
        return Members(self.run, self.table.take(chosen, axis=1))

    @cached_property
    def p(self) -> list[Any]:
        """Each parameter: a row, or one number for all."""
        swept = iter(self.swept)
        return [next(swept) if value is None else value for value in self.run.p]

    def frame(self, rare: bool) -> Frame:
        """What ``u`` means. Unless ``rare``, it must be the states themselves."""
        run, arrays = self.run, (getattr(self, name) for name in FRAME)
        frame = Frame(run.system, self.p, run.until, run.rtol, run.atol, *arrays)
        frame.plain = not rare
        return frame

    def put(self, frame: Frame, u: Array) -> None:
        self.u[:] = u
        for name in FRAME:
            getattr(self, name)[:] = getattr(frame, name)
