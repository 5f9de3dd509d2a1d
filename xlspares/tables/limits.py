"""The largest input that is read. Past these, the reader refuses before it does the work."""

from xlspares.errors import NumberError

MOST_ROWS = 20_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 250_000_000
MOST_SHEET_CELLS = 30_000_000
"""Of a worksheet or a range, whose cells take far more memory than those of a text or Parquet file."""
MOST_BYTES = 2_000_000_000
"""Of a file once it is unpacked."""
MOST_MARKUP_BYTES = 100_000_000
"""Of a table saved as a web page or as XML."""

_REMEDY = "Remove the rows and columns that are not needed, or split the data."


def check_shape(source: str, rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    sizes = (rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns"), (rows * columns, most_cells, "cells")
    for size, most, what in sizes:
        if size > most:
            raise NumberError(f"There are {size:,} {what} in {source}, and the limit is {most:,}. {_REMEDY}")


def check_bytes(source: str, size: int, most: int = MOST_BYTES) -> None:
    if size > most:
        raise NumberError(
            f"{source} holds {size / 1e6:,.0f} MB unpacked, and the limit is {most / 1e6:,.0f} MB. {_REMEDY}"
        )
