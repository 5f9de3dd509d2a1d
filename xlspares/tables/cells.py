"""One cell to one typed value."""

import datetime as dt
import math
import numbers
import re
from typing import Any

from xlspares.errors import EXCEL_ERRORS, InputError, NumberError
from xlspares.tables.fields import Field
from xlspares.tables.options import AUTOMATIC, ReadOptions

Cell = Any
"""None, a number, a bool, text, a date or a datetime. An Excel error is its text, such as "#N/A"."""

_FLAGS = {"yes": True, "true": True, "y": True, "1": True, "on": True}
_FLAGS |= {"no": False, "false": False, "n": False, "0": False, "off": False}


def is_blank(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell in EXCEL_ERRORS


def key(name: str) -> str:
    """A name without case, spacing or punctuation, for comparing."""
    return re.sub(r"[\W_]+", "", name.casefold())


def to_text(cell: Cell) -> str:
    if is_blank(cell):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def to_number(cell: Cell, options: ReadOptions = AUTOMATIC) -> float | None:
    """The cell's number, or None if it holds something else."""
    if isinstance(cell, numbers.Real) and not isinstance(cell, bool):
        return float(cell)
    if isinstance(cell, str):
        text = cell.replace(",", ".") if options.decimal == "comma" else cell
        if re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", text):
            return float(text)
    return None


def to_date(cell: Cell, options: ReadOptions = AUTOMATIC, date1904: bool = False) -> dt.date | None:
    """The cell's date, or None if it holds something else."""
    if isinstance(cell, dt.datetime):
        return cell.date()
    if isinstance(cell, dt.date):
        return cell
    serial = to_number(cell)
    if serial is not None and 0 < serial < 2_900_000:
        return (dt.date(1904, 1, 1) if date1904 else dt.date(1899, 12, 30)) + dt.timedelta(int(serial))
    try:
        return dt.datetime.fromisoformat(str(cell).strip()).date()
    except ValueError:
        return None


def read_value(field: Field, cell: Cell, subject: str, options: ReadOptions = AUTOMATIC, date1904: bool = False) -> Any:
    """A single setting or argument, checked against its field. `subject` starts any error message."""
    if is_error(cell):
        raise InputError(f"{subject} holds the error {cell}. Mend that cell first.", cell)
    if is_blank(cell):
        if field.required:
            raise InputError(f"{subject} is blank, but is needed. {field.help}")
        return field.default
    if field.kind == "number":
        number = to_number(cell, options)
        if number is None:
            raise InputError(f"{subject} is '{cell}', but must be {field.rule.wording}.")
        if not field.rule.allows(number):
            raise NumberError(f"{subject} {field.rule.complaint(number)}")
        return int(number) if field.rule.whole else number
    if field.kind == "date":
        value, wanted = to_date(cell, options, date1904), "a date, such as 2024-03-31"
    else:
        value, wanted = _word(field, to_text(cell))
    if value is None:
        raise InputError(f"{subject} is '{cell}', but must be {wanted}.")
    return value


def _word(field: Field, text: str) -> tuple[Any, str]:
    if field.kind == "flag":
        return _FLAGS.get(text.casefold()), "yes or no"
    if field.kind == "choice":
        match = next((choice for choice in field.choices if key(choice) == key(text)), None)
        return match, f"one of: {', '.join(field.choices)}"
    return text, "text"
