"""Read the TeX of a formula, so that what a page displays can be checked."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from musselbook._support.errors import InputError

_DECORATION = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|underbrace)(?![a-zA-Z])"
    r"|(?<=\})_\{\\text\{[^{}]*\}\}|\\[,;! ]|\^\*|\^\{\*\}|(?<=\^\{)\*"
)
_TOKEN = re.compile(r"\\(?:begin|end)\{[pb]matrix\}|\\\\|\\[a-zA-Z]+|@\d+@|\d+\.\d+|\S")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ENDS = ("", "+", "-", "&", r"\\", ")", "]", "}")
_FUNCTIONS = {r"\ln": sp.log, r"\log": sp.log, r"\exp": sp.exp, r"\sin": sp.sin, r"\cos": sp.cos}
_ACCENTS = (r"\bar", r"\hat", r"\tilde", r"\mathcal")


def read_tex(text: str, symbols: set[sp.Symbol], where: Mapping[str, Any]) -> Any:
    """The expression or matrix that ``text`` spells.

    Each key of ``where`` is TeX that stands for its value. Other names are matched with
    ``symbols``, ignoring stars.
    """
    keys = sorted(where, key=len, reverse=True)
    if keys:
        # Leave alone a key that is only part of a command, a subscript or a longer name.
        pattern = "|".join(re.escape(key) + r"(?!_)" + _word_end(key) for key in keys)
        skip = r"\\(?:begin|end|text)\{[^{}]*\}|\\[a-zA-Z]+|_\{[^{}]*\}|_\\?[a-zA-Z0-9]"
        text = re.sub(
            f"({pattern})|{skip}", lambda m: f"@{keys.index(m[1])}@" if m[1] else m[0], text
        )
    reader = _Reader(text, symbols, [where[key] for key in keys])
    value = reader.sum()
    reader.expect("")
    return value


def _word_end(key: str) -> str:
    return "(?![a-zA-Z])" if re.search(r"\\[a-zA-Z]+$", key) else ""


def _spelling(name: str) -> str:
    return re.sub(r"[\\{}_^\s]", "", name)


class _Reader:
    def __init__(self, text: str, symbols: set[sp.Symbol], values: list[Any]) -> None:
        plain = _DECORATION.sub(" ", re.sub(r"\\\\(\[\w+\])?", r"\\\\ ", text).replace(r"\\ ", "¶"))
        self.tokens = _TOKEN.findall(plain.replace("¶", r" \\ "))
        self.values = values
        self.known = {_spelling(write(s)): s for s in symbols for write in (sp.latex, str)}

    def peek(self) -> str:
        return self.tokens[0] if self.tokens else ""

    def take(self) -> str:
        return self.tokens.pop(0) if self.tokens else ""

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            raise InputError(f"expected {token or 'the end'}, not {found or 'the end'}")

    def sum(self) -> Any:
        total = None
        while total is None or self.peek() in ("+", "-"):
            sign = -1 if self.peek() in ("+", "-") and self.take() == "-" else 1
            term = sign * self.product()
            total = term if total is None else total + term
        return total

    def product(self) -> Any:
        value = self.power()
        while self.peek() not in _ENDS and not self.peek().startswith(r"\end"):
            if self.peek() in (r"\times", r"\cdot", "/") and self.take() == "/":
                value = value / self.power()
            else:
                value = value * self.power()
        return value

    def power(self) -> Any:
        base = self.atom()
        if self.peek() != "^":
            return base
        self.take()
        return base ** self.argument()

    def argument(self) -> Any:
        """What TeX takes for one: a group, or a single digit or letter."""
        return sp.Integer(self.take()) if self.peek().isdigit() else self.atom(bare=True)

    def atom(self, *, bare: bool = False) -> Any:
        token = self.take()
        if token in _CLOSING:
            value = self.sum()
            self.expect(_CLOSING[token])
            return value
        if token[:1].isdigit():
            while self.peek().isdigit():
                token += self.take()
            return sp.Rational(token)
        if token.startswith("@"):
            return self.values[int(token.strip("@"))]
        if token in (r"\frac", r"\dfrac", r"\tfrac"):
            return self.argument() / self.argument()
        if token == r"\sqrt":
            return sp.sqrt(self.argument())
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](self.atom())
        if token.startswith(r"\begin"):
            return self.matrix()
        if token.lstrip("\\").isalpha():
            return self.name(token, bare)
        raise InputError(f"cannot read {token or 'the end'} here")

    def matrix(self) -> sp.Matrix:
        rows = [[self.sum()]]
        while (token := self.take()) in ("&", r"\\"):
            rows += [[]] * (token != "&")
            rows[-1].append(self.sum())
        return sp.Matrix(rows)

    def script(self) -> str:
        text = self.take()
        while text.count("{") > text.count("}") and self.tokens:
            text += self.take()
        return text

    def name(self, name: str, bare: bool) -> Any:
        if name in _ACCENTS:
            name += self.script()
        scripts: dict[str, str] = {}
        while not bare and self.peek() in {"_", "^"} - set(scripts):
            mark = self.take()
            scripts[mark] = self.script()
        below, above = scripts.get("_", ""), scripts.get("^", "")
        # A superscript is part of the name if such a name exists, and otherwise a power.
        for whole in (name + below + above, name + above + below):
            if not above.isdigit() and _spelling(whole) in self.known:
                return self.known[_spelling(whole)]
        self.tokens[:0] = _TOKEN.findall(above and "^" + above)
        key = _spelling(name + below)
        constants = {"e": sp.E, "pi": sp.pi}
        return self.known.get(key, constants.get(key, sp.Symbol(key, positive=True)))
