"""What sort of thing a cell holds, as far as the layout of a sheet is concerned."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto

from xlspares.tables.cells import Cell, is_blank, is_error, is_missing, to_text
from xlspares.tables.spelling.dates import spell_date
from xlspares.tables.spelling.numbers import spell_number

_DIGIT = re.compile(r"\d")
_RULE = re.compile(r"[-=_+|` ]{3,}")


class Kind(Enum):
    BLANK = auto()
    NUMBER = auto()
    DATE = auto()
    WORD = auto()
    OTHER = auto()
    """An error, TRUE, a line of dashes, or a mark such as N/A."""


def kind_of(cell: Cell) -> Kind:
    if is_blank(cell):
        return Kind.BLANK
    if not isinstance(cell, str):
        return Kind.DATE if isinstance(cell, dt.date) else Kind.OTHER if isinstance(cell, bool) else Kind.NUMBER
    if is_error(cell) or is_missing(cell) or _RULE.fullmatch(cell):
        return Kind.OTHER
    if not _DIGIT.search(cell):
        return Kind.WORD
    text = to_text(cell)
    return Kind.NUMBER if spell_number(text) else Kind.DATE if spell_date(text) else Kind.WORD


class Row:
    """One row, with the positions of its cells by kind."""

    def __init__(self, index: int, cells: Sequence[Cell]) -> None:
        self.index, self.cells = index, cells
        kinds = list(enumerate(map(kind_of, cells)))
        self.filled = {position for position, kind in kinds if kind is not Kind.BLANK}
        self.words = {position for position, kind in kinds if kind is Kind.WORD}
        self.numbers = {position for position, kind in kinds if kind is Kind.NUMBER}
        self.dates = {position for position, kind in kinds if kind is Kind.DATE}
        self.values = self.numbers | self.dates
        self.first = min(self.filled, default=0)
        self.label = self.text(self.first)

    def text(self, position: int) -> str:
        """On one line."""
        return " ".join(to_text(self.cells[position]).split())

    @property
    def is_rule(self) -> bool:
        return all(_RULE.fullmatch(self.text(position)) for position in self.filled)

    @property
    def texts(self) -> dict[int, str]:
        return {position: self.text(position) for position in sorted(self.filled)}


def value_columns(rows: Sequence[Row], margin: int = 1) -> set[int]:
    """The columns with at least `margin` numbers or dates to each word."""
    values = Counter(position for row in rows for position in row.values)
    words = Counter(position for row in rows for position in row.words)
    return {position for position, count in values.items() if count >= margin * words[position]}
