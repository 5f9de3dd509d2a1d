"""A workbook as the studies see it, whether it is a file or is open in a spreadsheet program."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlspares.tables.grid import Grid


@dataclass(frozen=True)
class Place:
    """The top left cell of a defined name or an Excel table, counted from 0."""

    sheet: str
    row: int
    column: int


@dataclass(frozen=True)
class Book:
    name: str
    sheets: Mapping[str, Grid]
    """May load a sheet only when it is asked for."""
    places: Mapping[str, Place | None]
    """Workbook-level names and table names, in lower case. None where the cells were deleted."""
    hidden: frozenset[str] = frozenset()
    """The names of sheets that the user does not see."""
