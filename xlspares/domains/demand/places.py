"""Rows of one part in a parts list: those of different stores or bins, and those that only repeat another."""

import numpy as np

from xlspares.domains.demand.fields import STORE, WORDS
from xlspares.models.arrays import Floats, Ints
from xlspares.report.formats import counted
from xlspares.tables.table import Table


def place_columns(table: Table) -> list[str]:
    """Stores, bins and batches."""
    within = (table.match(name) for name in WORDS["places"] if table.has(name))
    return list(dict.fromkeys(filter(None, (table.find(STORE), *table.candidates(STORE), *within))))


def without_repeats(table: Table, parts: Ints, stock: Floats) -> Floats:
    """Rows with the same part, place and stock, such as one for each vendor, count once. Part -1 is not used."""
    rows = np.flatnonzero((parts >= 0) & (np.abs(stock) > 0))
    if np.bincount(parts[parts >= 0]).max(initial=0) < 2 or not (headers := place_columns(table)):
        return stock
    for header in headers:
        table.pass_over(header, "it tells a part's rows apart")
    keys = np.column_stack([parts, stock, *(table.peek_categories(header)[0] for header in headers)])[rows]
    copies = np.delete(rows, np.unique(keys, axis=0, return_index=True)[1])
    if len(copies):
        table.cautions.append(
            f"The stock on {counted(len(copies), 'row')} repeats that of another row for the same part and "
            f"place, and is counted once. The first is row {table.row_numbers[copies[0]]}."
        )
    return np.where(np.isin(np.arange(len(stock)), copies), 0, stock)
