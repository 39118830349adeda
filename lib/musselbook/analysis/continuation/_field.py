"""A model's steady-state equations in coordinates that have no scale.

A population that is present is measured by its logarithm, and so is a positive parameter. A step of
0.1 is then 10% at any size, and no branch can turn negative. What may change sign is measured by
its inverse hyperbolic sine. A population that is absent is left out.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from musselbook._formulas import System, derivative, system_of
from musselbook._support.errors import InputError, require_known, require_number
from musselbook.analysis._limits import autonomous
from musselbook.analysis.continuation._path import CORNER_STEP, Array, Node
from musselbook.model import Model

# Zero has no logarithm, so a range starts no lower than this share of its top, or of 1 if less.
FLOOR = 1e-10
# A branch is at its end when the parameters move this little for each e-fold of a population.
VERTICAL = 1e-7
# Round-off can stall a branch short of that. It has still ended if it is this nearly vertical.
NEARLY_VERTICAL = 1e-5
# A fold is vertical too, but over less than this arclength.
FOLD_LENGTH = 0.01
STEPS_IN_RANGE = 60  # at least, so that a plotted branch is smooth
LEAST_MAX_STEP = 1e-4  # so that a very narrow range does not slow a branch that turns within it
OVERSHOOT = 1e-6  # past the range, so that a special point at its very end is bracketed
UNBOUNDED = 150  # a logarithm past this has left for zero or infinity, and its cube would overflow


@dataclass(frozen=True)
class Span:
    """A parameter and the range that it is varied over."""

    name: str
    low: float
    high: float

    def holds(self, value: float) -> bool:
        """Allowing for the round-off of the coordinates."""
        slack = 1e-10 * (abs(value) if self.low > 0 else self.high - self.low)
        return self.low - slack <= value <= self.high + slack

    def require(self, model: Model) -> None:
        """Refuse a range that does not hold the value to start from."""
        if not self.holds(value := model.values[self.name]):
            raise InputError(f"the range of {self.name} must hold the starting value, {value:g}")


def read_spans(model: Model, ranges: Mapping[str, Any], count: int) -> list[Span]:
    """Check the ranges that a caller gave."""
    if model.kind != "ode":
        raise InputError(f"{model.name} is a map, and continuation is for differential equations")
    autonomous(model, "branches of equilibria")
    if len(ranges) != count:
        raise InputError(f"give {count} range{'s' * (count > 1)}, as NAME=(low, high)")
    spans = []
    for name, ends in ranges.items():
        require_known(f"{model.name} parameter", name, model.values)
        if isinstance(ends, str) or not isinstance(ends, Sequence | np.ndarray) or len(ends) != 2:
            raise InputError(f"the range of {name} must be (low, high), not {ends!r}")
        allowed = next(p for p in model.parameters if p.name == name)
        low = require_number(name, ends[0]) or max(allowed.low, 0.0)
        low, high = (require_number(name, end, allowed.low, allowed.high) for end in (low, ends[1]))
        # Any narrower, and its steps would be lost in round-off.
        if not high - low > max(1e-9 * max(abs(low), abs(high)), 1e-15):
            problem = "is too narrow" if high > low else "must run from low to high"
            raise InputError(f"the range of {name} {problem} (got {low:.12g} to {high:.12g})")
        if allowed.low >= 0:
            low = max(low, FLOOR * min(high, 1))
        spans.append(Span(name, low, high))
    return spans


@cache
def _by_parameter(system: System, index: int) -> Callable[..., list[float]]:
    return system.compile([derivative(f, system.p[index]) for f in system.rhs], "floats")


@cache
def _vectorised(system: System, index: int, analytic: bool) -> Callable[..., list]:
    by_parameter = (derivative(f, system.p[index]) for f in system.rhs)
    entries = [*system.rhs, *system.jacobian, *by_parameter]
    return system.compile(entries, "arrays", analytic=analytic)


class Field:
    """f = 0 on one face of the orthant. u holds the states present, then the parameters."""

    def __init__(self, model: Model, state: Mapping[str, float], spans: Sequence[Span]) -> None:
        self.model, self.system, self.spans = model, system_of(model), spans
        self.present = np.array([s.low < 0 or state[s.name] > 0 for s in model.states])
        states = [s for s, here in zip(model.states, self.present, strict=True) if here]
        self.n = len(states)
        self.names = [s.name for s in states] + [s.name for s in spans]
        self.signed = np.array([s.low < 0 for s in states] + [s.low <= 0 for s in spans])
        # Below its unit a signed quantity is measured linearly, and above it by ratio.
        self._unit = np.array(
            [abs(s.value) or 1 for s in states] + [0.01 * max(-s.low, s.high) for s in spans]
        )
        self._any_signed = self.signed.any()
        self._values = list(model.values.values())
        self._varied = [list(model.values).index(span.name) for span in spans]
        self._by_parameter = [_by_parameter(self.system, i) for i in self._varied]
        self.inside: Any = np.ix_(self.present, self.present)
        self.outside: Any = np.ix_(~self.present, ~self.present)
        ones = dict.fromkeys(self.names, 1.0)
        self.low = self.encode(ones | {s.name: s.low for s in spans})[self.n :]
        self.high = self.encode(ones | {s.name: s.high for s in spans})[self.n :]

    def encode(self, named: Mapping[str, float]) -> Array:
        """The coordinates of named states and parameters."""
        v = np.array([named[name] for name in self.names], dtype=float)
        return np.where(
            self.signed, np.arcsinh(v / self._unit), np.log(np.where(self.signed, 1, v))
        )

    def decode(self, u: Array) -> Array:
        """The values that coordinates stand for. u may have a row for each of many points."""
        if not self._any_signed:
            return np.exp(u)
        return np.where(self.signed, self._unit * np.sinh(u), np.exp(u))

    def slope(self, u: Array) -> Array:
        """The derivative of ``decode``. Its own derivative is ``decode`` again."""
        if not self._any_signed:
            return np.exp(u)
        return np.where(self.signed, self._unit * np.cosh(u), np.exp(u))

    def states(self, u: Array) -> dict[str, Any]:
        """Every state by name, with zero for those that are absent."""
        found = dict(zip(self.names, self.decode(u).T, strict=True))
        return {name: found.get(name, np.zeros(u.shape[:-1])) for name in self.model.start}

    def _arguments(self, u: Array) -> tuple[list[float], list[float]]:
        v, x, p = self.decode(u), np.zeros(len(self.present)), self._values.copy()
        x[self.present] = v[: self.n]
        for i, value in zip(self._varied, v[self.n :].tolist(), strict=True):
            p[i] = value
        return x.tolist(), p

    def jacobian(self, u: Array) -> Array:
        """df/dx for all the states, in the model's own units."""
        return self.system.jacobian_at(*self._arguments(u))

    def piece(self, u: Array) -> System:
        """The smooth equations that hold at u, once each Min, Max and Abs has chosen."""
        if self.system.is_smooth:
            return self.system
        return self.system.pieces_at(*self._arguments(u), ties=False)[0]

    def around(self, u: Array) -> Array:
        """Points that surround u, and lie on both sides of any corner there."""
        return u + CORNER_STEP * np.vstack([np.eye(len(u)), -np.eye(len(u))])

    def at_corner(self, u: Array) -> bool:
        """Whether a Min, Max or Abs changes its choice at u."""
        return len(set(map(self.piece, self.around(u)))) > 1

    def __call__(self, u: Array) -> tuple[Array, Array]:
        x, p = self._arguments(u)
        columns = [g(x, p, 0.0) for g in (self.system.floats.f, *self._by_parameter)]
        rest = np.array(columns, dtype=float).T
        if rest[~self.present, 0].any():
            raise ValueError("an absent population is supplied here, so the face has ended")
        by_state, rest = self.system.jacobian_at(x, p)[self.inside], rest[self.present]
        return rest[:, 0], np.concatenate([by_state, rest[:, 1:]], axis=1) * self.slope(u)

    def many(self, v: NDArray, piece: System | None = None) -> tuple[NDArray, NDArray, NDArray]:
        """f, df/dx and df/dp for all the states, at each row of decoded values.

        Given a smooth ``piece``, the values may be complex.
        """
        n, found = len(self.present), dict(zip(self.names, v.T, strict=True))
        x = [found.get(name, np.float64(0)) for name in self.model.start]
        p = [found.get(name, value) for name, value in self.model.values.items()]
        function = _vectorised(piece or self.system, self._varied[0], piece is not None)
        out = np.empty((len(v), n * (n + 2)), dtype=v.dtype)
        for i, entry in enumerate(function(x, p, 0.0)):
            out[:, i] = entry
        return out[:, :n], out[:, n:-n].reshape(-1, n, n), out[:, -n:]

    def invariant(self, u: Array) -> bool:
        """Whether what is absent at u stays absent nearby, and is not zero by coincidence."""
        # A small move in irrational proportions, which no equation is likely to ignore.
        nearby = u - 1e-7 * np.sqrt(np.arange(2, len(u) + 2))
        return not np.array(self.system.floats.f(*self._arguments(nearby), 0.0))[
            ~self.present
        ].any()

    def vertical(self, node: Node, limit: float = VERTICAL) -> bool:
        """Whether the states change while the parameters all but stand still."""
        return bool(abs(node.tangent[self.n :]).max() < limit)

    def max_step(self, node: Node) -> float:
        speeds = abs(node.tangent * self.slope(node.u))[self.n :]
        widths = [max(span.high - span.low, 1e-300) / STEPS_IN_RANGE for span in self.spans]
        return max(1 / max(1.0, *(speeds / widths)), LEAST_MAX_STEP)

    def finished(self, before: Node, node: Node, *, stalled: bool) -> bool:
        q, margin = node.u[self.n :], -OVERSHOOT if stalled else OVERSHOOT
        if (q < self.low - margin).any() or (q > self.high + margin).any():
            return True
        if stalled:  # at a corner, the equilibria can simply end
            return self.vertical(node, NEARLY_VERTICAL) or self.at_corner(node.u)
        steep = self.vertical(before) and self.vertical(node)
        past_any_fold = abs(node.u - before.u).max() > FOLD_LENGTH
        return bool(steep and past_any_fold) or abs(node.u).max() > UNBOUNDED
