"""The day of each line of a list: from a date, a fiscal period, or a month or week beside its year."""

import re

import numpy as np

from xlspares.cautions import Minor
from xlspares.domains.demand.fields import YEAR
from xlspares.domains.demand.jd_edwards import julian_days
from xlspares.errors import InputError
from xlspares.models.arrays import Floats
from xlspares.tables.layout.names import has_words
from xlspares.tables.spelling.dates import spell_date
from xlspares.tables.spelling.periods import spell_fiscal, spell_year
from xlspares.tables.table import Dates, Table

_NUMBER = re.compile(r"(?i)(?:p|per|period|m|w|wk)? ?(\d{1,3})")


def years_of(table: Table, header: str) -> Floats:
    """Also where they are written as FY23 or 2023/24."""
    if table.typed_numbers(header) is not None:
        return table.numbers(header, YEAR.rule)
    codes, texts = table.peek_categories(header)
    years = [spell_year(text.lower()) or text for text in texts]
    return table.respelled(header, np.array([*years, None], object)[codes].tolist()).numbers(header, YEAR.rule)


def is_fiscal(table: Table, header: str) -> bool:
    return has_words(header, ("fiscal", "financial", "fy", "gjahr", "geschäftsjahr")) or not all(
        level.isdecimal() for level in table.content(header).levels
    )


def line_days(table: Table, header: str) -> Dates:
    if (days := julian_days(table, header)) is not None:
        return days
    content, year = table.content(header), next(iter(table.candidates(YEAR)), None)
    if content.levels and all("f" in text.lower() and spell_fiscal(text.lower()) for text in content.levels):
        codes, texts = table.categories(header)
        periods = [spell_fiscal(text.lower()) or (0, 0, False) for text in texts]
        years, numbers, weeks = np.array([*periods, (np.nan, 0, False)], float).T
        return _first_days(table, header, years[codes], numbers[codes], bool(weeks.any()), fiscal=True)
    if year is None or content.kind == "date" or content.low > 100:
        if year and not table.is_named(YEAR):
            table.pass_over(year, f"'{header}' has the year")
        return table.dates(header)
    codes, texts = table.categories(header)
    weekly, fiscal = re.search(r"(?i)week|woche", header) is not None, is_fiscal(table, year)
    numbers = np.array([*(_number_in_year(text) for text in texts), np.nan])
    says_month = has_words(header, ["month"]) and not has_words(header, ["fiscal"])
    if fiscal and (says_month or not all(_NUMBER.fullmatch(text) for text in texts)):
        raise InputError(
            f"In {table.source}, '{year}' is a fiscal year, and nothing says with which month of '{header}' it begins. "
            "Give the calendar year, a date, or the months' numbers within the fiscal year under the header 'Period'."
        )
    return _first_days(table, header, years_of(table, table.take(year, YEAR)), numbers[codes], weekly, fiscal)


def _first_days(table: Table, header: str, years: Floats, numbers: Floats, weekly: bool, fiscal: bool) -> Dates:
    known = np.flatnonzero(~np.isnan(years + numbers) & table.kept)
    if len(wrong := known[(numbers[known] < 1) | (numbers[known] > (53 if weekly else 12))]):
        raise InputError(
            f"{table.where(wrong[0], header)} is '{table.cells(header)[wrong[0]]}', but must be a "
            f"{'week' if weekly else 'month'} or a date."
        )
    if fiscal:
        table.cautions.append(
            Minor(
                "The periods are fiscal, and each year is taken to begin in January. Their order is right, but the "
                "dates in this report may be some months out."
            )
        )
    starts, steps = (years[known] - 1970).astype(np.int64).astype("datetime64[Y]"), numbers[known].astype(np.int64) - 1
    days = np.full(len(table), np.datetime64("NaT"), "datetime64[D]")
    first_mondays = np.busday_offset(starts.astype("datetime64[D]") + 3, 0, "backward", "Mon")
    days[known] = first_mondays + 7 * steps if weekly else starts.astype("datetime64[M]") + steps
    return days


def _number_in_year(text: str) -> int:
    """0 if it is none."""
    if numbered := _NUMBER.fullmatch(text):
        return int(numbered[1])
    date = spell_date(f"{text} 2000")
    return date.day_first.month if date and date.day_first else 0
