"""Barbosa, Dias and Pastore: wild golden mussels against a genetically modified line."""

from dataclasses import replace
from functools import partial

from musselbook.model import Model, Parameter, Scenario, State

__all__ = ["CITATION", "MODELS", "competition", "model_1", "model_2", "own_maturation"]

CITATION = (
    "Charles Henrique Xavier Barreto Barbosa, Claudia Mazza Dias and Dayse Haime Pastore (2024). "
    "Um modelo para a competição entre o mexilhão dourado e sua versão geneticamente modificada. "
    "REMAT. doi:10.35819/remat2024v10iespecialid7077."
)

_YEAR = 365
_RATE = "1/day"
_TABLE = "Table 1"
# The paper leaves out its "dimensional adjustment"; barbosa/02 compares the possible readings.
_UNITS = "Table 1, in the units of Table 3"
_CAPACITY = "Section 2, in the units of Table 3"

_r1 = Parameter("r1", 0.07, "larvae produced per mussel", _RATE, source=_TABLE)
_mu = Parameter("mu", 0.004, "death of larvae", _RATE, source=_TABLE)
_lam = Parameter("lam", 0.03, "maturation of larvae", _RATE, source=_TABLE, latex=r"\lambda")
_b = Parameter("b", 0.01, "death of mussels", _RATE, source=_TABLE)
_r2 = Parameter("r2", 0.12, "growth of algae", _RATE, source=_TABLE)
_K_L = Parameter("K_L", 20, "capacity for larvae", "g/l", low=1e-9, source=_TABLE)

_model = partial(Model, citation=CITATION, time_unit="days", until=2 * _YEAR)

model_1 = _model(
    name="barbosa-1",
    title="Model I, where mussels can live without algae, equations (1)-(3)",
    states=(
        State("L", 0.1, "larvae", "g/l"),
        State("M", 0, "mussels", "g/l"),
        State("A", 0.01, "algae", "g/l"),
    ),
    parameters=(
        _r1,
        _mu,
        _lam,
        Parameter("beta", 0.01, "greatest growth of mussels on algae", _RATE, source=_TABLE),
        _b,
        _r2,
        Parameter("p", 0.02, "greatest grazing per mussel", _RATE, source=_TABLE),
        _K_L,
        Parameter("K_A", 0.01, "capacity for algae", "g/l", low=1e-9, source=_TABLE),
        Parameter("c", 0.001, "half-saturation of feeding", "g/l", low=1e-9, source=_TABLE),
    ),
    equations={
        "L": "r1 * M * (1 - L / K_L) - (mu + lam) * L",
        "M": "lam * L + beta * M * A / (c + A) - b * M",
        "A": "r2 * A * (1 - A / K_A) - p * A * M / (c + A)",
    },
    scenarios={"fig1a": Scenario("Figure 1(a): the algae vanish")},
)

model_2 = _model(
    name="barbosa-2",
    title="Model II, where larvae need algae to mature, equations (8)-(10)",
    states=(
        State("L", 0.1, "larvae", "g/l"),
        State("M", 0, "mussels", "kg/m²"),
        State("A", 10, "algae", "mg/l"),
    ),
    parameters=(
        _r1,
        _mu,
        _lam,
        _b,
        _r2,
        Parameter("p", 0.2, "greatest grazing per mussel", _RATE, source="Section 2"),
        _K_L,
        Parameter("K_M", 1.732, "capacity for mussels", "kg/m²", low=1e-9, source=_CAPACITY),
        Parameter("K_A", 10, "capacity for algae", "mg/l", low=1e-9, source=_UNITS),
        Parameter("c", 1, "half-saturation of feeding", "mg/l", low=1e-9, source=_UNITS),
    ),
    equations={
        "L": "r1 * M * (1 - L / K_L) - mu * L - lam * L",
        # (9) prints c; (10), (11) and (13) have its square.
        "M": "lam * A**2 / (c**2 + A**2) * L * (1 - M / K_M) - b * M",
        "A": "r2 * A * (1 - A / K_A) - p * A**2 / (c**2 + A**2) * M",
    },
    scenarios={
        "fig1b": Scenario("Figure 1(b): all three coexist"),
        "overgrazed": Scenario(
            "Not in the paper: Table 3's wild start leads to a second stable state",
            start={"L": 10, "M": 1.35, "A": 0.5},
        ),
    },
)

