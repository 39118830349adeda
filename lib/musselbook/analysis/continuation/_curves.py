"""A special point followed in two parameters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from musselbook._support.errors import InputError, SolverError
from musselbook.analysis.continuation._diagram import boundary_points
from musselbook.analysis.continuation._field import OVERSHOOT, Field, Span, read_spans
from musselbook.analysis.continuation._path import Array, Node, initial_node, locate, trace
from musselbook.analysis.continuation._points import SpecialPoint, period_and_lyapunov, spectrum

# Central differences over this step balance their own error, 1e-12, against round-off, 1e-10.
DIFFERENCE = 1e-6
# A Hopf curve ends when the squared frequency falls to this share of its value a step before.
LEAST_SQUARED_FREQUENCY = 1e-8


@dataclass(frozen=True, eq=False)
class Curve:
    """Both parameters and the equilibrium along a curve of special points.

    A Hopf curve also has the ``period`` and the first ``lyapunov`` coefficient at each point.

    ``ends`` says why the curve stops at its first and at its last point. "range": at the end of a
    range. "closed": it returns to its start. "boundary": a population vanishes or grows without
    bound, or the equilibria end at a corner. "bogdanov-takens": a Hopf point's frequency falls to
    zero. "stalled": it could not be followed further, and may go on.
    """

    values: dict[str, Array]
    states: dict[str, Array]
    period: Array | None = None
    lyapunov: Array | None = None
    ends: tuple[str, str] = ("range", "range")


def bifurcation_curve(point: SpecialPoint, /, **vary: tuple[float, float]) -> Curve:
    """Follow a special point as two parameters vary, until it leaves their ranges or closes.

    It may be a Hopf point, a fold, or a transcritical point at which an absent population invades.
    The curve also ends where a population vanishes or grows without bound, and a Hopf curve ends
    where its frequency falls to zero (a Bogdanov-Takens point). There ``lyapunov`` is unreliable.
    If it cannot be followed further, the part that was found is returned. ``ends`` says which.
    """
    spans = read_spans(point.model, vary, 2)
    for span in spans:
        span.require(point.model)
    field = _AugmentedField(point, spans)
    with np.errstate(all="ignore"):
        start = initial_node(field, field.encode(point.state | point.model.values))
        if start is None:
            raise SolverError(f"this {point.kind} point is degenerate; start from another")
        nodes = trace(field, start)
        for step, node in sorted(boundary_points(field, nodes), key=lambda found: -found[0]):
            nodes.insert(step + 1, node)
        if field.hopf:
            for end, inner in ((0, 1), (-1, -2)):
                while len(nodes) > 2 and field.squared_frequency(nodes[inner].u) <= 0:
                    del nodes[end]
                if field.squared_frequency(nodes[end].u) <= 0:
                    nodes[end] = field.before_bogdanov_takens(nodes[inner], nodes[end])
        runs = [list(run) for inside, run in groupby(nodes, field.holds) if inside]
        ours = min(runs, key=lambda run: min(np.linalg.norm(n.u - start.u) for n in run))
        u = np.array([node.u for node in ours])
        ends = field.why_it_ends(ours), field.why_it_ends(ours[::-1])
        numbers = np.array([period_and_lyapunov(field, row) for row in u]).T if field.hopf else ()
    columns = zip(spans, field.decode(u).T[field.n :], strict=True)
    values = {span.name: np.clip(column, span.low, span.high) for span, column in columns}
    return replace(Curve(values, field.states(u), *numbers), ends=ends)


class _AugmentedField(Field):
    """f = 0, and one more equation that keeps an eigenvalue on the imaginary axis.

    It is a determinant for a real eigenvalue, and for a Hopf point the product of the sums of all
    pairs of eigenvalues. Both are polynomials in the Jacobian's entries, and so are smooth.
    """

    def __init__(self, point: SpecialPoint, spans: Sequence[Span]) -> None:
        super().__init__(point.model, point.state, spans)
        if point.kind == "corner":
            raise InputError("a corner cannot be followed, as no eigenvalue is on the axis there")
        self.hopf = point.kind == "hopf"
        self._pairs = np.triu_indices(self.n, 1)
        z = spectrum(self, self.encode(point.state | point.model.values))
        invasion = not self.hopf and np.argmin(abs(z)) >= self.n
        if point.kind not in ("hopf", "fold") and (
            not invasion or self.system.is_zero_over_zero(point.state)
        ):
            raise InputError(
                "a branch point can be followed only where an eigenvalue of invasion is 0"
            )
        self._block = self.outside if invasion else self.inside

    def __call__(self, u: Array) -> tuple[Array, Array]:
        F, DF = super().__call__(u)
        h = DIFFERENCE * np.eye(len(u))
        J = np.array([self.jacobian(v)[self._block] for v in (u, *(u + h), *(u - h))])
        if self.hopf:
            z = np.linalg.eigvals(J)
            test = (z[:, self._pairs[0]] + z[:, self._pairs[1]]).prod(axis=1).real
        else:
            test = np.linalg.det(J)
        ahead, behind = np.split(test[1:], 2)
        return np.append(F, test[0]), np.vstack([DF, (ahead - behind) / (2 * DIFFERENCE)])

    def squared_frequency(self, u: Array) -> float:
        """The squared frequency. It is negative where the pair that sums to zero is real."""
        z = spectrum(self, u)
        first, second = z[self._pairs[0]], z[self._pairs[1]]
        return (first * second)[np.argmin(abs(first + second))].real

    def before_bogdanov_takens(self, inner: Node, outer: Node) -> Node:
        """Just short of zero frequency, where the period and the coefficient are still finite."""
        least = LEAST_SQUARED_FREQUENCY * self.squared_frequency(inner.u)
        return locate(self, inner, outer, lambda u: self.squared_frequency(u) - least)

    def why_it_ends(self, nodes: list[Node]) -> str:
        """At the first of the nodes."""
        end, q = nodes[0], nodes[0].u[self.n :]
        if end.stuck:
            return "stalled"
        if len(nodes) > 1 and np.array_equal(end.u, nodes[-1].u):
            return "closed"
        if np.minimum(q - self.low, self.high - q).min() < 2 * OVERSHOOT:
            return "range"
        if self.hopf:
            frequencies = [self.squared_frequency(node.u) for node in nodes[:3]]
            if frequencies[0] < 2 * LEAST_SQUARED_FREQUENCY * max(frequencies):
                return "bogdanov-takens"
        return "boundary"

    def holds(self, node: Node) -> bool:
        values = self.decode(node.u)[self.n :]
        return all(span.holds(value) for span, value in zip(self.spans, values, strict=True))

    def finished(self, before: Node, node: Node, *, stalled: bool) -> bool:
        past_bogdanov_takens = self.hopf and self.squared_frequency(node.u) <= 0
        return past_bogdanov_takens or super().finished(before, node, stalled=stalled)
