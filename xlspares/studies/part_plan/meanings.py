"""Headers and words with more than one meaning, settled by the data. The first templates keep the meaning they had."""

import datetime as dt
import re
from collections.abc import Callable

import numpy as np

from xlspares.cautions import Grave, Minor
from xlspares.domains.demand.prices import price_for_many
from xlspares.models.arrays import Flags
from xlspares.report.formats import counted
from xlspares.studies.part_plan.columns import (
    HEADERS,
    LAST_ORDER,
    LIFECYCLE,
    PRICE,
    RESERVED,
    SHELF_LIFE,
    STOCK,
    STOCK_VALUE,
)
from xlspares.studies.part_plan.part_rows import real_dates
from xlspares.tables.layout.names import HeaderIndex, has_words, words_of
from xlspares.tables.rivals import agree, is_product
from xlspares.tables.roles import either
from xlspares.tables.table import Dates, Table
from xlspares.tables.time_units import days_in_one

ACTIVE, FADING, LAST_BUY, ENDED = STAGES = ("active", "fading", "last_buy", "ended")
_OF_ONE = ("unit", "each", "einzelpreis", "stückpreis", "unitario", "unitaire")
_FREE_TEXT = ("remark", "comment", "note")
_NEGATIONS = ("not", "no", "non", "nicht")
_OVER = ("expired", "passed", "past", "closed", "over", "done", "complete", "completed", "missed")
_NET = ("available", "free", "net", "verfügbar", "disponible")
_MOST_WORDS_NAMED = 8
_SHELF_UNITS = {
    "days": r"days?\b|\btage|mhdhb|total shelf life|gesamthaltbarkeit",
    "weeks": r"weeks?\b|\bwks?\b",
    "months": r"months?\b|\b(mo|mths?)\b|monat|\bmeses\b|\bmois\b",
    "years": r"years?\b|\byrs?\b|jahre",
}
_LONGEST_IN_MONTHS = 120


def price_column(table: Table, first_format: bool) -> str:
    """'Price' beside 'Unit price' is the price of a line, or of a box."""
    found = [header for header in table.candidates(PRICE) if table.content(header).suits(PRICE)]
    each = next((header for header in found if has_words(header, _OF_ONE)), None)
    if not each or has_words(found[0], _OF_ONE) or agree(table, found[0], each):
        return table.require(PRICE, next(iter(found), None) or price_for_many(table, PRICE))
    if first_format:
        table.cautions.append(
            Grave(
                f"'{found[0]}' is taken as the price of one, as it always was in this workbook, but '{each}' differs "
                f"from it. To use '{each}', rename or delete '{found[0]}'."
            )
        )
        table.pass_over(each, f"'{found[0]}' is the price")
        return table.take(found[0], PRICE)
    numbers = (header for header in table.headers if header not in found and table.content(header).kind == "number")
    if quantity := next((header for header in numbers if is_product(table, found[0], each, header)), None):
        table.pass_over(found[0], f"it is '{quantity}' times '{each}'")
        table.pass_over(quantity, f"it only makes '{found[0]}'")
    return table.take(each, PRICE)


def value_in_place_of_price(table: Table) -> str | None:
    """The column of the stock's value, in a list without prices such as SAP's MB52."""
    if table.candidates(PRICE) or price_for_many(table, PRICE) or not table.candidates(STOCK):
        return None
    return table.find(STOCK_VALUE)


def stock_is_net(table: Table) -> bool:
    """Whether the stock's header says that what is reserved has been taken off already."""
    if not (net := [header for header in table.candidates(STOCK)[:1] if has_words(header, _NET)]):
        return False
    for header in table.candidates(RESERVED)[:1]:
        table.pass_over(header, f"'{net[0]}' is the stock after it")
        table.cautions.append(Minor(f"'{net[0]}' is taken to be the stock less '{header}' already."))
    return True


