"""A table whose columns are read on demand, and which remembers how, and what was left out."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlspares.errors import InputError, NumberError
from xlspares.models.arrays import Flags, Floats, Ints
from xlspares.tables.cells import Cell, is_blank, is_error, key, read_value, to_date, to_number, to_text
from xlspares.tables.fields import ANY, Field, Rule
from xlspares.tables.grid import Grid, address
from xlspares.tables.options import AUTOMATIC, ReadOptions

Dates = NDArray[np.datetime64]
_FAILED = {"1", "true", "f", "failed", "failure", "yes"}
_SURVIVED = {"0", "false", "s", "censored", "suspended", "running", "no"}


@dataclass(frozen=True)
class LeftOut:
    """Rows that play no part in a result, numbered as on their sheet or in their file."""

    row_numbers: Ints
    reason: str


class Table:
    """Columns are named by their header as typed; rows are counted from 0, below the header."""

    def __init__(self, grid: Grid, options: ReadOptions = AUTOMATIC, header_row: int | None = None) -> None:
        filled = [i for i, row in enumerate(grid.rows) if not all(map(is_blank, row))]
        filled = [i for i in filled if i >= (header_row or 0)]
        if not filled:
            raise InputError(f"There is nothing in {grid.source}. It needs a header row, then the data.")
        self.source = grid.source
        self._grid, self._options = grid, options
        self._positions = {to_text(c): i for i, c in enumerate(grid.rows[filled[0]]) if not is_blank(c)}
        self.headers = list(self._positions)
        self.row_numbers: Ints = np.array(filled[1:], dtype=np.int64) + 1
        self.kept: Flags = np.ones(len(self.row_numbers), bool)
        """False for each row that has been left out."""
        self.left_out: list[LeftOut] = []
        self.roles: dict[str, str] = {}
        """Header to what it was taken for."""
        self.readings: dict[str, str] = {}
        """Header to how its cells were read."""

    @classmethod
    def from_rows(
        cls, rows: Sequence[Sequence[Cell]], source: str = "the table", options: ReadOptions = AUTOMATIC
    ) -> "Table":
        return cls(Grid(rows, source, addressed=False), options)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def find(self, field: Field, named: str | None = None) -> str | None:
        """The header of `field`'s column: the one `named`, else one with a common name for it."""
        if named:
            header: str | None = self.column(named)
        else:
            matches = (self.match(name) for name in (field.name, field.title, *field.aliases))
            header = next((match for match in matches if match), None)
        if header is not None:
            self.roles[header] = field.title.lower()
        elif field.required:
            raise self._missing(field.name)
        return header

    def require(self, field: Field, named: str | None = None) -> str:
        """As `find`, for a column that must be there."""
        header = self.find(field, named)
        if header is None:
            raise self._missing(field.name)
        return header

    def column(self, name: str) -> str:
        """The header that the user means by `name`."""
        header = self.match(name)
        if header is None:
            raise self._missing(name)
        return header

    def where(self, row: int, header: str) -> str:
        """A cell's place, to start a message."""
        number = int(self.row_numbers[row])
        place = f"row {number}"
        if self._grid.addressed:
            place = f"cell {address(number - 1, self._positions[header])}"
        return f"In {self.source}, {place} (column '{header}')"

    def leave_out(self, rows: Flags, reason: str) -> None:
        """Record rows as left out. A row keeps the first reason that it is given."""
        rows = rows & self.kept
        if rows.any():
            self.left_out.append(LeftOut(self.row_numbers[rows], reason))
            self.kept = self.kept & ~rows

    def left_out_summary(self) -> str:
        """The rows left out, in one line for a function's result; "" if there are none."""
        parts = []
        for group in self.left_out:
            count, numbers = len(group.row_numbers), ", ".join(map(str, group.row_numbers[:8]))
            listed = f"{numbers} and {count - 8:,} more" if count > 8 else numbers
            parts.append(f"row{'s' * (count > 1)} {listed} ({group.reason})")
        return f"Left out: {'; '.join(parts)}." if parts else ""

    def cells(self, header: str) -> list[Cell]:
        return [self._grid.cell(number - 1, self._positions[header]) for number in self.row_numbers]

    def is_numeric(self, header: str) -> bool:
        """Whether a column of unknown kind is meant as numbers."""
        cells = [cell for cell in self.cells(header) if not is_blank(cell)]
        return sum(to_number(cell, self._options) is not None for cell in cells) > len(cells) / 2

    def numbers(self, header: str, rule: Rule = ANY, words_as_blank: bool = False) -> Floats:
        """NaN for a blank. A number that breaks `rule` is an error, unless its row is already left out."""
        parsed = self._parse(header, lambda c: to_number(c, self._options), "a number", words_as_blank)
        values = np.array(parsed, dtype=float)
        refused = np.flatnonzero(~np.isnan(values) & ~rule.allows_each(values) & self.kept)
        if len(refused):
            raise NumberError(f"{self.where(refused[0], header)} {rule.complaint(values[refused[0]])}")
        self.readings[header] = "numbers"
        return values

    def dates(self, header: str, words_as_blank: bool = False) -> Dates:
        """Whole days, NaT for a blank."""

        def parse(cell: Cell) -> dt.date | None:
            return to_date(cell, self._options, self._grid.date1904)

        self.readings[header] = "dates"
        return np.array(self._parse(header, parse, "a date", words_as_blank), dtype="datetime64[D]")

    def categories(self, header: str) -> tuple[Ints, list[str]]:
        """Text as typed: each row's index into the distinct texts (in order of appearance), -1 if blank."""
        self.readings[header] = "text"
        codes, labels = pd.factorize(np.array(self._parse(header, to_text, "text", False), dtype=object))
        return codes.astype(np.int64), list(labels)

    def texts(self, header: str) -> list[str]:
        """Text as typed, "" for a blank."""
        codes, labels = self.categories(header)
        labels.append("")
        return [labels[code] for code in codes]

    def failed(self, header: str, failure: str | None = None) -> Floats:
        """1 for a failure, 0 for a survivor, NaN for a blank. `failure` names the failure values."""
        codes, labels = self.categories(header)
        words = [label.casefold() for label in labels]
        if failure:
            meaning = [word in split_names(failure.casefold()) for word in words]
        elif set(words) <= _FAILED | _SURVIVED:
            flip = key(header) == "censored"
            meaning = [(word in _FAILED) != flip for word in words]
        else:
            raise InputError(
                f"In {self.source}, column '{header}' holds {', '.join(labels[:6])}, and nothing says which "
                "is a failure. Recode it as 1 for a failure and 0 for a survivor, or name the failure value "
                "(--failure, or 'Failure value' on the Inputs sheet)."
            )
        self.readings[header] = "failure: " + ", ".join(np.array(labels, dtype=str)[np.array(meaning, bool)])
        return np.array([*meaning, np.nan], dtype=float)[codes]

    def values(self, field: Field, named: str | None = None) -> list[Any]:
        """A small column, cell by cell as for a setting: a blank or absent one takes the field's default."""
        header = self.find(field, named)
        if header is None:
            return [field.default] * len(self)
        self.readings[header] = {"number": "numbers", "date": "dates"}.get(field.kind, "text")
        return [
            read_value(field, cell, self.where(row, header), self._options, self._grid.date1904)
            for row, cell in enumerate(self.cells(header))
        ]

    def echo(self) -> list[list[Cell]]:
        """The data rows to show in a report, with cells that were read as numbers or dates so typed."""
        parsers: dict[str, Callable[[Cell], Any]] = {
            "numbers": lambda cell: to_number(cell, self._options),
            "dates": lambda cell: to_date(cell, self._options, self._grid.date1904),
        }
        columns = []
        for header in self.headers:
            parse = parsers.get(self.readings.get(header, ""), lambda cell: None)
            columns.append([cell if parse(cell) is None else parse(cell) for cell in self.cells(header)])
        return [list(row) for row in zip(*columns, strict=True)]

    def _parse(self, header: str, parse: Callable[[Cell], Any], wanted: str, lenient: bool) -> list[Any]:
        values = []
        for row, cell in enumerate(self.cells(header)):
            if is_error(cell):
                raise InputError(f"{self.where(row, header)} holds the error {cell}. Mend or clear it.", cell)
            value = None if is_blank(cell) else parse(cell)
            if value is None and not is_blank(cell) and not lenient:
                raise InputError(f"{self.where(row, header)} is '{cell}', but must be {wanted}.")
            values.append(value)
        return values

    def match(self, name: str) -> str | None:
        """As `column`, but None if there is no such header."""
        exact = [header for header in self.headers if key(header) == key(name)]
        unitless = [header for header in self.headers if key(re.sub(r"\(.*\)", "", header)) == key(name)]
        return next(iter(exact + unitless), None)

    def _missing(self, name: str) -> InputError:
        return InputError(
            f"There is no column '{name}' in {self.source}. Its columns are: {', '.join(self.headers)}. "
            "Rename the column, or say which one to use."
        )


def split_names(names: str | None) -> list[str]:
    """Several names, separated by commas."""
    return [name.strip() for name in (names or "").split(",") if name.strip()]
