"""Apply a ``Tape`` to a table, as machine code."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from musselbook.analysis.sweep._machine._llvm import LANES, assemble
from musselbook.analysis.sweep._machine._trace import Tape
from musselbook.analysis.sweep._machine._writer import Writer

# Tapes that differ only in their constants have the same text, and so share their code.
_assembled = lru_cache(maxsize=256)(assemble)


class Kernel:
    """A tape, compiled."""

    def __init__(self, tape: Tape) -> None:
        writer = Writer(tape)
        self._run, self._size = _assembled(writer.text), writer.size
        self._constants = np.array(tape.constants)

    def __call__(self, table: NDArray[np.float64], chosen: NDArray[np.intp]) -> None:
        """Update the chosen columns of a contiguous table, in place."""
        chosen = np.ascontiguousarray(chosen, dtype=np.int64)
        space = np.ones(self._size + 8)
        address = space.ctypes.data
        skip = -address % 64  # to a line of the processor's cache
        space[skip // 8 :][:LANES].view(np.int64)[:] = -1
        members = table.ctypes.data, table.shape[1], chosen.ctypes.data, len(chosen)
        self._run(*members, address + skip, self._constants.ctypes.data)
