"""A model's expressions, and the functions that the analyses ask for."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property, reduce
from itertools import product
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import NDArray

from musselbook._formulas._code import Argument, Library, javascript, python
from musselbook._formulas._parse import parse
from musselbook._formulas._primitives import larger, magnitude
from musselbook._formulas._rewrite import (
    derivative,
    gross,
    lowered,
    with_safe_logarithms,
    with_safe_shares,
)
from musselbook._formulas._scaled import FAINTEST, Scaled
from musselbook._support.errors import InputError

MAX_PIECES = 256
Array = NDArray[np.float64]


def system_of(model: Any) -> "System":
    """The system of a ``Model``. It holds no values, so all the model's variants share it."""
    return _read(
        tuple(s.symbol for s in model.states),
        tuple(p.symbol for p in model.parameters),
        tuple((name, str(text)) for name, text in model.terms.items()),
        tuple(str(model.equations[s.name]) for s in model.states),
        tuple(model.vanishing),
    )


@cache
def _read(
    x: tuple[sp.Symbol, ...],
    p: tuple[sp.Symbol, ...],
    terms: tuple[tuple[str, str], ...],
    equations: tuple[str, ...],
    vanishing: tuple[str, ...],
) -> "System":
    names: dict[str, sp.Expr] = {s.name: s for s in (*x, *p)}
    # A model's own t or pi keeps its meaning, even a term that is defined further down.
    taken = {*names, *dict(terms)}
    t = sp.Dummy("the time", nonnegative=True) if "t" in taken else sp.Symbol("t", nonnegative=True)
    time = {} if "t" in taken else {"t": t}

    def read(text: str) -> sp.Expr:
        return parse(text, names | time, conditions=False)

    for name, text in terms:
        names[name] = read(text)
    # Only the factors of a denominator that hold a state can vanish with the populations.
    factors = (part.as_base_exp()[0] for text in vanishing for part in sp.Mul.make_args(read(text)))
    sums = [total for total in factors if total.has(*x)]
    return System(x, p, t, list(map(read, equations)), sums, names | time)


