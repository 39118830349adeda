"""Models for property tests, and ways to write one that must not change its meaning."""

import re
from dataclasses import replace
from math import inf

from musselbook import Model, Parameter, State

# States x, y and z, and parameters a and b. Between them they dip, switch and go negative.
FAMILIES = [
    ("ode", "x * (1 - x / (9 * a)) - x * y / (1 + x)", "y * (b * x / (1 + x) - 0.2)", "x - z"),
    ("ode", "a * y - x", "x * z**b / (1 + z**b) - 0.5 * y", "z * (1 - z) - 9 * y * tanh(z)"),
    ("ode", "a * Max(0, sin(t)) * y - x", "x - b * y * (1 + z)", "Min(y, 1) - exp(1) * z"),
    ("ode", "x * log(a / x) - x * y", "b * Abs(x - 1) - y", "z * cos(t) - 0.3 * (1 - exp(-z))"),
    ("ode", "a * (1 - x) - b * y", "y * (x - z)", "y - z"),
    ("ode", "1e9 * y * (1 - x / a)", "y * (1 - y) - b * x * y", "1e4 * (x * y - z)"),
    ("signed", "a * y - x**3", "z - b * x - y", "Max(-1, 1 - x) - z"),
    ("signed", "y", "a * cos(t) * z - sin(x) - b * y", "1 / (1 + x**2) - z"),
    ("map", "x * exp(3 * a * (1 - x) - y)", "b * x * (1 - exp(-y))", "(z + y) / 2"),
]


def build(case, names="xyzab", order=(0, 1, 2)):
    """A case is a family, the three starts, and the values of a and b."""
    (kind, *rates), start, *values = case
    renamed = dict(zip("xyzab", names, strict=True))
    rates = [re.sub(r"\b[xyzab]\b", lambda match: renamed[match[0]], rate) for rate in rates]
    return Model(
        name="random",
        kind="map" if kind == "map" else "ode",
        until=8 if kind == "map" else 15,
        states=[State(names[i], start[i], low=-9 * (kind == "signed")) for i in order],
        parameters=[Parameter(name, value) for name, value in zip(names[3:], values, strict=True)],
        equations=dict(zip(names[:3], rates, strict=True)),
    )


def in_units(model, powers):
    """The model with each state 10^power times as large, as it would be in a smaller unit."""
    units = {name: 10.0**power for name, power in zip(model.start, powers, strict=True)}
    state = re.compile(rf"\b({'|'.join(units)})\b")

    def converted(text):
        return state.sub(r"(\1 / unit_\1)", text)

    return replace(
        model,
        states=[
            replace(s, value=s.value * units[s.name], low=s.low and -inf, high=inf)
            for s in model.states
        ],
        parameters=[
            *model.parameters,
            *(Parameter(f"unit_{name}", unit, high=inf) for name, unit in units.items()),
        ],
        equations={k: f"unit_{k} * ({converted(text)})" for k, text in model.equations.items()},
        terms={name: converted(text) for name, text in model.terms.items()},
        vanishing=list(map(converted, model.vanishing)),
        assumes=(),
    )
