"""A header of months or dates, which would otherwise pass for a row of data."""

import re
from collections.abc import Sequence
from itertools import pairwise

from xlspares.tables.layout.kinds import Row
from xlspares.tables.spelling.periods import spell_period

_YEAR = re.compile(r"(19|20)\d\d")
_MEASURE = re.compile(r"\D+")
_FEWEST, _JUDGED = 3, 6
_STEPS = {7, *range(28, 32), *range(90, 93), 365, 366}
"""The days in a week, month, quarter or year."""


def find_period_header(rows: Sequence[Row]) -> tuple[list[Row], dict[int, str]] | None:
    """Its rows and names. It is sought only above the first row that is nearly as wide as the table."""
    width = max(len(row.filled) for row in rows)
    if width < _FEWEST:
        return None
    for row, below in pairwise(rows):
        if names := _months_under_years(row, below) or _measures_of_periods(row, below):
            return [row, below], names
        if _runs_evenly(row) and not _runs_evenly(below):
            return [row], row.texts
        if len(row.filled) > max(width / 2, 2):
            break
    return None


def _runs_evenly(row: Row) -> bool:
    if len(row.values) < _FEWEST or len(row.values) < len(row.words) / 4:
        return False
    periods = [spell_period(row.text(position).lower()) for position in sorted(row.values)[:_JUDGED]]
    for days in ([one and one[1] for one in periods], [one and one[2] for one in periods]):
        steps = [abs((last - first).days) if first and last else 0 for first, last in pairwise(days)]
        if _STEPS.issuperset(steps) and max(steps) < 1.2 * min(steps):
            return True
    return False


def _measures_of_periods(upper: Row, lower: Row) -> dict[int, str] | None:
    """Each period over its quantity and its value; or each of those over all the periods."""
    if lower.index != upper.index + 1:
        return None
    spans, text = {}, ""
    for position in sorted(upper.filled | lower.filled):
        spans[position] = text = upper.texts.get(position, text)
    for periods, measures in (spans, lower.texts), (lower.texts, spans):
        paired = {
            position: (period, measure)
            for position, period in periods.items()
            if (measure := measures.get(position, "")) and _MEASURE.fullmatch(measure) and spell_period(period.lower())
        }
        rows, columns = ({pair[side] for pair in paired.values()} for side in (0, 1))
        is_full = len(set(paired.values())) == len(paired) == len(rows) * len(columns)
        if is_full and len(rows) > 1 and len(columns) > 1:
            names = upper.texts | lower.texts
            names |= {
                position: f"{spans[position]} {names[position]}"
                for position in lower.filled - paired.keys()
                if position > min(paired)
            }
            return dict(sorted((names | {position: " ".join(pair) for position, pair in paired.items()}).items()))
    return None


def _months_under_years(upper: Row, lower: Row) -> dict[int, str] | None:
    """As a pivot table has them: each year once, or over each of its months or quarters."""
    years = [position for position in upper.values if _YEAR.fullmatch(upper.text(position))]
    if lower.index != upper.index + 1 or not years or len(years) < len(upper.values):
        return None
    above, below, names, year, days = upper.texts, lower.texts, {}, "", []
    for position in sorted(above.keys() | below.keys()):
        year = above[position] if position in years else "" if position in above else year
        text = below.get(position, "")
        name = f"{year}-{text:0>2}" if text.isdecimal() else f"{text} {year}"
        if period := spell_period(name.lower()) if year and text else None:
            days.append(period[1])
        names[position] = name if period else text or above[position]
    rising = all(first and last and 28 <= (last - first).days <= 92 for first, last in pairwise(days))
    distinct_years = len({above[position] for position in years})
    named = not lower.numbers
    return names if len(days) >= max(_FEWEST, 2 * distinct_years) and (rising or named) else None
