"""What a parts list says of each part. A part may have several rows: one for each store, bin or movement."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from xlspares.cautions import Minor
from xlspares.domains.demand import fields as columns
from xlspares.domains.demand.durations import lead_times
from xlspares.domains.demand.jd_edwards import numbers_of
from xlspares.domains.demand.line_dates import years_of
from xlspares.domains.demand.period_columns import DEMAND_ROLE, VALUE_ROLE
from xlspares.domains.demand.places import without_repeats
from xlspares.domains.demand.prices import price_column, price_units
from xlspares.models.arrays import Flags, Floats, Ints
from xlspares.report.formats import counted
from xlspares.tables.cells import key
from xlspares.tables.fields import Field
from xlspares.tables.layout.names import has_words
from xlspares.tables.table import Dates, Table

_CRITICAL = {
    "yes",
    "y",
    "x",
    "true",
    "critical",
    "vital",
    "v",
    "high",
    "h",
    "veryhigh",
    "a",
    "1",
    "ja",
    "oui",
    "si",
    "hoch",
    "alta",
}


@dataclass(frozen=True)
class PartsList:
    """One value for each part: NaN, or "", where the list does not say."""

    description: np.ndarray
    price: Floats
    """Of one."""
    currency: np.ndarray
    lead_time: Floats
    """In days."""
    stock: Floats
    reserved: Floats
    on_order: Floats
    minimum: Floats
    maximum: Floats
    minimum_order: Floats
    pack: Floats
    critical: Floats
    """1 or 0."""

    def filled_from(self, other: "PartsList") -> "PartsList":
        values = {field.name: (getattr(self, field.name), getattr(other, field.name)) for field in fields(self)}
        merged = {
            name: np.where(own == "" if own.dtype == object else np.isnan(own), theirs, own)
            for name, (own, theirs) in values.items()
        }
        priced = (self.price > 0) | np.isnan(other.price)
        merged["price"] = np.where(priced, self.price, other.price)
        merged["currency"] = np.where(priced, self.currency, other.currency)
        return PartsList(**merged)


def find_list_columns(table: Table, are_movements: bool = False) -> None:
    """Gives each column the role that `read_parts_list` will. It reads only those whose cells may have units."""
    price = _price_source(table, are_movements)[0]
    for field in (*columns.LIST_COLUMNS, columns.CURRENCY, columns.STORE, columns.IN_TRANSIT):
        if field is not columns.LIST_PRICE and table.candidates(field):
            table.find(field)
    _reserved_column(table)
    lead_times(table)
    if price:
        price_units(table, price)


def read_parts_list(
    table: Table, parts: Ints, count: int, days: Dates | None = None, critical_marks: Sequence[str] = ()
) -> PartsList:
    """`parts` is each row's part, or -1 for a row not to use. `days` are the rows' dates, if they are movements.

    Stock is added up over a part's rows, and on order, min and max over its stores. Of several lead times the longest
    holds; otherwise the last row does, or the latest movement.
    """
    rows = _ListRows(table, parts, count, days)
    lead_time, stock = lead_times(table), rows.numbers(columns.LIST_STOCK)
    price = _prices(rows, stock)
    priced = np.where(price > 0, np.arange(len(table)), np.nan)
    return PartsList(
        description=rows.last_text(columns.DESCRIPTION),
        price=np.fmax(rows.last(np.where(price > 0, price, np.nan)), rows.last(price * 0)),
        currency=rows.last_text(columns.CURRENCY, rows.last(priced)),
        lead_time=rows.greatest(lead_time),
        stock=_latest_stock(rows, stock) if rows.are_dated else rows.total(without_repeats(table, parts, stock)),
        reserved=_reserved(rows, stock),
        on_order=np.fmax(*(rows.over_stores(rows.numbers(one)) for one in (columns.LIST_ON_ORDER, columns.IN_TRANSIT))),
        minimum=rows.over_stores(rows.numbers(columns.MINIMUM)),
        maximum=rows.over_stores(rows.numbers(columns.MAXIMUM)),
        minimum_order=rows.last(rows.numbers(columns.LIST_MINIMUM_ORDER)),
        pack=rows.last(rows.numbers(columns.LIST_PACK)),
        critical=rows.greatest(_critical(table, critical_marks)),
    )


class _ListRows:
    """From a value a row to a value a part."""

    def __init__(self, table: Table, parts: Ints, count: int, days: Dates | None) -> None:
        self.table, self.parts, self.count, self.are_movements = table, parts, count, days is not None
        year = table.taken.get(columns.YEAR.name)
        times = days.astype(np.int64) if days is not None else years_of(table, year) if year else None
        self.are_dated = times is not None
        order = np.arange(len(parts)) if times is None else np.argsort(times, kind="stable")
        self._order = order[parts[order] >= 0]

    def numbers(self, field: Field, header: str | None = None) -> Floats:
        header = header or self.table.find(field)
        if header is None:
            return np.full(len(self.parts), np.nan)
        return numbers_of(self.table, header, field, words_as_blank=True)

    def last(self, values: Floats) -> Floats:
        rows, result = self._filled(values), np.full(self.count, np.nan)
        result[self.parts[rows]] = values[rows]
        return result

    def greatest(self, values: Floats) -> Floats:
        rows, result = self._filled(values), np.full(self.count, np.nan)
        np.fmax.at(result, self.parts[rows], values[rows])
        return result

    def differ(self, values: Floats) -> Flags:
        return self.greatest(values) > -self.greatest(-values)

    def total(self, values: Floats) -> Floats:
        return self._sum(values, self._filled(values))

    def over_stores(self, values: Floats) -> Floats:
        """The sum of each store's last value."""
        rows, header = self._filled(values)[::-1], self.table.find(columns.STORE)
        stores = self.table.categories(header)[0][rows] + 1 if header and len(rows) else 0
        return self._sum(values, rows[np.unique(self.parts[rows] + stores * self.count, return_index=True)[1]])

    def last_text(self, field: Field, chosen_rows: Floats | None = None) -> np.ndarray:
        """From each part's chosen row, if it has one."""
        header = self.table.find(field) if self.table.candidates(field) else None
        if header is None:
            return np.full(self.count, "", object)
        codes, texts = self.table.categories(header)
        chosen = np.nan_to_num(self.last(np.where(codes >= 0, codes, np.nan)), nan=-1).astype(np.int64)
        if chosen_rows is not None:
            chosen = np.where(np.isnan(chosen_rows), chosen, codes[np.nan_to_num(chosen_rows).astype(np.int64)])
        return np.array([*texts, ""], object)[chosen]

    def _filled(self, values: Floats) -> Ints:
        return self._order[~np.isnan(values[self._order])]

    def _sum(self, values: Floats, rows: Ints) -> Floats:
        filled = np.bincount(self.parts[rows], minlength=self.count) > 0
        return np.where(filled, np.bincount(self.parts[rows], values[rows], self.count), np.nan)


