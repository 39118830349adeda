"""The roots of a model's steady-state equations.

Each choice of which states are zero, positive or negative (a face) is searched in turn, by Newton's
method in the logarithms of their sizes. So a root at 1e-9 is found as well as one at 1.

A steep switch can hide a root from the method, so it also starts wherever an equation changes sign
between two points. With Min, Max or Abs, each smooth piece is searched, and a root counts if the
model agrees.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import product

import numpy as np

from musselbook._formulas import System, system_of
from musselbook._support.errors import InputError
from musselbook.analysis._imbalance import EITHER, Face, Imbalance, equations_of
from musselbook.analysis._limits import MAX_STATES, autonomous
from musselbook.analysis._rare import Array
from musselbook.model import Model

Root = tuple[Array, int]  # with the dimension of the set that it lies in

_STARTS = 192
_USUAL = 12  # the fixed starts are dense for logarithms up to this size
_ITERATIONS = 80
_SOLVED = 1e-13  # the imbalance left at a root
_RCOND = 1e-11  # a singular value below this share of the largest counts as zero
# Each signed state triples the faces. Past this many, they share one face and an asinh coordinate.
_MOST_SIGNED = 4
_REACH = 80  # the e-folds by which the method may move from a start
_HALVINGS, _ROUNDS = 36, 4  # of a segment, and searches between the roots found so far


def residual(model: Model, x: Array) -> Array:
    """Zero at an equilibrium of either kind of model."""
    return model.f(x) - (x if model.kind == "map" else 0)


def roots(model: Model) -> Iterator[tuple[Array, int]]:
    """Each equilibrium with the dimension of the set that it lies in; a continuum appears once."""
    system = autonomous(model, "equilibria")
    if len(system.x) > MAX_STATES:
        raise InputError(f"the search for equilibria handles at most {MAX_STATES} states")
    few = int((~system.populations).sum()) <= _MOST_SIGNED
    signs = [(0, 1) if plus else (0, 1, -1) if few else (EITHER,) for plus in system.populations]
    p, is_map = np.array([*model.values.values()]), model.kind == "map"
    searches = {piece: equations_of(piece, p, is_map, powers=few) for piece in system.pieces}
    # Without a sign, a state is measured linearly up to the size of its start.
    start = np.array([abs(value) or 1 for value in model.start.values()])
    # The model's own numbers hint at its units, which may lie beyond the fixed starts.
    sizes = np.log([abs(v) for v in (*p, *start) if v])
    scales = np.unique(sizes[abs(sizes) > _USUAL].round())
    found: list[Array] = []
    for choice in sorted(product(*signs), key=np.count_nonzero):
        face = Face(np.array(choice), start)
        here: list[Root] = []
        with np.errstate(all="ignore"):
            equations = {piece: search(face) for piece, (search, _) in searches.items()}
        for piece, imbalance in equations.items():
            for x, dimension in _on_face(imbalance, searches[piece][1], face, scales):
                known = (*found, *(root[0] for root in here))
                if any(_same(x, other, face, imbalance) for other in known):
                    continue
                if _balances(model, x):
                    here.append((x, dimension))
                    if dimension:
                        break
        if not system.is_smooth:
            here = _across_corners(model, face, equations, here)
        found += [x for x, _ in here]
        yield from here


def _same(x: Array, other: Array, face: Face, imbalance: Imbalance) -> bool:
    """Round-off spreads a multiple root, and one on the boundary can be approached from inside."""
    differs = abs(x - other) > 1e-6 * abs(other)
    if not differs.any() or other[abs(x - other) > 0.01 * abs(other)].any():
        return not differs.any()
    # Then the way to it is all roots, within round-off. Only a continuum goes on the other way too.
    with np.errstate(all="ignore"):
        moved = [face.encode(v) for v in (other + (x - other) / 4, np.where(differs, 1e80 * x, x))]
        nearer, further = abs(imbalance(np.array(moved))[0]).max(axis=1) < _SOLVED
    return bool(nearer and not further)


def _across_corners(model: Model, face: Face, equations: dict, found: list[Root]) -> list[Root]:
    """A piece's continuum may hold only between corners, where no start need have landed.

    The roots that other pieces give at its ends lead into it, and are replaced by one point of it.
    """
    system, p = system_of(model), [*model.values.values()]

    def along(piece: System, x: Array) -> list[Array]:
        """The model's roots next to x in that piece, one for each dimension."""
        if not (face.n and (imbalance := equations[piece])):
            return []
        sides = (face.decode(_neighbours(imbalance, face.encode(x), h))[0] for h in (1e-4, -1e-4))
        return max(([v for v in side.T if _balances(model, v)] for side in sides), key=len)

    result, continua = [], defaultdict(list)
    for x, _ in found:
        with np.errstate(all="ignore"):
            near = {piece: along(piece, x) for piece in system.pieces_at(x.tolist(), p, ties=True)}
        for piece in filter(near.get, near):
            continua[piece].append((x, near[piece]))
        result += [(x, 0)] * (not any(near.values()))
    for members in continua.values():
        middle, points = np.mean([x for x, _ in members], axis=0), members[0][1]
        is_inside = len(system.pieces_at(middle.tolist(), p, ties=True)) == 1
        result.append(
            (middle if is_inside and _balances(model, middle) else points[0], len(points))
        )
    return result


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


