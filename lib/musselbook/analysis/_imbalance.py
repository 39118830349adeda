"""A model's steady-state equations on one face, in the form that suits Newton's method.

Where the equations are ratios of sums of powers, each reads gain = loss. Then log(gain / loss) is
nearly piecewise linear, and the method converges from far away. Others are taken as they are.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from musselbook._formulas import System, gross
from musselbook.analysis._rare import Array, stacked

Powers = tuple[Array, Array]  # a sum of products of powers: a row of exponents for each coefficient
# The equations' values at each row of coordinates, and their derivatives.
Imbalance = Callable[[Array], tuple[Array, Array]]

EITHER = 2


@dataclass(frozen=True)
class Face:
    """Each state's sign, or EITHER. The coordinates y are those of the states that are present."""

    signs: NDArray[np.int_]
    start: Array

    @property
    def n(self) -> int:
        return int(np.count_nonzero(self.signs))

    def decode(self, y: Array) -> tuple[Array, Array]:
        """The states for each row of y, with states down, and the present ones' derivatives."""
        x, here = np.zeros((len(self.signs), len(y))), self.signs != 0
        sign, unit = self.signs[here], self.start[here]
        x[here] = np.where(sign == EITHER, unit * np.sinh(y), sign * np.exp(y)).T
        return x, np.where(sign == EITHER, unit * np.cosh(y), sign * np.exp(y))

    def encode(self, x: Array) -> Array:
        y = np.where(self.signs == EITHER, np.arcsinh(x / self.start), np.log(abs(x)))
        return y[self.signs != 0]


def equations_of(piece: System, p: Array, is_map: bool, *, powers: bool) -> tuple[Callable, bool]:
    """A function from a face to its ``Imbalance``, or to None if the face can hold no root.

    With it comes whether the equations were read as gain = loss.
    """
    if powers and (rows := _numerators(piece, is_map)):
        with np.errstate(all="ignore"):
            return partial(_gain_and_loss, [_collected(*row(p)) for row in rows]), True
    return partial(_as_written, piece, p, is_map), False


def _steady(piece: System, is_map: bool) -> list[sp.Expr]:
    return [f - x if is_map else f for f, x in zip(piece.rhs, piece.x, strict=True)]


@cache
def _numerators(piece: System, is_map: bool) -> list[Callable[[Array], tuple]] | None:
    """For each equation, a function from the parameters to its numerator's ``Powers``.

    None if some equation is not a ratio of sums of powers of the states.
    """
    # What holds no state is one number, however long its formula, and x^q is one more variable.
    constants: dict[sp.Expr, sp.Dummy] = {}
    variables = {(x, sp.S.One): x for x in piece.x}

    def fold(e: sp.Expr) -> sp.Expr:
        if e.is_Atom:
            return e
        if not e.has(*piece.x):
            return constants.setdefault(e, sp.Dummy())
        if e.is_Pow and not (e.exp.is_Integer or e.exp.has(*piece.x)):
            factor, rest = e.base.as_independent(*piece.x, as_Add=False)
            pairs = [part.as_base_exp() for part in sp.Mul.make_args(rest)]
            if factor.is_positive and all(x in piece.x and k.is_Number for x, k in pairs):
                powers = (variables.setdefault((x, k * e.exp), sp.Dummy()) for x, k in pairs)
                return fold(factor**e.exp) * sp.Mul(*powers)
        return e.func(*map(fold, e.args))

    rows = list(map(fold, _steady(piece, is_map)))
    if not all(row.is_rational_function(*variables.values()) for row in rows):
        return None
    unfold = {dummy: e for e, dummy in constants.items()}
    exponents = sp.Matrix([[q * int(x == state) for state in piece.x] for x, q in variables])
    result: list[Callable[[Array], tuple]] = []
    for row in rows:
        numerator = sp.Poly(sp.numer(sp.together(row)), *variables.values())
        entries = [*(c.xreplace(unfold) for c in numerator.coeffs()), *exponents]
        numbers = piece.compile(entries, "arrays", [piece.p])
        result.append(partial(_powers, numbers, np.array(numerator.monoms(), dtype=float)))
    return result


