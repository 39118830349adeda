"""The roots of a model's steady-state equations.

Each choice of which states are zero, positive or negative (a face) is searched in turn, by Newton's
method in the logarithms of their sizes. So a root at 1e-9 is found as well as one at 1.

Where the equations are ratios of sums of powers, each reads gain = loss. Then log(gain / loss) is
nearly piecewise linear, and the method converges from far away. Other equations are taken as they
are. With Min, Max or Abs, each smooth piece is searched, and a root counts if the model agrees.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import product

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from musselbook._formulas import System, gross
from musselbook._support.errors import InputError
from musselbook.analysis._limits import MAX_STATES, autonomous
from musselbook.analysis._rare import Array, stacked
from musselbook.model import Model

Powers = tuple[Array, Array]  # a sum of products of powers: a row of exponents for each coefficient
# The equations' values at each row of coordinates, and their derivatives.
Imbalance = Callable[[Array], tuple[Array, Array]]

_STARTS = 192
_USUAL = 12  # the fixed starts are dense for logarithms up to this size
_ITERATIONS = 80
_RCOND = 1e-11  # a singular value below this share of the largest counts as zero
# Each signed state triples the faces. Past this many, they share one face and an asinh coordinate.
_MOST_SIGNED = 4
_EITHER = 2


def residual(model: Model, x: Array) -> Array:
    """Zero at an equilibrium of either kind of model."""
    return model.f(x) - (x if model.kind == "map" else 0)


def roots(model: Model) -> Iterator[tuple[Array, int]]:
    """Each equilibrium with the dimension of the set that it lies in; a continuum appears once."""
    system = autonomous(model, "equilibria")
    if len(system.x) > MAX_STATES:
        raise InputError(f"the search for equilibria handles at most {MAX_STATES} states")
    few = int((~system.populations).sum()) <= _MOST_SIGNED
    signs = [(0, 1) if plus else (0, 1, -1) if few else (_EITHER,) for plus in system.populations]
    p, is_map = np.array([*model.values.values()]), model.kind == "map"
    searches = [_search(piece, p, is_map, powers=few) for piece in system.pieces]
    # The model's own numbers hint at its units, which may lie beyond the fixed starts.
    sizes = np.log([abs(v) for v in (*p, *model.start.values()) if v])
    scales = np.unique(sizes[abs(sizes) > _USUAL].round())
    found: list[Array] = []
    for face, search in product(sorted(product(*signs), key=np.count_nonzero), searches):
        for x, dimension in _on_face(search, np.array(face), scales):
            if not any(_same(x, other) for other in found) and _balances(model, x):
                found.append(x)
                yield x, dimension
                if dimension:
                    break


def _same(x: Array, other: Array) -> bool:
    # A root on the boundary can also be approached, never reached, from inside.
    slack = np.where(other == 0, 1e-13 * abs(other).max(), 1e-6 * abs(other))
    return bool(np.all(abs(x - other) <= slack))


def _balances(model: Model, x: Array) -> bool:
    """Test the model's own equations, since clearing denominators can add roots."""
    try:
        left = residual(model, x)
    except (ArithmeticError, ValueError):
        return False
    # What moving each state by 1% would do sets the scale, even at a double root.
    scale = np.zeros(len(x))
    for step in np.diag(0.01 * x):
        for moved in (x + step, x - step):  # one side may be outside the model's domain
            with suppress(ArithmeticError, ValueError):
                scale += abs(residual(model, moved) - left)
                break
    return bool(np.all(abs(left) <= 1e-6 * scale) and np.isfinite(left).all())


def _search(piece: System, p: Array, is_map: bool, *, powers: bool) -> Callable:
    """A function from a face to its ``Imbalance``, or to None if the face can hold no root."""
    if powers and (rows := _numerators(piece, is_map)):
        with np.errstate(all="ignore"):
            return partial(_gain_and_loss, [_collected(*row(p)) for row in rows])
    return partial(_as_written, piece, p, is_map)


def _on_face(
    search: Callable, face: NDArray[np.int_], scales: Array
) -> Iterator[tuple[Array, int]]:
    if not (n := np.count_nonzero(face)):
        yield np.zeros(len(face)), 0
        return
    with np.errstate(all="ignore"):
        if (imbalance := search(face)) is None:
            return
        y = _converge(imbalance, np.vstack([_starts(n), np.outer(scales, np.ones(n))]))
    # The most even root first, so that a continuum is represented by a point well inside it.
    y = y[np.argsort(np.ptp(y, axis=1) + 1e-3 * abs(y).max(axis=1))]
    while len(y):
        with np.errstate(all="ignore"):
            x, dimension = _decode(face, y[:1])[0][:, 0], _dimension(imbalance, y[0])
        yield np.where((face == _EITHER) & (abs(x) < 1e-12), 0, x), dimension
        y = y[abs(y - y[0]).max(axis=1) > 1e-6]


