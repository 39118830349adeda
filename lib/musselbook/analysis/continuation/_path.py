"""Pseudo-arclength continuation of the curve F(u) = 0, where u has one more entry than F.

The predictor goes a short way along the tangent. The corrector, Newton's method, returns to the
curve at right angles to that tangent. No entry of u is singled out, so a fold is like any other
point. Lengths are in the coordinates of ``_field``, where 0.01 is a change of 1%.
"""

from collections.abc import Callable, Hashable, Sequence
from math import dist
from typing import NamedTuple, Protocol

import numpy as np
from scipy.optimize import brentq

from musselbook.analysis._rare import Array

MAX_STEPS = 5000  # in each direction; the book's branches take a few hundred
FIRST_STEP = 0.01
MIN_STEP = 1e-9  # a curve that needs shorter steps has stalled
# The step size aims at this angle between tangents, in radians: 50 steps to a circle.
TARGET_ANGLE = 0.12
NEWTON_ITERATIONS = 10  # from a good predictor it needs about four
NEWTON_TOLERANCE = 1e-9  # the last correction; the error left is near its square
# Round-off in a model's own formulas can keep corrections this large. Nearer points are one point.
RESOLUTION = 1e-5
# A step this short may cross a branch point. Its chord is then as good as its arc.
BRANCH_POINT_STEP = 1e-5
# A logarithm that falls this much faster with each step is on its way to minus infinity.
ACCELERATION = 1.1
# The step that turns a corner of Min, Max or Abs. Well above MIN_STEP, so that it does get past.
CORNER_STEP = 1e-6

_UNDEFINED = (ArithmeticError, ValueError, TypeError)  # outside the model's domain, or singular


class Node(NamedTuple):
    """A point, its unit tangent, and the sign and logarithm of det(DF; tangent).

    That determinant is zero at a branch point, where two curves cross, and not at a fold.
    """

    u: Array
    tangent: Array
    orientation: float = 0.0
    log_determinant: float = np.nan
    stuck: bool = False  # whether a path ends here only because it could go no further

    def reversed(self) -> "Node":
        return self._replace(tangent=-self.tangent, orientation=-self.orientation)


class Problem(Protocol):
    def __call__(self, u: Array) -> tuple[Array, Array]:
        """F and DF."""

    def max_step(self, node: Node) -> float: ...

    def piece(self, u: Array) -> Hashable:
        """Which of its smooth forms F has at u."""

    def finished(self, before: Node, node: Node, *, stalled: bool) -> bool: ...


def correct(problem: Problem, u: Array, normal: Array) -> Node | None:
    """The curve's point in the plane through u with that normal, if Newton's method finds it."""
    bordered, right = np.empty((len(u), len(u))), np.zeros((len(u), 2))
    bordered[-1], right[-1, 1] = normal, 1
    before = np.inf
    for _ in range(NEWTON_ITERATIONS):
        try:
            F, DF = problem(u)
            size = _row_sizes(DF)
            bordered[:-1], right[:-1, 0] = DF / size[:, None], F / size
            correction, tangent = np.linalg.solve(bordered, right).T
        except _UNDEFINED:
            return None
        u, moved = u - correction, abs(correction).max()
        if not moved < 1:  # a whole e-fold: the predictor was nowhere near the curve
            return None
        stagnates = 0.6 * before < moved < RESOLUTION  # even at a double root they would halve
        if (moved < NEWTON_TOLERANCE or stagnates) and not _hops(problem, u, correction):
            length, (sign, log_size) = np.sqrt(tangent @ tangent), np.linalg.slogdet(bordered)
            return Node(u, tangent / length, sign, log_size + np.log(size).sum() + np.log(length))
        before = moved
    return None


def _hops(problem: Problem, u: Array, correction: Array) -> bool:
    """Whether a correction crossed a corner, so that it solved the wrong piece's equations."""
    beyond_round_off = abs(correction).max() > 1e-14
    return beyond_round_off and problem.piece(u) is not problem.piece(u + correction)


def _row_sizes(DF: Array) -> Array:
    return abs(DF).max(axis=1, initial=np.finfo(float).tiny)


def _null_vector(problem: Problem, u: Array) -> Array:
    DF = problem(u)[1]
    return np.linalg.svd(np.vstack([DF / _row_sizes(DF)[:, None], 0 * u]))[2][-1]


def initial_node(problem: Problem, u: Array) -> Node | None:
    """The node nearest to a good guess, heading towards larger values of the last entry."""
    try:
        tangent = _null_vector(problem, u)
    except _UNDEFINED:
        return None
    return correct(problem, u, tangent if tangent[-1] >= 0 else -tangent)


