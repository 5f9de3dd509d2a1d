"""From the rows of the parts list to its parts. A bad row spoils only its own part."""

from collections.abc import Callable

import numpy as np

from xlspares.cautions import Grave
from xlspares.domains.demand.bad_cells import sound_numbers
from xlspares.domains.demand.names import part_column, part_key
from xlspares.domains.demand.places import place_columns, without_repeats
from xlspares.errors import InputError, NumberError
from xlspares.models.arrays import Flags, Floats
from xlspares.report.formats import counted
from xlspares.studies.part_plan import columns
from xlspares.tables.fields import Field
from xlspares.tables.roles import either
from xlspares.tables.table import Dates, Table

MOST_PARTS = 500_000


def real_dates(table: Table, header: str) -> Dates:
    """NaT for a blank. Exports put dates such as 1900-01-01 and 9999-12-31 where they have none."""
    dates = table.peek_dates(header)
    return np.where((dates < np.datetime64("1950")) | (dates >= np.datetime64("2999")), np.datetime64("NaT"), dates)


class Faults(dict[int, str]):
    """By part: the first reason why it cannot be planned."""

    def add(self, parts: Flags, reason: str | Callable[[int], str]) -> None:
        for part in np.flatnonzero(parts).tolist():
            if part not in self:
                self[part] = reason if isinstance(reason, str) else reason(part)


class PartRows:
    """Each row's part. A part has several rows only in a list with a column of stores, bins or batches."""

    def __init__(self, table: Table) -> None:
        self.table, self.faults = table, Faults()
        header, store = part_column(table), table.find(columns.STORE)
        self.places = place_columns(table)
        self._store, cells = store, table.values_or_faults(columns.PART, header)
        self.names: list[str] = []
        first: dict[str, int] = {}
        self.first_rows: list[int] = []
        parts = []
        for row, (name, number) in enumerate(zip(cells, table.row_numbers.tolist(), strict=True)):
            new = len(self.names)
            if isinstance(name, InputError):
                self.faults[new], name = str(name), f"(row {number})"
            part = first.setdefault(part_key(name) if self.places else name, new)
            if part != new and not self.places:
                self.faults[new] = (
                    f"It is also in row {table.row_numbers[self.first_rows[part]]} of {table.source}, which is the one "
                    "planned. Merge the two, or add a Store column."
                )
                part = new
            if part == new:
                self.names.append(name)
                self.first_rows.append(row)
            parts.append(part)
        self.parts = np.array(parts, np.int64)
        self._doubt_spellings(list(first))
        if len(self.names) > MOST_PARTS:
            raise NumberError(
                f"{table.source} has {len(self.names):,} parts, and the limit is {MOST_PARTS:,}. Split the list."
            )

    def _doubt_spellings(self, names: list[str]) -> None:
        firsts: dict[str, str] = {}
        if twins := [(one, name) for name in names if (one := firsts.setdefault(part_key(name), name)) != name]:
            self.table.cautions.append(
                Grave(
                    f"{either(twins[0], 'and')} differ only in case or leading zeros, yet are planned as two parts, "
                    f"each with its own stock. If they are one, merge them. The list has "
                    f"{counted(len(twins), 'such pair')}."
                )
            )

    def place(self, part: int) -> str:
        return f"Row {self.table.row_numbers[self.first_rows[part]]} of {self.table.source}"

    def spoil(self, row: int, reason: str) -> None:
        self.faults.setdefault(int(self.parts[row]), reason)

    def numbers(self, field: Field, header: str | None = None) -> Floats:
        header = header or self.table.find(field)
        return sound_numbers(self.table, field, header, self.spoil) if header else np.full(len(self.parts), np.nan)

    def days(self, field: Field, header: str) -> Floats:
        """Counted from 1970."""
        cells, (codes, texts) = self.table.values_or_faults(field, header), self.table.peek_categories(header)
        zeros = np.array([*(not text.strip("0./- ") for text in texts), False])[codes]
        for row, cell in enumerate(cells):
            if isinstance(cell, InputError) and not zeros[row]:
                self.spoil(row, str(cell))
        dates = real_dates(self.table, header)
        return np.where(np.isnat(dates), np.nan, dates.astype(np.int64))

    def greatest(self, values: Floats) -> Floats:
        result = np.full(len(self.names), np.nan)
        np.fmax.at(result, self.parts, values)
        return result

    def most(self, field: Field) -> Floats:
        return self.greatest(self.numbers(field))

    def total(self, values: Floats) -> Floats:
        return np.bincount(self.parts, np.nan_to_num(values)) + 0 * self.greatest(values)

    def stock(self) -> Floats:
        return self.total(without_repeats(self.table, self.parts, self.numbers(columns.STOCK)))

    def total_or_repeated(self, field: Field) -> Floats:
        """An export may give each row its own figure, or repeat the part's or the store's on every row."""
        values = np.abs(self.numbers(field))  # Some systems show what is reserved as negative.
        total = self.total(values)
        if not (several := total > self.greatest(values)).any():
            return total
        header, stores = self.table.find(field), self.table.peek_categories(self._store)[0] if self._store else 0
        remedy = "give the total on one row and leave the others blank."
        for where, keys in ("", 0), (" in one store", stores):
            groups = np.column_stack(np.broadcast_arrays(self.parts, keys, values))[values >= 0]
            distinct = np.unique(groups, axis=0)
            once = np.bincount(distinct[:, 0].astype(np.int64), distinct[:, 2], len(total)) + 0 * total
            if len(distinct) == len(np.unique(distinct[:, :2], axis=0)) and (fewer := once < total * (1 - 1e-9)).any():
                self.table.cautions.append(
                    f"'{header}' is the same on each of a part's rows{where}, for {counted(fewer.sum(), 'part')}, and "
                    f"is counted once. If each {'row' if where else 'store'} has that much, {remedy}"
                )
                return once
        if (alike := several & (self.greatest(values) == -self.greatest(-values))).sum() > several.sum() / 2:
            self.table.cautions.append(
                Grave(
                    f"'{header}' is added up over a part's rows, yet it is the same on each for "
                    f"{counted(alike.sum(), 'part')}. If it only repeats the part's figure, {remedy}"
                )
            )
        return total

    def texts(self, field: Field) -> np.ndarray:
        result = np.full(len(self.names), "", object)
        if self.table.find(field):
            codes, texts = self.table.peek_categories(self.table.require(field))
            self.table.readings[self.table.require(field)] = "text"
            result[self.parts[codes >= 0]] = np.array(texts, object)[codes[codes >= 0]]
        return result