def _decode(face: NDArray[np.int_], y: Array) -> tuple[Array, Array]:
    """The states for each row of y, with states down, and the present ones' derivatives in y."""
    x, sign = np.zeros((len(face), len(y))), face[face != 0]
    x[face != 0] = np.where(sign == _EITHER, np.sinh(y), sign * np.exp(y)).T
    return x, np.where(sign == _EITHER, np.cosh(y), sign * np.exp(y))


@cache
def _starts(n: int) -> Array:
    """Logarithms of starting points: most near 1, some many decades away."""
    from scipy.stats import qmc  # slow to load

    unit = qmc.Halton(n, scramble=False).random(_STARTS + 1)[1:]
    return (2 * unit - 1) * np.resize([2.0, 5.0, 8.0, 12.0, 20.0], _STARTS)[:, None] - 1


def _converge(imbalance: Imbalance, y: Array) -> Array:
    done = [y[:0]]
    for iteration in range(_ITERATIONS):
        value, slope = imbalance(y)
        if not (defined := np.isfinite(value.sum(axis=1) + slope.sum(axis=(1, 2)))).all():
            y, value, slope = y[defined], value[defined], slope[defined]
        if not len(y):
            break
        step = _least_squares(slope, value[..., None])[..., 0]
        size = abs(step).max(axis=1)
        # A limit that varies keeps Newton's method out of two-cycles.
        limit = (4.0, 2.5, 1.0)[iteration % 3]
        y = y - step * (limit / np.maximum(size, limit))[:, None]
        solved = (abs(value).max(axis=1) < 1e-13) & (size < 1e-6)
        done.append(y[solved])
        y = y[~solved & (size > 1e-15) & (abs(y).max(axis=1) < 70)]
    return np.concatenate(done)


def _least_squares(A: Array, b: Array) -> Array:
    """The shortest of the best solutions of each A x = b. Most need no slow pseudo-inverse."""
    rows, n = A.any(axis=(0, 2)), A.shape[2]
    x, rest = np.empty((len(A), n, 1)), np.ones(len(A), dtype=bool)
    if not rows.any():
        return np.zeros_like(x)
    if rows.sum() > n:  # the same solutions, from square systems
        R = np.asarray(np.linalg.qr(np.concatenate([A, b], axis=2), mode="r"))
        A, b, rows = R[:, :n, :n], R[:, :n, n:], np.ones(n, dtype=bool)
    if rows.sum() == n:
        rest = ~(abs(np.linalg.det(square := A[:, rows])) > 0)
        square[rest] = np.eye(n)
        x = (inverse := np.linalg.inv(square)) @ b[:, rows]
        # The product of the two norms is at least the condition number.
        rest |= ~((square**2).sum(axis=(1, 2)) * (inverse**2).sum(axis=(1, 2)) < _RCOND**-2)
    if rest.any():
        x[rest] = np.linalg.pinv(A[rest], rcond=_RCOND) @ b[rest]
    return x


def _dimension(imbalance: Imbalance, y: Array) -> int:
    """A continuum, unlike a double root, has other roots along its null directions."""
    _, singular, directions = np.linalg.svd(imbalance(y[None])[1][0])
    null = directions[(singular > 1e-9).sum() :]
    if not len(null):
        return 0
    return int((abs(_converge(imbalance, y + 0.1 * null) - y).max(axis=1) > 0.01).sum())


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


def _gain_and_loss(rows: list[Powers], face: NDArray[np.int_]) -> Imbalance | None:
    sides = []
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


def _as_written(piece: System, p: Array, is_map: bool, face: NDArray[np.int_]) -> Imbalance:
    """An equation that vanishes with its own state is taken per head, to remove that root."""
    n, here = len(face), face != 0
    # Two probes tell the equations that hold all over the face from those that only level off.
    probes = _decode(face, np.cos(np.arange(2 * here.sum())).reshape(2, -1))[0]
    live = np.logical_or.reduce(stacked(piece.arrays.f(probes, p, 0.0), 2) != is_map * probes, 1)
    at_zero = np.diag(stacked(piece.arrays.f(probes[:, :1] * (1 - np.eye(n)), p, 0.0), n))
    own = np.flatnonzero((abs(face) == 1) & ~(abs(at_zero) > 0))

    def imbalance(y: Array) -> tuple[Array, Array]:
        x, by_y = _decode(face, y)
        value = (stacked(piece.arrays.f(x, p, 0.0), len(y)) - is_map * x).T
        J = stacked(piece.arrays.df(x, p, 0.0), len(y)).T.reshape(-1, n, n) - is_map * np.eye(n)
        slope = J[:, :, here] * by_y[:, None]
        slope[:, own, here.cumsum()[own] - 1] -= value[:, own]
        terms = stacked(_gross(piece, is_map)(x, p, 0.0), len(y)).T
        steepness = abs(slope).sum(axis=2)
        scale = np.where(steepness > 1e-12 * terms, terms + steepness, np.nan)
        return np.where(live, value / scale, 0), np.where(
            live[:, None], slope / scale[..., None], 0
        )

    return imbalance


@cache
def _gross(piece: System, is_map: bool) -> Callable[..., list]:
    return piece.compile([gross(row) for row in _steady(piece, is_map)], "arrays")
