"""What a lead time is counted in, and how many a price is for: by the header, the cell or a column beside it."""

import re
from dataclasses import replace
from typing import NoReturn

import numpy as np

from xlspares.domains.demand.fields import LEAD_TIME, LEAD_TIME_UNIT, LIST_PRICE_UNIT, UNIT
from xlspares.errors import InputError
from xlspares.models.arrays import Flags, Floats
from xlspares.report.formats import counted
from xlspares.tables.cells import is_missing
from xlspares.tables.fields import Field
from xlspares.tables.layout.names import has_words
from xlspares.tables.rivals import unit_price
from xlspares.tables.roles import either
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
_DURATION = re.compile(r"<?\+?(\d+(?:[.,]\d\d?)?) ?([^\d<>+-]*)>?")
_USUAL_IN_WEEKS, _LONGEST_IN_WEEKS = 12, 52

_MANY = {"c": 100, "h": 100, "hun": 100, "hundred": 100, "m": 1000, "k": 1000, "th": 1000, "thousand": 1000}
_ONE = {"e", "ea", "each", "pc", "pcs", "pce", "piece", "st", "stk", "un", "unit", "units", "nos", "no"}
_OTHER_MEANINGS = {"m": "a metre", "h": "an hour"}
_PER = re.compile(r"(?:per|/)? ?(\d[\d,. ]*)? ?([^\W\d_]*)\.?")
_PER_IN_HEADER = re.compile(r"(?i)(?:\b(?:per|pro|je|por)[ _]|/ ?)(100?(?![\d,.])|1[,. ]?000|c\b|hundred|thousand)")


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


def _lead_time_unit_column(table: Table, lead_time: str) -> str | None:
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


def lead_times(table: Table) -> Floats:
    """Each row's, in calendar days. A unit in the cell comes first, then that of the row, then the header's."""
    if not (header := table.find(LEAD_TIME)):
        return np.full(len(table), np.nan)
    numbers, each = _durations(table, header)
    if units := _lead_time_unit_column(table, header):
        codes, texts = table.categories(units)
        of_row = np.array([*(_days_in(text) or np.nan for text in texts), np.nan])[codes]
        each = np.where(np.isnan(each), of_row, each)
        if (unknown := np.isnan(each) & (codes >= 0) & (numbers > 0) & table.kept).any():
            _refuse(table, units, unknown, "but must be days, working days, weeks, months or years.")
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
    if (long := (days > LEAD_TIME.rule.high) & table.kept).any():
        raise InputError(f"{table.where(int(long.argmax()), header)} is over ten years. Check its unit.")
    return days


def _durations(table: Table, header: str) -> tuple[Floats, Floats]:
    """Each row's number, and the days in the unit that its cell has, as in 8W or 2 months."""
    codes, texts = table.peek_categories(header) if table.typed_numbers(header) is None else (None, [])
    found = [_DURATION.fullmatch(text) for text in texts]
    each = [(_days_in(match[2]) if match else None) or np.nan for match in found]
    if codes is None or np.isnan(each).all():
        return table.numbers(header, LEAD_TIME.rule, words_as_blank=True), np.full(len(table), np.nan)
    if re.search(_IN_A_HEADER[_WORKING_DAY], header.casefold()):
        each = [_WORKING_DAY if days == 1 else days for days in each]
    bare = [
        match[1].replace(",", ".") if match and (days > 0 or not match[2]) else text
        for match, days, text in zip(found, each, texts, strict=True)
    ]
    numbers = table.respelled(header, [[*bare, None][code] for code in codes.tolist()])
    return numbers.numbers(header, LEAD_TIME.rule, words_as_blank=True), np.array([*each, np.nan])[codes]


def _days_in(unit: str) -> float | None:
    word = unit.casefold().strip(". ").removesuffix("(s)")
    worded = (
        days for days, pattern in {**_IN_A_HEADER, 1.0: _DAYS}.items() if re.match(f"(calendar )?({pattern})", word)
    )
    return _IN_A_CELL.get(word) or next(worded, None)


