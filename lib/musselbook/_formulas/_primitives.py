"""Functions that SymPy leaves alone, and what each library computes for them."""

import math
from functools import cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp

# The logarithm of zero. It is finite, so that differences of logarithms are never NaN.
NOTHING = -1e300
_LARGEST = 700.0  # the exponential of this is still a float


class choose(sp.Function):
    """choose(c, a, b) is a if c > 0, and otherwise b."""

    @classmethod
    def eval(cls, c: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
        if c.is_Number:
            return a if c > 0 else b
        return a if a == b else None

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        c, a, b = self.args
        return choose(c, a.diff(x), b.diff(x))


class larger(sp.Function):
    """The larger of two numbers."""

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        a, b = self.args
        return choose(a - b, a.diff(x), b.diff(x))


class magnitude(sp.Function):
    """The absolute value of a number that is real, whether or not SymPy can tell."""

    @classmethod
    def eval(cls, a: sp.Expr) -> sp.Expr | None:
        return abs(a) if a.is_Number else None

    def fdiff(self, _: int = 1) -> sp.Expr:
        return sp.sign(self.args[0], evaluate=False)


class log_size(sp.Function):
    """log |a|, and NOTHING at zero."""

    @classmethod
    def eval(cls, a: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if a in (1, -1) else None


class capped_exp(sp.Function):
    """The exponential, kept finite so that zero times it is zero."""

    @classmethod
    def eval(cls, a: sp.Expr) -> sp.Expr | None:
        return sp.S.One if a == 0 else None

    def fdiff(self, _: int = 1) -> sp.Expr:
        return self

    @classmethod
    def class_key(cls) -> tuple:
        """It is the last factor of a product, so that a zero comes before any overflow."""
        return 4, 10**6, cls.__name__


class held(sp.Function):
    """Its argument, which counts as a constant in derivatives."""

    def _eval_derivative(self, _: sp.Symbol) -> sp.Expr:
        return sp.S.Zero


def _exp(a: float) -> float:
    """As in NumPy and JavaScript, so that a steep switch 1 / (1 + exp(a)) is 0 and no error."""
    try:
        return math.exp(a)
    except OverflowError:
        return math.inf


_SHARED = ("exp", "log", "sqrt", "sin", "cos", "tanh", "floor")


@cache
def namespace(library: str) -> dict[str, Any]:
    """The functions that generated Python may call."""
    if library == "casadi":
        import casadi as ca  # slow to load, and only optimal control needs it

        return {name: getattr(ca, name) for name in _SHARED} | {
            "power": ca.power,
            "larger": ca.fmax,
            "magnitude": ca.fabs,
            "sign": ca.sign,
            "choose": lambda c, a, b: ca.if_else(c > 0, a, b),
        }
    if library == "mpmath":
        ours = {name: getattr(mpmath, name) for name in (*_SHARED, "power", "sign")}
        return namespace("floats") | ours
    if library == "arrays":
        return {
            "larger": np.maximum,
            "magnitude": abs,
            "choose": lambda c, a, b: np.where(c > 0, a, b),
            "log_size": lambda a: np.maximum(np.log(abs(a)), NOTHING),
            "capped_exp": lambda a: np.exp(np.minimum(a, _LARGEST)),
            "held": lambda a: a,
        }
    return {
        "exp": _exp,
        "sign": lambda a: math.copysign(1, a) if a else 0.0,
        "power": math.pow,  # Python's own ** would turn a negative base complex
        "larger": lambda a, b: b if b > a or b != b else a,
        "magnitude": abs,
        "choose": lambda c, a, b: a if c > 0 else b,
        "log_size": lambda a: math.log(abs(a)) if a else NOTHING,
        "capped_exp": lambda a: math.exp(_LARGEST if a > _LARGEST else a),
        "held": lambda a: a,
    }


JAVASCRIPT = {
    "larger": "Math.max({0}, {1})",
    "magnitude": "Math.abs({0})",
    "choose": "({0} > 0 ? {1} : {2})",
    "log_size": f"Math.max(Math.log(Math.abs({{0}})), {NOTHING})",
    "capped_exp": f"Math.exp(Math.min({{0}}, {_LARGEST}))",
    "held": "({0})",
}
