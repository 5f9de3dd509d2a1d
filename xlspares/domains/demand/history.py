"""What a store issued, from a table with a column a period or from a list of movements."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlspares.cautions import Grave
from xlspares.domains.demand import fields
from xlspares.domains.demand.binning import Binned, bin_lines
from xlspares.domains.demand.fields import DATE, PART, QUANTITY, UNIT, YEAR
from xlspares.domains.demand.jd_edwards import numbers_of
from xlspares.domains.demand.line_dates import line_days, years_of
from xlspares.domains.demand.movements import find_movement_columns, leave_out_void_lines, signed_demand
from xlspares.domains.demand.names import (
    NO_PART,
    keep_store,
    part_column,
    parts_with_several,
    places_of,
    read_parts,
    warn_of_repeats,
    warn_of_shared_stores,
)
from xlspares.domains.demand.period_columns import (
    DEMAND_ROLE,
    VALUE_ROLE,
    PeriodColumns,
    find_period_columns,
    rival_periods,
    with_years,
)
from xlspares.domains.demand.period_demand import BUSY_PARTS_THAT_SHOW_A_GAP, read_period_columns
from xlspares.domains.demand.quantities import quantity_column, warn_of_a_rate
from xlspares.domains.demand.unread_terms import warn_of_unread_terms
from xlspares.errors import InputError, Problems
from xlspares.models.arrays import Flags, Ints
from xlspares.report.formats import counted
from xlspares.tables.roles import either
from xlspares.tables.table import Dates, Table
from xlspares.tables.table_set import InputTable

_STRAY_SHARE, _STRAY_GAP_DAYS, _LINES_THAT_SHOW_A_STRAY = 0.01, 183, 100
_LINES_THAT_SHOW_A_WRONG_KEY, _SHORT_LIST_S_GAP_DAYS = 10, 8 * 365
_GRAVE_SHARE_LOST = 0.05
_OF_A_LEDGER = fields.SOURCE, fields.DESTINATION, fields.DOCUMENT, fields.RECEIVED
"""They are needed only in some lists, and the reader itself warns where one may matter."""


@dataclass(frozen=True)
class IssueHistory(Binned):
    parts: list[str]
    """As typed: in the table's order, or sorted if it is a list of movements."""
    row_parts: Ints
    """Each row's part, or -1. A receipt's row has its part too."""
    row_days: Dates | None
    """For a list of movements."""

    def rows_of(self, names: Sequence[str]) -> Ints:
        """The row of `demand` for each name, or -1."""
        return places_of(names, self.parts)


def find_history_columns(table: Table, period: str | None = None) -> PeriodColumns | None:
    """The period columns, or None for a list of movements. Raises for the columns that are missing."""
    with Problems() as problems:
        problems.attempt(part_column, table)
        is_named = table.is_named(DATE) or table.is_named(QUANTITY)
        periods = None if table.is_named(DATE) else find_period_columns(table, period)
        if periods and _is_a_list(table, periods):
            periods = None
        if periods:
            periods = _take_periods(table, periods)
        elif not (is_named or table.candidates(DATE)) and (rivals := rival_periods(table))[1:]:
            message = f"{table.source} has several sets of periods, which begin with {either(rivals, 'and')}."
            raise table.question(QUANTITY, rivals, f"{message} One of them is the demand.")
        elif not (is_named or table.candidates(DATE) or table.candidates(QUANTITY) or table.likeliest(DATE)):
            raise InputError(
                f"{table.source} is not an issue history. It needs a column for each period, headed like 2024-03, or "
                "a line for each issue, with its date and quantity. A parts list goes beside it (--parts)."
            )
        else:
            problems.attempt(table.require, DATE)
            problems.attempt(quantity_column, table)
            find_movement_columns(table)
        for field in fields.STORE, UNIT:
            table.find(field)
    return periods


def preview_history(table: Table) -> PeriodColumns | None:
    """Also reads the columns that are no plain dates or numbers, which a preview would otherwise find fault with."""
    periods = find_history_columns(table)
    if periods and periods.year:
        years_of(table, periods.year)
    elif not periods and table.content(date := table.require(DATE)).kind != "date":
        line_days(table, date)
    return periods


