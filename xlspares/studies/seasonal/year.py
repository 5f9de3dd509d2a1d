"""The Calendar sheet: each month's season, operating time and conditions."""

from dataclasses import dataclass

import numpy as np

from xlspares.errors import InputError
from xlspares.models.arrays import Floats
from xlspares.report.formats import in_words
from xlspares.studies.seasonal.fields import MONTH, OPERATING_TIME, SEASON
from xlspares.tables.life_dates import MONTHS, read_months
from xlspares.tables.life_log import LifeLog
from xlspares.tables.life_units import check_unit
from xlspares.tables.planned_conditions import planned_values
from xlspares.tables.table import Table

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_A_DAY_IN = {"hours": 24, "time units": 24, "days": 1, "weeks": 1 / 7, "months": 12 / 365, "years": 1 / 365}


@dataclass(frozen=True)
class Year:
    """Every array has a row for each month, January first."""

    seasons: np.ndarray
    operating_time: Floats
    conditions: dict[str, Floats]
    """Those that go with the month, and so change during a life."""
    planned_terms: Floats
    """The values to plan for, of the log's own terms."""
    notes: list[str]


def read_year(table: Table, log: LifeLog) -> Year:
    order = _month_rows(table)
    seasons = table.values(SEASON)
    if any(seasons) and not all(seasons):
        raise InputError(f"{table.where(seasons.index(None), table.require(SEASON))} is blank. Name its season.")
    spelling = {name.casefold(): name for name in reversed(seasons) if name}
    seasons = [spelling[name.casefold()] if name else "all year" for name in seasons]
    operating_time, notes = _operating_time(table, order, log.time_unit)
    typical = {name: log.typical(name) for name in log.conditions}
    planned = {name: planned_values(table, log, name) for name in typical}
    notes += [
        f"Not every month gives '{name}', so the log's typical value is planned for: "
        f"{value if isinstance(value, str) else in_words(value)}."
        for name, value in typical.items()
        if None in planned[name]
    ]
    months = [typical | {n: value for n, v in planned.items() if (value := v[row]) is not None} for row in order]
    conditions = {}
    for header in [header for header in table.headers if header not in table.roles]:
        if not table.is_numeric(header):
            notes.append(f"'{header}' in {table.source} holds no numbers, so it has no effect on the plan.")
            continue
        table.roles[header], values = "condition", table.numbers(header)
        for row in np.flatnonzero(np.isnan(values))[:1]:
            raise InputError(f"{table.where(row, header)} is blank. A condition needs a value for every month.")
        conditions[header] = values[order]
    terms = np.array([log.terms_at(values) for values in months])
    return Year(np.array(seasons)[order], operating_time, conditions, terms, notes)


def _month_rows(table: Table) -> list[int]:
    header = table.require(MONTH)
    months = read_months(table, header).tolist()
    for row, month in enumerate(months):
        if np.isnan(month) or month in months[:row]:
            raise InputError(f"{table.where(row, header)} is blank or repeats a month. List each month once.")
    if missing := [name for month, name in enumerate(MONTHS) if month not in months]:
        raise InputError(f"There is no row for {', '.join(missing)} in {table.source}. List all twelve months.")
    return [months.index(month) for month in range(12)]


def _operating_time(table: Table, order: list[int], unit: str) -> tuple[Floats, list[str]]:
    given = np.array(table.values(OPERATING_TIME), dtype=float)[order]
    blank, whole_month = np.isnan(given), DAYS * _A_DAY_IN.get(unit.lower(), np.nan)
    if not blank.all():
        check_unit(table, table.require(OPERATING_TIME), unit)
    if blank.any() and np.isnan(whole_month).any():
        raise InputError(f"The log is in {unit}, so {table.source} needs an operating time in {unit} for each month.")
    for month in np.flatnonzero((given > 1.04 * whole_month) & (unit != "time units"))[:1]:
        raise InputError(
            f"{table.where(order[month], table.require(OPERATING_TIME))} is {given[month]:g}, but the log is in "
            f"{unit}, and {MONTHS[month]} has only {in_words(whole_month[month])}. Enter one position's time in "
            f"{unit}, or clear the column for running round the clock."
        )
    if not np.nan_to_num(given, nan=1).any():
        raise InputError(
            f"Every month of {table.source} has an operating time of 0. Enter the time that a position runs."
        )
    note = "A month without an operating time is taken as 24 hours a day, and the log as being in hours."
    return np.where(blank, whole_month, given), [note] if blank.any() and unit == "time units" else []
