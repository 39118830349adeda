"""Huang, Wang, Ricciardi and Lewis: zebra against quagga mussels, one year a step.

The paper's survival curves do not give the rates in its text, so there are two readings.
``printed`` has the curves as printed. ``recovered`` has curves fitted to the text's rates; the fit
is in notebooks/huang/07_readings.py.
"""

from collections.abc import Mapping
from functools import partial
from math import exp

from musselbook.model import Model, Parameter, Scenario, State

__all__ = [
    "CITATION",
    "MODELS",
    "READINGS",
    "dimensional",
    "environment",
    "model",
    "two_patch",
    "two_patch_general",
]

CITATION = (
    "Qihua Huang, Hao Wang, Anthony Ricciardi and Mark A. Lewis. Temperature- and "
    "Turbidity-Dependent Competitive Interactions Between Invasive Freshwater Mussels."
)

_SPECIES = {"z": "zebra", "q": "quagga"}
_STAGES = {"j": "juvenile", "a": "adult"}
_CLASSES = [(k, i, f"{_STAGES[i]} {_SPECIES[k]} mussels") for k in _SPECIES for i in _STAGES]

# Table 2, equation (4.1) and Figure 2.
_FECUNDITY, _SIGMA, _KAPPA = 4.128, 0.5, 0.87
_LENGTHS = {"zj": 1.25, "za": 2.5, "qj": 1.5, "qa": 3.0}
_RHO = _LENGTHS["zj"] / _LENGTHS["za"]

# The log-odds of survival are a1 T^2 + a2 T + a3 for temperature and c1 tau + c2 for turbidity.
_COEFFICIENTS = {
    "a1": ("T^2", "1/°C²", -1, 0),
    "a2": ("T", "1/°C", 0, 10),
    "a3": ("temperature, constant", "dimensionless", -100, 100),
    "c1": ("turbidity", "1/NTU", -10, 0),
    "c2": ("turbidity, constant", "dimensionless", -100, 100),
}


def _curves(**species: tuple[float, ...]) -> dict[str, float]:
    return {
        f"{name}_{k}": value
        for k, values in species.items()
        for name, value in zip(_COEFFICIENTS, values, strict=True)
    }


#: The coefficients of the survival curves (4.4)-(4.7), under each reading.
READINGS: Mapping[str, Mapping[str, float]] = {
    "printed": _curves(
        z=(-0.064, 2.57, -22.52, -0.11, 3.65), q=(-0.064, 1.93, -11.27, -0.11, 4.46)
    ),
    "recovered": _curves(
        z=(-0.0640083, 2.546499, -22.519997, -0.1134, 3.649874),
        q=(-0.0643759, 1.893548, -11.269875, -0.110336, 4.460152),
    ),
}
_ABOUT = {"printed": "the curves as printed", "recovered": "curves fitted to the text's rates"}


def _survival(k: str, reading: str, T: float, tau: float) -> float:
    a1, a2, a3, c1, c2 = (READINGS[reading][f"{name}_{k}"] for name in _COEFFICIENTS)
    best = _SIGMA * (_KAPPA if k == "z" else 1)
    return best / (1 + exp(-a1 * T**2 - a2 * T - a3)) / (1 + exp(-c1 * tau - c2))


def _rates(
    reading: str, T: float, tau: float, rho: float = _RHO, patch: str = ""
) -> dict[str, float]:
    """Fecundity and survival in given water, rescaled by (3.1) unless ``rho`` is 1."""
    rates = {f"b_{k}{patch}": rho * _FECUNDITY for k in _SPECIES}
    for k in _SPECIES:
        s = _survival(k, reading, T, tau)
        rates |= {f"s_{k}j{patch}": s / rho, f"s_{k}a{patch}": s}
    return rates


def _rate_parameters(values: Mapping[str, float], source: str, patch: str = "") -> list[Parameter]:
    where = patch and f" in patch {patch}"
    rows = [(f"b_{k}", f"{name} fecundity", f"b_{{{k}{patch}}}") for k, name in _SPECIES.items()]
    rows += [(f"s_{k}{i}", f"survival of {who}", f"s_{{{k}{patch}}}^{i}") for k, i, who in _CLASSES]
    return [
        Parameter(
            name + patch,
            values[name + patch],
            meaning + where,
            # Rescaled juvenile survival is no longer a probability.
            high=1 if name.endswith("a") else 1e9,
            source=source,
            latex=latex,
        )
        for name, meaning, latex in rows
    ]


def _states(start: Mapping[str, float], unit: str = "rescaled", patch: str = "") -> list[State]:
    where, index = (f" in patch {patch}", f"_{patch}") if patch else ("", "")
    return [
        State(
            f"{k.upper()}_{i}{patch}", start[k], who + where, unit, latex=f"{k.upper()}{index}^{i}"
        )
        for k, i, who in _CLASSES
    ]


