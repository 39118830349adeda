"""Every branch of equilibria over a range of one parameter."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from musselbook._support.errors import InputError, require_known, require_number
from musselbook.analysis._equilibria import equilibria
from musselbook.analysis._roots import roots
from musselbook.analysis.continuation._field import NEARLY_VERTICAL, Field, Span, read_spans
from musselbook.analysis.continuation._path import (
    Array,
    Node,
    initial_node,
    locate,
    step_through,
    trace,
)
from musselbook.analysis.continuation._points import (
    ROUND_OFF,
    SpecialPoint,
    detect,
    largest,
    refine,
    special_point,
    spectrum,
)
from musselbook.model import Model

SEARCHES = 7  # for equilibria, evenly across the range; they are most of the cost
# The search for a new branch looks this far from its branch point, as a share of the value.
BRANCH_SWITCH = 1e-3
# Two special points are one if their values, and their states, agree to these shares.
SAME_VALUE, SAME_STATE = 1e-8, 1e-6
# A logarithm whose share of the tangent is below this is not on its way to zero or infinity.
STEADY = 0.01


@dataclass(frozen=True, eq=False)
class Branch:
    """A stretch of equilibria from one special point or end to the next, by rising ``values``."""

    values: Array
    states: dict[str, Array]
    stable: bool


@dataclass(frozen=True, eq=False)
class Diagram:
    """The branches, and their special points by rising value.

    ``continuum`` says that the model also has equilibria that are not isolated. They are left out.
    ``stalled`` has the values at which a branch could not be followed further, and may go on.
    """

    branches: list[Branch]
    points: list[SpecialPoint]
    continuum: bool
    stalled: tuple[float, ...] = ()


def bifurcations(
    model: Model, through: Mapping[str, float] | None = None, /, **vary: tuple[float, float]
) -> Diagram:
    """Follow the equilibria as one parameter varies: ``bifurcations(m, a=(1, 5))``.

    Branches start from a search for equilibria at 7 evenly spaced values, at the model's own, at 5
    more spaced by ratio if the range spans a decade, and beside each branch point. A branch that
    touches no other, and lies wholly between two of those searches, is missed.
    Given an equilibrium of the model as ``through``, only its branch is followed, which is quicker.

    A parameter that cannot be negative is followed down to its ``low``, or else to 1e-10 times the
    lesser of 1 and the range's top. A state that may change sign takes its scale from its start,
    so give it one of its usual size. A branch ends where the parameter moves by less than 1e-7 of
    itself for each e-fold of a population, so a point that near a transcritical one can be missed.
    A 0/0 state has no Jacobian: its transcritical points are the ends of branches that run into it.
    """
    (span,) = read_spans(model, vary, 1)
    survey = _Survey(model, span)
    with np.errstate(all="ignore"):
        if through is None:
            survey.everywhere()
        else:
            survey.only(through)
        branches = [branch for path in survey.paths for branch in survey.stretches(path)]
    points = sorted(survey.points, key=lambda p: (p.value, *p.state.values()))
    stalled = tuple(sorted({float(f"{value:.7g}") for value in survey.stalled}))
    for value in stalled:
        cause = f"a branch could not be followed past {span.name} = {value:.7g}"
        warnings.warn(f"{cause}, so the diagram may lack the rest of it", stacklevel=2)
    return Diagram(branches, points, survey.continua > 2, stalled)


def _search_values(model: Model, span: Span) -> list[float]:
    """The ends, the model's own value, and values spread evenly and by ratio."""
    values = [*np.linspace(span.low, span.high, SEARCHES)]
    if span.high > 10 * span.low > 0:
        values += [*np.geomspace(span.low, span.high, SEARCHES)[1:-1]]
    if span.low < model.values[span.name] < span.high:
        values.append(model.values[span.name])
    # The ends come last, because they are the likeliest to be degenerate.
    return values[1:] + values[:1]


