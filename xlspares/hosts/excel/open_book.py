"""Reads a workbook that is open in Excel, unsaved edits included."""

import datetime as dt
import sys
from collections.abc import Iterator, Mapping

import xlwings as xw

from xlspares.errors import EXCEL_ERRORS, InputError
from xlspares.hosts.excel.values import from_excel, rows_of
from xlspares.studies.inputs import SETTING_PREFIX, STAMP_PREFIX, TABLE_PREFIX
from xlspares.tables.book import Book, Place
from xlspares.tables.cells import Cell
from xlspares.tables.grid import Grid
from xlspares.tables.table import Table

ON_MAC = sys.platform == "darwin"
_CELLS_AT_ONCE = 200_000  # A larger request can time out on macOS.
_ORDINARY = (type(None), float, int, str, dt.datetime)


def read_open_book(book: xw.Book) -> Book:
    places = {
        label: _place_of_name(name)
        for name in book.names
        if (label := name.name.lower()).startswith((SETTING_PREFIX, STAMP_PREFIX, TABLE_PREFIX)) and "!" not in label
    }
    for sheet in book.sheets:
        places |= {table.name.lower(): _place(table.range) for table in sheet.tables}
    return Book(book.name, _Sheets(book), places)


def read_selection(book: xw.Book) -> Table:
    """One selected cell stands for the block around it."""
    cells = book.selection
    if cells is None or "," in cells.address:
        raise InputError("Select one block of cells: the failure log, with its header row.")
    if ":" not in cells.address:
        cells = cells.current_region
    return Table(_grid(within_used_range(cells)))


def within_used_range(cells: xw.Range) -> xw.Range:
    """The same top left cell, without the empty remainder of whole columns or rows."""
    last, (rows, columns) = cells.sheet.used_range.last_cell, cells.shape
    return cells.resize(
        max(1, min(rows, last.row - cells.row + 1)), max(1, min(columns, last.column - cells.column + 1))
    )


def uses_1904(book: xw.Book) -> bool:
    return bool(book.api.date_1904.get() if ON_MAC else book.api.Date1904)


def read_cells(cells: xw.Range) -> list[list[Cell]]:
    sheet, top, left, (height, width) = cells.sheet, cells.row, cells.column, cells.shape
    step = max(1, _CELLS_AT_ONCE // width)
    return [
        row
        for start in range(top, top + height, step)
        for row in _read_block(sheet.range((start, left), (min(start + step, top + height) - 1, left + width - 1)))
    ]


class _Sheets(Mapping[str, Grid]):
    """Reads a sheet when it is first asked for."""

    def __init__(self, book: xw.Book) -> None:
        self._sheets = {sheet.name: sheet for sheet in book.sheets}
        self._grids: dict[str, Grid] = {}

    def __getitem__(self, name: str) -> Grid:
        if name not in self._grids:
            self._grids[name] = _grid(self._sheets[name].used_range)
        return self._grids[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sheets)

    def __len__(self) -> int:
        return len(self._sheets)


def _grid(cells: xw.Range) -> Grid:
    """Padded out to A1, so that messages give the true addresses."""
    margin = [None] * (cells.column - 1)
    above: list[list[Cell]] = [[] for _ in range(cells.row - 1)]
    rows = above + [[*margin, *row] for row in read_cells(cells)]
    return Grid(rows, f"sheet '{cells.sheet.name}'", date1904=uses_1904(cells.sheet.book))


def _read_block(cells: xw.Range) -> list[list[Cell]]:
    """Raw, since xlwings' converters turn errors into blanks. An odd cell is read again in another way."""
    raw = rows_of(cells.raw_value)
    rows = [list(map(from_excel, row)) for row in raw]
    odd = [(r, c) for r, row in enumerate(raw) for c, cell in enumerate(row) if not isinstance(cell, _ORDINARY)]
    if odd:
        again = rows_of(cells.api.string_value.get() if ON_MAC else cells.api.Value2)
        for r, c in odd:
            # macOS gives every error as "missing value", and Windows rounds currency to four decimals.
            rows[r][c] = _error_shown_as(again[r][c]) if ON_MAC else again[r][c]
    return rows


def _error_shown_as(text: str) -> str | None:
    """Excel shows its errors in the user's language."""
    return text if text in EXCEL_ERRORS else "#VALUE!" if text else None


def _place_of_name(name: xw.Name) -> Place | None:
    try:
        return _place(name.refers_to_range)
    except Exception:  # Its cells were deleted, or it names none. Each system raises a type of its own.
        return None


def _place(cells: xw.Range) -> Place:
    return Place(cells.sheet.name, cells.row - 1, cells.column - 1)
