"""What Huang et al.'s model says of some water, and whether the paper would stand by it.

Nothing here knows of files. display/explorer/assets/lake.js makes the same decisions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from musselbook._formulas import system_of
from musselbook.papers import huang

SPECIES = {"zebra": "z", "quagga": "q"}
# The change in temperature (°C) that is worth a caveat.
MARGIN = 0.5
MAPPED = {"T": (5, 30), "tau": (0, 80)}
# A mean above this (°C) is more likely to be in °F.
SUSPECT = 32
# The middle of the zebra mussel's range (°C).
MILD = 20
# The length of the warm season that a whole year is compared with: May to September, in the north.
WARM_MONTHS = 5
SCOPES = {
    "seasons": "outside (seasons)",
    "range": "outside (range)",
    "unknown": "unknown",
    "inside": "inside",
}
WORDS = {
    "seasons": "The seasons take R0 across 1 for the {species} mussel. The paper makes no "
    "prediction for such water, so this says only who would win at a constant {T} °C.",
    "cold": "An R0 below 1 does not make this water safe from zebra mussels. On a yearly mean, the "
    "model also rules them out of northern lakes where they have thrived, such as Lake Erie.",
    "disagree": "The two readings of the paper disagree: {both}.",
    "both": "{printed} as printed, {recovered} as recovered",
    "close": f"A close call: a change of {MARGIN} °C would change a winner.",
    "outside": "Outside the {}-{} °C and {}-{} NTU that the paper maps.".format(
        *MAPPED["T"], *MAPPED["tau"]
    ),
    "fahrenheit": " Is the temperature in °F?",
    "period": "Over {period}, the means are {T} °C and {tau} NTU, and the winner is {verdict} "
    "(printed R0: zebra {zebra}, quagga {quagga}). The paper favours no period over another.",
    "whole": "the whole record",
    "warmest": "the warmest months, {months}",
}


@dataclass(frozen=True)
class Prediction:
    """For water that stays at T and tau. The mappings are by reading, and then by species."""

    T: float
    tau: float
    R0: dict[str, dict[str, float]]
    growth: dict[str, dict[str, float]]

    @cached_property
    def winner(self) -> dict[str, str]:
        """Theorems 1 and 2: the quicker species wins, if it grows at all."""
        return {
            reading: max(r, key=r.__getitem__) if max(r.values()) > 1 else "neither"
            for reading, r in self.growth.items()
        }

    @property
    def verdict(self) -> str:
        """The winner, or each reading's if they disagree."""
        won = self.winner
        return won["printed"] if len(set(won.values())) == 1 else WORDS["both"].format(**won)

    @property
    def outcome(self) -> tuple[dict[str, str], list[bool]]:
        """The winners, and who could persist alone."""
        return self.winner, [R0 > 1 for rates in self.R0.values() for R0 in rates.values()]


def predict(T: NDArray, tau: NDArray) -> list[Prediction]:
    """One for each site."""

    def named(rates: list[list[float]]) -> dict[str, dict[str, float]]:
        pairs = zip(huang.READINGS, rates, strict=True)
        return {reading: dict(zip(SPECIES, pair, strict=True)) for reading, pair in pairs}

    R0, r = (map(named, _rates(kind, T, tau).tolist()) for kind in ("R0", "r"))
    return list(map(Prediction, T.tolist(), tau.tolist(), R0, r))


def limits(
    sites: list[Prediction], monthly: NDArray, whole_year: NDArray
) -> list[tuple[str, list[str]]]:
    """Each site's scope and caveats. ``monthly`` is by quantity, site and month, or NaN."""
    T, tau = means = np.array([(site.T, site.tau) for site in sites]).T
    # A gap takes the mean. So does a thirteenth month: water passes through its mean, even if
    # the months on record are all too cold or too hot.
    monthly = np.pad(monthly, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)
    monthly = np.where(np.isnan(monthly), means[..., None], monthly)
    R0: Any = _rates("R0", *monthly.reshape(2, -1)).reshape(len(sites), -1, 2, 2)
    crosses = ((R0 > 1).any(axis=1) & (R0 < 1).any(axis=1)).any(axis=1)
    mild = _rates("R0", np.full_like(T, MILD), tau)
    cold = (T < MILD) & ((R0[:, -1, :, 0] < 1) & (mild[..., 0] > 1)).any(axis=1)
    shifted = [predict(T + step, tau) for step in (-MARGIN, MARGIN)]

    found = []
    for i, site in enumerate(sites):
        scope, said = "inside" if whole_year[i] else "unknown", []
        unmapped = not (MAPPED["T"][0] <= T[i] <= MAPPED["T"][1] and tau[i] <= MAPPED["tau"][1])
        if species := " and ".join(compress(SPECIES, crosses[i])):
            said.append(WORDS["seasons"].format(species=species, T=f"{site.T:.1f}"))
        if cold[i]:
            said.append(WORDS["cold"])
        if len(set(site.winner.values())) > 1:
            said.append(WORDS["disagree"].format(both=site.verdict))
        elif any(other[i].winner != site.winner for other in shifted):
            said.append(WORDS["close"])
        if unmapped:
            said.append(WORDS["outside"] + WORDS["fahrenheit"] * (site.T > SUSPECT))
        found.append((SCOPES["seasons" if species else "range" if unmapped else scope], said))
    return found


def warmest(monthly: NDArray) -> NDArray:
    """Each site's warmest run of months, numbered from 1, given its twelve temperatures or NaN."""
    runs = (np.arange(12)[:, None] + np.arange(WARM_MONTHS)) % 12
    known = np.isfinite(monthly[:, runs]).sum(axis=-1)
    means = np.nansum(monthly[:, runs], axis=-1) / np.maximum(known, 1)
    return runs[np.where(known, means.round(9), -np.inf).argmax(axis=-1)] + 1


def compared(other: Prediction, period: str) -> str:
    """A caveat that gives the answer for another period."""
    R0 = {species: f"{value:.2f}" for species, value in other.R0["printed"].items()}
    means = {"T": f"{other.T:.1f}", "tau": f"{other.tau:.1f}"}
    return WORDS["period"].format(period=period, verdict=other.verdict, **means, **R0)


@cache
def _compiled(kind: str, reading: str) -> Callable[[NDArray, NDArray], list[NDArray]]:
    # Model.evaluate takes a hundred times as long a call.
    model = huang.environment.scenario(reading)
    water = [model.symbols.T, model.symbols.tau]
    fixed = {p.symbol: sp.Float(p.value) for p in model.parameters if p.symbol not in water}
    each = [model.formula(f"{kind}_{k}").xreplace(fixed) for k in SPECIES.values()]
    return system_of(model).compile(each, "arrays", water)


def _rates(kind: str, T: NDArray, tau: NDArray) -> NDArray:
    """R0 or r, by site, reading and species."""
    each = np.array([_compiled(kind, reading)(T, tau) for reading in huang.READINGS])
    return np.moveaxis(each, -1, 0)