def _on_face(
    imbalance: Imbalance | None, has_powers: bool, face: Face, scales: Array
) -> Iterator[Root]:
    if not (n := face.n):
        yield np.zeros(len(face.signs)), 0
    if not (n and imbalance):
        return
    with np.errstate(all="ignore"):
        starts = _starts(n)
        if scales.size:  # about the model's start, and about mixtures of its scales
            mixed = np.random.default_rng(0).choice([0, *scales], starts.shape)
            moved = starts + face.encode(face.start), starts + mixed
            starts = np.vstack([starts, np.outer(scales, np.ones(n)), *moved])
        y = _distinct(_converge(imbalance, starts))
        if scales.size and len(y):  # a root shows the units of its neighbours
            y = _distinct(np.vstack([y, _converge(imbalance, _starts(n) + y[0])]))
        for _ in range(0 if has_powers else _ROUNDS):
            more = _converge(imbalance, _sign_changes(imbalance, y[:8], starts))
            if len(y) == len(y := _distinct(np.vstack([y, more]))) or len(y) > _STARTS // 2:
                break
    for root in y:
        with np.errstate(all="ignore"):
            x, dimension = face.decode(root[None])[0][:, 0], len(_neighbours(imbalance, root, 0.1))
        x[(face.signs == EITHER) & (abs(x) < 1e-12 * face.start)] = 0
        yield x, dimension


def _distinct(y: Array) -> Array:
    """The most even root comes first, so that a continuum is represented by a point well inside."""
    y, kept = y[np.argsort(np.ptp(y, axis=1) + 1e-3 * abs(y).max(axis=1))], [y[:0]]
    while len(y):
        kept.append(y[:1])
        y = y[abs(y - y[0]).max(axis=1) > 1e-6]
    return np.concatenate(kept)


def _sign_changes(imbalance: Imbalance, found: Array, starts: Array) -> Array:
    """Points where an equation is zero: between starts, and on rays from each root found."""
    n = starts.shape[1]
    rays = np.vstack([np.eye(n), -np.eye(n)])
    a, b = [starts[:-1]], [starts[1:]]
    for root in found:
        ends = np.vstack([found, starts[:24], *(root + k * rays for k in (3, 30, 300))])
        gaps = ends[abs(ends - root).max(axis=1) > 1e-3] - root
        hair = 1e-5 * gaps / abs(gaps).max(axis=1, keepdims=True)
        a, b = [*a, root + hair], [*b, root + gaps - hair]
    low, high = np.vstack(a), np.vstack(b)
    signs = np.sign(imbalance(low)[0])
    which, row = np.nonzero(signs * np.sign(imbalance(high)[0]) < 0)
    low, high, sign = low[which], high[which], signs[which, row]
    for _ in range(_HALVINGS if len(which) else 0):
        middle = (low + high) / 2
        same = (np.sign(imbalance(middle)[0][range(len(row)), row]) == sign)[:, None]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return low


@cache
def _starts(n: int) -> Array:
    """Logarithms of starting points: most near 1, some many decades away."""
    from scipy.stats import qmc  # slow to load

    unit = qmc.Halton(n, scramble=False).random(_STARTS + 1)[1:]
    return (2 * unit - 1) * np.resize([2.0, 5.0, 8.0, 12.0, 20.0], _STARTS)[:, None] - 1


def _converge(imbalance: Imbalance, y: Array) -> Array:
    done, start = [y[:0]], y
    for iteration in range(_ITERATIONS if len(y) else 0):
        value, slope = imbalance(y)
        if not (defined := np.isfinite(value.sum(axis=1) + slope.sum(axis=(1, 2)))).all():
            y, start, value, slope = y[defined], start[defined], value[defined], slope[defined]
        if not len(y):
            break
        step = (np.linalg.pinv(slope, rcond=_RCOND) @ value[..., None])[..., 0]
        size = abs(step).max(axis=1)
        # A limit that varies keeps Newton's method out of two-cycles.
        limit = (4.0, 2.5, 1.0)[iteration % 3]
        y = y - step * (limit / np.maximum(size, limit))[:, None]
        solved = (abs(value).max(axis=1) < _SOLVED) & (size < 1e-6)
        done.append(y[solved])
        going = ~solved & (size > 1e-15) & (abs(y - start).max(axis=1) < _REACH)
        y, start = y[going], start[going]
    return np.concatenate(done)


def _neighbours(imbalance: Imbalance, y: Array, step: float) -> Array:
    """A continuum, unlike a double root, has another root along each of its null directions."""
    if not np.isfinite(slope := imbalance(y[None])[1][0]).all():
        return y[None][:0]
    _, singular, directions = np.linalg.svd(slope)
    others = _converge(imbalance, y + step * directions[(singular > 1e-9).sum() :])
    return others[abs(others - y).max(axis=1) > abs(step) / 10]
