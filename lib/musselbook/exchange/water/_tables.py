"""From a grid to its tables: each header, and the rows under it that are records."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from musselbook._support.errors import InputError
from musselbook.exchange.water import _vocabulary as known
from musselbook.exchange.water._grids import HEADER_ROWS, Grid, numeric
from musselbook.exchange.water._headers import roles, unit_in
from musselbook.exchange.water._log import Ambiguous, Invalid, Log, each
from musselbook.exchange.water._options import Options

MAX_TABLES = 1_000


@dataclass(frozen=True)
class Table:
    """A header at row ``index`` of a grid, the units under it, and its records."""

    grid: Grid
    index: int
    header: list[str]
    units: list[str]
    roles: dict[str, list[int]]
    rows: pd.DataFrame
    log: Log

    @property
    def long(self) -> bool:
        """Whether it has one measurement a row, and a column that says of what."""
        return {"parameter", "value"} <= set(self.roles)


def matches(cells: pd.Series, pattern: str) -> NDArray:
    """Which cells match a pattern, whatever their case and the spaces around them."""
    match = re.compile(f"(?:{pattern})", re.IGNORECASE | re.DOTALL).fullmatch
    # No label is longer, and a pattern may be slow on a huge cell.
    return each(lambda text: bool(match(text.strip()[:200])), cells, bool)


def tables(grid: Grid, options: Options, log: Log) -> Iterator[Table]:
    """Each table. A USGS file has one a site and a sonde's one a session, and they may differ."""
    cells = grid.cells
    if not cells.empty:
        cells = cells[np.logical_or.reduce([(cells[c] != "").to_numpy() for c in cells])]
    if cells.empty:
        return
    for start, end in pairwise([*_headers(cells, options), len(cells)]):
        header, rows = cells.iloc[start].tolist(), cells.iloc[start + 1 : end]
        found, units = roles(header, options.named), [""] * len(header)
        for below in rows.head(2).to_numpy().tolist():
            if _states_units(below, found):
                units = below
            # RDB's row of column widths, or a rule.
            elif not all(re.fullmatch(r"\s*(\d*[sdn]|[-=_ ]+)?\s*", cell, re.I) for cell in below):
                break
            rows = rows.iloc[1:]
        table = Table(grid, cells.index[start], header, units, found, rows, log)
        yield replace(table, rows=_aligned(table, _records(table)))


def _headers(cells: pd.DataFrame, options: Options) -> Sequence[int]:
    top: list[list[str]] = cells.head(HEADER_ROWS).to_numpy().tolist()
    # Of two rows that name as much, such as a title and a header, the header has numbers below.
    merit = [
        (len(roles(row, options.named)), numeric(below) and not numeric(row), sum(map(bool, row)))
        for row, below in zip(top, [*top[1:], []], strict=True)
    ]
    best = merit.index(max(merit))
    if not merit[best][0]:
        return [best]
    if best and _states_units(top[best], roles(top[best - 1], options.named)):
        best -= 1  # "°C" and "NTU" can be a header, but not if they are under one
    names = {cell for cell in top[best] if cell.strip()}
    # A short name may be a value too: NDBC's MM is the month, and also "missing".
    names = {name for name in names if len(name) > 2} if len(names) > 4 else names
    alike = sum(cells[c].isin(names).to_numpy().astype(np.int16) for c in cells)
    starts = np.flatnonzero(alike >= np.clip(len(names), 1, 2)).tolist()
    if len(starts) > MAX_TABLES:
        raise InputError(f"the file is over the limit of {MAX_TABLES:,} header rows; split it")
    return sorted({best, *starts})


def _states_units(row: list[str], found: dict[str, list[int]]) -> bool:
    under = [(row[column], q) for q in known.QUANTITIES for column in found.get(q, [])]
    # ERDDAP gives a flag the unit 1.
    flags = [column for q in known.QUANTITIES for column in found.get(f"{q} flag", [])]
    digits = any(re.search(r"\d", cell) for cell, _ in under)
    digits |= numeric([cell for column, cell in enumerate(row) if column not in flags])
    return not digits and any(unit_in(cell, q) for cell, q in under)


def _records(table: Table) -> pd.DataFrame:
    """The rows that are neither comments nor summaries of others."""
    rows, site = table.rows, table.roles.get("site", [None])[0]
    # A label is a row's first cell, or stands in place of its site or its date.
    places = {0, *(table.roles[role][0] for role in ("site", "date") if role in table.roles)}
    blank = np.ones(len(rows), dtype=bool)
    comments, totals = ~blank, ~blank
    for column in rows:
        at = blank | (column in places)
        blank &= (rows[column] == "").to_numpy()
        if column in table.roles.get("statistic", []) or not at.any():
            continue
        at[at] = each(_worded, rows[column][at], bool)
        cells = rows[column][at]
        # "# 3 dock" may be a site, if something comes before it.
        comments[at] |= matches(cells, known.COMMENT) & (column == 0 or ~matches(cells, "#.*"))
        found = _summaries(cells, rows[column])
        # "Mean" on every row says what the values are.
        if column == site or found.sum() < len(rows):
            totals[at] |= found
            table.log.count("Skipped", "summary", "a row that sums up others", cells[found])
    return rows[~(comments | totals)]


def _worded(text: str) -> bool:
    """A quick way past numbers and timestamps, of which there may be millions."""
    return not (text[:1].isdigit() and (text[-1].isdigit() or ":" in text[:-1]))


def _summaries(cells: pd.Series, column: pd.Series) -> NDArray:
    found = matches(cells, f"({known.SUMMARY}):?")
    # "Erie Average" sums up the rows called "Erie", if there are any.
    if (subtotal := matches(cells, known.SUBTOTAL)).any():
        names = {text.strip() for text in column.unique().tolist()}
        stems = cells[subtotal].astype(str).str.extract(f"(?is)^\\s*{known.SUBTOTAL}\\s*$")[0]
        found[subtotal] |= stems.isin(names).to_numpy()
    if found.any():
        short = matches(cells, f"({known.SHORT_SUMMARY}):?") & ~cells.duplicated(keep=False)
        for i in np.flatnonzero(short):
            found[i] = i > 0 and found[i - 1]
    return found


def _aligned(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows whose cells have not slipped sideways."""
    width = max([table.grid.width, *(c + 1 for c, name in enumerate(table.header) if name)])
    for column in rows.columns[width:]:
        if (over := ~matches(rows[column], "")).any():
            why = "is beyond the header's last column; put cells that hold the separator in quotes"
            first = rows.index[over][0]
            table.log.refuse("cell", Ambiguous(why), first, over.sum(), rows.at[first, column])
            rows = rows[~over]
    if table.grid.spaced:  # where a gap leaves no trace
        short = rows[matches(rows[sum(map(bool, table.header)) - 1], "")]
        if gaps := [index for index, *row in short.itertuples() if numeric(row)]:
            why = "has too few cells, and spaces do not show which is missing; write NA in each gap"
            table.log.refuse("line", Invalid(why), gaps[0], len(gaps), "")
        rows = rows.drop(short.index)
    return rows
