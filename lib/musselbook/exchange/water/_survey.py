"""The steps in order: bytes, grids, tables, columns, readings, means, and then the prediction."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from musselbook.exchange.water._columns import choose
from musselbook.exchange.water._grids import grids, load
from musselbook.exchange.water._log import Log, listed
from musselbook.exchange.water._means import EVERY_MONTH, Totals, totals
from musselbook.exchange.water._options import Options, period_of, spelt
from musselbook.exchange.water._readings import MAX_NAME, screened
from musselbook.exchange.water._report import Site, Survey
from musselbook.exchange.water._tables import tables
from musselbook.exchange.water._vocabulary import QUANTITIES
from musselbook.papers import _huang_lakes as model


def read_sites(
    source: str | os.PathLike[str] | bytes,
    *,
    name: str | None = None,
    by_month: bool = False,
    months: str | int | Sequence[int] | None = None,
    **options: Any,
) -> Survey:
    """Read a CSV, TSV, xlsx or USGS RDB file, from its path or content, and judge each site.

    ``name`` is the site of a file that names none; the default is the file's own name. ``by_month``
    gives each calendar month the same weight, rather than each value. ``months`` averages only
    some, such as ``"5-9"``, ``"11-3"`` or ``[6, 7, 8]``. The other options are those of
    ``musselbook sites``, such as ``temperature="Probe 2"`` or ``date_order="dmy"``.
    """
    chosen, period = Options(**options), period_of(months)
    if isinstance(source, bytes | bytearray | memoryview):
        data, name = bytes(source), name or "site"
    else:
        data, name = load(Path(source)), name or Path(source).stem
    name, log = name.encode(errors="replace").decode()[:MAX_NAME], Log(chosen.skip_invalid)

    sheets = grids(data, chosen, log)
    logs = [replace(log, sheet=grid.sheet) if len(sheets) > 1 else log for grid in sheets]
    found = [t for grid, own in zip(sheets, logs, strict=True) for t in tables(grid, chosen, own)]
    readings = screened(choose(found, chosen), name, chosen, log)
    record = totals(readings, period or EVERY_MONTH, log)
    sites = list(_judged(record, period, by_month))
    return Survey(sites, [*_periods(record, period, by_month), *log.lines()])


def _judged(record: Totals, period: list[int], by_month: bool) -> Iterator[Site]:
    used = record.during(period or EVERY_MONTH)
    here, even = (model.predict(*used.means(flag)) for flag in (by_month, True))
    # The seasons are those of the whole record, whichever months are averaged.
    limits = model.limits(here, record.monthly, whole_year=~record.short[0])
    warm = model.warmest(record.monthly[0])
    other = model.predict(*(record if period else record.during(warm)).means(by_month))
    counts, months, short = used.counts.sum(axis=-1, dtype=int), used.months, record.short
    left_out = record.counts.sum(axis=(0, 2)) > counts.sum(axis=0)

    for i, name in enumerate(record.names):
        caveats = []
        lacking = months[:, i] < len(period) if period else short[:, i] & (months[:, i] > 0)
        if thin := [f"{months[k, i]} for {q}" for k, q in enumerate(QUANTITIES) if lacking[k]]:
            span = "the chosen months" if period else "a year"
            caveats.append(
                f"The record covers too little of {span} (months with data: {', '.join(thin)}), "
                f"so its mean may be far from the mean over {span if period else 'a whole year'}."
            )
        if abs(even[i].T - here[i].T) > model.MARGIN or even[i].winner != here[i].winner:
            caveats.append(
                "The sampling is uneven. With every month weighted alike (--by-month) the means "
                f"are {even[i].T:.1f} °C and {even[i].tau:.1f} NTU, and the winner is "
                f"{even[i].verdict}."
            )
        scope, doubts = limits[i]
        changed = other[i].outcome != here[i].outcome and not np.isnan(other[i].tau)
        if period and left_out[i]:
            doubts.append(model.compared(other[i], model.WORDS["whole"]))
        elif not period and not short[0, i] and changed:
            label = model.WORDS["warmest"].format(months=spelt(warm[i].tolist()))
            doubts.append(model.compared(other[i], label))
        yield Site(
            site=name,
            temperature=here[i].T,
            turbidity=here[i].tau,
            winner=here[i].winner,
            R0=here[i].R0,
            growth=here[i].growth,
            count=dict(zip(QUANTITIES, counts[:, i].tolist(), strict=True)),
            months=dict(zip(QUANTITIES, months[:, i].tolist(), strict=True)),
            caveats=caveats + doubts,
            scope=scope,
            period=spelt(period) or "all",
        )


def _periods(record: Totals, period: list[int], by_month: bool) -> Iterator[str]:
    if period:
        yield f"The means are over months {spelt(period)} only."
    if undated := [record.names[i] for i in np.flatnonzero(record.months[0] == 0)]:
        yield (
            f"With no dates at {listed(undated)}, it is unknown whether the seasons take R0 across "
            "1. Where they do, the paper makes no prediction."
        )
    if (period or by_month) and ((record.months > 0) & (record.counts[..., 0] > 0)).any():
        option = "--months" if period else "--by-month"
        yield f"Where a site has dated values, {option} leaves out its undated ones."