class System:
    """States ``x``, parameters ``p``, time ``t``, and the right-hand side in them.

    ``names`` has all that a formula may use. ``vanishing`` has the denominators that can be zero.
    """

    def __init__(
        self,
        x: tuple[sp.Symbol, ...],
        p: tuple[sp.Symbol, ...],
        t: sp.Symbol,
        rhs: Sequence[sp.Expr],
        vanishing: Sequence[sp.Expr],
        names: Mapping[str, sp.Expr],
    ) -> None:
        self.x, self.p, self.t, self.vanishing, self.names = x, p, t, vanishing, names
        self.rhs = sp.ImmutableMatrix(rhs)
        self.floats, self.arrays = Functions(self, "floats"), Functions(self, "arrays")
        self._unbounded = Functions(self, "mpmath")
        self._pieces: dict[tuple[int, ...], System] = {}

    def with_integral(self, integrand: sp.Expr) -> "System":
        """The system with one more state, which may change sign and grows at this rate."""
        x = (*self.x, sp.Dummy("J", real=True))
        return System(x, self.p, self.t, [*self.rhs, integrand], self.vanishing, self.names)

    @cached_property
    def jacobian(self) -> sp.Matrix:
        return sp.ImmutableMatrix([[derivative(f, x) for x in self.x] for f in self.rhs])

    @cached_property
    def uses_time(self) -> bool:
        return self.rhs.has(self.t)

    @cached_property
    def _clocks(self) -> dict[sp.Symbol, sp.Expr]:
        """The time, and any state that only counts it, each with its rate."""
        pairs = zip(self.x, self.rhs, strict=True)
        return {self.t: sp.S.One} | {x: f for x, f in pairs if f != 0 and not f.has(*self.x)}

    @cached_property
    def is_forced(self) -> bool:
        """Whether the rates follow the time, or a state that only counts it."""
        return self.rhs.has(*self._clocks)

    @cached_property
    def may_switch(self) -> bool:
        """False only for ratios of polynomials in the states and in steady seasons."""
        waves = (w for w in self.rhs.atoms(sp.sin, sp.cos) if not w.has(*self.x))
        steady = (w for w in waves if (phase := w.args[0].as_poly(self.t)) and phase.is_linear)
        rhs = self.rhs.xreplace({w: sp.Dummy() for w in steady})
        free = [*self.x, *rhs.atoms(sp.Dummy)]
        return rhs.has(*self._clocks) or not all(f.is_rational_function(*free) for f in rhs)

    @cached_property
    def frequency(self) -> sp.Expr:
        """Cycles in unit time of the quickest sin, cos, % or // that a clock drives, or else zero.

        Here any state is a clock whose rate does not hold that state.
        """
        pairs = zip(self.x, self.rhs, strict=True)
        clocks = {self.t: sp.S.One} | {x: f for x, f in pairs if not f.has(x)}

        def is_switch(e: sp.Expr) -> bool:
            """Min(1, t // 5) jumps once, however short its stairs are."""
            if not isinstance(e, sp.Min | sp.Max) or len(stairs := e.atoms(sp.floor)) != 1:
                return False
            rest = e.xreplace({stairs.pop(): sp.Dummy()})
            return not (e.has(sp.sin, sp.cos, sp.Mod) or rest.has(*clocks))

        rhs = self.rhs.replace(is_switch, lambda _: sp.S.One)
        phases = [wave.args[0] / (2 * sp.pi) for wave in rhs.atoms(sp.sin, sp.cos)]
        phases += [saw.args[0] / saw.args[1] for saw in rhs.atoms(sp.Mod)]
        phases += [stairs.args[0] for stairs in rhs.atoms(sp.floor)]
        rates = {sp.Add(*(derivative(a, x) * f for x, f in clocks.items())) for a in phases} - {0}
        return reduce(larger, map(magnitude, sp.ordered(rates))) if rates else sp.S.Zero

    @cached_property
    def populations(self) -> NDArray[np.bool_]:
        """Which states cannot be negative, as a column."""
        return np.array([[bool(x.is_nonnegative)] for x in self.x])

    @cached_property
    def scalable(self) -> NDArray[np.bool_]:
        """The populations, and any other state that cannot cross zero because it stops there."""
        pairs = zip(self.x, self.rhs, strict=True)
        return np.array([[bool(x.is_nonnegative or f.subs(x, 0) == 0)] for x, f in pairs])

    @cached_property
    def faintest(self) -> float:
        """The smallest state at which the plain equations surely keep their digits."""
        return math.inf if self.scaled.cancels else FAINTEST

    @cached_property
    def scaled(self) -> Scaled:
        return Scaled(self.x, self.t, list(self.rhs), self.vanishing)

    @cache  # noqa: B019, as systems are never freed
    def staying_absent(self, absent: frozenset[int]) -> frozenset[int]:
        """Those of some states at zero that stay there, whatever the other states and values."""
        zeros = {self.x[i]: sp.S.Zero for i in absent}
        for i in sorted(absent):
            if self.rhs[i].xreplace(zeros) != 0:
                del zeros[self.x[i]]
        left = frozenset(i for i in absent if self.x[i] in zeros)
        return left if left == absent else self.staying_absent(left)

    def compile(
        self,
        expressions: Any,
        library: Library,
        arguments: Sequence[Argument] | None = None,
        *,
        analytic: bool = False,
    ) -> Callable[..., Any]:
        """A function of (x, p, t), or of other ``arguments``, for a list or for one expression.

        An ``analytic`` function may be given complex states, if its expressions are smooth.
        """
        if isinstance(expressions, list):
            body = [self._computable(e, analytic) for e in expressions]
        else:
            body = self._computable(expressions, analytic)
        return python((self.x, self.p, self.t) if arguments is None else arguments, body, library)

    def javascript(self, expressions: Iterable[Any]) -> str:
        """A JavaScript function (out, x, p, t)."""
        arguments = {"x": self.x, "p": self.p, "t": self.t}
        return javascript(arguments, (self._computable(e, False) for e in expressions))

    def scaled_javascript(self, expressions: Iterable[sp.Expr]) -> str:
        """A JavaScript function (out, z, s, p, t), for expressions of ``scaled``."""
        arguments = {"z": self.x, "s": self.scaled.s, "p": self.p, "t": self.t}
        return javascript(arguments, map(self._logarithms, expressions))

    def _computable(self, expression: Any, analytic: bool) -> Any:
        expression = self._logarithms(sp.sympify(expression))
        return lowered(with_safe_shares(expression, self.vanishing, analytic=analytic))

    def _logarithms(self, expression: Any) -> Any:
        return with_safe_logarithms(expression, [x for x in self.x if x.is_nonnegative])

    def jacobian_at(self, x: Sequence[float], p: Sequence[float], t: float = 0.0) -> Array:
        """df/dx. Where a zero state has none, as with sqrt(x), the limit, which may be infinite."""
        n = len(x)
        try:
            return np.array(self.floats.df(x, p, t), dtype=float).reshape(n, n)
        except (ArithmeticError, ValueError):
            if all(x):
                raise
        # Small enough for x^0.001 to vanish, which takes numbers with no smallest size.
        near, nearer = (
            self._unbounded.df([mpmath.mpf(v) or mpmath.exp(-depth) for v in x], p, t)
            for depth in (10**6, 10**7)
        )
        limits = (
            b * math.inf if abs(b) > 2 * abs(a) else b for a, b in zip(near, nearer, strict=True)
        )
        return np.array(list(limits), dtype=float).reshape(n, n)

    def is_zero_over_zero(self, state: Mapping[str, float]) -> bool:
        """Whether every state of some vanishing sum is zero, so that there is no Jacobian."""
        members = (total.free_symbols & set(self.x) for total in self.vanishing)
        return any(not any(state[x.name] for x in part) for part in members)

    # Min, Max and Abs divide the states into regions. In each the equations are smooth: a piece.

    @cached_property
    def _corners(self) -> dict[sp.Expr, tuple[sp.Expr, ...]]:
        """Each Min, Max and Abs, with the values that it chooses from."""
        found = sp.ordered(self.rhs.atoms(sp.Min, sp.Max, sp.Abs))
        return {c: (c.args[0], -c.args[0]) if isinstance(c, sp.Abs) else c.args for c in found}

    @property
    def is_smooth(self) -> bool:
        return not self._corners

    @cached_property
    def _scores(self) -> Callable[..., list[float]]:
        """Each value, with the sign that makes the largest win, and then its size."""
        rows = self._corners.items()
        pairs = ((-v if c.func is sp.Min else v, gross(v)) for c, values in rows for v in values)
        return self.compile([entry for pair in pairs for entry in pair], "floats")

    def pieces_at(self, x: Sequence[float], p: Sequence[float], *, ties: bool) -> list["System"]:
        """The piece that holds at x. With ``ties``, all that meet there to within round-off."""
        if self.is_smooth:
            return [self]
        scores, best = iter(self._scores(x, p, 0.0)), []
        for values in self._corners.values():
            row = [(next(scores), next(scores)) for _ in values]
            top, size = max(row)
            best.append(
                [i for i, v in enumerate(row) if top - v[0] <= 1e-10 * ties * (size + v[1])]
            )
        return [self._piece(choices) for choices in product(*best)][: None if ties else 1]

    @cached_property
    def pieces(self) -> list["System"]:
        """Every piece. Each agrees with the model only in its own region, which may be empty."""
        counts = [len(values) for values in self._corners.values()]
        if math.prod(counts) > MAX_PIECES:
            raise InputError(
                f"Min, Max and Abs divide these equations into {math.prod(counts):,} pieces, "
                f"and equilibria are sought in at most {MAX_PIECES}"
            )
        return [self._piece(choices) for choices in product(*map(range, counts))]

    def _piece(self, choices: tuple[int, ...]) -> "System":
        if not choices:
            return self
        if choices not in self._pieces:
            chosen = {c: vs[i] for (c, vs), i in zip(self._corners.items(), choices, strict=True)}
            parts = sp.Tuple(self.rhs, sp.Tuple(*self.vanishing))
            for _ in chosen:  # corners may lie inside one another
                parts = parts.xreplace(chosen)
            self._pieces[choices] = System(self.x, self.p, self.t, parts[0], parts[1], self.names)
        return self._pieces[choices]


class Functions:
    """A system's functions of (x, p, t) in one library. Each is compiled when first used."""

    def __init__(self, system: System, library: Library) -> None:
        self._system, self._library = system, library

    @cached_property
    def f(self) -> Callable[..., list]:
        return self._system.compile(list(self._system.rhs), self._library)

    @cached_property
    def df(self) -> Callable[..., list]:
        return self._system.compile(list(self._system.jacobian), self._library)

    @cached_property
    def frequency(self) -> Callable[..., Any]:
        return self._system.compile(self._system.frequency, self._library)

    @cache  # noqa: B019, as systems are never freed
    def scaled(self, name: str) -> Callable[..., list]:
        """The list of that name in ``Scaled``, such as "rates", as a function of (z, s, p, t)."""
        system = self._system
        expressions = list(map(system._logarithms, getattr(system.scaled, name)))
        return python((system.x, system.scaled.s, system.p, system.t), expressions, self._library)
