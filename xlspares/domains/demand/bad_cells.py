"""A bad cell stops one study, and only spoils its own row in another."""

from collections.abc import Callable

import numpy as np

from xlspares.errors import InputError
from xlspares.models.arrays import Flags
from xlspares.tables.table import Table

Spoil = Callable[[int, str], object]
"""Is told of a row and what is wrong with it."""


def refuse(table: Table, header: str, rows: Flags, complaint: str, spoil: Spoil | None) -> None:
    """Without `spoil`, the first of the rows is an error."""
    bad = np.flatnonzero(rows & table.kept).tolist()
    cells = table.cells(header) if bad else []
    for row in bad:
        message = f"{table.where(row, header)} is '{cells[row]}', {complaint}"
        if not spoil:
            raise table.blame(header, InputError(message))
        spoil(row, message)