def _powers(numbers: Callable[[Array], list], monomials: Array, p: Array) -> Powers:
    coefficients, exponents = np.split(np.array(numbers(p), dtype=float), [len(monomials)])
    return monomials @ exponents.reshape(monomials.shape[1], -1), coefficients


def _collected(exponents: Array, coefficients: Array) -> Powers:
    """Add up like terms, as x^q and x^2 are when q = 2, and clear any negative power."""
    exponents, which = np.unique(exponents.round(12), axis=0, return_inverse=True)
    sums = np.bincount(which.ravel(), coefficients).astype(float)
    return exponents - np.minimum(exponents.min(axis=0), 0), sums


def _gain_and_loss(rows: list[Powers], on: Face) -> Imbalance | None:
    sides, face = [], on.signs
    for exponents, coefficients in rows:
        alive = (coefficients != 0) & ~exponents[:, face == 0].any(axis=1)
        signed = coefficients[alive] * ((-1.0) ** exponents[alive][:, face < 0]).prod(axis=1)
        if alive.any():
            if not signed.min() < 0 < signed.max():
                return None  # all gain, all loss, or a fractional power of a negative state
            present = exponents[alive][:, face != 0]
            sides += [
                (present[side], np.log(abs(signed[side]))[:, None])
                for side in (signed > 0, signed < 0)
            ]

    def imbalance(y: Array) -> tuple[Array, Array]:
        # The points lie across, where NumPy's sums are quickest.
        values, slopes = np.zeros((2 * len(rows), len(y))), np.zeros((2 * len(rows), *y.T.shape))
        for i, (exponents, sizes) in enumerate(sides):
            logs = exponents @ y.T + sizes
            weights = np.exp(logs - (top := logs.max(axis=0)))
            total = weights.sum(axis=0)
            values[i], slopes[i] = top + np.log(total), exponents.T @ (weights / total)
        return (values[::2] - values[1::2]).T, (slopes[::2] - slopes[1::2]).transpose(2, 0, 1)

    return imbalance


def _as_written(piece: System, p: Array, is_map: bool, on: Face) -> Imbalance:
    """An equation that vanishes with its own state is taken per head, to remove that root."""
    face = on.signs
    n, here = len(face), face != 0
    # Two probes tell the equations that hold all over the face from those that only level off.
    near = np.cos(np.arange(2 * on.n)).reshape(2, -1)
    probes = on.decode(np.vstack([near, near + on.encode(on.start)]))[0]
    live = np.logical_or.reduce(
        stacked(piece.arrays.f(probes, p, 0.0), probes) != is_map * probes, 1
    )
    edges = probes[:, :1] * (1 - np.eye(n))
    at_zero = np.diag(stacked(piece.arrays.f(edges, p, 0.0), edges))
    own = np.flatnonzero((abs(face) == 1) & ~(abs(at_zero) > 0))

    def imbalance(y: Array) -> tuple[Array, Array]:
        x, by_y = on.decode(y)
        value = (stacked(piece.arrays.f(x, p, 0.0), x) - is_map * x).T
        J = stacked(piece.arrays.df(x, p, 0.0), x).T.reshape(-1, n, n) - is_map * np.eye(n)
        slope = J[:, :, here] * by_y[:, None]
        slope[:, own, here.cumsum()[own] - 1] -= value[:, own]
        terms = stacked(gross_rates(piece, is_map)(x, p, 0.0), x).T
        steepness = abs(slope).sum(axis=2)
        # Where an equation has levelled off it keeps its sign, and has no slope to follow.
        scale, level = terms + steepness, ~(steepness > 1e-12 * terms)
        slope = np.where(level[..., None], np.nan, slope / scale[..., None])
        return np.where(live, value / scale, 0), np.where(live[:, None], slope, 0)

    return imbalance


@cache
def gross_rates(piece: System, is_map: bool) -> Callable[..., list]:
    return piece.compile([gross(row) for row in _steady(piece, is_map)], "arrays")
