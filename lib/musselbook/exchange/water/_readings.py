"""From the chosen columns to screened readings: each quantity's sites, months and values."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from musselbook._support.errors import InputError
from musselbook.exchange.water import _flags
from musselbook.exchange.water import _vocabulary as known
from musselbook.exchange.water._columns import Columns, Series
from musselbook.exchange.water._dates import UNDATED, Dates, day_part
from musselbook.exchange.water._headers import is_month, unit_in, words
from musselbook.exchange.water._log import Ambiguous, Invalid, Log, Skip, each, listed, quoted
from musselbook.exchange.water._numbers import Numbers, bare
from musselbook.exchange.water._options import Options
from musselbook.exchange.water._tables import Table, matches
from musselbook.exchange.water._vocabulary import QUANTITIES

MAX_SITES = 10_000
MAX_NAME = 200
# In order of preference. A maximum and a minimum serve only as a pair.
_STATISTICS = ("mean", "median", "max", "min", "other")
_KINDS = {"site": "int16", "month": "int8", "statistic": "int8", "occasion": "int32"}


@dataclass(frozen=True)
class Readings:
    """For each quantity, a frame of ``site`` (a place in ``names``), ``month`` and ``value``."""

    names: list[str]
    frames: dict[str, pd.DataFrame]


def screened(chosen: list[Columns], name: str, options: Options, log: Log) -> Readings:
    """The readings that may enter a mean. ``name`` is the site of a file that names none."""
    sheets = dict.fromkeys(columns.table.log.sheet for columns in chosen)
    if len(sheets) > 1:
        log.note(f"Read the sheets {listed(sheets)}; --sheet picks one.")
    sites: dict[str, int] = {}
    # The tables of one file repeat each other's timestamps.
    number, day = partial(_number, sites), cache(day_part)
    parts: dict[str, list[pd.DataFrame]] = {quantity: [] for quantity in QUANTITIES}
    for columns in chosen:
        # With no site column, a sheet that has both quantities is a site of its own.
        whole = len({one.meaning.quantity for one in columns.series}) == 2 and len(sheets) > 1
        site = _sites(columns, columns.table.grid.sheet if whole else name, number)
        for one, part in zip(columns.series, _parts(columns, site, day, options), strict=True):
            if one.meaning.site and not columns.site:
                part["site"] = number(one.meaning.site)
            parts[one.meaning.quantity].append(part)
    for quantity in QUANTITIES:
        names = (one.name for c in chosen for one in c.series if one.meaning.quantity == quantity)
        log.note(f"Read {quantity} from {listed(dict.fromkeys(names))}.")
    frames = {q: _best(q, pd.concat(parts.pop(q), ignore_index=True), log) for q in QUANTITIES}
    return Readings(list(sites), frames)


def _number(sites: dict[str, int], name: str) -> int:
    if len(name) > MAX_NAME:
        raise Invalid(f"is longer than {MAX_NAME} characters; is a quotation mark misplaced?")
    # Control characters could rewrite a terminal, or hide the start of a formula.
    name = re.sub(r"[\x00-\x1f\x7f-\x9f\u200b\u202a-\u202e\u2066-\u2069]", " ", bare(name))
    number = sites.setdefault(unicodedata.normalize("NFC", " ".join(name.split())), len(sites))
    if number >= MAX_SITES:
        raise InputError(f"the file is over the limit of {MAX_SITES:,} sites; split it by site")
    return number


def _sites(columns: Columns, default: str, number: Callable[[str], int]) -> pd.Series:
    """The site of each row that is to be read."""
    table, rows = columns.table, columns.table.rows
    if table.long:
        rows = rows[np.logical_or.reduce([rows.index.isin(one.rows) for one in columns.series])]
    if not columns.site:
        if all(one.meaning.site for one in columns.series):
            return pd.Series(0, index=rows.index)
        table.log.note(f"With no site named, the rows are all taken as {quoted(default)}.")
        return pd.Series(number(default), index=rows.index)
    nameless = rows[matches(rows[columns.site[0]], "")]
    idle = np.logical_and.reduce([matches(nameless[one.column], r"\D*") for one in columns.series])
    rows = rows.drop(nameless.index[idle])

    def read(site: str, lake: str = "") -> int:
        if not site.strip():
            raise Ambiguous("is empty; name it on every row")
        return number(f"{bare(lake)}: {bare(site)}" if lake.strip() else site)

    numbers = table.log.convert("site", read, *(rows[c] for c in columns.site))
    return pd.Series(numbers, index=rows.index).dropna()


def _parts(
    columns: Columns, site: pd.Series, day: Callable[[str], str], options: Options
) -> list[pd.DataFrame]:
    """A frame for each series of one table."""
    table, rows = columns.table, columns.table.rows
    distinct = (text for one in columns.series for text in rows[one.column][one.rows].unique())
    yearly = known.NDBC_COLUMN in table.header and not (rows == known.NDBC_GAP).any(axis=None)
    missing = known.NDBC_NINES if yearly else ()
    numbers = Numbers(distinct, table.grid.delimiter, options.decimal, missing)
    values = [_values(table, one, site.index, numbers, options) for one in columns.series]

    # Only rows with a reading need a date, so that a footnote is not taken for one.
    needed = rows.index[np.logical_or.reduce([rows.index.isin(v.index) for v in values])]
    month, occasion = pd.Series(UNDATED, index=needed), needed.to_series()
    if columns.date is not None:
        days = pd.Series(pd.Categorical(each(day, rows[columns.date][needed])), index=needed)
        monthly = is_month(table.header, columns.date)
        header = f"{table.header[columns.date]} {table.units[columns.date]}"
        dates = Dates(days.unique(), header, options.date_order, monthly)
        month = pd.Series(table.log.convert("date", dates.month, days), index=needed)
        occasion = days.cat.codes if table.long else occasion
    return [
        pd.DataFrame(
            {
                "site": site[value.index],
                "month": month[value.index],
                "value": value,
                "statistic": _STATISTICS.index(one.meaning.statistic),
                "occasion": occasion[value.index],
            }
        )
        .dropna()
        .astype(_KINDS)
        for one, value in zip(columns.series, values, strict=True)
    ]


def _values(
    table: Table, one: Series, kept: pd.Index, numbers: Numbers, options: Options
) -> pd.Series:
    """A series in °C or NTU, without what its flags disown."""
    quantity, log, rows = one.meaning.quantity, table.log, table.rows
    at = one.rows[one.rows.isin(kept)]
    doubts = []
    for flag in one.flags:
        cells = rows[flag.column][at]
        said = {text: _flags.verdict(flag.scheme, text) for text in cells.unique().tolist()}
        for why in dict.fromkeys(said.values()):
            # A thermometer has no detection limit, so a row's "<" is about something else.
            limit = why in (_flags.BELOW, _flags.ABOVE)
            if why == _flags.GOOD or (limit and flag.shared and quantity == "temperature"):
                continue
            marked = cells[cells.isin([text for text in said if said[text] == why])]
            if why in _flags.LEFT_OUT:
                log.count("Skipped", quantity, why, marked)
                at = at[~at.isin(marked.index)]
            elif why == _flags.UNKNOWN:
                doubts.append((f"the flag in {quoted(table.header[flag.column])} is {why}", marked))
            else:
                doubts.append((why, marked))

    default = options.temperature_unit if quantity == "temperature" else None

    def read(text: str, beside: str = "") -> float:
        if one.meaning.statistic == "other":
            raise Skip("a statistic that is no average")
        unit, stated = one.meaning.unit, unit_in(beside, quantity)
        if one.unit and one.unit.shared:  # it may belong to some other column
            unit = unit or ("" if stated == "other" else stated)
        elif words(beside) not in ((), ("none",), ("na",)):
            unit = stated or "other"
        value, unit = numbers.reading(text, quantity, unit or default or "")
        if quantity == "turbidity" and unit not in ("", "NTU"):
            log.note(f"Took {unit} as NTU, though instruments differ.")
        return value

    used = [rows[c][at] for c in (one.column, *([one.unit.column] if one.unit else []))]
    values = pd.Series(log.convert(quantity, read, *used), index=at).dropna()
    for why, marked in doubts:
        log.count("Kept", quantity, why, marked[marked.index.isin(values.index)])
    if quantity == "turbidity":
        negative = used[0][values.index[values < 0]]
        log.count("Kept", quantity, "slightly below zero, and counted as zero", negative)
        return values.clip(lower=0)
    return values


def _best(quantity: str, frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """At each site the means, or else the medians, or else pairs of maximum and minimum."""
    if frame.statistic.any():
        total, rank = len(frame), frame.statistic.clip(upper=2)
        chosen = rank == rank.groupby(frame.site).transform("min")
        kinds = frame[rank == 2].groupby(["site", "occasion"]).statistic.transform("nunique")
        frame = frame[chosen & (kinds.reindex(frame.index, fill_value=2) == 2)]
        if len(frame) < total:
            log.note(
                f"Left out {total - len(frame):,} {quantity} maxima, minima or medians: a "
                "mean is preferred, and a maximum or minimum serves only with the other."
            )
        for statistic, text in ((1, "medians"), (2, "the midpoints of maxima and minima")):
            if (frame.statistic == statistic).any():
                log.note(f"Where a site has no mean {quantity}, used {text}.")
    return frame[["site", "month", "value"]]
