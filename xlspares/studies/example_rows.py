"""Tells a template's example rows from the user's own, so that they never pass unremarked into a result."""

import datetime as dt
from collections.abc import Sequence

from xlspares.studies.declaration import Inputs, InputTable, Study
from xlspares.tables.cells import Cell, to_text
from xlspares.tables.table import Table

_ROWS_COMPARED = 30


def tables_left_as_example(study: Study, inputs: Inputs) -> list[InputTable]:
    """Those that were used, and still begin with the example's rows."""
    example = study.example().tables
    return [
        spec
        for spec in study.tables
        if spec.name in inputs.tables
        and spec.name in example
        and _begins_with(inputs.tables[spec.name], example[spec.name])
    ]


def _begins_with(table: Table, example: Sequence[Sequence[Cell]]) -> bool:
    headers, *rows = example[: _ROWS_COMPARED + 1]
    used = [(place, header) for place, header in enumerate(headers) if header in table.readings]
    if len(used) < min(2, len(headers)) or len(table) < len(rows):
        return False
    return all(
        [_spelling(row[place]) for row in rows] == list(map(_spelling, table.typed_cells(header)[: len(rows)]))
        for place, header in used
    )


def _spelling(cell: Cell) -> str:
    if isinstance(cell, dt.date):
        return f"{cell:%Y-%m-%d}"
    return f"{cell:.12g}" if isinstance(cell, int | float) else to_text(cell)