def _price_source(table: Table, are_movements: bool) -> tuple[str | None, str | None, str | None]:
    """The header of the price, or else that of a value; and that of the quantity which the value is for."""
    quantity = table.taken.get(columns.QUANTITY.name) if are_movements else table.find(columns.LIST_STOCK)
    total = columns.AMOUNT if are_movements else columns.STOCK_VALUE
    price = price_column(table, columns.LIST_PRICE, quantity)
    if price and are_movements and quantity and _is_line_total(table, price, quantity):
        return None, price, quantity
    if price:
        table.find(columns.PRICE_UNIT)
        for header in table.candidates(total):
            table.pass_over(header, f"'{price}' gives the price")
        return price, None, quantity
    if VALUE_ROLE in table.roles.values():
        for header in table.candidates(total):
            table.pass_over(header, "the periods give the price")
        return None, None, quantity
    return None, quantity and table.find(total), quantity


def _is_line_total(table: Table, price: str, quantity: str) -> bool:
    """Whether a part's 'Cost' goes up with its quantity from line to line, while its cost for one stays the same."""
    if table.is_named(columns.LIST_PRICE) or not (part := table.taken.get(columns.PART.name)):
        return False
    parts = table.peek_categories(part)[0]
    order = np.argsort(parts, kind="stable")
    money, units = (np.abs(table.peek_numbers(header))[order] for header in (price, quantity))
    pairs = np.flatnonzero((np.diff(parts[order]) == 0) & (np.abs(np.diff(units)) > 0) & (money[1:] * money[:-1] > 0))
    in_step = np.isclose(money[pairs] * units[pairs + 1], money[pairs + 1] * units[pairs], rtol=0.05)
    return len(pairs) > 1 and in_step.mean() > 0.7