_WILD = "Section 3.1: as the wild line"


def _after_cleaning(panel: str, cleaned: float) -> Scenario:
    return Scenario(
        f"Figure {panel}: both advantages, after {cleaned:.0%} cleaning",
        {"r1_m": 0.09, "b_m": 0.0085},
        {"L_s": round(10 * (1 - cleaned), 9), "M_s": round(1.35 * (1 - cleaned), 9)},
        10 * _YEAR,
    )


competition = _model(
    name="barbosa-competition",
    title="Wild against modified mussels, equations (12)-(16)",
    states=(
        State("L_s", 10, "wild larvae", "g/l"),
        State("M_s", 1.35, "wild mussels", "kg/m²"),
        State("L_m", 2, "modified larvae", "g/l"),
        State("M_m", 0.175, "modified mussels", "kg/m²"),
        State("A", 0.5, "algae", "mg/l"),
    ),
    parameters=(
        *model_2.parameters,
        Parameter("chi", 0.97, "transmission of the modification", high=1, source="Section 3.1"),
        Parameter("r1_m", 0.07, "modified reproduction", _RATE, source=_WILD, latex=r"\bar r_1"),
        Parameter("mu_m", 0.004, "modified larval death", _RATE, source=_WILD, latex=r"\bar\mu"),
        Parameter("lam_m", 0.03, "modified maturation", _RATE, source=_WILD, latex=r"\bar\lambda"),
        Parameter("b_m", 0.01, "modified mussel death", _RATE, source=_WILD, latex=r"\bar b"),
    ),
    terms={"P": "M_s + M_m", "F": "A**2 / (c**2 + A**2)"},
    vanishing=("P",),
    # Beyond a capacity, its factor in the equations is negative and drains the other line.
    assumes=("P <= K_M", "L_s + L_m <= K_L"),
    equations={
        "L_s": "r1 * M_s**2 / P * (1 - (L_s + L_m) / K_L) - mu * L_s - lam * L_s",
        "M_s": "(L_s + (1 - chi) * L_m) * lam * F * (1 - P / K_M) - b * M_s",
        "L_m": "r1_m * M_s * M_m / P * (1 - (L_s + L_m) / K_L) - mu_m * L_m - lam_m * L_m",
        "M_m": "chi * L_m * lam * F * (1 - P / K_M) - b_m * M_m",
        "A": "r2 * A * (1 - A / K_A) - p * F * P",
    },
    scenarios={
        "fig2": Scenario("Figure 2: no advantage"),
        "fig3a": Scenario("Figure 3(a): more larvae", {"r1_m": 0.1}, until=5 * _YEAR),
        "fig3b": Scenario("Figure 3(b): hardier adults", {"b_m": 0.0075}, until=5 * _YEAR),
        "fig4a": Scenario("Figure 4(a): quicker maturation", {"lam_m": 0.045}, until=5 * _YEAR),
        "fig4b": Scenario("Figure 4(b): hardier larvae", {"mu_m": 0.003}, until=5 * _YEAR),
        "fig5a": _after_cleaning("5(a)", 0.4),
        "fig5b": _after_cleaning("5(b)", 0.7),
        "fig5c": _after_cleaning("5(c)", 0.8),
        "fig5d": _after_cleaning("5(d)", 0.9),
        "fig6a": _after_cleaning("6(a)", 0.7),
        "fig6b": _after_cleaning("6(b)", 0.9),
    },
)

# As printed, modified larvae leave (14) at their own rate but enter (13) and (15) at the wild one.
own_maturation = replace(
    competition,
    name="barbosa-own-maturation",
    title="Equations (12)-(16), with modified larvae settling at their own rate (our reading)",
    equations={
        **competition.equations,
        "M_s": "(lam * L_s + (1 - chi) * lam_m * L_m) * F * (1 - P / K_M) - b * M_s",
        "M_m": "chi * L_m * lam_m * F * (1 - P / K_M) - b_m * M_m",
    },
)

MODELS = (model_1, model_2, competition, own_maturation)
