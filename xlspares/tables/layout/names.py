"""Headers: made distinct, and found by a name that is not quite theirs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from xlspares.tables.cells import key
from xlspares.tables.grid import column_letters
from xlspares.tables.spelling.numbers import CURRENCIES, UNITS

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in)?[-\s_,/]+([^-\s_,/]+)")
_HOLDS_UNITS = re.compile(r"[^/]*[-\s_]unit", re.IGNORECASE)
"""'Price/Unit' is a price, but SAP's 'Price Unit' says for how many pieces the price is."""


def distinct_names(names: Mapping[int, str]) -> dict[str, int]:
    """Header to position. Headers that are alike each get their column's letter: 'Date [B]', 'Date [E]'."""
    counts = Counter(name.casefold() for name in names.values())
    return {
        name if counts[name.casefold()] == 1 else f"{name} [{column_letters(position)}]": position
        for position, name in names.items()
    }


def is_unit(text: str) -> bool:
    return bool(_BRACKETS.fullmatch(text)) or text.lower() in UNITS or text.lower() in CURRENCIES or text == "%"


class HeaderIndex:
    def __init__(self, headers: Iterable[str]) -> None:
        self._headers = set(headers)
        self._by_closeness: list[dict[str, list[str]]] = [defaultdict(list) for _ in range(3)]
        for header in headers:
            bare = _BRACKETS.sub("", header).strip()
            words = None if _HOLDS_UNITS.fullmatch(bare) else _LAST_WORD.fullmatch(bare)
            forms = header, bare, words[1] if words and is_unit(words[2]) else bare
            for index, form in zip(self._by_closeness, forms, strict=True):
                index[key(form)].append(header)

    def find(self, name: str) -> list[str]:
        """The headers that fit `name` best."""
        if name in self._headers:
            return [name]
        wanted = key(name)
        return next((index[wanted] for index in self._by_closeness if wanted and wanted in index), [])
