"""A bad cell stops one study, and only spoils its own row in another."""

from collections.abc import Callable

import numpy as np

from xlspares.errors import InputError
from xlspares.models.arrays import Flags, Floats
from xlspares.tables.fields import Field
from xlspares.tables.table import Table

Spoil = Callable[[int, str], object]
"""Is told of a row and what is wrong with it."""


def sound_numbers(table: Table, field: Field, header: str, spoil: Spoil) -> Floats:
    """NaN for a bad cell, as for a blank."""
    cells = table.values_or_faults(field, header)
    for row in [row for row, cell in enumerate(cells) if isinstance(cell, InputError)]:
        spoil(row, str(cells[row]))
        cells[row] = None
    return np.array(cells, float)


def refuse(table: Table, header: str, rows: Flags, complaint: str, spoil: Spoil | None) -> None:
    """Without `spoil`, the first of the rows is an error."""
    bad = np.flatnonzero(rows & table.kept).tolist()
    cells = table.cells(header) if bad else []
    for row in bad:
        message = f"{table.where(row, header)} is '{cells[row]}', {complaint}"
        if not spoil:
            raise table.blame(header, InputError(message))
        spoil(row, message)
