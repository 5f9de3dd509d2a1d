"""The ownership model's settings: checked values that know their cell, and a range of names and values."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlspares.errors import InputError, NumberError
from xlspares.tables.cells import Cell, is_blank, is_error, key, read_value, to_number, to_text
from xlspares.tables.fields import Field
from xlspares.tables.ownership_fields import MOST_HOARDS, SETTINGS, WEEKS, other_time_unit

_FIELDS = {key(name): field for field in SETTINGS for name in (field.name, field.title, *field.aliases)}
_TEMPLATE_EXTRAS = {"decimalmark", "dateorder", "study", "formatversion", "xlspares"}
"""Rows of every Inputs sheet that are no input of this model."""
_HEADERS = {"value", "values"}


@dataclass(frozen=True)
class Settings:
    values: Mapping[str, Any]
    subjects: Mapping[str, str]
    """How a message names each one."""

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def error(self, name: str, complaint: str) -> NumberError:
        return NumberError(f"{self.subjects[name]} {complaint}")

    def hoards(self) -> list[float]:
        """The weeks to compare, in rising order."""
        items = [item for item in re.split(r"[,;\s]+", self["hoard_weeks"]) if item]
        if not 1 <= len(items) <= MOST_HOARDS:
            raise self.error("hoard_weeks", f"must list 1 to {MOST_HOARDS} numbers of weeks, such as 0, 20, 52.")
        weeks, subject = Field("weeks", "", WEEKS), f"{self.subjects['hoard_weeks']}: an item"
        return sorted({read_value(weeks, item, subject) for item in items})


def settings_from_rows(rows: Sequence[Sequence[Cell]]) -> Settings:
    """Names in the first column and values in the second. Headings and further columns are passed over."""
    if max(map(len, rows)) < 2:
        raise InputError("inputs must have two columns: each input's name, then its value.")
    cells: dict[str, Cell] = {}
    subjects = {field.name: f"In the inputs range, '{field.title}'" for field in SETTINGS}
    for number, row in enumerate(rows, start=1):
        name, value, beside = (*row, None, None, None)[:3]
        if name is None and value is None:
            continue
        place = f"In the inputs range, row {number}"
        field = _field_named(name, value, place)
        if field is None:
            continue
        if field.name in cells:
            raise InputError(f"{place} gives '{field.title}' a second time. Keep one of the two.")
        if unit := other_time_unit(to_text(name), field):
            raise InputError(
                f"{place} is '{name}', but the model counts in {unit}. Convert it, and name it '{field.title}'."
            )
        if field.name == "hoard_weeks" and to_number(beside) is not None:
            raise InputError(f"{place} has hoards in several cells. List them in one, such as 0, 20, 52.")
        cells[field.name], subjects[field.name] = value, f"{place} ({field.title})"
    return Settings({f.name: read_value(f, cells.get(f.name), subjects[f.name]) for f in SETTINGS}, subjects)


def _field_named(name: Cell, value: Cell, place: str) -> Field | None:
    if is_error(name):
        raise InputError(f"{place} holds the error {name}. Mend that cell first.", name)
    text = to_text(name)
    word = key(re.sub(r"\(.*?\)", "", text))
    if word in _FIELDS:
        return _FIELDS[word]
    if is_blank(value) or word in _TEMPLATE_EXTRAS or key(to_text(value)) in _HEADERS:
        return None
    if not word or to_number(name) is not None:
        raise InputError(f"{place} has a value but no name. Put names in the first column and values in the second.")
    close = difflib.get_close_matches(word, _FIELDS, n=1)
    remedy = f"Is it '{_FIELDS[close[0]].title}'?" if close else "Use the labels of the template's Inputs sheet."
    raise InputError(f"{place} is '{text}', which is not an input. {remedy}")
