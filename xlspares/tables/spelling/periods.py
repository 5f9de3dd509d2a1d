"""Weeks, months, quarters and years written as text: JAN96, 1996-01, Q1 2024, 2024-W05."""

import datetime as dt
import re

from xlspares.tables.spelling.dates import serial_date, spell_date

_YEAR = r"(?:fy ?|')?(?P<year>(?:19|20)\d\d|\d\d)"
_FULL_YEAR = r"(?:fy ?)?(?P<year>(?:19|20)\d\d)"
_GAP = r"[-/._ ]*"
_NAME = r"(?P<name>[^\W\d_]{3,10})"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_NAME}{_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}",
        rf"x?{_FULL_YEAR}{_GAP}[mp]?(?P<month>\d\d)",
        rf"{_FULL_YEAR}[-/._ mp]+0?(?P<month>\d\d?)",
        rf"[mp]? ?0?(?P<month>\d\d?)[-/._ ]+{_FULL_YEAR}",
        rf"(?P<month>\d\d)[-/]{_YEAR}",
        rf"(?:qtr|[qt]) ?(?P<quarter>[1-4]){_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}(?:qtr|[qt]) ?(?P<quarter>[1-4])",
        rf"{_FULL_YEAR}{_GAP}(?:w|wk|kw|cw|week) ?(?P<week>\d\d?)",
        rf"(?:w|wk|kw|cw|week) ?(?P<week>\d\d?)[-/._ ]+{_FULL_YEAR}",
        _FULL_YEAR,
    )
]
_FISCAL_YEAR = r"(?:fy[ ']?)?(?P<year>(?:19|20)\d\d|\d\d)(?:[-/](?:19|20)?\d\d)?"
_FISCAL_NUMBER = r"(?P<unit>p|per|period|m|w|wk|week) ?(?P<number>\d{1,3})"
_FISCAL_FORMS = [
    re.compile(form)
    for form in (
        rf"{_FISCAL_YEAR}{_GAP}{_FISCAL_NUMBER}",
        rf"{_FISCAL_NUMBER}(?:[-/._ ]+|(?=f)){_FISCAL_YEAR}",
        r"fy ?(?P<year>(?:19|20)?\d\d)[-/._ ](?P<unit>)(?P<number>0\d|1[0-3])",
    )
]
DAY, WEEK, MONTH, QUARTER, WHOLE_YEAR = range(5)

Period = tuple[int, dt.date | None, dt.date | None]
"""Its length, and its first day if dates have the day first, and if they have the month first."""


def spell_period(text: str) -> Period | None:
    """`text` is in lower case. A date, or a spreadsheet's number for one, is a period of a day."""
    for form in _FORMS:
        if (match := form.fullmatch(text)) and (period := _from_parts(match.groupdict())):
            return period
    if spelled := spell_date(text):
        return (DAY, spelled.day_first, spelled.month_first) if spelled.day_first or spelled.month_first else None
    day = serial_date(int(text)) if re.fullmatch(r"[2-5]\d{4}", text) else None
    return (DAY, day, day) if day else None


def _from_parts(parts: dict[str, str]) -> Period | None:
    january = spell_date(f"1 {parts.get('name', 'jan')} {parts['year']}")
    if not january or not (day := january.day_first):
        return None
    try:
        if "week" in parts:
            length, day = WEEK, dt.date.fromisocalendar(day.year, int(parts["week"]), 1)
        elif "quarter" in parts:
            length, day = QUARTER, day.replace(month=3 * int(parts["quarter"]) - 2)
        else:
            length = MONTH if parts.keys() - {"year"} else WHOLE_YEAR
            day = day.replace(month=int(parts.get("month", day.month)))
    except ValueError:
        return None
    return length, day, day


def spell_year(text: str) -> int | None:
    """Of 2023, FY23 or 2023/24. `text` is in lower case."""
    match = re.fullmatch(_FISCAL_YEAR, text)
    return _full_year(match["year"]) if match else None


def spell_fiscal(text: str) -> tuple[int, int, bool] | None:
    """Of FY23 P1 or W05 FY2023: the year, the number, and whether it is a week's. `text` is in lower case."""
    for form in _FISCAL_FORMS:
        if match := form.fullmatch(text):
            return _full_year(match["year"]), int(match["number"]), (match["unit"] or "").startswith("w")
    return None


def _full_year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else 1970 + (int(digits) - 70) % 100
