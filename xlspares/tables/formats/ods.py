"""OpenDocument spreadsheets. python-calamine would drop their errors, long durations, merged cells and names."""

import datetime as dt
import re
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from xlspares.tables.book import Book, Place
from xlspares.tables.cells import ERRORS, UNCALCULATED, Cell
from xlspares.tables.formats.sheets import Span, check_sheet, fill_merged, sheet_source
from xlspares.tables.grid import Grid, cell_position

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_REFERENCE = re.compile(r"\$?(?:'((?:[^']|'')+)'|([^.']+))\.(\$?[A-Z]+\$?\d+)")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class _Sheet:
    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[list[Cell]] = []
        self.hidden_rows: list[int] = []
        self.spans: list[Span] = []
        self._next_row = self._width = 0

    def add(self, row: Element) -> None:
        """Runs of blank cells and rows reach to the edge of the sheet, so they are laid only before a filled one."""
        cells: list[Cell] = []
        top, column = self._next_row, 0
        self._next_row += _count(row, "rows-repeated")
        for element in row:
            cell, repeats = _cell(element), _count(element, "columns-repeated")
            if cell is not None:
                self._width = max(self._width, column + repeats)
                check_sheet(self.name, self._next_row, self._width)
                cells += [None] * (column - len(cells)) + [cell] * repeats
                if (depth := _count(element, "rows-spanned")) > 1:
                    self.spans.append(
                        ((top, column), (top + depth - 1, column + _count(element, "columns-spanned") - 1))
                    )
            column += repeats
        if cells:
            self.rows += [cells.copy() if index >= top else [] for index in range(len(self.rows), self._next_row)]
            if row.get(_TABLE + "visibility", "visible") != "visible":
                self.hidden_rows += range(top, self._next_row)

    def grid(self, date1904: bool) -> Grid:
        fill_merged(self.rows, self.spans)
        return Grid(self.rows, sheet_source(self.name), date1904=date1904, hidden_rows=tuple(self.hidden_rows))


def read_ods(content: IO[bytes], name: str) -> Book:
    sheets: list[_Sheet] = []
    events = iterparse(content, ("start", "end"))
    _, root = next(events)
    for event, element in events:
        if event == "start" and element.tag == _TABLE + "table":
            sheets.append(_Sheet(element.attrib[_TABLE + "name"]))
        elif event == "end" and element.tag == _TABLE + "table-row":
            sheets[-1].add(element)
            element.clear()
    date1904 = any(day.get(_TABLE + "date-value", "").startswith("1904") for day in root.iter(_TABLE + "null-date"))
    grids = {sheet.name: sheet.grid(date1904) for sheet in sheets}
    return Book(name, grids, _places(root, set(grids)), _hidden_sheets(root))


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _cell(element: Element) -> Cell:
    kind = element.get(_OFFICE + "value-type")
    if kind is None and not len(element):
        return UNCALCULATED if _TABLE + "formula" in element.attrib else None
    text = "\n".join(map(_text, element.iterfind(_TEXT + "p")))
    if element.get(_CALC_TYPE) == "error":
        return text if text in ERRORS else "#VALUE!"
    if kind in ("float", "percentage", "currency"):
        number = float(element.attrib[_OFFICE + "value"])
        return text if re.fullmatch(r"0[0-9]+", text) and float(text) == number else number
    if kind == "date":
        return dt.datetime.fromisoformat(element.attrib[_OFFICE + "date-value"])
    if kind == "boolean":
        return element.get(_OFFICE + "boolean-value") == "true"
    if kind == "time" and (match := _DURATION.fullmatch(element.attrib[_OFFICE + "time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        return dt.timedelta(days, seconds, hours=hours, minutes=minutes) * (-1 if match[1] else 1)
    return element.get(_OFFICE + "string-value") or text or None


def _text(element: Element) -> str:
    gaps = {
        _TEXT + "s": " " * min(int(element.get(_TEXT + "c", 1)), 100),
        _TEXT + "tab": "\t",
        _TEXT + "line-break": "\n",
    }
    own = gaps.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)


def _places(root: Element, sheets: set[str]) -> dict[str, Place | None]:
    places = {}
    for element in root.iterfind("{*}body/{*}spreadsheet/*/*"):
        if element.tag.removeprefix(_TABLE) in ("named-range", "named-expression", "database-range"):
            reference = element.get(_TABLE + "cell-range-address") or element.get(_TABLE + "target-range-address", "")
            match = _REFERENCE.match(reference)
            sheet = (match[2] or match[1].replace("''", "'")) if match else ""
            place = Place(sheet, *cell_position(match[3])) if match and sheet in sheets else None
            places[element.get(_TABLE + "name", "").lower()] = place
    return places


def _hidden_sheets(root: Element) -> frozenset[str]:
    hiding = f"{_STYLE}table-properties[@{_TABLE}display='false']"
    styles = {style.get(_STYLE + "name") for style in root.iter(_STYLE + "style") if style.find(hiding) is not None}
    tables = root.iter(_TABLE + "table")
    return frozenset(table.attrib[_TABLE + "name"] for table in tables if table.get(_TABLE + "style-name") in styles)
