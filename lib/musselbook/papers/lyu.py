"""Lyu, Auker, Priyadarshi and Parshad: crabs, blue mussels and an epibiont that fouls them."""

from dataclasses import replace
from functools import partial

from musselbook.model import Model, Parameter, Scenario, State

__all__ = ["CITATION", "MODELS", "clean", "controlled", "fouled", "model", "substrate"]

CITATION = (
    "Jingjing Lyu, Linda A. Auker, Anupam Priyadarshi and Rana D. Parshad (2020). The effects of "
    "invasive epibionts on crab-mussel communities: a theoretical approach to understand mussel "
    "population decline. Journal of Biological Systems. doi:10.1142/S0218339020500060."
)

_RATE = "1/day"
_N = "density"
_SET = "(5.32)"
_OURS = "ours: (5.32) gives none"

_STATES = (
    State("C", 1, "crabs", _N),
    State("M_A", 1, "adult mussels", _N),
    State("M_J", 1, "juvenile mussels", _N),
)
_SHARED = (
    Parameter("d1", 0.015, "death of crabs", _RATE, source=_SET),
    Parameter("e1", 0.9, "crabs gained per adult mussel eaten", source=_SET),
    Parameter("e2", 0.5, "crabs gained per juvenile mussel eaten", source=_SET),
    Parameter("h1", 2, "handling time of an adult", "days", source=_SET),
    Parameter("h2", 1, "handling time of a juvenile", "days", source=_SET),
    Parameter("b", 0.05, "maturation of juveniles", _RATE, source=_SET),
    Parameter("delta1", 0.1, "competition among adults", "1/(density day)", source=_SET),
    Parameter("a", 0.3, "juveniles produced per adult", _RATE, source=_SET),
)
_b1 = Parameter("b1", 2, "growth of the epibiont", _RATE, source="(A.59); (5.32) gives none")
_ATTACK = {"u1": "(K - e) / K", "u2": "e / K"}
_HANDLING = {"D": "1 + h1 * u1 * M_A + h2 * u2 * M_J"}
_FORAGING = {
    "C": "-d1 * C + (e1 * u1 * M_A + e2 * u2 * M_J) * C / D",
    "M_A": "b * M_J - delta1 * M_A**2 - u1 * M_A * C / D",
}

_model = partial(Model, citation=CITATION, time_unit="days")

model = _model(
    name="lyu",
    title="Crabs, mussels and a logistic epibiont, equations (2.1)-(2.5)",
    until=1000,
    states=(*_STATES, State("e", 0.1, "epibiont", _N, source=_OURS)),
    parameters=(
        *_SHARED,
        _b1,
        Parameter("K", 1, "capacity for the epibiont", _N, low=1e-9, source=_OURS),
    ),
    terms={**_ATTACK, **_HANDLING},
    assumes=("e <= K",),  # beyond it the attack rate u1 is negative
    equations={
        **_FORAGING,
        "M_J": "a * (K - e / 2) / K * M_A - b * M_J - u2 * M_J * C / D",
        "e": "b1 * e * (1 - e / K)",
    },
    scenarios={
        "invasion": Scenario(
            "Ours: a slow epibiont takes the community of Figure 10 to that of Figure 9",
            {"h1": 1, "b1": 0.02},
            {"C": 0.3, "M_A": 0.017, "M_J": 0.1, "e": 1e-4},
            1500,
        ),
    },
)

_FIGURE_2 = {"e1": 0.9, "d1": 0.2, "b": 1, "h1": 0.2, "delta1": 0.6, "a": 0.8}


def _all(density: float) -> dict[str, float]:
    return {state.name: density for state in _STATES}


clean = _model(
    name="lyu-clean",
    title="No epibiont (e = 0): crabs eat only adults, equations (3.14)-(3.16)",
    until=1000,
    states=_STATES,
    parameters=tuple(p for p in _SHARED if p.name not in ("e2", "h2")),
    equations={
        "C": "-d1 * C + e1 * M_A * C / (1 + h1 * M_A)",
        "M_A": "b * M_J - delta1 * M_A**2 - M_A * C / (1 + h1 * M_A)",
        "M_J": "a * M_A - b * M_J",
    },
    scenarios={
        "fig2a": Scenario("Figure 2(a)", _FIGURE_2, _all(0.5), 200),
        "fig2b": Scenario("Figure 2(b)", _FIGURE_2, _all(500), 400),
        "fig10a": Scenario("Figure 10(a)", {"h1": 1}),
        "fig10b": Scenario("Figure 10(b)", {"h1": 1}, _all(0.1)),
        "cycles": Scenario(
            "Ours: cycles within the conditions of Theorem 3.4",
            {**_FIGURE_2, "h1": 2, "a": 3},
            until=300,
        ),
    },
)

fouled = _model(
    name="lyu-fouled",
    title="Epibiont at capacity (e = K): crabs eat only juveniles, equations (A.23)-(A.25)",
    until=1000,
    states=_STATES,
    parameters=tuple(p for p in _SHARED if p.name not in ("e1", "h1")),
    equations={
        "C": "-d1 * C + e2 * M_J * C / (1 + h2 * M_J)",
        "M_A": "b * M_J - delta1 * M_A**2",
        # (A.25) prints a; (3.24) and (A.31) have a / 2.
        "M_J": "a / 2 * M_A - b * M_J - M_J * C / (1 + h2 * M_J)",
    },
    scenarios={
        "fig9a": Scenario("Figure 9(a)"),
        "fig9b": Scenario("Figure 9(b)", start={"C": 0.6, "M_A": 0.1, "M_J": 0.04}),
        "cycles": Scenario(
            "Ours: cycles with the epibiont at capacity",
            {"d1": 0.4, "e2": 0.6, "h2": 1.2, "b": 0.5, "delta1": 0.2, "a": 4},
            until=300,
        ),
    },
)

controlled = _model(
    name="lyu-control",
    title="Epibiont at capacity, with the attack rates free, equations (5.6)-(5.8)",
    states=_STATES,
    parameters=(
        *_SHARED,
        Parameter("u1", 0, "attack rate on adults", high=1, source="(2.5) at e = K"),
        Parameter("u2", 1, "attack rate on juveniles", high=1, source="(2.5) at e = K"),
    ),
    terms=_HANDLING,
    equations={**_FORAGING, "M_J": "a / 2 * M_A - b * M_J - u2 * M_J * C / D"},
)

_A59 = {"e1": 0.8, "d1": 0.4, "a": 4, "b": 0.5, "delta1": 0.2}

substrate = _model(
    name="lyu-substrate",
    title="The epibiont's capacity grows with the adult mussels, equations (A.54)-(A.58)",
    until=300,
    states=model.states,
    parameters=(
        *(replace(p, value=_A59.get(p.name, p.value), source="(A.59)") for p in (*_SHARED, _b1)),
        Parameter("k1", 0.1, "capacity added by an adult mussel", source="(A.59)"),
        Parameter("k2", 0.3, "capacity of other substrate", _N, low=1e-9, source="(A.59)"),
    ),
    terms={"K": "k1 * M_A + k2", **model.terms},
    equations=model.equations,
    assumes=model.assumes,
    scenarios={"figA1": Scenario("Figures A.1 and A.2: a limit cycle; the start is ours")},
)

MODELS = (model, clean, fouled, controlled, substrate)
