"""From a file's bytes to grids of text, one a sheet. Headers serve only to find the delimiter."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
import pandas as pd

from musselbook._support.errors import InputError, require_known
from musselbook.exchange.water._headers import roles
from musselbook.exchange.water._log import Log, listed, quoted
from musselbook.exchange.water._options import Options

MAX_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 200_000_000
# A workbook's cells are Python objects while it is read, and each costs far more.
MAX_WORKBOOK_CELLS = 20_000_000
# Far tighter than real records pack; a run of one character packs about a thousandfold.
MAX_PACKING = 200
HEADER_ROWS = 1_000

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file; save it as .xlsx or CSV",
    b"\x1f\x8b": "packed with gzip; unpack it first",
    b"%PDF": "a PDF; the records must be CSV, TSV, xlsx or RDB",
}


@dataclass(frozen=True)
class Grid:
    """Cells as categories of text. A workbook's has no delimiter, and no width to overrun."""

    cells: pd.DataFrame
    sheet: str = ""
    delimiter: str = ""
    width: int = MAX_COLUMNS
    spaced: bool = False


def numeric(row: Sequence[str]) -> bool:
    """Whether any cell is a number."""
    return any(re.fullmatch(r"\s*[-+<]?[\d.,]+\s*", cell) for cell in row)


def _limit(what: str, size: int, most: int) -> None:
    if size > most:
        remedy = "remove those of other quantities" if what == "columns" else "split it by site"
        raise InputError(f"the file is over the limit of {most:,} {what}; {remedy}")


def load(path: Path) -> bytes:
    """A file's content, unless it is too large."""
    try:
        _limit("bytes", path.stat().st_size, MAX_BYTES)
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)  # a pipe has no size until it is read
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def grids(data: bytes, options: Options, log: Log) -> list[Grid]:
    """The file's grids."""
    _limit("bytes", len(data), MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _refuse_bomb(archive)
                if "xl/workbook.xml" in archive.namelist():
                    return _workbook(data, options.sheet, log)
                data = archive.read(_only_member(archive))
        except InputError:
            raise
        except Exception as error:  # zipfile, zlib, expat and openpyxl each have their own
            raise InputError(f"the workbook or zip file is damaged: {quoted(str(error))}") from None
    if options.sheet is not None:
        raise InputError("--sheet is for xlsx workbooks, and this file is not one")
    return [_delimited(_utf8(data, options.encoding, log), options)]


def _refuse_bomb(archive: zipfile.ZipFile) -> None:
    # zipfile never yields more of a member than the size that it declares.
    members = archive.infolist()
    _limit("bytes once unpacked", sum(member.file_size for member in members), MAX_BYTES)
    if sum(m.file_size for m in members if m.file_size > MAX_PACKING * m.compress_size) > 10**7:
        raise InputError(f"the file unpacks to over {MAX_PACKING} times its size; save it as CSV")


def _only_member(archive: zipfile.ZipFile) -> str:
    names = [n for n in archive.namelist() if not n.startswith("__MACOSX") and n[-1] != "/"]
    if len(names) != 1 or names[0].lower().endswith((".xlsx", ".zip")):
        raise InputError(
            f"the file is neither xlsx nor a zip of one text table: it holds "
            f"{listed(names, 3)}; unpack it, or save it as .xlsx or CSV"
        )
    return names[0]


def _workbook(data: bytes, chosen: str | None, log: Log) -> list[Grid]:
    # pandas.read_excel pads every row to the farthest cell, so one stray cell can fill the memory.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no readings
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        if chosen is not None:
            require_known("sheet", chosen, [sheet.title for sheet in book.worksheets])
        found, height, area = [], 0, 0
        for sheet in book.worksheets:
            if chosen is None and sheet.sheet_state != "visible":
                log.note(f"Ignored the hidden sheet {quoted(sheet.title)}.")
            elif chosen in (None, sheet.title):
                sheet.reset_dimensions()  # some programs declare the wrong ones
                rows, width = {}, 0
                for index, row in enumerate(sheet.iter_rows()):
                    _limit("rows", height := height + 1, MAX_ROWS)
                    _limit("cells", area := area + len(row), MAX_WORKBOOK_CELLS)
                    if any(texts := [_text(cell) for cell in row[:MAX_COLUMNS]]):
                        rows[index], width = texts, max(width, len(texts))
                        _limit("cells", len(rows) * width, MAX_WORKBOOK_CELLS)
                cells = pd.DataFrame(list(rows.values()), index=list(rows), dtype=object)
                found.append(Grid(cells.fillna("").astype("category"), sheet.title))
    return found


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    # A site number that the sheet shows with leading zeros.
    if type(cell.value) is int and not cell.number_format.strip("0"):
        return str(cell.value).zfill(len(cell.number_format))
    return str(cell.value)


def _utf8(data: bytes, encoding: str | None, log: Log) -> bytes:
    for start, kind in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"the file is {kind}")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:200]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8", "strict" if encoding else "surrogateescape")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try cp1252, cp1250 or utf-16") from None
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"row {row} is not {encoding} text; give the right --encoding") from None
    _limit("rows", text.count("\n") or text.count("\r"), MAX_ROWS)
    # A logger leaves a few NULs when its power fails.
    if text.rstrip("\0").count("\0") > len(text) / 100 or "\0" in text[:20]:
        raise InputError("the file is not text; it must be CSV, TSV, xlsx or RDB")

    def western(stray: re.Match[str]) -> str:
        try:
            return stray[0].encode(errors="surrogateescape").decode("cp1252")
        except UnicodeError:
            row = text.count("\n", 0, stray.start()) + 1
            raise InputError(
                f"row {row} is neither UTF-8 nor Windows-1252; give the file's --encoding"
            ) from None

    # Byte by byte, since rows added in another program may be in another encoding.
    text, strays = (text, 0) if text.isascii() else re.subn("[\ud800-\udfff]+", western, text)
    if strays:
        log.note("Read what is not UTF-8 as Windows-1252. If a name looks wrong, give --encoding.")
    data = text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a").encode()
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _first_rows(head: bytes, delimiter: str, quoting: Any = csv.QUOTE_MINIMAL) -> list[list[str]]:
    text, rows = io.StringIO(head.decode(errors="ignore")), []
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, quoting=quoting)
    with suppress(csv.Error):  # an overlong cell, so the rest is no evidence for this delimiter
        for row in islice(reader, HEADER_ROWS):
            rows.append(row)
    return rows


