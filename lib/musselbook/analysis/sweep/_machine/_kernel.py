"""Apply a ``Tape`` to a table, as machine code."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from musselbook.analysis.sweep._machine._llvm import LANES, assemble
from musselbook.analysis.sweep._machine._trace import Tape
from musselbook.analysis.sweep._machine._writer import Writer


@lru_cache(maxsize=256)
def _code(*shape: Any) -> dict[str, Any]:
    """Tapes that differ only in their constants share a function, and the size of its block."""
    return {}


class Kernel:
    """A tape to be compiled and called. ``hasty`` is as for ``assemble``."""

    def __init__(self, tape: Tape, hasty: bool = False) -> None:
        self._tape, self._constants = tape, np.array(tape.constants)
        self._hasty = hasty and len(tape.needed) < 5000  # it may need more stack
        self._code = _code(tuple(tape.operations), *tape.writes.items(), tape.again, hasty)

    @property
    def is_compiled(self) -> bool:
        return bool(self._code)

    @property
    def price(self) -> float:
        """Roughly the seconds that compiling takes. Long passes cost more than their share."""
        size = len(self._tape.needed)
        return 0.03 + (6e-5 if self._hasty else 1.1e-4) * size * (1 + size / 5000)

    def compile(self) -> None:
        writer = Writer(self._tape)
        self._code.update(run=assemble(writer.text, hasty=self._hasty), size=writer.size)

    def __call__(self, table: NDArray[np.float64], chosen: NDArray[np.intp]) -> None:
        """Update the chosen columns of a contiguous table, in place."""
        chosen = np.ascontiguousarray(chosen, dtype=np.int64)
        space = np.ones(self._code["size"] + 8)
        address = space.ctypes.data
        skip = -address % 64  # to a line of the processor's cache
        space[skip // 8 :][:LANES].view(np.int64)[:] = -1
        members = table.ctypes.data, table.shape[1], chosen.ctypes.data, len(chosen)
        self._code["run"](*members, address + skip, self._constants.ctypes.data)
