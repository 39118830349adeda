"""The limit cycles that are born at a Hopf point.

A cycle solves a boundary-value problem in the phase s = t / T, with the period T and the parameter
unknown. SciPy's collocation solver handles it, so an unstable cycle is no harder than a stable one.
Two integral conditions close the problem: one fixes the phase, and the other, pseudo-arclength,
lets the branch turn at a fold.
"""

from dataclasses import dataclass
from dataclasses import field as attribute
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from scipy.integrate import solve_bvp
from scipy.interpolate import CubicSpline

from musselbook._support.errors import InputError, SolverError, require_number
from musselbook.analysis.continuation._field import Field, read_spans
from musselbook.analysis.continuation._floquet import multipliers, rates_in_phase
from musselbook.analysis.continuation._path import Array
from musselbook.analysis.continuation._points import Complex, SpecialPoint, critical_eigenpair

MAX_CYCLES = 400  # a branch across a whole range takes about 50
MAX_NODES = 4000  # of the mesh; a smooth cycle needs a few hundred
# A period this many times the first is taken to be on its way to infinity.
LONG_PERIOD = 20
# A population whose trough is this share of its peak is taken to be lost.
DEEP_TROUGH = 1e-30
_TOLERANCE = 1e-5  # of the residual; the error in a cycle is far smaller
_SMALLEST = 0.004  # the first cycle's amplitude, as a share of the equilibrium
_FINE_TOLERANCE = 1e-8  # for a cycle that was asked for by its value
_PHASES = np.linspace(0, 1, 401)
_STEPS_IN_RANGE = 30  # at least, so that a plotted branch is smooth
_MIN_STEP = 1e-5  # a branch that needs shorter steps has stalled
_SAME = 1e-12  # two coordinates of the parameter this near differ only by round-off
# A corrector that moves by more than this share of the step may have found another branch ...
_MAX_CORRECTION = 0.8
_TRUSTED_STEP = 1e-4  # ... unless the step is so short that the solver's own error explains it