def _is_a_list(table: Table, periods: PeriodColumns) -> bool:
    """A dump of dated lines may have spare fields too, such as 'User 1' and QAD's tr__dec01, or yearly totals."""
    dated = [header for header in table.candidates(DATE) if table.content(header).kind != "blank"]
    if not dated or table.is_named(QUANTITY):
        return bool(dated)
    counts = bool(table.candidates(QUANTITY)) and not table.content(dated[0]).constant
    return (periods.first_day is None or periods.period == "year") and counts and _parts_recur(table)


def _parts_recur(table: Table) -> bool:
    part = table.taken.get(PART.name)
    return part is not None and len(table.peek_categories(part)[1]) < len(table)


def _take_periods(table: Table, periods: PeriodColumns) -> PeriodColumns:
    table.roles |= dict.fromkeys(periods.headers, DEMAND_ROLE) | dict.fromkeys(periods.values, VALUE_ROLE)
    table.roles |= dict.fromkeys(periods.returned, "returned in a period")
    for header in periods.others:
        table.pass_over(header, "it is not what was issued")
    table.find(fields.TOTAL)
    year = next(iter(table.candidates(YEAR)), None)
    is_one_year = periods.first_day is None and not any(re.search(r"(?i)fy|\d{4}", one) for one in periods.headers)
    if year and is_one_year and (table.is_named(YEAR) or table.content(year).constant or _parts_recur(table)):
        return with_years(table, periods, table.take(year, YEAR))
    return periods


def read_history(
    table: Table,
    as_of: dt.date | None = None,
    store: str | None = None,
    issue_types: Sequence[str] = (),
    period: str | None = None,
) -> IssueHistory:
    """Nothing after `as_of` is used. Doubts go to `table.cautions`.

    `period` is the length of columns that are only numbered. With "week", movements are added up by week.
    """
    periods = find_history_columns(table, period)
    keep_store(table, store)
    detail = (periods.year or table.find(fields.STORE)) if periods else table.require(DATE)
    parts, names = read_parts(table, part_column(table), detail)
    if not periods:
        order = sorted(range(len(names)), key=lambda part: (names[part].isdecimal() and len(names[part]), names[part]))
        parts, names = np.append(np.argsort(order), -1).astype(np.int64)[parts], [names[part] for part in order]
    if not names:
        raise InputError(f"No row of {table.source} names a part.")
    days = None
    _warn_of_nameless_lines(table, periods.headers if periods else [quantity_column(table)])
    if periods:
        warn_of_repeats(table, parts, names, "demand", periods.year)
        binned = read_period_columns(table, periods, parts, len(names), as_of)
    else:
        binned, days = _read_movements(table, parts, len(names), as_of, issue_types, period == "week", store)
    warn_of_shared_stores(table, parts)
    _warn_of_mixed_units(table, parts)
    warn_of_unread_terms(table)
    _warn_of_empty_periods(table, binned)
    return IssueHistory(**vars(binned), parts=names, row_parts=parts, row_days=days)


def _read_movements(
    table: Table,
    parts: Ints,
    count: int,
    as_of: dt.date | None,
    issue_types: Sequence[str],
    weekly: bool,
    store: str | None,
) -> tuple[Binned, Dates]:
    leave_out_void_lines(table)
    date, quantity = table.require(DATE), quantity_column(table)
    days, quantities = line_days(table, date), numbers_of(table, quantity, QUANTITY)
    warn_of_a_rate(table, parts, quantities)
    if as_of:
        table.leave_out(days > np.datetime64(as_of), f"After {as_of}", expected=True)
    _leave_out_strays(table, days)
    # Receipts too show how long the record is.
    covered = days[table.kept & ~np.isnat(days)]
    demand = signed_demand(table, quantities, issue_types, None if table.find(fields.STORE) else store)
    table.leave_out(np.isnan(demand), "No quantity")
    _warn_of_lost_lines(table, table.kept & np.isnat(days) & (demand != 0), "date")
    table.leave_out(np.isnat(days), "No date")
    rows = table.kept
    if not rows.any():
        raise InputError(
            f"No line of {table.source} is an issue with a date and a quantity{f' by {as_of}' * bool(as_of)}."
        )
    if count == (parts >= 0).sum() >= _LINES_THAT_SHOW_A_WRONG_KEY:
        table.cautions.append(
            Grave(
                f"No two lines are for the same part in column '{part_column(table)}'. If the part is in another "
                f"column, {table.how_to_name(PART, 'HEADER')}."
            )
        )
    edges = np.array([covered.min(), covered.max()])
    if days[rows].min() - edges[0] > _STRAY_GAP_DAYS and rows.sum() >= _LINES_THAT_SHOW_A_STRAY:
        edges[0] = days[rows].min()  # Opening balances, dated long before the first issue.
    lines = np.append(parts[rows], [0, 0]), count, np.append(days[rows], edges), np.append(demand[rows], [0, 0])
    return bin_lines(*lines, as_of, weekly), days