@dataclass(eq=False)
class _Path:
    field: Field
    nodes: list[Node]
    cuts: list[Node]  # the nodes at which one stretch ends and the next begins

    def cut(self, found: list[tuple[int, Node]]) -> None:
        """Insert nodes, each within the step of that number."""
        found = sorted(found, key=lambda f: (f[0], np.linalg.norm(f[1].u - self.nodes[f[0]].u)))
        for step, node in reversed(found):
            self.nodes.insert(step + 1, node)
            self.cuts.append(node)


class _Survey:
    def __init__(self, model: Model, span: Span) -> None:
        self.model, self.span = model, span
        self.paths: list[_Path] = []
        self.points: list[SpecialPoint] = []
        self.stalled: list[float] = []
        self.continua = 0  # one or two can be chance: a search at a degenerate value

    def everywhere(self) -> None:
        """Search across the range, and then on both sides of each branch point."""
        for value in _search_values(self.model, self.span):
            self._search(value)
        for point in self.points:  # which grows as we go
            if point.kind in ("transcritical", "pitchfork", "corner"):
                for value in self._beside(point.value):
                    self._search(value)

    def only(self, state: Mapping[str, float]) -> None:
        """Follow one equilibrium of the model as it stands."""
        for name in state:
            require_known(f"{self.model.name} state", name, self.model.start)
        given = {
            s.name: require_number(s.name, state.get(s.name), s.low) for s in self.model.states
        }
        self.span.require(self.model)
        self._follow(given | self.model.values)
        if not self.paths:
            raise InputError("the state to follow must be an equilibrium, and not a special point")

    def _search(self, value: float) -> None:
        case = self.model.with_values(**{self.span.name: value})
        found = list(roots(case))
        self.continua += any(dimension for _, dimension in found)
        for x in (x for x, dimension in found if not dimension):
            self._follow(dict(zip(case.start, x, strict=True)) | case.values)

    def _follow(self, named: Mapping[str, float]) -> None:
        field = Field(self.model, named, [self.span])
        u = field.encode(named)
        start = initial_node(field, u) if field.invariant(u) else None
        if start and not field.vertical(start, NEARLY_VERTICAL) and not self._known(field, start.u):
            self._add(field, refine(field, trace(field, start)))

    def _beside(self, value: float) -> list[float]:
        """A value on each side of a special point, nearer to it than to any other."""
        scale = abs(value) if self.span.low > 0 else self.span.high - self.span.low
        gaps = [abs(p.value - value) / 2 for p in self.points]
        offset = min([BRANCH_SWITCH * scale, *(gap for gap in gaps if gap > SAME_VALUE * scale)])
        return [v for v in (value - offset, value + offset) if self.span.low < v < self.span.high]

    def _known(self, field: Field, u: Array) -> bool:
        on_face = (path for path in self.paths if path.field.names == field.names)
        return any(step_through(field, path.nodes, u) is not None for path in on_face)

    def _add(self, field: Field, nodes: list[Node]) -> None:
        found = list(detect(field, nodes))
        for _, node, kind in found:
            if self.span.holds(field.decode(node.u)[-1]):
                self._record(special_point(field, node.u, kind, seen_from=spectrum(field, node.u)))
        for end in (nodes[0].reversed(), nodes[-1]):
            self._record_singular_end(field, end)
            self.stalled += [field.decode(end.u)[-1]] * end.stuck
        path = _Path(field, nodes, [])
        path.cut([(step, node) for step, node, _ in found])
        path.cut(list(boundary_points(field, path.nodes)))
        self.paths.append(path)

    def _record_singular_end(self, field: Field, end: Node) -> None:
        """Record a branch that runs into a 0/0 state, where no Jacobian can announce it."""
        falling = (end.tangent < -STEADY) & ~field.signed
        if not (
            field.vertical(end, NEARLY_VERTICAL) and falling.any() and end.tangent.max() < STEADY
        ):
            return
        limit = end.u + end.tangent / abs(end.tangent[falling]).min()
        named = field.states(limit) | dict(
            zip(field.names, field.decode(limit) * ~falling, strict=True)
        )
        if field.system.is_zero_over_zero(named) and self.span.holds(named[self.span.name]):
            face, seen_from = Field(self.model, named, [self.span]), spectrum(field, end.u)
            u = face.encode(named)
            self._record(special_point(face, u, "transcritical", seen_from=seen_from))

    def _record(self, point: SpecialPoint) -> None:
        slack = 0 if self.span.low > 0 else SAME_VALUE * (self.span.high - self.span.low)
        floors = [SAME_STATE if state.low < 0 else 0 for state in self.model.states]
        for other in self.points:
            states = [list(p.state.values()) for p in (point, other)]
            if (
                (point.kind == "hopf") == (other.kind == "hopf")
                and np.isclose(point.value, other.value, rtol=SAME_VALUE, atol=slack)
                and np.isclose(states[0], states[1], rtol=SAME_STATE, atol=np.array(floors)).all()
            ):
                return
        self.points.append(point)

    def stretches(self, path: _Path) -> Iterator[Branch]:
        """The parts of a path that lie in the range, split at its special points."""
        field, nodes = path.field, path.nodes
        singular = field.system.is_zero_over_zero(field.states(nodes[0].u))
        for point in self.points if singular else []:
            if Field(self.model, point.state, [self.span]).names == field.names:
                u = field.encode(point.state | point.model.values)
                if (step := step_through(field, nodes, u)) is not None:
                    path.cut([(step, Node(u, nodes[step].tangent))])
        cuts = {id(node) for node in path.cuts}
        ends = {0, len(nodes) - 1} | {i for i, node in enumerate(nodes) if id(node) in cuts}
        for i, j in pairwise(sorted(ends)):
            u = np.array([node.u for node in nodes[i : j + 1]])
            u = u if u[0, -1] <= u[-1, -1] else u[::-1]
            # Two cuts can fall on one point, with only round-off between them.
            if np.ptp(u, axis=0).max() > 1e-11 and field.low <= u[:, -1].mean() <= field.high:
                values = np.clip(field.decode(u)[:, -1], self.span.low, self.span.high)
                stable = _stable_by_search(field, u) if singular else _stable(field, u)
                yield Branch(values, field.states(u), stable)


