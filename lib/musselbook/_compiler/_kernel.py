"""Apply a ``Tape`` to a table: by the interpreter at first, or by machine code of its own."""

from dataclasses import dataclass
from functools import lru_cache
from time import thread_time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from musselbook._compiler._interpreter import Program, interpreter
from musselbook._compiler._llvm import LANES, assemble
from musselbook._compiler._machine import Writer
from musselbook._compiler._trace import Tape


@dataclass
class _Shared:
    """What tapes have in common if they differ only in their constants."""

    program: Program | None = None
    code: tuple[Any, int] | None = None  # with the size of its block
    seconds: float = 0.0


@lru_cache(maxsize=256)
def _shared(*shape: Any) -> _Shared:
    return _Shared()


class Kernel:
    """A tape to be called. ``hasty`` is as for ``assemble``."""

    def __init__(self, tape: Tape, hasty: bool = False) -> None:
        self._tape, self._constants = tape, np.array(tape.constants)
        self._hasty = hasty and len(tape.needed) < 5000  # it may need more stack
        self._shared = _shared(tuple(tape.operations), *tape.writes.items(), tape.again, hasty)

    @property
    def is_compiled(self) -> bool:
        return self._shared.code is not None

    @property
    def seconds(self) -> float:
        """The time spent so far in interpreting this tape and its like."""
        return self._shared.seconds

    @property
    def price(self) -> float:
        """Roughly the seconds that compiling takes. Long passes cost more than their share."""
        size = len(self._tape.needed)
        return 0.03 + (6e-5 if self._hasty else 1.1e-4) * size * (1 + size / 5000)

    def compile(self) -> None:
        writer = Writer(self._tape)
        self._shared.code = assemble(writer.text, hasty=self._hasty), writer.size

    def prepare(self) -> None:
        """Make what the interpreter needs. Either this or ``compile`` comes before a call."""
        program = self._shared.program = self._shared.program or Program(self._tape)
        block = np.ones(program.size)
        block[program.constants] = self._constants[:, None]
        self._interpreted = interpreter(), block, program.orders

    def __call__(self, table: NDArray[np.float64], chosen: NDArray[np.intp]) -> None:
        """Update the chosen columns of a contiguous table, in place."""
        if code := self._shared.code:
            return _run(table, chosen, code[0], np.ones(code[1]), self._constants)
        began = thread_time()
        _run(table, chosen, *self._interpreted)
        self._shared.seconds += thread_time() - began


def _run(table: Any, chosen: Any, function: Any, first_block: Any, given: Any) -> None:
    chosen = np.ascontiguousarray(chosen, dtype=np.int64)
    space = np.empty(len(first_block) + 8)
    address = space.ctypes.data
    skip = -address % 64  # to a line of the processor's cache
    block = space[skip // 8 :][: len(first_block)]
    block[:] = first_block
    block[:LANES].view(np.int64)[:] = -1
    members = table.ctypes.data, table.shape[1], chosen.ctypes.data, len(chosen)
    function(*members, address + skip, given.ctypes.data)