End = Literal["range", "hopf", "period", "extinction", "stalled"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Cycle:
    """One period of a limit cycle, at the times ``t``.

    ``multipliers`` are the Floquet multipliers, largest first, without the one that is always 1.
    They include invasion by any absent population, and one below about 1e-10 of the largest is
    round-off. The cycle is ``stable`` if they all lie inside the unit circle.
    """

    value: float
    period: float
    t: Array
    states: dict[str, Array]
    minimum: dict[str, float]
    maximum: dict[str, float]
    multipliers: Complex
    stable: bool


class _Orbit(NamedTuple):
    """Coordinates ``y`` as a function of phase, and ``p``: log period and the parameter."""

    y: CubicSpline
    p: Array

    def towards(self, other: "_Orbit", share: float) -> "_Orbit":
        mesh = self.y.x
        return _orbit(
            mesh,
            self.y(mesh) + share * (other.y(mesh) - self.y(mesh)),
            self.p + share * (other.p - self.p),
        )

    def distance(self, other: "_Orbit") -> float:
        squares = ((self.y(_PHASES) - other.y(_PHASES)) ** 2).sum(axis=1).mean()
        return float(np.sqrt(squares + ((self.p - other.p) ** 2).sum()))

    @property
    def amplitude(self) -> float:
        return float(np.sqrt(self.y(_PHASES[1:]).var(axis=0).sum()))


def _orbit(mesh: Array, y: Array, p: Array) -> _Orbit:
    return _Orbit(CubicSpline(mesh, np.vstack([y[:-1], y[:1]]), bc_type="periodic"), p)


@dataclass(frozen=True, eq=False)
class CycleBranch:
    """Limit cycles in order from a Hopf point, and why they ``end``.

    "range": at an end of the range. "hopf": they shrink into another Hopf point. "period": the
    period is 20 times the first, as near a homoclinic orbit. "extinction": a population falls below
    1e-30 of its peak. "stalled": the solver failed, or needed more than 400 cycles or 4,000 mesh
    points, though the cycles may go on.
    """

    cycles: list[Cycle]
    end: End
    _field: Field = attribute(repr=False)
    _orbits: list[_Orbit] = attribute(repr=False)

    def at(self, value: float) -> list[Cycle]:
        """Each cycle of the branch at exactly this value of the parameter."""
        field, found = self._field, []
        value = require_number(field.names[-1], value)
        if not field.spans[0].holds(value):
            return []
        q = field.encode(dict.fromkeys(field.names, 1.0) | {field.names[-1]: value})[-1]
        for a, b in pairwise(self._orbits):
            if abs(b.p[1] - q) < _SAME or (
                abs(a.p[1] - q) >= _SAME and (a.p[1] < q) != (b.p[1] < q)
            ):
                orbit = _at_parameter(field, a, b, q, _FINE_TOLERANCE)
                if orbit is None:
                    raise SolverError(f"no cycle converged at {value:g}; try a value nearby")
                found.append(_cycle(field, orbit))
        return found


def limit_cycles(hopf: SpecialPoint, /, **vary: tuple[float, float]) -> CycleBranch:
    """Follow the cycles from a Hopf point over a range: ``limit_cycles(point, a=(1, 5))``."""
    if hopf.kind != "hopf":
        raise InputError(f"limit cycles start from a Hopf point, not a {hopf.kind} point")
    spans = read_spans(hopf.model, vary, 1)
    spans[0].require(hopf.model)
    field = Field(hopf.model, hopf.state, spans)
    u = field.encode(hopf.state | hopf.model.values)
    z, q, _ = critical_eigenpair(field, u, oscillating=True)
    q = q / field.slope(u)[:-1]
    q *= np.sqrt(2) / np.linalg.norm(q) * np.exp(-1j * np.angle(q[np.argmax(abs(q))]))
    mesh, p = _PHASES[::10], np.array([np.log(2 * np.pi / z.imag), u[-1]])
    wave = (np.exp(2j * np.pi * mesh)[:, None] * q).real
    orbits = [_orbit(mesh, u[:-1] + 0 * wave, p)]
    with np.errstate(all="ignore"):
        end = _extend(field, orbits, _orbit(mesh, u[:-1] - wave, p))
        return CycleBranch([_cycle(field, orbit) for orbit in orbits[1:]], end, field, orbits)


def _extend(field: Field, orbits: list[_Orbit], behind: _Orbit) -> End:
    """Add orbits along the secant from ``behind`` through the last one, until the branch ends."""
    h, (span,) = _SMALLEST, field.spans
    while len(orbits) < MAX_CYCLES and h > _MIN_STEP:
        last = orbits[-1]
        gap, size = last.distance(behind), last.amplitude
        if len(orbits) > 1:
            shrinking = (behind.amplitude - size) / gap
            # A tenth or more of the motion is loss of amplitude, and little is left to lose.
            if shrinking > 0.1 and size < 2 * _SMALLEST:
                return "hopf"
            slope = field.slope(np.append(last.y(0), last.p[1]))[-1]
            speed = abs(last.p[1] - behind.p[1]) / gap * slope / (span.high - span.low)
            by_shape = max(0.3, 0.2 * size)  # 30% of the states, or a fifth of a large cycle
            by_range = by_shape / max(1, 0.3 * _STEPS_IN_RANGE * speed)
            short_of_hopf = 0.6 * size / shrinking if shrinking > 0 else np.inf
            h = min(h, by_range, short_of_hopf)
        predictor = last.towards(behind, -h / gap)
        orbit = _correct(field, predictor, last, _TOLERANCE)
        error = orbit.distance(predictor) / h if orbit else np.inf
        # The first step has no secant, so the parameter may move by any amount.
        if orbit is None or (error > _MAX_CORRECTION and len(orbits) > 1 and h > _TRUSTED_STEP):
            h /= 2
            continue
        edge = float(np.clip(orbit.p[1], field.low[0], field.high[0]))
        if edge != orbit.p[1]:
            if abs(edge - last.p[1]) < _SAME:
                return "range"
            if final := _at_parameter(field, last, orbit, edge, _TOLERANCE):
                orbits.append(final)
                return "range"
            h /= 2
            continue
        orbits.append(orbit)
        if orbit.p[0] - orbits[0].p[0] > np.log(LONG_PERIOD):
            return "period"
        if (np.ptp(orbit.y(_PHASES), axis=0)[~field.signed[:-1]] > -np.log(DEEP_TROUGH)).any():
            return "extinction"
        # Aim at a correction of 12% of the step, and more for a large cycle, which bends slowly.
        target = 0.12 + 0.1 * min(size, 3)
        behind, h = last, h * (np.clip(target / error, 0.7, 2) if error else 2)
    return "stalled"


def _at_parameter(field: Field, a: _Orbit, b: _Orbit, q: float, tolerance: float) -> _Orbit | None:
    """The orbit between two neighbours at which the parameter's coordinate is q."""
    share = (q - a.p[1]) / (b.p[1] - a.p[1])
    # Near a Hopf point it is the square of the amplitude that is linear in the parameter.
    small, large = a.amplitude, b.amplitude
    if max(small, large) > 1.2 * min(small, large):
        share = (np.sqrt(small**2 + share * (large**2 - small**2)) - small) / (large - small)
    guess = _Orbit(b.towards(a, 1 - share).y, np.array([a.p[0] + share * (b.p[0] - a.p[0]), q]))
    return _correct(field, guess, _Orbit(guess.y, guess.p - [0, 1]), tolerance)


def _correct(field: Field, guess: _Orbit, last: _Orbit, tolerance: float) -> _Orbit | None:
    """The cycle in phase with ``last``, and at right angles to the step from there to a guess."""
    n, length, size = field.n, guess.distance(last), guess.amplitude
    heading = (guess.p - last.p) / length

    def weights(s: Array) -> Array:
        # The phase condition is scaled down, so that it does not drive the mesh's refinement.
        return np.stack([guess.y(s, 1) / (20 * size), (guess.y(s) - last.y(s)) / length], axis=1)

    # The two integrals are carried as two more states.
    def rates(s: Array, Y: Array, p: Array) -> Array:
        moves = Y[:n].T[:, None] - np.stack([last.y(s), guess.y(s)], axis=1)
        return np.vstack(
            [rates_in_phase(field, Y[:n].T, p)[0].T, (weights(s) * moves).sum(axis=2).T]
        )

    def derivatives(s: Array, Y: Array, p: Array) -> tuple[Array, Array]:
        rate, by_y, by_q = rates_in_phase(field, Y[:n].T, p)
        by_Y, by_p = np.zeros((n + 2, n + 2, len(s))), np.zeros((n + 2, 2, len(s)))
        by_Y[:, :n] = np.concatenate([by_y, weights(s)], axis=1).transpose(1, 2, 0)
        by_p[:n, 0], by_p[:n, 1] = rate.T, by_q.T
        return by_Y, by_p

    def ends(a: Array, b: Array, p: Array) -> Array:
        return np.array([*(a - b)[:n], *a[n:], b[n], b[n + 1] + heading @ (p - guess.p)])

    mesh = guess.y.x
    mesh = np.append(mesh[:-1:2], 1) if len(mesh) > 80 else mesh  # the solver only adds nodes
    Y = np.vstack([guess.y(mesh).T, np.zeros((2, len(mesh)))])
    # A step that needs a far finer mesh than the last was too long, and should fail quickly.
    limit = min(MAX_NODES, 400 + 12 * len(mesh)) if tolerance >= _TOLERANCE else 5 * MAX_NODES
    fit = solve_bvp(
        rates, ends, mesh, Y, guess.p, fun_jac=derivatives, tol=tolerance, max_nodes=limit
    )
    if not (fit.success and np.isfinite(fit.y).all()):
        return None
    orbit = _orbit(fit.x, fit.y[:n].T, fit.p)
    return orbit if orbit.amplitude > size / 4 else None  # an equilibrium is a solution too


def _cycle(field: Field, orbit: _Orbit) -> Cycle:
    def coordinates(s: Array) -> Array:
        return np.column_stack([orbit.y(s), np.full(len(s), orbit.p[1])])

    slopes = orbit.y.derivative()
    turning = np.concatenate([[0], *slopes.roots(extrapolate=False)])
    extremes = field.states(coordinates(turning[np.isfinite(turning)]))
    period = float(np.exp(orbit.p[0]))
    floquet = multipliers(field, orbit.y, orbit.p)
    return Cycle(
        value=float(field.decode(coordinates(_PHASES[:1]))[0, -1]),
        period=period,
        t=period * _PHASES,
        states=field.states(coordinates(_PHASES)),
        minimum={name: float(x.min()) for name, x in extremes.items()},
        maximum={name: float(x.max()) for name, x in extremes.items()},
        multipliers=floquet,
        stable=bool(abs(floquet).max() < 1),
    )
