"""Which column has the price, and how many it is for: by its header or a column beside it."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from xlspares.domains.demand.bad_cells import Spoil, refuse
from xlspares.domains.demand.fields import LEAD_TIME_UNIT, PRICE_UNIT, UNIT
from xlspares.models.arrays import Flags, Floats
from xlspares.report.formats import counted
from xlspares.tables.cells import is_missing
from xlspares.tables.fields import Field
from xlspares.tables.layout.names import has_words
from xlspares.tables.rivals import unit_price
from xlspares.tables.roles import either
from xlspares.tables.table import Table

_MANY = {"c": 100, "h": 100, "hun": 100, "hundred": 100, "m": 1000, "k": 1000, "th": 1000, "thousand": 1000}
_ONE = {"e", "ea", "each", "pc", "pcs", "pce", "piece", "st", "stk", "un", "unit", "units", "nos", "no"}
_OTHER_MEANINGS = {"m": "a metre", "h": "an hour"}
_PER = re.compile(r"(?:per|/)? ?(\d[\d,. ]*)? ?([^\W\d_]*)\.?")
_PER_IN_HEADER = re.compile(r"(?i)(?:\b(?:per|pro|je|por)[ _]|/ ?)(100?(?![\d,.])|1[,. ]?000|c\b|hundred|thousand)")


def price_column(table: Table, field: Field, quantity: str | None) -> str | None:
    """As `unit_price`, or else a column such as 'Price per 100'. Its cells are to be divided by `price_units`."""
    header = unit_price(table, replace(field, optional=True), quantity) or price_for_many(table, field)
    return table.take(header, field) if header else table.find(field)


def price_for_many(table: Table, field: Field) -> str | None:
    found = (one for one in table.headers if _PER_IN_HEADER.search(one) and has_words(one, field.header_words))
    return None if table.is_named(field) else next((one for one in found if one not in table.passed_over), None)


def price_units(table: Table, price: str, spoil: Spoil | None = None) -> Floats:
    """How many each row's price is for, in a parts list."""
    unit = next((one for one in table.candidates(UNIT) if one != table.taken.get(LEAD_TIME_UNIT.name)), None)
    return priced_quantities(table, price, table.find(PRICE_UNIT), unit, spoil)


def priced_quantities(table: Table, price: str, header: str | None, unit: str | None, spoil: Spoil | None) -> Floats:
    """By the price's header and the column `header`. `unit` says what a quantity counts. NaN for a spoilt row."""
    usual = 1.0
    if said := _PER_IN_HEADER.search(price):
        usual = _MANY.get(said[1].casefold()) or int(re.sub(r"\D", "", said[1]))
        table.notes.append(f"'{price}' is divided by {usual:,} to give the price of one.")
    if not header:
        return np.full(len(table), usual)
    texts = [] if table.typed_numbers(header) is not None else table.peek_categories(header)[1]
    if any(re.search(r"[^\W\d_]|/", text) and not is_missing(text) for text in texts):
        per, unclear = _worded_price_units(table, header, unit, spoil)
    else:
        per, unclear = table.numbers(header, words_as_blank=True), np.zeros(len(table), bool)
        refuse(table, header, per < 0, "but must be a number at least 0.", spoil)
    if many := int(((per > 1) & table.kept).sum()):
        table.notes.append(f"By '{header}', the price is for more than one in {counted(many, 'row')}, and is divided.")
    return np.where(unclear | (per < 0), np.nan, np.where(per > 0, per, usual))


def _worded_price_units(table: Table, header: str, unit: str | None, spoil: Spoil | None) -> tuple[Floats, Flags]:
    """To a wholesaler C is a hundred and M a thousand. A price for the unit that stock is counted in is that of one.

    The flags are the rows where a letter could mean either.
    """
    codes, texts = table.categories(header)
    unit_codes, units = table.peek_categories(unit) if unit else (np.full(len(table), -1), [])
    # Each pair of texts is judged once: order lines run to millions.
    pair, pairs = pd.factorize((codes + 1).astype(np.int64) * (len(units) + 1) + unit_codes + 1)
    said, counted_as = (places - 1 for places in np.divmod(pairs, len(units) + 1))
    found = [_PER.fullmatch(text.casefold()) for text in texts]
    words = np.array([*(match[2] if match else text.casefold() for match, text in zip(found, texts, strict=True)), ""])
    sizes = np.array([*(_size(match[1]) if match and match[1] else np.nan for match in found), np.nan])[said]
    word, counted_in = words[said], np.array([*(text.casefold() for text in units), ""])[counted_as]
    lettered = np.isin(word, list(_MANY)) & np.isnan(sizes) & (word != counted_in)
    is_trade_code = not {"c", "e"}.isdisjoint(words) and set(words) <= {*_MANY, *_ONE, ""}
    unclear = lettered & np.isin(word, list(_OTHER_MEANINGS)) & (counted_in == "") & (not is_trade_code)
    for letter, meaning in _OTHER_MEANINGS.items():
        remedy = f"Write {_MANY[letter]} or 1 there, or add a column with the unit that stock is counted in."
        complaint = f"which may be {_MANY[letter]:,} or {meaning}. {remedy}"
        refuse(table, header, (unclear & (word == letter))[pair], complaint, spoil)
    if (lettered := lettered & ~unclear).any():
        meanings = (f"'{one.upper()}' as {_MANY[one]:,}" for one in np.unique(word[lettered]).tolist())
        table.notes.append(f"'{header}' is read with {' and '.join(meanings)}.")
    other = (~np.isin(word, [*_MANY, *_ONE, ""]) & (word != counted_in))[pair] & table.kept
    if other.any():
        table.cautions.append(
            f"'{header}' says {either([texts[code] for code in np.unique(codes[other])[:4]], 'and')}, and that is "
            "taken to be the unit that stock is counted in. If it holds several, write their number instead."
        )
    return np.where(lettered, [_MANY.get(one, 1) for one in word.tolist()], sizes)[pair], unclear[pair]


def _size(digits: str) -> float:
    """1,000 and 1.000 are a thousand."""
    whole = re.sub(r"[,. ](?=\d{3}(?!\d))", "", digits.strip(",. "))
    return float(whole.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", whole) else np.nan