def _life_cycle(crowding: str, b: str = "b_{k}", s_j: str = "s_{k}j", s_a: str = "s_{k}a") -> dict:
    equations = {}
    for k in _SPECIES:
        X = k.upper()
        equations[f"{X}_j"] = f"{b.format(k=k)} * {X}_a * {crowding}"
        equations[f"{X}_a"] = (
            f"({s_j.format(k=k)} * {X}_j + {s_a.format(k=k)} * {X}_a) * {crowding}"
        )
    return equations


def _water(T: float, tau: float, source: str, patch: str = "") -> list[Parameter]:
    where = patch and f" in patch {patch}"
    return [
        Parameter(f"T{patch}", T, f"temperature{where}", "°C", low=-5, high=50, source=source),
        Parameter(f"tau{patch}", tau, f"turbidity{where}", "NTU", high=10_000, source=source),
    ]


def _biology(reading: str) -> list[Parameter]:
    fecundity = [
        Parameter(f"b_{k}", _FECUNDITY, f"{name} fecundity, unscaled", "1/year", source="Table 2")
        for k, name in _SPECIES.items()
    ]
    curves = [
        Parameter(
            f"{c}_{k}",
            READINGS[reading][f"{c}_{k}"],
            f"{name} log-odds: {term}",
            unit,
            low=low,
            high=high,
            source=f"(4.4)-(4.7), {reading}",
            latex=f"{c[0]}_{c[1]}^{k}",
        )
        for k, name in _SPECIES.items()
        for c, (term, unit, low, high) in _COEFFICIENTS.items()
    ]
    return [
        *fecundity,
        Parameter("sigma", _SIGMA, "best quagga survival", high=0.999, source="Figure 2"),
        Parameter("kappa", _KAPPA, "best zebra survival over best quagga", high=1, source="(4.1)"),
        Parameter("rho", _RHO, "juvenile over adult shell length", low=1e-3, source="Table 2"),
        *curves,
    ]


def _survival_terms(patch: str = "") -> dict[str, str]:
    terms = {}
    for k in _SPECIES:
        # exp(x) / (1 + exp(x)) cannot overflow here: x is bounded above, but not below.
        f, g = f"a1_{k} * T{patch}**2 + a2_{k} * T{patch} + a3_{k}", f"c1_{k} * tau{patch} + c2_{k}"
        best = "kappa * sigma" if k == "z" else "sigma"
        terms[f"f_{k}{patch}"] = f"exp({f}) / (1 + exp({f}))"
        terms[f"g_{k}{patch}"] = f"exp({g}) / (1 + exp({g}))"
        terms[f"s_{k}{patch}"] = f"{best} * f_{k}{patch} * g_{k}{patch}"
    return terms


def _growth_terms() -> dict[str, str]:
    terms = {}
    for k in _SPECIES:
        s = f"s_{k}"
        terms[f"R0_{k}"] = f"b_{k} * {s} / (1 - {s})"
        terms[f"r_{k}"] = f"({s} + sqrt({s}**2 + 4 * b_{k} * {s})) / 2"
    return terms


def _two_patches(alpha: str, b: str, s_j: str, s_a: str) -> dict[str, str]:
    """(6.1), from templates for the rates of species k in patch p; o is the other patch."""
    equations = {}
    for p, o in (("1", "2"), ("2", "1")):
        for k in _SPECIES:
            X, here, there = k.upper(), {"k": k, "p": p, "o": o}, {"k": k, "p": o, "o": p}
            stay = f"(1 - {alpha.format(**here)}) * {b.format(**here)} * {X}_a{p}"
            arrive = f"{alpha.format(**there)} * {b.format(**there)} * {X}_a{o}"
            survive = f"{s_j.format(**here)} * {X}_j{p} + {s_a.format(**here)} * {X}_a{p}"
            equations[f"{X}_j{p}"] = f"({stay} + {arrive}) * psi{p}"
            equations[f"{X}_a{p}"] = f"({survive}) * psi{p}"
    return equations


def _crowding(patch: str = "") -> dict[str, str]:
    return {f"psi{patch}": f"1 / (1 + Z_j{patch} + Z_a{patch} + Q_j{patch} + Q_a{patch})"}


# The paper gives no initial values, and no value for beta.
_INVASION = {"z": 0.1, "q": 0.001}
_BETA = 0.001
_SQUARE, _DIAMOND, _CROSS = (15, 20), (15, 15), (20, 15)
_FIGURE_3 = "Figure 3, from the printed curves"

_model = partial(Model, kind="map", citation=CITATION, time_unit="years")

