"""The limits on a run, and the checks that every solver shares."""

import math

import numpy as np
from numpy.typing import NDArray

from musselbook._formulas import System, system_of
from musselbook._support.errors import InputError, require_count, require_number
from musselbook.model import Model

MAX_TIME = 1e7
MAX_POINTS = 1_000_000
MAX_STEPS = 1_000_000
MAX_EVALUATIONS = 3_000_000
MAX_STATES = 12  # for a search for equilibria
# A population further below zero than this share of its own peak is a failure, not round-off.
NEGATIVE = 1e-9
# A forced run takes at least this many steps, so two fall within a pulse as wide as 1% of it.
FORCED_STEPS = 200
# And this many in each period of a sin, cos, % or //, or its steps could all fall between pulses.
SEASON_STEPS = 16


def require_time(name: str, value: object) -> float:
    """The length of a run of differential equations."""
    return require_number(name, value, 1e-9, MAX_TIME)


def require_until(model: Model, until: float | None) -> float:
    """The length of a run, by default the model's own. A map's is a whole number."""
    until = model.until if until is None else until
    if model.kind == "map":
        return require_count("until", until, 1, MAX_STEPS)
    return require_time("until", until)


def require_tolerances(rtol: float, atol: float) -> tuple[float, float]:
    """Tolerances that floating point can meet."""
    return require_number("rtol", rtol, 1e-13, 0.1), require_number("atol", atol, 1e-150)


def reported_times(model: Model, until: float, points: int, most: int) -> NDArray[np.float64]:
    """Evenly spaced times from zero. A map's are whole steps."""
    most = min(int(until) + 1, most) if model.kind == "map" else most
    t = np.linspace(0, until, require_count("points", points, 2, most))
    return np.round(t) if model.kind == "map" else t


def longest_step(
    model: Model,
    until: float,
    given: float | None = None,
    most: int = MAX_STEPS,
    system: System | None = None,
) -> float:
    """The step asked for, or else the model's, or else a default. At ``most`` so many may fit."""
    given = model.max_step if given is None else given
    if given is None:
        return until / FORCED_STEPS if (system or system_of(model)).is_forced else math.inf
    if model.kind == "map":
        raise InputError(f"{model.name} is a map: it is iterated, and takes no max_step")
    return require_number("max_step", given, until / most)


def autonomous(model: Model, lacks: str) -> System:
    """The model's system, if its equations do not change with time."""
    if (system := system_of(model)).uses_time:
        raise InputError(
            f"{model.name} depends on the time t, so it has no {lacks}; "
            "simulate it, or replace t by a parameter"
        )
    return system