def _leave_out_strays(table: Table, days: Dates) -> None:
    """One mistyped year would add years of zeros to every part's history."""
    known = np.sort(days[table.kept & ~np.isnat(days)])
    if len(known) < 4:
        return
    few = max(int(_STRAY_SHARE * len(known)), 1)
    longest = _STRAY_GAP_DAYS if len(known) >= _LINES_THAT_SHOW_A_STRAY else _SHORT_LIST_S_GAP_DAYS
    gaps = np.flatnonzero(np.diff(known).astype(int) > longest)
    first, last = (
        known[gaps[gaps < few].max(initial=-1) + 1],
        known[gaps[gaps >= len(known) - 1 - few].min(initial=len(known) - 1)],
    )
    strays = ((days < first) | (days > last)) & table.kept
    if strays.any():
        table.cautions.append(
            f"The history is taken to run from {first} to {last}. That leaves out {counted(strays.sum(), 'line')} "
            f"dated far from all the others, the first in row {table.row_numbers[strays][0]}. Check those dates."
        )
        table.leave_out(strays, "Dated far from all other lines")


def _warn_of_nameless_lines(table: Table, quantity_headers: list[str]) -> None:
    for group in table.left_out:
        if group.reason == NO_PART:
            held = np.any([np.abs(table.peek_numbers(header)) > 0 for header in quantity_headers], axis=0)
            _warn_of_lost_lines(table, np.isin(table.row_numbers, group.row_numbers) & held, "part")


def _warn_of_lost_lines(table: Table, lost: Flags, lacking: str) -> None:
    if lost.any():
        text = (
            f"There is a quantity but no {lacking} in {counted(lost.sum(), 'line')}, the first being row "
            f"{table.row_numbers[lost][0]}. Those are left out, so demand may be too low. If a {lacking} is written "
            "only on the first line of its group, fill it down."
        )
        table.cautions.append(Grave(text) if lost.sum() > _GRAVE_SHARE_LOST * table.kept.sum() else text)


def _warn_of_empty_periods(table: Table, binned: Binned) -> None:
    busy = (binned.demand > 0).sum(axis=0)
    empty = np.flatnonzero((busy == 0) & (binned.demand == 0).any(axis=0))
    if len(empty) and binned.period != "week" and np.median(busy) >= BUSY_PARTS_THAT_SHOW_A_GAP:
        table.cautions.append(
            f"No part has any demand in {counted(len(empty), binned.period)}, the first being "
            f"{binned.labels[empty[0]]}. "
            "They count as zeros. If the export misses them, the forecast is too low."
        )


def _warn_of_mixed_units(table: Table, parts: Ints) -> None:
    if header := table.find(UNIT):
        codes, units = table.categories(header)
        codes = np.append(places_of([unit.casefold() for unit in units], [unit.casefold() for unit in units]), -1)[
            codes
        ]
        rows = table.kept & (codes >= 0)
        if mixed := parts_with_several(parts[rows], codes[rows]):
            table.cautions.append(
                Grave(
                    f"Column '{header}' has more than one unit for {counted(mixed, 'part')}, and their quantities are "
                    "added up as they stand. Export the quantity in the base unit."
                )
            )


HISTORY_TABLE = InputTable(
    "History",
    "A line for each issue, with part, date and quantity; or a row for each part, with a column for each "
    "month or week.",
    (PART, DATE, QUANTITY, fields.MOVEMENT_TYPE),
    simulated=True,
    more_columns=(
        *(YEAR, fields.AMOUNT, fields.STATUS, fields.CANCELLED, fields.TOTAL),
        *(*_OF_A_LEDGER, fields.DIRECTION, fields.RETURNED),
        *(*fields.LIST_COLUMNS, *fields.MORE_LIST_COLUMNS),
    ),
    harmless=(*fields.HARMLESS, *(header for field in _OF_A_LEDGER for header in field.headers)),
    find_columns=preview_history,
)