model = _model(
    name="huang",
    title="Zebra and quagga mussels in one patch, rescaled, equation (3.2)",
    until=60,
    states=_states(_INVASION),
    parameters=_rate_parameters(_rates("printed", *_SQUARE), f"{_FIGURE_3}, rescaled"),
    terms=_crowding(),
    equations=_life_cycle("psi"),
    scenarios={r: Scenario(f"Figure 3, with {_ABOUT[r]}", _rates(r, *_SQUARE)) for r in READINGS},
)

dimensional = _model(
    name="huang-dimensional",
    title="Zebra and quagga mussels in one patch, as numbers, equations (2.1) and (2.4)",
    until=60,
    states=[
        State(x.name, x.value / (_BETA * length), x.meaning, "individuals", latex=x.latex)
        for x, length in zip(model.states, _LENGTHS.values(), strict=True)
    ],
    parameters=[
        *_rate_parameters(_rates("printed", *_SQUARE, rho=1), _FIGURE_3),
        *(
            Parameter(
                f"l_{k}{i}",
                _LENGTHS[k + i],
                f"shell length of {who}",
                "cm",
                source="Table 2",
                latex=rf"\ell_{k}^{i}",
            )
            for k, i, who in _CLASSES
        ),
        Parameter("beta", _BETA, "competition", "1/cm", source="ours; it only sets the scale"),
    ],
    terms={"varphi": "1 / (1 + beta * (l_zj * Z_j + l_za * Z_a + l_qj * Q_j + l_qa * Q_a))"},
    equations=_life_cycle("varphi"),
    scenarios={
        r: Scenario(f"Figure 3, with {_ABOUT[r]}", _rates(r, *_SQUARE, rho=1)) for r in READINGS
    },
)

environment = _model(
    name="huang-environment",
    title="Equation (3.2), with survival set by temperature and turbidity through (4.1)-(4.7)",
    until=60,
    states=_states(_INVASION),
    parameters=[*_water(*_SQUARE, "Figure 3"), *_biology("printed")],
    terms=_survival_terms() | _growth_terms() | _crowding(),
    equations=_life_cycle("psi", "rho * b_{k}", "s_{k} / rho", "s_{k}"),
    scenarios={r: Scenario(f"Figure 3, with {_ABOUT[r]}", READINGS[r]) for r in READINGS},
)

_PATCHES = [x for p in "12" for x in _states({"z": 0.1, "q": 0.1}, patch=p)]
_ROWS = {"top": 0.01, "bottom": 0.2}

# The default is the recovered reading, since only that one gives the coexistence of Figure 4.
two_patch = _model(
    name="huang-two-patch",
    title="Two patches with their own water and one dispersal rate, equation (6.1)",
    until=200,
    states=_PATCHES,
    parameters=[
        Parameter("alpha", _ROWS["top"], "juveniles that disperse", high=1, source="Figure 4, top"),
        *_water(*_DIAMOND, "Figure 4", "1"),
        *_water(*_CROSS, "Figure 4", "2"),
        *_biology("recovered"),
    ],
    terms=_survival_terms("1") | _survival_terms("2") | _crowding("1") | _crowding("2"),
    equations=_two_patches("alpha", "rho * b_{k}", "s_{k}{p} / rho", "s_{k}{p}"),
    scenarios={
        f"fig4-{row}-{r}": Scenario(
            f"Figure 4, {row} row, with {_ABOUT[r]}", {"alpha": alpha, **READINGS[r]}
        )
        for row, alpha in _ROWS.items()
        for r in READINGS
    },
)

_FIGURE_4 = "Figure 4, from the recovered curves, rescaled"

two_patch_general = _model(
    name="huang-two-patch-general",
    title="Two patches with every rate free, equation (6.1) in full",
    until=200,
    states=_PATCHES,
    parameters=[
        *(
            Parameter(
                f"alpha_{k}{p}{o}",
                _ROWS["top"],
                f"{name} juveniles that go from patch {p} to {o}",
                high=1,
                source="Figure 4, top",
                latex=rf"\alpha_{{{p}{o}}}^{k}",
            )
            for k, name in _SPECIES.items()
            for p, o in (("1", "2"), ("2", "1"))
        ),
        *_rate_parameters(_rates("recovered", *_DIAMOND, patch="1"), _FIGURE_4, "1"),
        *_rate_parameters(_rates("recovered", *_CROSS, patch="2"), _FIGURE_4, "2"),
    ],
    terms=_crowding("1") | _crowding("2"),
    equations=_two_patches("alpha_{k}{p}{o}", "b_{k}{p}", "s_{k}j{p}", "s_{k}a{p}"),
)

MODELS = (model, dimensional, environment, two_patch, two_patch_general)