def trace(problem: Problem, start: Node) -> list[Node]:
    """The curve through a node, in both directions. A closed curve ends with its first node."""
    ahead = _follow(problem, start)
    if ahead[-1] is start and len(ahead) > 1:
        return ahead
    behind = _follow(problem, start.reversed())
    if len(behind) == 1 and behind[0].stuck:
        ahead[0] = ahead[0]._replace(stuck=True)
    return [node.reversed() for node in behind[:0:-1]] + ahead


def _follow(problem: Problem, start: Node) -> list[Node]:
    path, step, has_left = [start], FIRST_STEP, False
    while len(path) < MAX_STEPS:
        last = path[-1]
        step = min(step, problem.max_step(last), _short_of_branch_point(path))
        predictor = last.u + step * last.tangent
        node = correct(problem, predictor, last.tangent)
        angle = np.inf
        # A flipped orientation after a long step is a jump to a neighbouring curve.
        if node and (node.orientation == last.orientation or step < BRANCH_POINT_STEP):
            angle = max(dist(node.tangent, last.tangent), 2 * dist(node.u, predictor) / step)
        if node is None or angle > 2 * TARGET_ANGLE:
            step /= 3
            if step > MIN_STEP:
                continue
            node, step, angle = _past_corner(problem, last), CORNER_STEP, 0
            if node is None:
                if problem.finished(last, last, stalled=True):
                    return path
                break
        has_left = has_left or abs(last.u - start.u).max() > 100 * RESOLUTION
        if has_left and step_through(problem, [last, node], start.u) is not None:
            return [*path, start]
        path.append(node)
        if problem.finished(last, node, stalled=False):
            return path
        step *= TARGET_ANGLE / max(angle, TARGET_ANGLE / 2)  # so it at most doubles
    return [*path[:-1], path[-1]._replace(stuck=True)]


def _short_of_branch_point(path: list[Node]) -> float:
    """Half the way to where the determinant is heading for zero, if it is.

    A long step from a pitchfork's prong can land on its handle, with the same orientation and
    much the same tangent. A determinant that only decays exponentially is no such warning.
    """
    if len(path) < 3:
        return np.inf
    a, b, c = path[-3:]
    fall, length = b.log_determinant - c.log_determinant, dist(b.u, c.u)
    pace = (a.log_determinant - b.log_determinant) / dist(a.u, b.u)
    if not fall > ACCELERATION * max(pace, 0) * length:
        return np.inf
    return max(length / np.expm1(fall), BRANCH_POINT_STEP) / 2


def _past_corner(problem: Problem, last: Node) -> Node | None:
    """Where the curve goes on in the next smooth piece. It may turn by any angle to do so."""
    beyond = last.u + CORNER_STEP * last.tangent
    try:
        if (piece := problem.piece(beyond)) is problem.piece(2 * last.u - beyond):
            return None
        tangent = _null_vector(problem, beyond)
    except _UNDEFINED:
        return None
    nodes = (correct(problem, last.u + CORNER_STEP * way, way) for way in (tangent, -tangent))
    near = (node for node in nodes if node and dist(node.u, last.u) < 2 * CORNER_STEP)
    return next((node for node in near if problem.piece(node.u) is piece), None)


def interpolate(problem: Problem, a: Node, b: Node, share: float) -> Node:
    """The point of the curve a share of the way from a node to its neighbour."""
    if share in (0, 1):
        return b if share else a
    chord = b.u - a.u
    length = np.linalg.norm(chord)
    guess = Node(a.u + share * chord, a.tangent + share * (b.tangent - a.tangent))
    singular = a.orientation != b.orientation or dist(a.tangent, b.tangent) > 2 * TARGET_ANGLE
    if singular and length < 2 * BRANCH_POINT_STEP:
        return guess
    return correct(problem, guess.u, chord / length) or guess


def locate(problem: Problem, a: Node, b: Node, test_function: Callable[[Array], float]) -> Node:
    """Where a test function that changes sign between two neighbours is zero."""

    def at(share: float) -> float:
        return test_function(interpolate(problem, a, b, share).u)

    return interpolate(problem, a, b, brentq(at, 0, 1, xtol=1e-14, disp=False))


def step_through(problem: Problem, path: Sequence[Node], u: Array) -> int | None:
    """The number of the step that passes through u, if there is one."""
    points = np.array([node.u for node in path])
    gaps = np.linalg.norm(points - u, axis=1)
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    # An arc that turns by twice TARGET_ANGLE is under 1% longer than its chord.
    near = (gaps[:-1] + gaps[1:] < 1.05 * lengths + RESOLUTION) & (lengths > 0)
    for i in np.flatnonzero(near).tolist():
        share = (u - points[i]) @ (points[i + 1] - points[i]) / lengths[i] ** 2
        nearest = interpolate(problem, path[i], path[i + 1], np.clip(share, 0, 1))
        if abs(nearest.u - u).max() < RESOLUTION:
            return i
    return None
