"""A column as text, exactly as typed."""

import numpy as np

from xlspares.models.arrays import Ints
from xlspares.tables.cells import ERRORS, cell_error, to_text
from xlspares.tables.columns.context import Context


def read_categories(context: Context) -> tuple[Ints, list[str]]:
    """Each row's index into the distinct texts, -1 if blank."""
    codes, cells = context.column.distinct()
    texts = list(map(to_text, cells))
    if not ERRORS.isdisjoint(texts):
        broken = np.array([text in ERRORS for text in texts])
        if (in_use := np.flatnonzero(broken & context.in_use(codes, len(texts)))).size:
            row = context.first_row(codes, in_use)
            raise cell_error(context.where(row), texts[codes[row]])
    labels = {"": -1}
    merged = np.array([labels.setdefault(text, len(labels) - 1) for text in texts], np.int64)
    return merged[codes], list(labels)[1:]
