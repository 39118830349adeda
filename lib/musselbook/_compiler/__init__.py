"""The one place where formulas become functions: of floats, arrays, CasADi columns or JavaScript.

A model's ``System`` holds its expressions as they were written. Each function is made afresh from
those, so nothing ever has to undo a rewriting. ``trace`` records what NumPy code does, and a
``Kernel`` interprets that recording or turns it into machine code.
"""

from musselbook._compiler._code import javascript
from musselbook._compiler._kernel import Kernel
from musselbook._compiler._primitives import NOTHING
from musselbook._compiler._rewrite import derivative, divisor, gross, vanishes
from musselbook._compiler._scaled import RARE
from musselbook._compiler._system import System, system_of
from musselbook._compiler._trace import trace, traceable

__all__ = [
    "NOTHING",
    "RARE",
    "Kernel",
    "System",
    "derivative",
    "divisor",
    "gross",
    "javascript",
    "system_of",
    "trace",
    "traceable",
    "vanishes",
]
