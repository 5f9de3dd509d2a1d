"""Files to tables and books."""

from pathlib import Path

import openpyxl
from openpyxl.utils import range_boundaries

from xlspares.errors import FileError
from xlspares.tables.book import Book, Place
from xlspares.tables.formats.delimited import read_delimited
from xlspares.tables.formats.encoding import to_utf8
from xlspares.tables.formats.parquet import read_parquet
from xlspares.tables.grid import Grid
from xlspares.tables.options import AUTOMATIC, ReadOptions
from xlspares.tables.table import Table


def read_table(path: Path, options: ReadOptions = AUTOMATIC) -> Table:
    """The table in any file that a planner may bring."""
    if path.suffix.lower() in {".xlsx", ".xlsm"}:
        sheets = read_book(path).sheets
        return Table(sheets[options.sheet or next(iter(sheets))], options)
    _check_exists(path)
    if path.suffix.lower() == ".parquet":
        return Table(read_parquet(path), options)
    text, note = to_utf8(path.read_bytes(), path.name, options.encoding)
    grid = read_delimited(text, path.name, note)
    del text
    return Table(grid, options)


def read_book(path: Path) -> Book:
    """A filled template, with its names and tables."""
    _check_exists(path)
    workbook = openpyxl.load_workbook(path, data_only=True)
    places: dict[str, Place | None] = {}
    for name, definition in workbook.defined_names.items():
        targets = [] if "#REF!" in (definition.attr_text or "") else list(definition.destinations)
        places[name.lower()] = _place(*targets[0]) if targets else None
    sheets = {}
    for sheet in workbook.worksheets:
        sheets[sheet.title] = Grid(list(sheet.values), f"sheet '{sheet.title}'")
        places |= {table.name.lower(): _place(sheet.title, table.ref) for table in sheet.tables.values()}
    return Book(path.name, sheets, places)


def _place(sheet: str, reference: str) -> Place:
    column, row, _, _ = range_boundaries(reference)
    return Place(sheet, (row or 1) - 1, (column or 1) - 1)


def _check_exists(path: Path) -> None:
    if not path.is_file():
        raise FileError(f"There is no file {path}. Check its name and folder.")
