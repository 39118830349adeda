"""The equilibria of a model, with their eigenvalues."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

import mpmath
import numpy as np
from numpy.typing import NDArray

from musselbook._formulas import System, system_of
from musselbook.analysis._imbalance import gross_rates
from musselbook.analysis._roots import Array, roots
from musselbook.model import Model

_DIGITS = 80


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A steady state. ``eigenvalues`` run from the least stable to the most.

    ``stable`` means that every eigenvalue decays. It is False if one is neutral, or is so nearly
    neutral that round-off could explain its sign. ``dimension`` is 0 for an isolated state;
    otherwise ``state`` is one point of a continuum of that dimension.

    Where a share of two populations is 0/0, the eigenvalues describe a small invasion by both
    together; one alone, or another mixture, may fare differently. Exactly on a corner of Min, Max
    or Abs, they are those of the least stable side.
    Where a rate has an infinite slope, as sqrt(x) has at zero, an eigenvalue may be infinite.
    """

    state: dict[str, float]
    eigenvalues: NDArray[np.complex128]
    stable: bool
    dimension: int = 0
    _signed: tuple[str, ...] = field(default=(), repr=False)

    @property
    def interior(self) -> bool:
        """Whether every population is present."""
        return all(value > 0 or name in self._signed for name, value in self.state.items())


def equilibria(model: Model) -> list[Equilibrium]:
    """The equilibria (fixed points, for a map), those with fewest populations first.

    A state is negative only if its ``low`` is. The search is Newton's method from many fixed starts
    for each choice of the states' signs. It is thorough, but no proof that nothing else exists.
    It is most reliable for ratios of sums of powers, Hill functions included, with at most four
    states that may change sign.
    """
    found = sorted(roots(model), key=lambda root: (np.count_nonzero(root[0]), *root[0]))
    return [_classify(model, x, dimension) for x, dimension in found]


def eigenvalues_of(jacobian: Array, digits: int = 0) -> NDArray[np.complex128]:
    """The eigenvalues of a matrix that may have infinite entries.

    With ``digits``, a small one is accurate even beside one that is many decades larger.
    """
    if np.isfinite(jacobian).all():
        z = np.linalg.eigvals(jacobian).astype(complex)
        if digits and len(z) > 1:
            (precise := mpmath.mp.clone()).dps = digits
            z = np.array(precise.eig(precise.matrix(jacobian.tolist()), right=False), dtype=complex)
            z.imag[abs(z.imag) < 1e-30 * abs(z.real)] = 0
        return z
    z = np.linalg.eigvals(np.nan_to_num(jacobian, posinf=1e100, neginf=-1e100)).astype(complex)
    return np.where(abs(z.real) > 1e40, np.copysign(np.inf, z.real), z)


def _classify(model: Model, x: Array, dimension: int) -> Equilibrium:
    system, p = system_of(model), list(model.values.values())
    state = dict(zip(model.start, x.tolist(), strict=True))
    at = (_approach(model, x) if system.is_zero_over_zero(state) else x).tolist()
    sides = []
    for piece in system.pieces_at(at, p, ties=True):  # on a corner, the least stable side counts
        z = eigenvalues_of(J := piece.jacobian_at(at, p))
        # Floating point finds every eigenvalue only to within the round-off of the largest.
        digits = _DIGITS if abs(_growth(model, z).max()) < 1e-11 * abs(z).max() else 0
        z = eigenvalues_of(J, digits) if digits else z
        growth = _growth(model, z)
        stable = not dimension and _surely_stable(model, piece, at, p, digits)
        sides.append((not stable, growth.max(), z[np.lexsort((-z.imag, -growth))]))
    unstable, _, z = max(sides, key=lambda side: side[:2])
    signed = tuple(s.name for s in model.states if s.low < 0)
    return Equilibrium(state, z, not unstable, dimension, signed)


def _growth(model: Model, z: NDArray[np.complex128]) -> Array:
    return np.hypot(z.real, z.imag) - 1 if model.kind == "map" else z.real


def _surely_stable(
    model: Model, piece: System, x: list[float], p: list[float], digits: int
) -> bool:
    """Whether every eigenvalue decays, and by more than round-off could explain.

    Each state is moved by its own error, and each parameter and each of the Jacobian's entries by
    its last digits. That does not depend on the states' units, as a threshold would.
    """
    n = len(x)
    errors = np.diag([*_errors(model, piece, np.array(x), p), *[1e-12] * len(p)])
    rounding = np.random.default_rng(0).uniform(-1e-14, 1e-14, (len(errors), n, n))
    for (error, rounded), sign in product([(0, 0), *zip(errors, rounding, strict=True)], (1, -1)):
        values = (np.array(x + p) * (1 + sign * error)).tolist()
        with suppress(ArithmeticError, ValueError):  # a move may leave the model's domain
            J = piece.jacobian_at(values[:n], values[n:]) * (1 + sign * rounded)
            z = eigenvalues_of(J, digits)
            if not (_growth(model, z) < -1e-12 * np.where(np.isfinite(z), abs(z), 0)).all():
                return False
    return True


def _errors(model: Model, piece: System, x: Array, p: list[float]) -> Array:
    """The share of each state that round-off leaves in doubt. It is largest at a double root."""
    errors, here, is_map = np.full(len(x), 1e-6), x != 0, model.kind == "map"
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        J = (piece.jacobian_at(x.tolist(), p) - is_map * np.eye(len(x)))[np.ix_(here, here)]
        sizes = np.array(gross_rates(piece, is_map)(x, p, 0.0), dtype=float)[here]
        errors[here] = np.fmin(1e-12 * abs(np.linalg.inv(J)) @ sizes / abs(x[here]), 1e-6)
    return errors


def _approach(model: Model, x: Array) -> Array:
    """A point next to x, in the direction that a small mixed invasion settles into.

    Where a share such as M_s / (M_s + M_m) is 0/0 the Jacobian depends on the direction of
    approach. This direction is the one whose leading eigenvalue is the invasion's growth rate.
    """
    absent, size = x == 0, 1e-40
    v = absent / absent.sum()
    J = model.df(x + size * v)
    h = 0.5 / float(np.sqrt(abs(J * J.T)).max() or 1)  # entries are paired so that units cancel
    # In plain floats, which are many times quicker over so few states.
    f, p, is_map = system_of(model).floats.f, [*model.values.values()], model.kind == "map"
    at, gone, shares = x.tolist(), np.flatnonzero(absent).tolist(), v[absent].tolist()
    for _ in range(20_000):
        for i, share in zip(gone, shares, strict=True):
            at[i] = size * share
        rates, old = f(at, p, 0.0), shares
        moves = (h * (rates[i] - is_map * at[i]) / size for i in gone)
        grown = [max(share + move, 1e-30) for share, move in zip(old, moves, strict=True)]
        total = sum(grown)
        if math.dist(old, shares := [share / total for share in grown]) < 1e-13:
            break
    return np.array(at)
