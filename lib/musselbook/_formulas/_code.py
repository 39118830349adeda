"""From expressions to the code that computes them. A model's names never reach that code."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypeAlias

import sympy as sp
from sympy.printing.codeprinter import PrintMethodNotImplementedError
from sympy.printing.jscode import JavascriptCodePrinter
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import PythonCodePrinter

from musselbook._formulas._primitives import JAVASCRIPT, namespace
from musselbook._support.errors import InputError, require_known

Library = Literal["floats", "arrays", "casadi", "mpmath"]
Argument: TypeAlias = sp.Symbol | Sequence[sp.Symbol]


class _Renaming:
    """Otherwise a parameter called e or exp would shadow the library's own."""

    names: Mapping[sp.Symbol, sp.Symbol]

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self.names.get(symbol, symbol).name

    _print_Dummy = _print_Symbol

    def _print_Integer(self, number: sp.Integer) -> str:
        # NumPy has no logarithm, or other function, for a whole number beyond 64 bits.
        return str(number.p) if abs(number.p) < 2**53 else str(sp.Float(number, 17))


class _Floats(_Renaming, PythonCodePrinter):
    def _print_Float(self, number: sp.Float) -> str:
        return repr(float(number))

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if power.exp.is_Integer or abs(power.exp) == sp.S.Half:
            return super()._print_Pow(power, rational)
        return f"power({self._print(power.base)}, {self._print(power.exp)})"

    def _print_sign(self, sign: sp.sign) -> str:
        return f"sign({self._print(sign.args[0])})"


class _Arrays(_Renaming, NumPyPrinter):
    """Writes small powers as products, which NumPy computes several times sooner."""

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if not (power.exp.is_Integer and 0 < abs(power.exp) <= 4) or power.exp == 2:
            return super()._print_Pow(power, rational)
        base, n = self._print(power.base), abs(int(power.exp))
        product = {1: "({0})", 2: "({0})**2", 3: "(({0})**2*({0}))", 4: "(({0})**2)**2"}[n]
        return f"({'1/' * bool(power.exp < 0)}{product.format(base)})"


def python(arguments: Sequence[Argument], expressions: Any, library: Library) -> Callable[..., Any]:
    """A function of the arguments that returns a list of expressions, or a single one."""
    renamed: dict[sp.Symbol, sp.Symbol] = {}

    def rename(argument: Any) -> Any:
        if not isinstance(argument, sp.Symbol):
            return list(map(rename, argument))
        return renamed.setdefault(argument, sp.Symbol(f"_v{len(renamed)}"))

    signature = rename(arguments)
    calls = namespace(library)
    settings = {"fully_qualified_modules": False, "user_functions": {name: name for name in calls}}
    kind: Any = _Arrays if library == "arrays" else _Floats
    printer = kind({**settings, "allow_unknown_functions": True, "strict": False})
    printer.names = renamed
    shared = isinstance(expressions, list) and partial(sp.cse, symbols=sp.numbered_symbols("_c"))
    modules = [calls, "numpy" if library == "arrays" else "math"]
    return sp.lambdify(signature, expressions, modules, printer, cse=shared, docstring_limit=0)


class _JavaScript(JavascriptCodePrinter):
    def __init__(self, places: Mapping[Any, str]) -> None:
        super().__init__({"strict": True})
        self.places = places

    def _print(self, e: Any, **options: Any) -> str:
        if template := JAVASCRIPT.get(type(e).__name__):
            return template.format(*map(self._print, e.args))
        return super()._print(e, **options)

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        if symbol in self.places or symbol.name.startswith("$"):
            return self.places.get(symbol, symbol.name)
        require_known("name in a formula", symbol.name, (k for k in self.places if type(k) is str))
        return self.places[symbol.name]

    _print_Dummy = _print_Symbol

    def _print_Float(self, number: sp.Float) -> str:
        return repr(float(number))

    def _print_BooleanAtom(self, truth: sp.Basic) -> str:
        return str(truth).lower()

    _print_BooleanTrue = _print_BooleanFalse = _print_BooleanAtom

    def _print_NaN(self, _: sp.Expr) -> str:
        return "NaN"

    def _print_Pow(self, power: sp.Pow) -> str:
        if power.exp not in (2, 3, -1, -2, -3):
            return f"({super()._print_Pow(power)})"
        # Math.pow would be the slowest step of a right-hand side.
        product = "*".join([f"({self._print(power.base)})"] * abs(power.exp))
        return f"({product})" if power.exp > 0 else f"(1/({product}))"


def javascript(arguments: Mapping[str, Argument], expressions: Iterable[Any]) -> str:
    """A function (out, ...arguments) that writes the expressions into ``out``."""
    places: dict[Any, str] = {}
    for name, argument in arguments.items():
        one = isinstance(argument, sp.Symbol)
        symbols: Any = [argument] if one else argument
        for i, symbol in enumerate(symbols):
            key = symbol if isinstance(symbol, sp.Dummy) else symbol.name
            places[key] = name if one else f"{name}[{i}]"
    shared, results = sp.cse(list(map(sp.sympify, expressions)), sp.numbered_symbols("$"))
    targets = [f"const {name}" for name, _ in shared] + [f"out[{i}]" for i in range(len(results))]
    printer = _JavaScript(places)
    try:
        values = [" ".join(printer.doprint(e).split()) for e in (*dict(shared).values(), *results)]
    except PrintMethodNotImplementedError as error:
        missing = str(error).splitlines()[0].rpartition(": ")[2]
        raise InputError(f"an explorer cannot compute {missing} in JavaScript") from None
    lines = "".join(f"  {left} = {right};\n" for left, right in zip(targets, values, strict=True))
    return f"(out, {', '.join(arguments)}) => {{\n{lines}  return out;\n}}"
