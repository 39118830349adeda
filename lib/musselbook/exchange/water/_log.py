"""Convert columns of cells, and keep account of every cell that is left out or doubted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from musselbook._support.errors import InputError


class Skip(Exception):
    """A cell that plainly holds no reading. The message says why, as in "empty"."""


class Invalid(Exception):
    """A cell that is garbled or impossible. The message follows "row 7: turbidity '-30' "."""


class Ambiguous(Invalid):
    """A cell that may be sound. Such cells are no random sample, so skipping them biases a mean."""


def quoted(text: str) -> str:
    """Part of a cell, short and printable enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(texts: Iterable[str], most: int = 6) -> str:
    """The first few, quoted, and how many more there are."""
    items = list(texts)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(quoted, items[:most])) + more


def each(read: Callable[[str], object], cells: pd.Series, dtype: type = object) -> NDArray:
    """``read(cell)`` for each cell. Equal cells are read once."""
    codes, distinct = pd.factorize(cells)
    return np.array([read(text) for text in distinct.tolist()], dtype=dtype)[codes]


@dataclass
class _Tally:
    first: str
    count: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Log:
    """What was assumed and what was skipped in one file. A copy for a sheet shares the record."""

    skip_invalid: bool
    sheet: str = ""
    _notes: dict[str, None] = field(default_factory=dict)
    _tallies: dict[tuple[str, str, str], _Tally] = field(default_factory=dict)

    def place(self, index: int) -> str:
        """A row as a spreadsheet or an editor numbers it."""
        return (f"sheet {quoted(self.sheet)}, " if self.sheet else "") + f"row {index + 1}"

    def note(self, text: str) -> None:
        self._notes[text] = None

    def count(self, verb: str, what: str, why: str, cells: pd.Series) -> None:
        """Record that these cells, if there are any, were "Skipped" or "Kept"."""
        if len(cells):
            self._add((verb, what, why), cells.index[0], len(cells), cells.unique()[:5])

    def _add(self, key: tuple[str, str, str], index: int, count: int, texts: Iterable[str]) -> None:
        tally = self._tallies.setdefault(key, _Tally(self.place(index)))
        tally.count += count
        tally.examples = [t for t in dict.fromkeys([*tally.examples, *map(str.strip, texts)]) if t]
        del tally.examples[4:]

    def refuse(self, what: str, cause: Invalid, index: int, count: int, example: str) -> None:
        """Stop at a cell, unless the reader has asked to carry on."""
        sound = isinstance(cause, Ambiguous)
        if not self.skip_invalid:
            subject = f"{what} {quoted(example)}" if example else f"the {what}"
            advice = "" if sound else " (--skip-invalid leaves such entries out)"
            raise InputError(f"{self.place(index)}: {subject} {cause}{advice}")
        self._add(("Skipped", what, "ambiguous or impossible"), index, count, [example])
        if sound:
            self.note(
                "Some skipped entries may be sound, and leaving them out can bias a mean. "
                "Without --skip-invalid, the message says how to settle them."
            )

    def convert(self, what: str, read: Callable[..., float], *columns: pd.Series) -> NDArray:
        """``read(*cells)`` for each row, or NaN if it is left out. Equal rows are read once."""
        codes = np.zeros(len(columns[0]), dtype=np.int64)
        for column in columns:
            codes = pd.factorize(codes * len(column.cat.categories) + column.cat.codes.values)[0]
        # Codes are given out in order of first appearance.
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
        counts, values = np.bincount(codes), np.full(len(firsts), np.nan)
        rows = columns[0].index[firsts]
        for i, cells in enumerate(zip(*(c.iloc[firsts].tolist() for c in columns), strict=True)):
            try:
                values[i] = read(*cells)
            except Skip as why:
                self._add(("Skipped", what, str(why)), rows[i], counts[i], cells[:1])
            except Invalid as cause:
                self.refuse(what, cause, rows[i], counts[i], cells[0].strip())
        return values[codes]

    def lines(self) -> list[str]:
        """Everything that the reader should know."""
        return [*self._notes] + [
            f"{verb} {tally.count:,} {what} {'entry' if tally.count == 1 else 'entries'}: {why}"
            + (f" ({listed(tally.examples)})" if tally.examples else "")
            + f", {'in' if tally.count == 1 else 'from'} {tally.first}."
            for (verb, what, why), tally in self._tallies.items()
        ]
