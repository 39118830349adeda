"""Reading a formula into SymPy, and typesetting it as it was written."""

import ast
import math
import operator
import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from musselbook._support.errors import InputError

# Each function, with the numbers of arguments that it takes.
_ONE, _MANY = range(1, 2), range(2, 100)
FUNCTIONS: dict[str, tuple[Any, range]] = {
    "exp": (sp.exp, _ONE),
    "log": (sp.log, range(1, 3)),
    "sqrt": (sp.sqrt, _ONE),
    "sin": (sp.sin, _ONE),
    "cos": (sp.cos, _ONE),
    "tanh": (sp.tanh, _ONE),
    "Abs": (sp.Abs, _ONE),
    "Min": (sp.Min, _MANY),
    "Max": (sp.Max, _MANY),
}
_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.Mod: operator.mod,
    ast.FloorDiv: operator.floordiv,
}
_LOGIC = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.BitAnd, ast.BitOr, ast.Invert)
# A name, and the bracket after it if it is called.
_NAME = re.compile(r"(?<![\w.])([^\W\d]\w*)(\s*\()?")
_NUMBER = re.compile(r"(?<![\w.])[\d.]+[eE][-+]?(\d+)")


class TypesetSymbol(sp.Symbol):
    """A symbol that is typeset as the paper prints it, whatever its name is in code."""

    __slots__ = ("tex",)
    tex: str

    def __new__(cls, name: str, tex: str, **assumptions: bool) -> "TypesetSymbol":
        symbol = sp.Symbol.__xnew__(cls, name, **assumptions)
        symbol.tex = tex
        return symbol

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, bool]]:
        return (self.name, self.tex), self._assumptions_orig

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.tex)

    def _latex(self, printer: Any) -> str:
        return self.tex


def names_in(text: str) -> list[str]:
    """The names that a formula uses, other than the functions that it calls."""
    return [name for name, called in _NAME.findall(text) if not called]


def parse(
    text: str, known: Mapping[str, sp.Expr], *, evaluate: bool = True, conditions: bool = True
) -> sp.Expr:
    """Read a formula. Decimals become exact fractions unless it is only to be typeset.

    A known name wins over the constant ``pi``. With ``conditions`` it may also be an inequality.
    """
    names = {"pi": sp.pi, **known}
    try:
        source, scope = _with_placeholders(" ".join(text.split()).replace("^", "**"), names)
        _check(ast.parse(source, mode="eval").body, conditions)
        functions = {name: function for name, (function, _) in FUNCTIONS.items()}
        result = sp.sympify(source, functions | scope, rational=evaluate, evaluate=evaluate)
        if result.has(sp.zoo, sp.nan, sp.I) or any(_imaginary(p) for p in result.atoms(sp.Pow)):
            raise InputError("has no finite, real value")
        return result
    except InputError as error:
        fault = str(error)
    except SyntaxError as error:
        fault = f"cannot be read: {error.msg.partition('. ')[0]}"
    except (ArithmeticError, TypeError, ValueError) as error:
        fault = f"cannot be computed: {error}"
    except (MemoryError, RecursionError):
        fault = "is too long, or too deeply nested"
    raise InputError(
        f"the formula {text[:200]!r} {fault}. Allowed: numbers such as 1.5; + - * / ** and "
        f"brackets; the functions {', '.join(FUNCTIONS)}; and the names {', '.join(names)}"
    )


def _with_placeholders(text: str, names: Mapping[str, sp.Expr]) -> tuple[str, dict[str, sp.Expr]]:
    """Rename the names, so that none can be taken for something of SymPy's or of Python's."""
    scope: dict[str, sp.Expr] = {}

    def rename(match: re.Match[str]) -> str:
        name, called = match.groups()
        if called and name in FUNCTIONS:
            return match[0]
        if called:
            hint = f"; write {name} * (...) for a product" if name in names else ""
            raise InputError(f"calls {name!r}, which is not a function{hint}")
        if name not in names:
            raise InputError(f"uses {name!r}, which is not defined")
        scope[placeholder := f"_{len(scope)}"] = names[name]
        return placeholder

    if any(len(exponent.lstrip("0")) > 3 for exponent in _NUMBER.findall(text)):
        raise InputError("has a number beyond the range of floating point")
    return _NAME.sub(rename, text), scope


def _check(node: ast.expr, conditions: bool) -> float | None:
    """Refuse all but arithmetic. Numbers are tried as floats, as SymPy would hang on 9**9**9."""
    match node:
        case ast.Name():
            return None
        case ast.Constant(int() | float() as value):
            if not math.isfinite(value):
                raise InputError("has a number beyond the range of floating point")
            return float(value)
        case ast.UnaryOp(ast.UAdd() | ast.USub() as sign, inner):
            size = _check(inner, False)
            return size and (-size if isinstance(sign, ast.USub) else size)
        case ast.BinOp(left, operation, right) if type(operation) in _ARITHMETIC:
            a, b = _check(left, False), _check(right, False)
            return None if a is None or b is None else _ARITHMETIC[type(operation)](a, b)
        case ast.Call(ast.Name(name), arguments, []):
            if len(arguments) not in FUNCTIONS[name][1]:
                raise InputError(f"gives {name} the wrong number of arguments ({len(arguments)})")
            parts = arguments
        case ast.Compare(left, [operation], [right]) | ast.BinOp(left, operation, right) if (
            conditions and isinstance(operation, _LOGIC)
        ):
            parts = [left, right]
        case ast.UnaryOp(ast.Invert(), inner) if conditions:
            parts = [inner]
        case ast.Tuple():
            raise InputError("has a comma outside a function; a decimal is written with a point")
        case ast.Compare():
            raise InputError("has a comparison where a number is needed; switch with Min or Max")
        case _:
            raise InputError("has something other than arithmetic in it")
    for part in parts:
        _check(part, not isinstance(node, ast.Call | ast.Compare))
    return None


def _imaginary(power: sp.Pow) -> bool:
    return bool(power.is_number and power.is_real is False)


class _AsWritten(LatexPrinter):
    def _print_Mul(self, product: sp.Mul) -> str:
        if not product.is_Mul:  # a negative power is printed through here too
            return super()._print_Mul(product)
        # An unevaluated 1 / x is the product of 1 and x^-1.
        factors = [factor for factor in product.args if factor != 1] or [sp.S.One]
        first = factors[0]
        if first.is_Mul and first.args[0] == -1:  # -x / y, which would be (-1) x / y
            factors = [*first.args, *factors[1:]]
        if factors[0] == -1 and len(factors) > 1:
            rest = sp.Mul(*factors[1:], evaluate=False)
            return "- " + self.parenthesize(rest, PRECEDENCE["Add"])
        if len(factors) == 1:
            return self._print(factors[0])
        return super()._print_Mul(sp.Mul(*factors, evaluate=False))


def typeset(text: str, known: Mapping[str, sp.Expr]) -> str:
    """LaTeX for a formula, in the order written. Names of longer expressions stay names."""
    atoms = {k: v if isinstance(v, sp.Symbol) else sp.Symbol(k) for k, v in known.items()}
    return _AsWritten({"order": "none"}).doprint(parse(text, atoms, evaluate=False))
