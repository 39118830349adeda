"""Lining up what is printed with what is computed, and deciding whether the two agree."""

import random
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import sympy as sp

from musselbook._support.errors import InputError, SolverError


def pairs(printed: Any, computed: Any) -> list[tuple[str, Any]]:
    """Line up printed text with computed values: one, a table by name or order, or a matrix."""
    if isinstance(printed, str):
        return [(printed, computed)]
    values = ordered(printed, computed)
    entries = list(printed.values()) if isinstance(printed, dict) else printed
    return [pair for one in zip(entries, values, strict=True) for pair in pairs(*one)]


def ordered(printed: Any, computed: Any) -> list:
    if not isinstance(printed, dict | list):
        raise InputError(f"write the printed value {printed!r} in quotes, to keep its digits")
    if isinstance(computed, Mapping):
        named = {str(key): value for key, value in computed.items()}
        return [named[key] for key in printed] if isinstance(printed, dict) else [*named.values()]
    if isinstance(computed, sp.MatrixBase) and computed.cols > 1:
        return computed.tolist()
    return list(computed)


def every(test: Callable[[str, Any], bool], printed: Any, computed: Any) -> bool:
    return all(test(*pair) for pair in pairs(printed, computed))


def last_digit(printed: str) -> int:
    return int(Decimal(printed).as_tuple().exponent)


def rounds_to(printed: str, value: Any) -> bool:
    return bool(
        abs(float(printed) - float(value)) <= 0.5 * (1 + 1e-9) * 10.0 ** last_digit(printed)
    )


def vanishes(difference: sp.Expr) -> bool:
    """Whether an expression is identically zero. One non-zero value settles it quickly."""
    draw = random.Random(0)
    symbols = sorted(difference.free_symbols, key=str)
    point = {s: sp.Rational(draw.randint(101, 997), 1009) for s in symbols}
    value = difference.xreplace(point).evalf(50)
    if value.is_finite and abs(value) > 1e-30:
        return False
    if sp.expand(sp.numer(sp.together(difference))) == 0 or sp.simplify(difference) == 0:
        return True
    raise SolverError(f"SymPy cannot decide whether {difference} is zero; substitute for its roots")
