"""A worksheet that takes a table's rows in bulk. Only this file reaches into XlsxWriter's private parts.

XlsxWriter spends several calls on every cell. Here a column becomes XML in one pass, and a whole row is held as if it
were its first cell.
"""

import datetime as dt
from typing import Any

from xlsxwriter.utility import xl_col_to_name, xl_range
from xlsxwriter.worksheet import Worksheet

from xlspares.report.values import Plain

NUMBER = "><v>%.16G</v></c>"
"""Follows a cell's opening."""
_ROW = "\0"
"""Stands for the row's number. Text is kept apart from its cell, so it cannot hold one."""


class LongSheet(Worksheet):
    def opening(self, column: int, cell_format: Any) -> str:
        """The start of a cell in any row of that column."""
        return f'<c r="{xl_col_to_name(column)}{_ROW}" s="{cell_format._get_xf_index()}"'

    def cell(self, opening: str, value: Plain) -> str:
        if value is None:
            return f"{opening}/>"
        if isinstance(value, str):
            return f'{opening} t="s"><v>{self.str_table._get_shared_string_index(value)}</v></c>'
        if isinstance(value, bool):
            return f'{opening} t="b"><v>{value:d}</v></c>'
        return opening + NUMBER % (self._convert_date_time(value) if isinstance(value, dt.date) else value)

    def write_cells(self, first_row: int, columns: list[list[str]]) -> None:
        """Each column's `cell`s, from column A on. Those cells must not be written in any other way."""
        for row, cells in enumerate(map("".join, zip(*columns, strict=True)), first_row):
            self.table[row][0] = cells.replace(_ROW, str(row + 1))
        self._check_dimensions(first_row, 0)
        self._check_dimensions(first_row + len(columns[0]) - 1, len(columns) - 1)

    def add_long_table(self, header_row: int, last_row: int, options: dict[str, Any]) -> None:
        """`add_table` would test every cell for an overlap."""
        last_column = len(options["columns"]) - 1
        if not self.add_table(header_row, 0, header_row + 1, last_column, options):
            cells = xl_range(header_row, 0, last_row, last_column)
            self.tables[-1].update(range=cells, a_range=cells, autofilter=cells)

    def _write_row(self, row: int, spans: None, *settings: Any, **more: Any) -> None:
        if settings:
            super()._write_row(row, spans, *settings, **more)
        else:
            self.fh.write(f'<row r="{row + 1}">')

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if isinstance(cell, str):
            self.fh.write(cell)
        else:
            super()._write_cell(row, col, cell)

    def _calculate_spans(self) -> None:
        """A row's span is an optional hint, and would be wrong for a row that is held as one cell."""
