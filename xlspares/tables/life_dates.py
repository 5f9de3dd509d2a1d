"""The install and removal dates of a failure log."""

import datetime as dt
import re
from dataclasses import dataclass

import numpy as np

from xlspares.errors import InputError
from xlspares.models.arrays import Floats
from xlspares.tables.life_columns import LogColumns, claim, headed, holds_dates, may_hold_dates, sample
from xlspares.tables.table import Table

EPOCH = dt.date(1970, 1, 1)
_CLOCK = re.compile(r"[ T](\d{1,2}):(\d\d)(?::[\d.]+)?\s*([ap]m)?", re.IGNORECASE)


@dataclass(frozen=True)
class _Names:
    plain: tuple[str, ...]
    loose: tuple[str, ...]
    """These also head ages and meter readings, so they count only above cells that are plainly dates."""


def _dated(*words: str) -> tuple[str, ...]:
    return tuple(name for word in words for name in (f"{word} date", f"date {word}", f"date of {word}", f"{word} on"))


_INSTALLED = _Names(
    ("installed", "fitted", *_dated("install", "installed", "installation", "fit", "fitted", "start", "in service")),
    ("start", "from", "install", "installation", "in service", "date in", "date on"),
)
_REMOVED = _Names(
    (
        *("removed", "replaced", *_dated("removal", "removed", "remove", "failure", "failed", "fail")),
        *_dated("replacement", "replaced", "end", "stop"),
    ),
    ("stop", "end", "to", "removal", "failed", "failure", "date out", "date off", "date"),
)


def date_columns(table: Table, columns: LogColumns) -> tuple[list[str], list[str]]:
    """Every column that could be the install date, and the removal date."""

    def candidates(named: str | None, names: _Names) -> list[str]:
        if named:
            return [table.column(named)]
        plain = [h for h in headed(table, names.plain) if may_hold_dates(table, h) or not sample(table, h)]
        filled = [header for header in plain if sample(table, header)]
        return filled or [header for header in headed(table, names.loose) if holds_dates(table, header)] or plain

    return candidates(columns.installed, _INSTALLED), candidates(columns.removed, _REMOVED)


def only_date_column(table: Table, found: list[str], role: str) -> str:
    if len(found) != 1:
        problem = f"{' or '.join(map(repr, found))} could each be" if found else "no column is headed as"
        raise InputError(f"In {table.source}, {problem} the {role}. Name it, or head just one column '{role}'.")
    return claim(table, found[0], role)


def read_days(table: Table, header: str, lenient: bool = False) -> Floats:
    """Days since 1970, with the time of day where a cell has one. NaN for a blank."""
    dates = table.dates(header, words_as_blank=lenient)
    days = np.where(np.isnat(dates), np.nan, dates.astype(float))
    return days + np.array([_time_of_day(cell) for cell in table.cells(header)])


def as_date(days: float) -> dt.date:
    return EPOCH + dt.timedelta(int(days // 1))


def _time_of_day(cell: object) -> float:
    if isinstance(cell, dt.datetime):
        return (cell.hour + cell.minute / 60 + cell.second / 3600) / 24
    if isinstance(cell, str) and (clock := _CLOCK.search(cell)):
        hour = int(clock[1]) % 12 + 12 * (clock[3].lower() == "pm") if clock[3] else int(clock[1])
        return (hour + int(clock[2]) / 60) / 24
    return cell % 1 if isinstance(cell, float) else 0.0
