"""What a lead time is counted in: by the cell, a column beside it or the header."""

import re
from typing import Literal

import numpy as np

from xlspares.domains.demand.bad_cells import Spoil, refuse, sound_numbers
from xlspares.domains.demand.fields import LEAD_TIME, LEAD_TIME_UNIT
from xlspares.models.arrays import Floats
from xlspares.report.formats import counted
from xlspares.tables.fields import Field
from xlspares.tables.layout.names import has_words
from xlspares.tables.table import Table
from xlspares.tables.time_units import IN_A_YEAR, days_in_one, unit_of

_WORKING_DAY = 7 / 5
_IN_A_HEADER = {
    _WORKING_DAY: r"work(ing)? ?days?|business ?days?|arbeitstage|werktage|jours ouvr|días (hábiles|laborables)",
    days_in_one("weeks"): r"weeks?\b|\bwks?\b|woche|semana|semaine",
    days_in_one("months"): r"months?\b|\b(mo|mths?)\b|monat|\bmes(es)?\b|\bmois\b",
    days_in_one("years"): r"years?\b|\byrs?\b|jahre",
}
_DAYS = r"day|tage|d[ií]as|jours"
_IN_A_CELL = {
    **dict.fromkeys(("d", "dy", "dys", "cd", "t", "tag", "j", "jour", "día", "dia"), 1.0),
    **dict.fromkeys(("wd", "bd"), _WORKING_DAY),
    **dict.fromkeys(("w", "wch", "wee"), days_in_one("weeks")),
    **dict.fromkeys(("m", "mon", "mos"), days_in_one("months")),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), days_in_one("hours")),
    "q": 3 * days_in_one("months"),
    "y": days_in_one("years"),
}
_DURATION = re.compile(r"(?i)<?\+?(?:(\d+) ?(?:-|–|to) ?)?(\d+(?:[.,]\d\d?)?) ?([^\d<>+-]*)>?")
_USUAL_IN_WEEKS, _LONGEST_IN_WEEKS = 12, 52


def days_per_lead_time_unit(table: Table, header: str) -> float:
    """By the header or the cells of a column that has been read. A note tells of any conversion."""
    unit = unit_of(table, header)
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).casefold()
    days = next((days for days, pattern in _IN_A_HEADER.items() if re.search(pattern, words)), None)
    days = days or (days_in_one(unit) if unit in IN_A_YEAR else 1)
    if days != 1:
        table.notes.append(f"'{header}' is converted to calendar days, at {days:.4g} to one.")
    elif unit != "days" and not re.search(_DAYS, words):
        content = table.content(header)
        if 0 < content.high <= _LONGEST_IN_WEEKS and np.nanmedian(table.peek_numbers(header)) <= _USUAL_IN_WEEKS:
            table.cautions.append(
                f"'{header}' is taken to be in days, though it is never above {content.high:g}. If it is in weeks or "
                f"months, head it '{header} (weeks)' or '{header} (months)'."
            )
    return days


def lead_time_unit_column(table: Table, lead_time: str) -> str | None:
    """By its header; or the next column, if it holds only units of time."""
    if table.is_named(LEAD_TIME_UNIT) or table.candidates(LEAD_TIME_UNIT):
        return table.find(LEAD_TIME_UNIT)
    for header in table.headers[table.headers.index(lead_time) + 1 :][:1]:
        levels = table.content(header).levels
        is_plain = has_words(header, ("unit", "uom", "period")) and {*levels} != {"M"}
        is_free = header not in (*table.passed_over, *table.naming.named.values())
        if is_free and levels and all(map(_days_in, levels)) and (is_plain or max(map(len, levels)) > 2):
            return table.take(header, LEAD_TIME_UNIT)
    return None


