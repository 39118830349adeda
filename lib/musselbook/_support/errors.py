"""The two ways a request fails, and the checks that every entry point shares."""

import difflib
import math
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """A name, value or size that cannot be used. The message is one line and names the cause."""


class SolverError(RuntimeError):
    """A computation that gave no trustworthy result. The message suggests a remedy."""


class BuildError(SolverError):
    """The sources did not make a sound book."""


def require_known(kind: str, name: str, known: Iterable[str]) -> None:
    """Refuse a name that is not among the known ones, offering the nearest."""
    names = list(known)
    if name in names:
        return
    folded = {other.lower(): other for other in names}
    nearest = difflib.get_close_matches(str(name).lower(), folded, n=1, cutoff=0.4)
    hint = f" did you mean {folded[nearest[0]]!r}?" if nearest else ""
    raise InputError(f"unknown {kind} {name!r};{hint} (known: {', '.join(names) or 'none'})")


def require_number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """Return the value as a finite float in [low, high], or say why it is not one."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number, not {value!r}") from None
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {number}")
    if number < low:
        bound = "cannot be negative" if low == 0 else f"must be at least {low:g}"
        raise InputError(f"{name} {bound} (got {number:g})")
    if number > high:
        raise InputError(f"{name} must be at most {high:g} (got {number:g})")
    return number


def require_count(name: str, value: Any, low: int, high: int) -> int:
    """Return the value as a whole number in [low, high], or say why it is not one."""
    number = require_number(name, value, low, high)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number (got {number:g})")
    return int(number)