def boundary_points(field: Field, nodes: list[Node]) -> Iterator[tuple[int, Node]]:
    """Where a path enters or leaves the ranges, with the number of the step."""
    for k, edges in enumerate(zip(field.low, field.high, strict=True), field.n):
        for edge in edges:
            above = np.array([node.u[k] > edge for node in nodes])
            for i in np.flatnonzero(above[:-1] != above[1:]):

                def gap(u: Array, k: int = k, edge: float = edge) -> float:
                    return u[k] - edge

                yield int(i), locate(field, nodes[i], nodes[i + 1], gap)


def _stable(field: Field, u: Array) -> bool:
    """Judged where it is clearest, since an eigenvalue is zero at a special point."""
    inner = u[1:-1] if len(u) > 2 else u  # an end at a corner may lie in the other piece
    spectra = [spectrum(field, point) for point in inner[:: max(1, len(u) // 8)]]
    clear = [z.real.max() for z in spectra if abs(z.real.max()) > ROUND_OFF * largest(z)]
    return bool(max(clear, key=abs, default=0) < 0)


def _stable_by_search(field: Field, u: Array) -> bool:
    """At a 0/0 state, stability depends on the direction of invasion; ``equilibria`` finds it."""
    middle = u[len(u) // 2] if len(u) > 2 else u.mean(axis=0)
    case = field.model.with_values(**{field.names[-1]: field.decode(middle)[-1]})
    state = np.array(list(field.states(middle).values()))
    return min(equilibria(case), key=lambda e: abs(state - [*e.state.values()]).max()).stable
