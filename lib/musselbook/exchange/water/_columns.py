"""From a table to a choice of columns: the site, the date, and each series with its flags."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from musselbook._support.errors import InputError
from musselbook.exchange.water import _vocabulary as known
from musselbook.exchange.water._dates import Dates, day_part, holds_dates
from musselbook.exchange.water._flags import COLUMN_FLAGS, ROW_FLAGS, scheme_of
from musselbook.exchange.water._headers import (
    Meaning,
    has,
    is_clarity,
    is_month,
    meaning,
    parameter_meaning,
    same,
    statistic_in,
    unit_in,
    words,
)
from musselbook.exchange.water._log import listed, quoted
from musselbook.exchange.water._options import Options
from musselbook.exchange.water._tables import Table, matches

_NO_TURBIDITY = "measures clarity, which falls as turbidity rises and cannot stand in for it"


@dataclass(frozen=True)
class Companion:
    """A column of flags, read by a scheme, or of units. A shared one serves the whole row."""

    column: int
    scheme: str
    shared: bool = False


@dataclass(frozen=True)
class Series:
    """Some rows of one column, which hold one statistic of one quantity."""

    name: str
    meaning: Meaning
    rows: pd.Index
    column: int
    flags: list[Companion]
    unit: Companion | None


@dataclass(frozen=True)
class Columns:
    """What to read from a table. ``site`` has a second column if the first needs telling apart."""

    table: Table
    series: list[Series]
    site: list[int]
    date: int | None


def choose(tables: list[Table], options: Options) -> list[Columns]:
    """The columns of each table that holds either quantity."""
    chosen = [(table, list(_series(table, options))) for table in tables]
    _require_both(tables, [one for _, series in chosen for one in series], options)
    found = []
    for table, series in chosen:
        if not series:
            place = table.log.place(table.index)
            table.log.note(f"Ignored the table at {place}: no temperature or turbidity.")
            continue
        for role, names in options.named.items():
            if names and role not in (*known.QUANTITIES, *table.roles):
                among = listed(filter(None, table.header), 12)
                raise InputError(f"--{role}: found no column named {names[0]!r} among {among}")
        date = None if options.date == "" else _date(table, options)
        found.append(Columns(table, series, _site(table, date, options), date))
    return found


def _require_both(tables: list[Table], series: list[Series], options: Options) -> None:
    if not tables:
        raise InputError("the file is empty")
    if all(table.rows.empty for table in tables):
        raise InputError("the file has no rows below its header, or only summaries")
    shown = max(tables, key=lambda table: len(table.roles))
    kind, names = "column", shown.header
    if shown.long:
        kind, names = "parameter", list(shown.rows[shown.roles["parameter"][0]].unique())
    for quantity in known.QUANTITIES:
        read = [one.name for one in series if one.meaning.quantity == quantity]
        absent = [n for n in options.named.get(quantity, []) if not any(same(n, r) for r in read)]
        if read and not absent:
            continue
        label = "water temperature" if quantity == "temperature" else quantity
        advice = f"if it is there under another name, give that as --{quantity}"
        advice += " (a Secchi depth will not do)" * (quantity == "turbidity")
        advice += ", or give --parameter and --value" * (not shown.long and not series)
        clarity = list(filter(is_clarity, names))
        if quantity == "turbidity" and clarity and not absent:
            advice = f"{quoted(clarity[0])} {_NO_TURBIDITY}"
        raise InputError(
            f"found no {kind} {f'named {absent[0]!r}' if absent else f'of {label}'} among "
            f"{listed(filter(None, names), 12) or 'no rows'}; {advice}"
        )


def _date(table: Table, options: Options) -> int | None:
    """The likeliest column by name that holds dates, or else any that does."""
    named, taken = table.roles.get("date", []), {c for cs in table.roles.values() for c in cs}
    # Some hundreds of rows, from top to bottom.
    sample = table.rows.iloc[:: len(table.rows) // 300 + 1]
    for column in named:
        if options.date or holds_dates(sample[column], is_month(table.header, column), named=True):
            return column
    others = [
        column
        for column, name in enumerate(table.header)
        if column not in taken
        and not re.fullmatch(known.OTHER_DATES, "".join(words(name)))
        and holds_dates(sample[column], monthly=False, named=False)
    ]
    if not others:
        return named[0] if named else None
    column = max(others, key=lambda column: sample[column].nunique())
    name = table.header[column]
    label = quoted(name) if name else f"column {column + 1}"
    for rows in (sample, table.rows):
        days = set(map(day_part, rows[column].unique()))
        if len(Dates(days, name, options.date_order, monthly=False).orders) == 1:
            table.log.note(f"Read the dates from {label}.")
            return column
    table.log.note(f"If {label} holds dates, give --date-order dmy or mdy to use them.")
    return None


def _site(table: Table, date: int | None, options: Options) -> list[int]:
    columns = [c for role in ("site", "lake") for c in table.roles.get(role, [])]
    columns = columns or table.roles.get("name", [])
    if options.site is not None:
        return columns[: bool(options.site)]
    # A sonde's export has a column for the site even if nobody filled it in.
    columns = [c for c in columns if not matches(table.rows[c], "").all()]
    if not columns:
        _require_one_site(table, date)
        return []
    # "North shore" of two lakes is two sites.
    for other in columns[1:]:
        pairs = table.rows[[columns[0], other]].drop_duplicates().astype(str).map(_folded)
        if pairs[pairs[other] != ""].drop_duplicates()[columns[0]].duplicated().any():
            return [columns[0], other]
    return columns[:1]


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _require_one_site(table: Table, date: int | None) -> None:
    """Refuse to average rows that some column of an unknown name may be telling apart."""
    rows = table.rows
    if date is not None and not rows.duplicated([date, *table.roles.get("parameter", [])]).any():
        return
    taken = {date, *(column for columns in table.roles.values() for column in columns)}
    for column, name in enumerate(table.header):
        prose = scheme_of(name, ROW_FLAGS) == "prose"  # "Type" may be a lake or a river
        if column in taken or (_flag_stem(table.header, column) is not None and not prose):
            continue
        labels = not matches(rows[column], r"[-+\d.,:/ ]*([ap]m)?").any()
        if (labels or has("id|no|code", words(name))) and rows[column].nunique() > 1:
            raise InputError(
                f"{table.log.place(table.index)}: no column is clearly the site, though "
                f"{quoted(name)} may be; name it with --site, or give --site '' if all rows are "
                "one site"
            )


def _series(table: Table, options: Options) -> Iterator[Series]:
    beside = _companions(table)
    site = [Companion(c, "prose") for c in table.roles.get("site", [])[:1]]
    for name, what, rows, column in (_by_parameter if table.long else _by_column)(table, options):
        own = beside.get(column, [])
        unit = min((c for c in own if c.scheme == "unit"), key=lambda c: c.shared, default=None)
        yield Series(name, what, rows, column, site + [c for c in own if c.scheme != "unit"], unit)


def _given(table: Table, name: str, quantity: str) -> Meaning:
    """A column or parameter that the reader chose is read as it is, even a maximum."""
    if quantity == "turbidity" and is_clarity(name):
        raise InputError(f"--turbidity: {quoted(name)} {_NO_TURBIDITY}")
    if (found := meaning(name)) and found.quantity == quantity:
        return Meaning(quantity, found.unit, site=found.site)
    if (unit := unit_in(name, quantity)) == "other":
        table.log.note(f"Took {quoted(name)} as NTU, though its name suggests another unit.")
    return Meaning(quantity, "" if unit == "other" else unit)


def _by_column(table: Table, options: Options) -> Iterator[tuple[str, Meaning, pd.Index, int]]:
    for quantity in known.QUANTITIES:
        for column, what in _preferred(table, quantity, options).items():
            yield table.header[column], what, table.rows.index, column


def _preferred(table: Table, quantity: str, options: Options) -> dict[int, Meaning]:
    header, given, found = table.header, quantity in options.named, {}
    for column in table.roles.get(quantity, []):
        what = _given(table, header[column], quantity) if given else meaning(header[column])
        if what and (given or _flag_stem(header, column) is None):
            found[column] = replace(what, unit=what.unit or unit_in(table.units[column], quantity))

    def prefer(columns: list[int]) -> None:
        for column in sorted(set(found) - set(columns)) if columns else ():
            table.log.note(f"Ignored the column {quoted(header[column])}.")
            del found[column]

    prefer([c for c, what in found.items() if what.statistic != "other" and what.unit != "other"])
    if not given and not all(what.coded for what in found.values()):
        prefer([c for c in found if has(known.WATER, words(header[c]))])
        if {what.unit for what in found.values()} >= {"C", "F"}:
            prefer([c for c, what in found.items() if what.unit != "F"])
        statistics = [what.statistic for what in found.values()]
        if len(set(statistics)) < len(statistics):
            raise InputError(
                f"{table.log.place(table.index)}: the {quantity} could be any of "
                f"{listed(header[c] for c in found)}; choose with --{quantity}, "
                "and repeat that only to pool sensors in the same water"
            )
    return found


def _by_parameter(table: Table, options: Options) -> Iterator[tuple[str, Meaning, pd.Index, int]]:
    ignored: Counter[str] = Counter()
    pairs = _pairs(table)
    for column in sorted(set(table.roles["value"]) - set(pairs)):
        table.log.note(f"Ignored the column {quoted(table.header[column])}.")
    for value, parameter in pairs.items():
        keys = [parameter, *table.roles.get("statistic", [])[:1]]
        for key, at in table.rows.groupby(keys, observed=True).indices.items():
            name, statistic = (*key, "")[:2] if isinstance(key, tuple) else (key, "")
            given = [
                q for q in known.QUANTITIES if any(same(name, n) for n in options.named.get(q, []))
            ]
            what = _given(table, name, given[0]) if given else parameter_meaning(name)
            if what and (given or what.quantity not in options.named):
                if statistic.strip() not in ("", "NA"):
                    what = replace(what, statistic=statistic_in(statistic))
                yield name, what, table.rows.index[at], value
            elif name.strip():
                ignored[name] += len(at)
    if ignored:
        near_first = sorted(ignored, key=lambda name: not re.search("(?i)temp|turb", name))
        rows = f"{ignored.total():,} row" + "s" * (ignored.total() > 1)
        table.log.note(f"Ignored {rows} of other parameters: {listed(near_first)}.")


def _number(name: str) -> str:
    return "".join(filter(str.isdigit, words(name)[-1:]))


def _pairs(table: Table) -> dict[int, int]:
    """Each column of values, and its column of parameters: one pair, or one for each number."""
    values, parameters = (
        {_number(table.header[c]): c for c in reversed(table.roles[role])}
        for role in ("value", "parameter")
    )
    pairs = {values[n]: parameters[n] for n in values if n in parameters}
    return dict(sorted(pairs.items())) or {table.roles["value"][0]: table.roles["parameter"][0]}


def _flag_stem(header: list[str], column: int) -> set[str] | None:
    """The words of what a column flags: none if it is the whole row, and None if it is no flag."""
    first, *rest = found = words(header[column]) or ("",)
    if first in known.FLAG_PREFIXES:
        flagged = tuple(filter(None, (known.FLAG_PREFIXES[first], *rest)))
        if rest and flagged in map(words, header):
            return set(flagged)
    if scheme_of(header[column], ROW_FLAGS):
        return set()
    what = meaning(header[column])
    if has(known.FLAG, found) or (what and what.companion == "flag"):
        return {word for word in found if not has(known.FLAG_FILLER, [word])}
    return None


def _companions(table: Table) -> dict[int, list[Companion]]:
    """The flags and units of each column."""
    header = table.header
    stems = {c: stem for c in range(len(header)) if (stem := _flag_stem(header, c)) is not None}
    schemes = {c: scheme_of(header[c], COLUMN_FLAGS if stems[c] else ROW_FLAGS) for c in stems}
    for role in ("temperature unit", "turbidity unit", "unit"):
        for c in table.roles.get(role, []):
            named = {w for w in words(header[c]) if not has(known.UNIT, [w])}
            stems[c], schemes[c] = set() if role == "unit" else named, "unit"
    plain = [c for c in range(len(header)) if c not in stems]
    values = list(_pairs(table)) if table.long else plain
    unnumbered = {c: [w for w in words(header[c]) if w.isalpha()] for c in stems}

    found: dict[int, list[Companion]] = {}
    for c, stem in stems.items():
        shared = False
        if stem:
            owners = _named_by(stem, meaning(header[c]), {o: header[o] for o in plain})
        elif table.long:
            number = _number(header[c]) if len(values) > 1 else ""
            owners = [o for o in values if number in ("", _number(header[o]))]
        elif list(unnumbered.values()).count(unnumbered[c]) > 1:  # Temp, Flag, Turb, Flag
            owners = [o for o in plain if o < c][-1:]
        else:
            owners, shared = values, True
        if not owners and schemes[c] != "unit" and not matches(table.rows[c], "").all():
            table.log.note(f"Ignored the flags in {quoted(header[c])}: what they flag is unclear.")
        for owner in owners:
            found.setdefault(owner, []).append(Companion(c, schemes[c] or "plain", shared))
    return found


def _named_by(stem: set[str], what: Meaning | None, names: dict[int, str]) -> list[int]:
    """The columns that have just these words, or else all of them, or else the same quantity."""
    quantities = {c: found.quantity for c, name in names.items() if (found := meaning(name))}
    return (
        [c for c, name in names.items() if stem == set(words(name))]
        or [c for c, name in names.items() if stem < set(words(name))]
        or [c for c in quantities if what and not what.coded and quantities[c] == what.quantity]
    )
