"""What a reader can say about a file that does not explain itself."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from musselbook._support.errors import InputError, require_known
from musselbook.exchange.water._vocabulary import MONTHS, QUANTITIES

CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
    "temperature_unit": ("C", "F", "K"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of ``musselbook sites``, which docs/water-data.md describes."""

    site: str | None = None
    date: str | None = None
    temperature: str | Sequence[str] | None = None
    turbidity: str | Sequence[str] | None = None
    parameter: str | None = None
    value: str | None = None
    unit: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    temperature_unit: str | None = None
    skip_invalid: bool = False

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if getattr(self, name) is not None:
                require_known(name.replace("_", " "), getattr(self, name), allowed)

    @property
    def named(self) -> dict[str, list[str]]:
        """The names given for each role. An empty name says that the file has no such column."""
        roles = ("site", "date", *QUANTITIES, "parameter", "value", "unit")
        given = {role: getattr(self, role) for role in roles}
        return {
            role: [name for name in ([names] if isinstance(names, str) else names) if name]
            for role, names in given.items()
            if names is not None
        }


def period_of(months: str | int | Sequence[int] | None) -> list[int]:
    """The months of "5-9", "11-3", "May-Sep" or "1,6-8", in order. Empty for all twelve."""
    if months is None:
        return []
    text, found = ",".join(map(str, np.ravel(months))), []
    for part in text.split(","):
        ends = [_month(end.strip().lower()) for end in re.split("[-–]", part)]
        if len(ends) > 2 or not all(ends):
            raise InputError(
                f"--months takes months from 1 to 12, such as 5-9, 11-3 or 6,7,8, not {text!r}"
            )
        found += [(ends[0] + k - 1) % 12 + 1 for k in range((ends[-1] - ends[0]) % 12 + 1)]
    return list(dict.fromkeys(found)) if len(set(found)) < 12 else []


def _month(text: str) -> int:
    names = (f"0?{month}|({name})[a-z]*" for month, name in enumerate(MONTHS, 1))
    return next((month for month, name in enumerate(names, 1) if re.fullmatch(name, text)), 0)


def spelt(period: list[int]) -> str:
    """Months as --months takes them."""
    if len(period) > 1 and all((b - a) % 12 == 1 for a, b in pairwise(period)):
        return f"{period[0]}-{period[-1]}"
    return ",".join(map(str, period))