def _header(rows: list[list[str]], options: Options) -> tuple[int, int, int]:
    """Of the row that names the most roles: how many, its width, and its place."""
    merits = ((len(roles(row, options.named)), len(row), -i) for i, row in enumerate(rows))
    score, width, place = max(merits, default=(0, 1, 0))
    return score, width, -place


def _closed_up(data: bytes, mark: str) -> bytes:
    """Aligned text with a mark for each wide gap. If it is a tab, a cell may hold single spaces."""
    lines = io.BytesIO(data.replace("\xa0".encode(), b" "))
    return b"".join(re.sub(rb"  +", mark.encode(), line.strip()) + b"\n" for line in lines)


def _fit(rows: list[list[str]], options: Options) -> float:
    """The share of the rows of numbers that have a cell for each name of a plausible header."""
    score, _, place = _header(rows, options)
    header, *below = [list(filter(None, row)) for row in rows[place:]] or [[]]
    fits = [
        len(row) == len(header) and not any(re.fullmatch(r"[-\d.]+( [-\d.]+)+", c) for c in row)
        for row in below
        if numeric(row)
    ]
    return sum(fits) / len(fits) if fits and score > 1 else 0


def _delimited(data: bytes, options: Options) -> Grid:
    if not data or data.isspace():
        raise InputError("the file is empty")
    height = data.count(b"\n") + (not data.endswith(b"\n"))
    _limit("rows", height, MAX_ROWS)
    head, spaced = data[:500_000], False
    # RDB, known by its row of column widths, has no quoting.
    rdb = re.search(rb"(?mi)^\d*[sdn]( *\t *\d*[sdn])+[ \t]*$", head)
    quoting = csv.QUOTE_NONE if rdb else csv.QUOTE_MINIMAL
    # The delimiter is whichever makes the best header: counting commas fails on decimal commas.
    marks = "\t" if rdb else ",;\t|"
    trials = {mark: _header(_first_rows(head, mark, quoting), options) for mark in marks}
    delimiter = max(trials, key=lambda mark: trials[mark][:2])
    score, width, _ = trials[delimiter]
    if score < 2:
        layouts = {mark: _first_rows(_closed_up(head, mark), mark) for mark in "\t "}
        fits = {mark: _fit(rows, options) for mark, rows in layouts.items()}
        if spaced := max(fits.values()) >= 0.5:
            delimiter = max(fits, key=fits.__getitem__)
            width = _header(layouts[delimiter], options)[1]
            data = _closed_up(data, delimiter)
    cells = _cells(data, delimiter, quoting, height, width)
    if len(cells) < height:
        _refuse_swallowed(cells, delimiter, width)
    return Grid(cells, delimiter=delimiter, width=width, spaced=spaced)


def _cells(data: bytes, delimiter: str, quoting: Any, height: int, width: int) -> pd.DataFrame:
    mark = delimiter.encode()
    widest = max(width, 1 + max(line.count(mark) for line in io.BytesIO(data)))
    _limit("columns", widest, MAX_COLUMNS)
    _limit("cells", height * widest, MAX_CELLS)
    try:
        with pd.read_csv(
            io.BytesIO(data),
            sep=delimiter,
            quoting=quoting,
            names=range(widest),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            chunksize=2_000_000 // widest,
        ) as chunks:
            # dtype="category" would sort every timestamp, and take several times as long.
            parts = [[_categories(cells) for _, cells in chunk.items()] for chunk in chunks]
    except pd.errors.ParserError as error:
        if opened := re.search(r"inside string starting at row (\d+)", str(error)):
            raise InputError(f"row {int(opened[1]) + 1}: a quotation mark is not closed") from None
        raise InputError(f"the file cannot be read as a table: {error}".strip()) from None
    columns = map(pd.api.types.union_categoricals, zip(*parts, strict=True))
    return pd.DataFrame(dict(enumerate(columns)))


def _refuse_swallowed(cells: pd.DataFrame, delimiter: str, width: int) -> None:
    """A comment may span lines, but two stray quotation marks can hide the records between them."""
    mark = re.escape(delimiter)
    for _, column in cells.items():
        for text in column.cat.categories.tolist():
            wide = "\n" in text and text.count(delimiter) >= width - 1
            if wide and len(re.findall(rf"{mark}-?\d", text)) > 1:
                row = (column == text).argmax() + 1
                raise InputError(
                    f"row {row}: a quotation mark is not closed on its line, "
                    "and hides the rows below; remove it"
                )


def _categories(cells: pd.Series) -> pd.Categorical:
    codes, distinct = pd.factorize(cells.to_numpy())
    return pd.Categorical.from_codes(codes, pd.Index(distinct, dtype=object))
