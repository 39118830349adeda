"""From readings to means, over any choice of months."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from musselbook._support.errors import InputError
from musselbook.exchange.water._log import Log, listed
from musselbook.exchange.water._readings import Readings

# Month 0 holds the undated values.
EVERY_MONTH = range(13)
# Months this lopsided can shift a mean by a tenth of the seasonal amplitude.
MAX_IMBALANCE = 0.1
MIN_MONTHS = 4


@dataclass(frozen=True)
class Totals:
    """The sum and the number of the values, by quantity, site and month."""

    names: list[str]
    sums: NDArray
    counts: NDArray

    def during(self, months: Sequence[int] | NDArray) -> "Totals":
        """Only some months: the same at every site, or a row of them for each."""
        kept = (np.asarray(months)[..., None] == EVERY_MONTH).any(axis=-2)
        return Totals(self.names, self.sums * kept, self.counts * kept)

    @property
    def monthly(self) -> NDArray:
        """Each calendar month's mean, or NaN."""
        return _ratio(self.sums, self.counts)[..., 1:]

    @property
    def months(self) -> NDArray:
        """How many calendar months have values."""
        return np.count_nonzero(self.counts[..., 1:], axis=-1)

    @property
    def short(self) -> NDArray:
        """Whether those months are too few or too lopsided to stand for a year."""
        centre = (self.counts[..., 1:] > 0) @ np.exp(2j * np.pi * np.arange(12) / 12)
        return (self.months < MIN_MONTHS) | (abs(centre) > MAX_IMBALANCE * self.months)

    def means(self, by_month: bool) -> NDArray:
        """With the same weight for each value, or for each month if there are dates."""
        plain = _ratio(self.sums.sum(axis=-1), self.counts.sum(axis=-1))
        even = _ratio(np.nansum(self.monthly, axis=-1), self.months)
        return np.where(by_month & (self.months > 0), even, plain)


def _ratio(sums: NDArray, counts: NDArray) -> NDArray:
    # Sums in another order differ in the last bit, and the same records should give one answer.
    return (sums / np.where(counts, counts, np.nan)).round(12)


def totals(readings: Readings, period: Sequence[int], log: Log) -> Totals:
    """Those of the sites that have both quantities in the period. The others are noted."""
    names = readings.names
    sums, counts = np.zeros((2, 2, len(names), len(EVERY_MONTH)))
    for k, frame in enumerate(readings.frames.values()):
        found = frame.groupby(["site", "month"]).value.agg(["sum", "size"]).reset_index()
        at = k, found.site.to_numpy(int), found.month.to_numpy(int)
        sums[at], counts[at] = found["sum"], found["size"]

    present: NDArray = counts[..., period].sum(axis=-1) > 0
    when = " dated in the chosen months" * (period != EVERY_MONTH)
    for quantity, has in zip(readings.frames, present, strict=True):
        if lacking := [names[i] for i in np.flatnonzero(~has)]:
            log.note(f"No usable {quantity}{when}, and so no result, for {listed(lacking, 20)}.")
    if not (both := present.all(axis=0)).any():
        causes = " ".join(line for line in log.lines() if not line.startswith("Read "))
        raise InputError(f"no site has both a temperature and a turbidity{when}. {causes}".strip())
    folded = pd.Series([name.casefold() for name in names])
    if alike := [names[i] for i in folded.index[folded.duplicated(keep=False)]]:
        log.note(f"Kept apart names that differ only in case: {listed(alike)}.")
    return Totals([names[i] for i in np.flatnonzero(both)], sums[:, both], counts[:, both])
