"""Steps of algebra, written for the reader and confirmed by the machine."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from musselbook._ledger import vanishes
from musselbook._support.errors import InputError
from musselbook.display._tex import read_tex
from musselbook.display._text import emit, numbered


def derive(
    text: str, value: Any, *, where: Mapping[str, Any] | None = None, number: str = ""
) -> None:
    r"""Display ``left = step = step ...`` in TeX, or stop if any step is not equal to ``value``.

    The left side is only a label, unless the last step is 0: then all before the 0 is checked.
    Write ``&=`` and ``\\`` to put the steps on lines of their own. ``where`` gives the meaning of
    abbreviations, such as ``{"R_0": R0, "f(a)": fed}``. ``number`` is the paper's.

    It reads sums, products, powers, ``\frac``, ``\sqrt``, ``\ln``, ``\exp``, ``\sin``, ``\cos``,
    ``\underbrace{..}_{\text{..}}`` and ``pmatrix``. It ignores stars, and takes ``f(a)`` for a
    product unless ``where`` has that key.
    """
    text = " ".join(text.split())
    sides = re.split(r"(?:\\\\(?:\[\w+\])?)? *&? *=", text.rstrip(" .,;\\"))
    if len(sides) < 2:
        raise InputError(f"derive needs an equation, not {text}")
    value, meanings = _exact(value), {key: _exact(v) for key, v in (where or {}).items()}
    symbols = set().union(*(v.free_symbols for v in (value, *meanings.values())))
    for side in sides[:-1] if sides[-1].strip() == "0" and value != 0 else sides[1:]:
        # Outside a matrix, a line break only continues the step.
        whole = side if "matrix}" in side else re.sub(r"\\\\(\[\w+\])?|&", " ", side)
        try:
            difference = sp.Matrix([read_tex(whole, symbols, meanings)]) - sp.Matrix([value])
        except (InputError, sp.ShapeError) as error:
            raise InputError(f"in {side.strip()}: {error}") from None
        if not all(map(vanishes, difference)):
            strangers = ", ".join(sorted(map(str, difference.free_symbols - symbols)))
            hint = strangers and f"; does where= need {strangers}?"
            raise AssertionError(f"{side.strip()} is not {value}{hint}")
    if "&" in re.sub(r"\\begin\{.matrix\}.*?\\end\{.matrix\}", "", text):
        text = rf"\begin{{aligned}} {text} \end{{aligned}}"
    emit({"text/markdown": numbered(text, number)}, kind="step")


def _exact(value: Any) -> Any:
    """With each decimal as the fraction that it spells."""
    value = sp.sympify(value)
    return value.xreplace({x: sp.Rational(repr(float(x))) for x in value.atoms(sp.Float)})
