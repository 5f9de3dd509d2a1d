"""Units of time: how long each is, and which one a column is in."""

import re

from xlspares.errors import InputError
from xlspares.tables.cells import key
from xlspares.tables.layout.names import plainly
from xlspares.tables.table import Table

IN_A_YEAR = {"hours": 8760.0, "days": 365.0, "weeks": 365 / 7, "months": 12.0, "years": 1.0}
UNKNOWN_UNIT = "time units"

_SPELLINGS = {"hours": "h hr hrs hs", "days": "d", "weeks": "wk wks", "months": "mo", "years": "y yr yrs"}
_UNITS = {word: unit for unit, short in _SPELLINGS.items() for word in (unit, unit[:-1], *short.split())}


def days_in_one(unit: str) -> float:
    return IN_A_YEAR["days"] / IN_A_YEAR[unit]


def unit_of(table: Table, header: str) -> str:
    """The unit of time, as far as the header or the cells tell."""
    if "; in " in table.readings[header]:
        header = f"({table.readings[header].rpartition('; in ')[2]})"
    if bracketed := re.search(r"[(\[](.+?)[)\]]", plainly(header)):
        return _UNITS.get(key(bracketed[1]), bracketed[1])
    named = re.search(r"hours|cycles|miles|kilomet[er]{2}s|\bkm\b|days|weeks|months|years", header.lower())
    return named[0] if named else UNKNOWN_UNIT


def check_unit(table: Table, header: str | None, wanted: str, set_by: str = "the failure log") -> None:
    """Refuses a column, already read, that says it is in another unit of time than the one wanted."""
    if header and (unit := unit_of(table, header)) != wanted and {unit, wanted} <= set(_SPELLINGS):
        raise InputError(
            f"In {table.source}, '{header}' is in {unit}, but {set_by} is in {wanted}. Convert it to "
            f"{wanted}, and change its header."
        )
