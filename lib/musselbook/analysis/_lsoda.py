"""SciPy's LSODA with less work around each step, where most of a small model's time would go."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.integrate

from musselbook.analysis._rare import Array, Frame

_BATCH = 2000  # steps whose reports are computed at once


class LSODA(scipy.integrate.LSODA):
    """It calls the rates directly. SciPy would wrap them twice, to count and to convert."""

    def __init__(self, rates: Callable[..., Any], *arguments: Any, **options: Any) -> None:
        self._rates = rates
        super().__init__(rates, *arguments, **options)

    fun = property(lambda self: self._rates, lambda self, wrapped: None)


class Reports:
    """Fills ``out`` with the states at ``times``, from ``done`` on, many steps at a time."""

    def __init__(self, out: Array, times: Array, done: int) -> None:
        self._out, self._times, self._done = out, times, done
        self._frame: Frame | None = None
        self._steps: list[Any] = []
        self._counts: list[int] = []

    def add(self, frame: Frame, solver: LSODA, count: int) -> None:
        """The next ``count`` times lie within the step that the solver has just taken."""
        if len(self._steps) >= _BATCH or not (self._frame is frame or frame.means_as(self._frame)):
            self.settle()
        self._frame = frame
        self._steps.append(solver.dense_output())
        self._counts.append(count)

    def settle(self) -> None:
        """Each step has a polynomial in the time since its end, in units of its h."""
        if not self._frame:
            return
        steps = self._steps
        terms = np.zeros((max(step.yh.shape[1] for step in steps), len(self._out), len(steps)))
        for i, step in enumerate(steps):
            terms[: step.yh.shape[1], :, i] = step.yh.T
        which = np.repeat(np.arange(len(steps)), self._counts)
        due = slice(self._done, self._done + len(which))
        end, h = np.array([(step.t, step.h) for step in steps]).T[:, which]
        x, u = (self._times[due] - end) / h, np.zeros((len(self._out), len(which)))
        for term in terms[::-1]:
            u = u * x + term[:, which]
        self._out[:, due] = self._frame.states(u)
        self._frame, self._steps, self._counts, self._done = None, [], [], due.stop