def read_stages(table: Table) -> np.ndarray:
    """Each row's place in its life cycle: one of STAGES, or ""."""
    for header in table.candidates(LIFECYCLE):
        said = set(map(_stage, table.peek_categories(header)[1][:200])) - {""}
        if has_words(header, _FREE_TEXT) and not table.is_named(LIFECYCLE):
            if said - {ACTIVE}:  # A remark may be about anything, such as the part that this one replaces.
                table.doubt(header, LIFECYCLE, "Some of its cells speak of an end of supply.")
        elif said or table.is_named(LIFECYCLE):
            codes, texts = table.categories(table.take(header, LIFECYCLE))
            stages = [_stage(text) for text in texts]
            if unknown := [text for text, stage in zip(texts, stages, strict=True) if not stage]:
                more = len(unknown) - _MOST_WORDS_NAMED
                named = either(unknown[:_MOST_WORDS_NAMED], "and") + f", and {counted(more, 'other')}," * (more > 0)
                table.cautions.append(
                    f"In column '{header}', {named} is taken to mean that the part can still be "
                    "ordered. Where it cannot, write Obsolete or Last time buy."
                )
            return np.array([*stages, ""])[codes]
    return np.full(len(table), "")


def _stage(text: str) -> str:
    """By the longest phrase in it, so that 'not obsolete' is not 'obsolete'. Of two as long, the later stage.

    A phrase does not count after a negation. A part is active only if the text says nothing else.
    """
    found = [
        (len(words_of(phrase)), place)
        for place, stage in enumerate(STAGES)
        for phrase in HEADERS[f"says_{stage}"]
        if (words_of(text) == words_of(phrase) if stage == ACTIVE else _affirms(text, phrase))
    ]
    stage = STAGES[max(found)[1]] if found else ""
    return ENDED if stage == LAST_BUY and any(_affirms(text, word) for word in _OVER) else stage


def _affirms(text: str, phrase: str) -> bool:
    denials = (f"{no} {filler}{phrase}" for no in _NEGATIONS for filler in ("", "yet ", "longer ", "be ", "mehr "))
    return has_words(text, [phrase]) and not has_words(text, denials)


def last_order_column(
    table: Table, as_of: dt.date, active: Flags, latest_purchases: Callable[[], Dates], first_format: bool
) -> str | None:
    """The column of last-time buys. `latest_purchases` gives each row's from the order lines, or NaT."""
    found = table.candidates(LAST_ORDER)
    index = HeaderIndex(found)
    unsure = [header for name in HEADERS["last_order_or_purchase"] for header in index.find_all(name)]
    if table.is_named(LAST_ORDER) or not unsure:
        return table.find(LAST_ORDER)
    header, sure = unsure[0], [other for other in found if other not in unsure]
    if sure and not first_format:
        table.pass_over(header, f"'{sure[0]}' is the last-time buy")
        return table.take(sure[0], LAST_ORDER)
    dates = real_dates(table, header)
    filled, past = ~np.isnat(dates), dates <= np.datetime64(as_of)
    if not past.any():
        return table.take(header, LAST_ORDER)
    why = ""
    if (dates == latest_purchases()).sum() > filled.sum() / 2:
        why = "they are those of the latest order lines"
    elif (past & active).sum() > filled.sum() / 2:
        why = "they are past, yet those parts are active"
    elif past.sum() >= max(3, 0.9 * filled.sum(), len(table) / 2):
        why = "most parts have one, and it is past"
    if why and not first_format:
        table.pass_over(header, "it is the latest purchase")
        text = f"The dates in '{header}' are taken as the latest purchases, since {why}. If they are last-time buys, "
        text += f"{table.how_to_name(LAST_ORDER, header)}."
        table.cautions.append(text if "most parts" in why else Minor(text))
        return None
    if why or not (first_format or past.sum() < 0.9 * filled.sum()):
        table.cautions.append(
            Grave(
                f"The dates in '{header}' are taken as last-time buys, so supply has ended for "
                f"{counted(past.sum(), 'part')}. They may be the latest purchases"
                f"{f', since {why}' * bool(why)}. If so, "
                + ("clear the column." if first_format else f"{table.how_to_name(LAST_ORDER, None)}.")
            )
        )
    return table.take(header, LAST_ORDER)


def shelf_life_unit(table: Table, header: str, longest: float) -> float:
    """In days. Without a unit in the header, the size of the numbers decides."""
    words = " ".join(words_of(header)) + " " + header.casefold()
    units = [unit for unit, pattern in _SHELF_UNITS.items() if re.search(pattern, words)]
    if header.casefold().startswith("total shelf life") and units[1:]:
        units = units[1:]
    if not units:
        units = ["days" if longest > _LONGEST_IN_MONTHS else "months"]
        if longest > 0:
            table.cautions.append(
                f"'{header}' is taken to be in {units[0]}. If it is not, put its unit in the header, as in "
                f"'{SHELF_LIFE.title}'."
            )
    return days_in_one(units[0])
