"""Raw cells that know where they came from."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlspares.tables.cells import Cell


@dataclass(frozen=True)
class Grid:
    """A sheet, a text file or a range. `rows[0][0]` is its cell A1."""

    rows: Sequence[Sequence[Cell]]
    source: str
    """How a message names it: "sheet 'Log'", "orders.csv", "the table"."""
    addressed: bool = True
    """False for a range given to a function, whose place on its sheet is unknown."""
    date1904: bool = False

    def cell(self, row: int, column: int) -> Cell:
        """Counted from 0; blank outside the used range."""
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else None


def address(row: int, column: int) -> str:
    """A1 for row 0, column 0."""
    letters = ""
    column += 1
    while column:
        column, remainder = divmod(column - 1, 26)
        letters = chr(65 + remainder) + letters
    return f"{letters}{row + 1}"