def _prices(rows: _ListRows, stock: Floats) -> Floats:
    """Of one: as given, or else from the value of the line or of the stock."""
    table = rows.table
    header, value, quantity = _price_source(table, rows.are_movements)
    if header:
        return rows.numbers(columns.LIST_PRICE, header) / price_units(table, header)
    if not value:
        return _prices_by_period(table)
    table.notes.append(f"The price is '{value}' over '{quantity}'.")
    units = np.abs(rows.numbers(columns.QUANTITY, quantity) if rows.are_movements else stock)
    return np.abs(rows.numbers(columns.AMOUNT, value)) / np.where(units > 0, units, np.nan)


def _prices_by_period(table: Table) -> Floats:
    """From a value beside each period's quantity."""
    values, units = (
        [one for one, role in table.roles.items() if role == wanted] for wanted in (VALUE_ROLE, DEMAND_ROLE)
    )
    if not values:
        return np.full(len(table), np.nan)
    table.notes.append("The price is the periods' value over their quantity.")
    blocks = np.array([table.number_block(headers) for headers in (values, units)])
    value, quantity = np.abs(np.where((np.abs(blocks) > 0).all(axis=0), blocks, 0).sum(axis=2))
    return value / np.where(quantity > 0, quantity, np.nan)


def _reserved_column(table: Table) -> str | None:
    stock = table.taken.get(columns.LIST_STOCK.name, "")
    found = [one for one in table.candidates(columns.RESERVED) if table.content(one).suits(columns.RESERVED)]
    if found and has_words(stock, ("available", "free", "net")) and not table.is_named(columns.RESERVED):
        table.pass_over(found[0], f"'{stock}' is net of it")
        return None
    return table.take(found[0], columns.RESERVED) if found else None


def _reserved(rows: _ListRows, stock: Floats) -> Floats:
    """Added up like the stock, unless one figure is repeated beside each bin's own stock."""
    if not (header := _reserved_column(rows.table)):
        return np.full(rows.count, np.nan)
    reserved = np.abs(rows.numbers(columns.RESERVED, header))
    rows.table.notes.append(f"'{header}' is taken off the stock, for what to order and what is in excess.")
    if rows.are_dated:
        return rows.over_stores(reserved)
    repeated = ~rows.differ(np.nan_to_num(reserved)) & rows.differ(stock)
    return np.where(repeated, rows.over_stores(reserved), rows.total(reserved))


def _latest_stock(rows: _ListRows, stock: Floats) -> Floats:
    if changing := int(rows.differ(stock).sum()):
        rows.table.cautions.append(
            f"Stock differs from line to line for {counted(changing, 'part')}, and that of the latest line is used. It "
            "misses anything received since: give today's stock in a parts list (--parts)."
        )
    return rows.over_stores(stock)


def _critical(table: Table, marks: Sequence[str]) -> Floats:
    header = table.find(columns.CRITICALITY)
    if header is None:
        return np.full(len(table), np.nan)
    codes, texts = table.categories(header)
    wanted = set(map(key, marks)) or _CRITICAL
    critical = [key(text) in wanted or (not marks and key(re.split(r"\W", text)[0]) in wanted) for text in texts]
    taken = ", ".join(f"'{text}'" for text, yes in zip(texts, critical, strict=True) if yes) or "nothing"
    text = f"In column '{header}', {taken} marks a critical part."
    ranks = sum(text.isdecimal() and text != "0" for text in texts) > 1
    if texts and ((ranks and not marks) or not any(critical)) and not set(map(key, texts)) <= {"no", "n", "0", "false"}:
        table.cautions.append(
            Minor(f"{text} If other values do, list them in the Critical marks setting (--critical-marks).")
        )
    else:
        table.notes.append(text)
    return np.array([*critical, np.nan], float)[codes]
