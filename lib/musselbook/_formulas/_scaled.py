"""A model's equations for populations that are too small for a float.

Each population is written x = z exp(s), and each equation as a sum of terms c exp(k), where c is of
ordinary size and k is a sum of logarithms. So for A' = -p A M / (c + A), the rate of z is
-p z M / (c + A): the factor exp(s) cancels on paper, and nothing underflows however small A is.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property, reduce
from itertools import product

import sympy as sp

from musselbook._formulas._primitives import (
    NOTHING,
    capped_exp,
    choose,
    held,
    larger,
    log_size,
    magnitude,
)
from musselbook._formulas._rewrite import SMALLEST, TINY, derivative, gross, lowered, vanishes

# Below this, a product of five states could underflow.
FAINTEST = 1e-60
_ROUND_OFF = sp.Float(1e-14)
_ABYSS = -1e14
_ZERO = sp.S.Zero

Terms = dict[sp.Expr, sp.Expr]  # each k with its c


class Scaled:
    """The scaled equations. Their z are the model's own symbols, and ``s`` are new ones."""

    def __init__(
        self,
        x: Sequence[sp.Symbol],
        t: sp.Symbol,
        rhs: Sequence[sp.Expr],
        vanishing: Sequence[sp.Expr],
    ) -> None:
        self.z, self.s = x, tuple(sp.Dummy(real=True) for _ in x)
        self._moving, self._vanishing = {*x, t}, vanishing
        self._unit = dict(zip(x, self.s, strict=True))
        # Whether a plain formula loses its digits as a state vanishes, as 1 - exp(-x) does.
        self.cancels = False
        self._terms, self._rhs = cache(self._expand), rhs
        self._rows = [self._terms(f) for f in rhs]

    @cached_property
    def rates(self) -> list[sp.Expr]:
        """dz/dt, with every s held still."""
        return list(map(_total, self._rows, self.s))

    @cached_property
    def jacobian(self) -> list[sp.Expr]:
        """The derivatives of those rates in z, row by row."""
        return [derivative(rate, z) for rate in self.rates for z in self.z]

    @cached_property
    def supplies(self) -> list[sp.Expr]:
        """The logarithm of each state's supply, and then the derivative of each rate in its state.

        The supply is what does not vanish with the state. Its parts are added without their
        signs, since that sum sets its round-off. If they cancel exactly there is no supply.
        """
        supplies, slopes = [], []
        for z, s, f, row in zip(self.z, self.s, self._rhs, self._rows, strict=True):
            # A term with a power z^q vanishes with z, unless q is a parameter and is zero.
            parts = {k: choose(k.coeff(s), 1, 0) for k in row}
            rest = {k: c * (1 - parts[k]) for k, c in row.items() if parts[k] != 1}
            size = _largest({k: choose(magnitude(c), gross(c), 0) for k, c in rest.items()})
            supplies.append(choose(magnitude(_total(rest, size)), size, sp.Float(NOTHING)))
            slope = _total(self._terms(derivative(f, z), False))
            # An absent state has s = NOTHING, so that z = 1 gives the limit at zero.
            slopes.append(slope.xreplace({z: choose(magnitude(z), z, 1)}))
        return supplies + slopes

    @cached_property
    def images(self) -> list[sp.Expr]:
        """For a map, the next z and then the next s. A state of ordinary size has s = 0."""
        largest = (larger(_largest(row), NOTHING) for row in self._rows)
        units = [choose(magnitude(size) + math.log(FAINTEST), size, 0) for size in largest]
        sizes = map(_total, self._rows, units)
        # So deep, the round-off of s hides z, which would then drift until it overflowed.
        signs = (
            choose(_ABYSS - s, choose(z, 1, choose(-z, -1, z)), z)
            for z, s in zip(sizes, units, strict=True)
        )
        return [*signs, *units]

    def _expand(self, e: sp.Expr, cancel: bool = True) -> Terms:
        """``cancel`` looks for formulas that vanish with a population by cancellation."""
        if e in self._unit:
            return {self._unit[e]: e}
        if e.is_Atom or not e.free_symbols & self._moving:
            return {_ZERO: lowered(e)}
        if e.is_Mul:
            return reduce(_times, (self._factor(part, cancel) for part in e.args))
        if e.is_Pow:
            return self._power(e, cancel)
        if e.is_Add:
            if cancel and (split := self._cancelling_sum(e)):
                self.cancels = True
                return split
            return _plus(self._terms(part, cancel) for part in e.args)
        parts = [self._terms(part, cancel) if part != 0 else {} for part in e.args]
        if isinstance(e, sp.exp):
            return {_total(parts[0]): sp.S.One}
        if not any(_ZERO in part for part in parts):
            k = _unit_of(*parts)
            if isinstance(e, sp.Max | sp.Min | sp.Abs):
                return {k: _applied(e, [_total(part, k) for part in parts])}
            if isinstance(e, sp.log):
                return {_ZERO: sp.log(_total(parts[0], k)) + k}
        if cancel and (rare := self._vanishing_with(e)):
            self.cancels |= isinstance(e, sp.log)
            return self._proportional(e, rare)
        return {_ZERO: _applied(e, list(map(_total, parts)))}

    def _factor(self, e: sp.Expr, cancel: bool) -> Terms:
        """A factor such as 1 - L / K is of ordinary size, and need not be multiplied out."""
        terms = self._terms(e, cancel)
        whole = _ZERO in terms and terms[_ZERO].is_Number and not e.has(sp.exp)
        return {_ZERO: _total(terms)} if whole else terms

    def _power(self, e: sp.Pow, cancel: bool) -> Terms:
        if e.base.is_Add and e.exp.is_negative:
            # Clear the inner fraction of 1 / (1 + (K / x)^n), which has a value at x = 0.
            opened = sp.expand_power_base(e.base, force=True).replace(
                lambda p: p.is_Pow and p.base.is_Pow and p.base.base in self._unit,
                lambda p: p.base.base ** (p.base.exp * p.exp),
            )
            poles = {p for p in opened.atoms(sp.Pow) if p.base in self._unit and p.exp.is_negative}
            if len(poles) == 1 and any(poles <= set(sp.Mul.make_args(a)) for a in opened.args):
                factor = 1 / poles.pop()
                cleared = sp.Add(*(part * factor for part in opened.args))
                return _times(self._terms(factor**-e.exp), self._terms(cleared**e.exp, cancel))
        base, q = self._terms(e.base, cancel), _total(self._terms(e.exp, cancel))
        shares = e.exp.is_negative and vanishes(e.base, self._vanishing)
        ordinary = _ZERO in base and not shares and not e.base.has(sp.exp)
        k = _ZERO if ordinary else _unit_of(base)
        return {q * k: (_total(base, k) + (TINY if shares else 0)) ** q}

    def _cancelling_sum(self, e: sp.Add) -> Terms | None:
        """Split off a part such as h - h exp(-x), whose terms cancel when x is zero."""
        for x in self._states_in(e):
            zero = {x: _ZERO}
            lasting = [part for part in e.args if part.has(x) and part.xreplace(zero) != 0]
            left = sp.Add.make_args(sp.Add(*lasting).xreplace(zero))
            part = sp.Add(*lasting, *(p for p in e.args if not p.has(x) and -p in left))
            if lasting and part.xreplace(zero) == 0:
                return _plus([self._proportional(part, [x]), self._terms(e - part)])
        if (rare := self._vanishing_with(e)) and any(_ZERO in self._terms(part) for part in e.args):
            return self._proportional(e, rare)
        return None

    def _states_in(self, e: sp.Expr) -> list[sp.Symbol]:
        """Not those under % or //, which must keep every digit."""
        present = e.free_symbols.difference(*(a.free_symbols for a in e.atoms(sp.floor, sp.Mod)))
        return [x for x in self.z if x in present]

    def _vanishing_with(self, e: sp.Expr) -> list[sp.Symbol]:
        """One population that takes e to zero with it, or else all of them if together they do."""
        present = self._states_in(e)
        groups = [*([x] for x in present), *[present] * (len(present) > 1)]
        zeros = (group for group in groups if e.xreplace(dict.fromkeys(group, _ZERO)) == 0)
        return next(zeros, [])

    def _proportional(self, e: sp.Expr, rare: list[sp.Symbol]) -> Terms:
        """Write e, which is zero with the rare populations, as a slope times each of them.

        The slope is the derivative half-way from zero. Where that gives a value that differs from
        the formula's by more than the formula's own round-off, the formula is used.
        """

        def value(part: sp.Expr) -> sp.Expr:
            return _total(self._terms(part, False))

        halfway = {x: x / 2 + SMALLEST for x in rare}
        slopes = [value(derivative(e, x).xreplace(halfway)) for x in rare]
        direct = value(e)
        estimate = sp.Add(*(slope * value(x) for slope, x in zip(slopes, rare, strict=True)))
        differs = magnitude(estimate - direct) - _ROUND_OFF * gross(direct) - SMALLEST
        # The formula is shared out by the states' sizes, since signed ones can sum to zero.
        signs = [1 if x.is_nonnegative else choose(x, 1, -1) for x in rare]
        total = sp.Add(*(sign * value(x) for sign, x in zip(signs, rare, strict=True))) + SMALLEST
        parts = zip(rare, signs, slopes, strict=True)
        return {self._unit[x]: x * choose(differs, k * direct / total, m) for x, k, m in parts}


