"""The one place where formulas are read, and become functions of floats, arrays or JavaScript.

A model's ``System`` holds its expressions as they were written. Each function is made afresh from
those, so nothing ever has to undo a rewriting.
"""

from musselbook._formulas._code import javascript
from musselbook._formulas._parse import FUNCTIONS, TypesetSymbol, names_in, parse, typeset
from musselbook._formulas._primitives import NOTHING
from musselbook._formulas._rewrite import derivative, divisor, gross, vanishes
from musselbook._formulas._scaled import FAINTEST
from musselbook._formulas._system import System, system_of
