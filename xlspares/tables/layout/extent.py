"""Which rows and columns of a grid are its table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlspares.errors import InputError
from xlspares.models.arrays import Ints
from xlspares.tables.cells import is_blank, to_text
from xlspares.tables.columns.store import Column, rows_at
from xlspares.tables.grid import Grid
from xlspares.tables.layout.names import distinct_names


@dataclass(frozen=True)
class Layout:
    positions: dict[str, int]
    rows: Ints
    extra_rows: dict[str, list[int]]
    notes: list[str]


def find_layout(columns: Sequence[Column], grid: Grid, header_row: int | None) -> Layout:
    rows = np.flatnonzero(np.any([column.filled() for column in columns], axis=0))
    rows = rows[rows >= (header_row or 0)]
    if not len(rows):
        raise InputError(f"There is nothing in {grid.source}. It needs a header row, then the data.")
    names = {i: to_text(cell) for i, cell in enumerate(rows_at(columns, rows[:1])[0]) if not is_blank(cell)}
    return Layout(distinct_names(names), rows[1:], {}, [])