def _applied(function: sp.Function, values: list[sp.Expr]) -> sp.Expr:
    blanks = [sp.Dummy(real=True) for _ in values]
    return lowered(function.func(*blanks)).xreplace(dict(zip(blanks, values, strict=True)))


def _plus(parts: Iterable[Terms]) -> Terms:
    total: Terms = {}
    for part in parts:
        for k, c in part.items():
            total[k] = total.get(k, _ZERO) + c
    return {k: c for k, c in total.items() if c != 0}


def _times(a: Terms, b: Terms) -> Terms:
    return _plus({k + l: c * d} for (k, c), (l, d) in product(a.items(), b.items()))


def _total(terms: Terms, unit: sp.Expr = _ZERO) -> sp.Expr:
    """The sum of the terms, in units of exp(unit)."""
    return sp.Add(*(c * capped_exp(k - unit) for k, c in terms.items()))


def _largest(terms: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """The logarithm of the largest term."""
    sizes = [k + log_size(c) for k, c in terms.items()]
    return reduce(larger, sizes) if sizes else sp.Float(NOTHING)


def _unit_of(*parts: Terms) -> sp.Expr:
    """The logarithm of a unit in which the largest of these terms is of ordinary size."""
    logarithms = {k for part in parts for k in part}
    if len(logarithms) == 1:
        return logarithms.pop()
    return held(reduce(larger, (_largest(part) for part in parts if part)))