def lead_times(table: Table, spoil: Spoil | None = None) -> Floats:
    """Each row's, in calendar days. A unit in the cell comes first, then that of the row, then the header's."""
    if not (header := table.find(LEAD_TIME)):
        return np.full(len(table), np.nan)
    numbers, each = durations(table, LEAD_TIME, header, spoil, "longer")
    if units := lead_time_unit_column(table, header):
        codes, texts = table.categories(units)
        of_row = np.array([*(_days_in(text) or np.nan for text in texts), np.nan])[codes]
        each = np.where(np.isnan(each), of_row, each)
        unknown = np.isnan(each) & (codes >= 0) & (numbers > 0)
        refuse(table, units, unknown, "but must be days, working days, weeks, months or years.", spoil)
        numbers = np.where(unknown, np.nan, numbers)
    if np.isnan(each).all():
        days = numbers * days_per_lead_time_unit(table, header)
    else:
        table.notes.append(f"'{header}' is converted to calendar days, each by its own unit.")
        if (bare := np.isnan(each) & (numbers > 0) & table.kept).any():
            each[bare] = usual = days_per_lead_time_unit(table, header)
            table.cautions.append(
                f"'{header}' has no unit in {counted(bare.sum(), 'row')}, the first being row "
                f"{table.row_numbers[bare][0]}. Those are taken as {'days' if usual == 1 else 'the header says'}."
            )
        days = numbers * np.nan_to_num(each)
    refuse(table, header, days > LEAD_TIME.rule.high, "which is over ten years. Check its unit.", spoil)
    return days


def durations(
    table: Table, field: Field, header: str, spoil: Spoil | None, of_a_range: Literal["shorter", "longer"]
) -> tuple[Floats, Floats]:
    """Each row's number, and the days in the unit that its cell has, as in 8W or 2 months."""
    codes, texts = table.peek_categories(header) if table.typed_numbers(header) is None else (None, [])
    found = [_duration(text) for text in texts]
    if codes is None or not any(found):
        return _numbers(table, field, header, spoil), np.full(len(table), np.nan)
    each = np.array([*((match and _days_in(match[3])) or np.nan for match in found), np.nan])
    if re.search(_IN_A_HEADER[_WORKING_DAY], header.casefold()):
        each[each == 1] = _WORKING_DAY
    if ranged := next((match[0] for match in found if match and match[1]), None):
        table.notes.append(f"Of a range in '{header}', such as '{ranged}', the {of_a_range} time is taken.")
    ends = (1, 2) if of_a_range == "shorter" else (2,)
    figures = [match and next(filter(None, map(match.group, ends))).replace(",", ".") for match in found]
    bare = [*(figure or text for figure, text in zip(figures, texts, strict=True)), None]
    respelled = table.respelled(header, [bare[code] for code in codes.tolist()])
    has_digits = np.array([*(bool(re.search(r"\d", text)) for text in texts), False])[codes]
    complaint = "but must be a length of time, such as 30 days, 8W or 2 years."
    refuse(table, header, has_digits & np.isnan(respelled.peek_numbers(header)), complaint, spoil)
    return _numbers(respelled, field, header, spoil), each[codes]


def _duration(text: str) -> re.Match[str] | None:
    """None for a plain number too. A range must rise, which tells it from most dates and codes."""
    match = _DURATION.fullmatch(text)
    if not match or (match[1] and not int(match[1]) < float(match[2].replace(",", ".")) < 1000):
        return None
    return match if (_days_in(match[3]) if match[3] else match[1]) else None


def _numbers(table: Table, field: Field, header: str, spoil: Spoil | None) -> Floats:
    if spoil:
        return sound_numbers(table, field, header, spoil)
    return table.numbers(header, field.rule, words_as_blank=True)


def _days_in(unit: str) -> float | None:
    word = unit.casefold().strip(". ").removesuffix("(s)")
    worded = (
        days for days, pattern in {**_IN_A_HEADER, 1.0: _DAYS}.items() if re.match(f"(calendar )?({pattern})", word)
    )
    return _IN_A_CELL.get(word) or next(worded, None)
