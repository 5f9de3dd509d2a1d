"""A table's parts, and matching them with another table's."""

import re
from collections.abc import Sequence

import numpy as np

from xlspares.cautions import Grave
from xlspares.domains.demand.fields import DESCRIPTION, PART, STORE
from xlspares.domains.demand.groups import leave_out_subtotals, named_from_above
from xlspares.errors import InputError
from xlspares.models.arrays import Ints
from xlspares.report.formats import counted
from xlspares.tables.table import Table

NO_PART = "No part"
_NO_HEADER = re.compile(r"Column [A-Z]+|Unnamed: \d+")


def part_key(name: str) -> str:
    """SAP pads a number with zeros in one export, and Excel strips them from the next, and a script adds ".0"."""
    if name.startswith("[") and (coded := re.match(r"\[(.+?)\] ", name)):  # Odoo writes [CODE] Name.
        name = coded[1]
    digits = name.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdecimal() else name.casefold()


def places_of(names: Sequence[str], among: Sequence[str]) -> Ints:
    """Where each name is, or -1. An exact match comes first; then case and leading zeros make no difference."""
    exact = {name: place for place, name in enumerate(among)}
    places = np.array([exact.get(name, -1) for name in names], np.int64)
    if len(missing := np.flatnonzero(places < 0)):
        loose = {part_key(name): place for name, place in reversed(exact.items())}
        places[missing] = [loose.get(part_key(names[row]), -1) for row in missing.tolist()]
    return places


def part_column(table: Table) -> str:
    """The part's number; failing that, a first column with no header, or the description."""
    if not table.candidates(PART) and not table.is_named(PART):
        unheaded = [header for header in table.headers[:1] if _NO_HEADER.fullmatch(header)]
        if others := [*unheaded, *table.candidates(DESCRIPTION)]:
            return table.take(others[0], PART)
    return table.require(PART)


def keep_store(table: Table, store: str | None) -> None:
    """Leaves out the rows of other stores. A table that names no store serves them all."""
    header = table.find(STORE)
    if not header or not store:
        return
    codes, stores = table.categories(header)
    (place,) = places_of([store], stores)
    if place < 0:
        listed = ", ".join(stores[:20])
        raise InputError(f"In {table.source}, column '{header}' has no store '{store}'. Its stores are: {listed}.")
    table.leave_out((codes != place) & (codes >= 0), "Another store")


class StoresAddedUp(Grave):
    """A study that shares demand between stores itself takes this warning off the table."""


def warn_of_shared_stores(table: Table, parts: Ints) -> None:
    if not (header := table.find(STORE)):
        return
    codes, stores = table.categories(header)
    rows = (parts >= 0) & (codes >= 0) & table.kept
    if len(stores) > 1 and (shared := parts_with_several(parts[rows], codes[rows])):
        table.cautions.append(
            StoresAddedUp(
                f"{shared:,} of the parts are in more than one store (column '{header}'), and the stores are added up "
                "as if they were one. To plan one store, give its name as the Store setting (--store)."
            )
        )


def warn_of_repeats(table: Table, parts: Ints, names: list[str], added: str, year: str | None = None) -> None:
    """In a table that should have a row a part, and that no column of stores explains."""
    years = table.peek_categories(year)[0][parts >= 0] + 1 if year else 0
    rows, counts = np.unique(parts[parts >= 0] + len(names) * years, return_counts=True)
    repeated = np.unique(rows[counts > 1] % max(len(names), 1))
    if len(repeated) and not table.find(STORE):
        table.cautions.append(
            f"There are several rows for {counted(len(repeated), 'part')}, such as {names[repeated[0]]}. Their {added} "
            "is added up. Delete any row that is only a copy."
        )


def parts_with_several(parts: Ints, codes: Ints) -> int:
    """How many parts have rows with different codes."""
    one = np.zeros(parts.max(initial=0) + 1, np.int64)
    one[parts] = codes
    return len(np.unique(parts[one[parts] != codes]))


def read_parts(table: Table, header: str, detail: str | None = None) -> tuple[Ints, list[str]]:
    """Each row's part, -1 for a row that is left out, and the parts' names as typed.

    `detail` is the column that tells one part's rows apart, where it may have several.
    """
    codes, names = table.categories(header)
    if detail:
        codes = named_from_above(table, codes, names, detail)
    leave_out_subtotals(table, codes, names)
    table.leave_out(codes < 0, NO_PART)
    present = np.zeros(len(names) + 1, bool)
    present[codes[table.kept]] = True
    renumbered = np.where(table.kept, (np.cumsum(present) - 1)[codes], -1)
    names = [name for name, here in zip(names, present.tolist(), strict=False) if here]
    first: dict[str, str] = {}
    if twin := next((name for name in names if first.setdefault(part_key(name), name) != name), None):
        table.cautions.append(
            f"'{first[part_key(twin)]}' and '{twin}' are taken as two parts, as are any others that differ "
            "only in case "
            "or leading zeros. If they are one, spell them alike."
        )
    return renumbered, names