def price_column(table: Table, field: Field, quantity: str | None) -> str | None:
    """As `unit_price`, or else a column such as 'Price per 100'. Its cells are to be divided by `price_units`."""
    header = unit_price(table, replace(field, optional=True), quantity)
    if not header and not table.is_named(field):
        found = (one for one in table.headers if _PER_IN_HEADER.search(one) and has_words(one, field.header_words))
        header = next((one for one in found if one not in table.passed_over), None)
    return table.take(header, field) if header else table.find(field)


def price_units(table: Table, price: str) -> Floats:
    """How many each row's price is for."""
    usual = 1.0
    if said := _PER_IN_HEADER.search(price):
        usual = _MANY.get(said[1].casefold()) or int(re.sub(r"\D", "", said[1]))
        table.notes.append(f"'{price}' is divided by {usual:,} to give the price of one.")
    if not (header := table.find(LIST_PRICE_UNIT)):
        return np.full(len(table), usual)
    texts = [] if table.typed_numbers(header) is not None else table.peek_categories(header)[1]
    if any(re.search(r"[^\W\d_]|/", text) and not is_missing(text) for text in texts):
        per = _worded_price_units(table, header)
    else:
        per = table.numbers(header, LIST_PRICE_UNIT.rule, words_as_blank=True)
    if many := int(((per > 1) & table.kept).sum()):
        table.notes.append(f"By '{header}', the price is for more than one in {counted(many, 'row')}, and is divided.")
    return np.where(per > 0, per, usual)


def _worded_price_units(table: Table, header: str) -> Floats:
    """To a wholesaler C is a hundred and M a thousand. A price for the unit that stock is counted in is that of one."""
    codes, texts = table.categories(header)
    found = [_PER.fullmatch(text.casefold()) for text in texts]
    words = np.array([*(match[2] if match else text.casefold() for match, text in zip(found, texts, strict=True)), ""])
    sizes = np.array([*(_size(match[1]) if match and match[1] else np.nan for match in found), np.nan])[codes]
    counted_in = np.full(len(table), "")
    for unit in [one for one in table.candidates(UNIT) if one != table.taken.get(LEAD_TIME_UNIT.name)][:1]:
        unit_codes, units = table.peek_categories(unit)
        counted_in = np.array([*(text.casefold() for text in units), ""])[unit_codes]
    word = words[codes]
    lettered = np.isin(word, list(_MANY)) & np.isnan(sizes) & (word != counted_in)
    is_trade_code = not {"c", "e"}.isdisjoint(words) and set(words) <= {*_MANY, *_ONE, ""}
    for letter, meaning in _OTHER_MEANINGS.items():
        if (unclear := lettered & (word == letter) & (counted_in == "") & table.kept).any() and not is_trade_code:
            remedy = f"Write {_MANY[letter]} or 1 there, or add a column with the unit that stock is counted in."
            _refuse(table, header, unclear, f"which may be {_MANY[letter]:,} or {meaning}. {remedy}")
    if lettered.any():
        meanings = (f"'{one.upper()}' as {_MANY[one]:,}" for one in np.unique(word[lettered]).tolist())
        table.notes.append(f"'{header}' is read with {' and '.join(meanings)}.")
    other = ~np.isin(word, [*_MANY, *_ONE, ""]) & (word != counted_in) & table.kept
    if other.any():
        table.cautions.append(
            f"'{header}' says {either([texts[code] for code in np.unique(codes[other])[:4]], 'and')}, and that is "
            "taken to be the unit that stock is counted in. If it holds several, write their number instead."
        )
    return np.where(lettered, np.array([_MANY.get(one, 1) for one in words.tolist()])[codes], sizes)


def _size(digits: str) -> float:
    """1,000 and 1.000 are a thousand."""
    whole = re.sub(r"[,. ](?=\d{3}(?!\d))", "", digits.strip(",. "))
    return float(whole.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", whole) else np.nan


def _refuse(table: Table, header: str, rows: Flags, complaint: str) -> NoReturn:
    row = int(rows.argmax())
    raise table.blame(header, InputError(f"{table.where(row, header)} is '{table.cells(header)[row]}', {complaint}"))
