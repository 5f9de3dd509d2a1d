"""Headers that name another measure than the plan's, such as 'Price (per 100)'. They are refused, not converted."""

import re

from xlspares.errors import InputError
from xlspares.studies.part_plan import columns
from xlspares.tables.table import Table

_SHORT_PERIOD = r"month|week|day|daily|quarter|\b(mo|mths?|wks?|qtr)\b"
_OTHER_PERIOD = r"\b([2-9]|\d\d) ?(y|yrs?|years?)\b|\b(ytd|to date|lifetime|lead time)\b|[(\[]total"
_ANY_PERIOD = rf"year|\byrs?\b|{_SHORT_PERIOD}"
_A_YEAR = r"^\w+ \(?(last )?12 months\)?$"
_SCALED = r"\b000s?\b|\b(thousand|million|hundred)s?\b|[(\[] ?(k|[kt] ?(eur|usd|gbp|[$€£])|[$€£] ?k|x ?10+) ?[)\]]"
_PACKED = r"\b(pack|box|carton|reel|case|pallet)(s|es)?\b"
_IN_PACKS = rf"{_SCALED}|[(\[](in )?{_PACKED}"
_CENTS = r"\b(cents?|pence)\b"
_WRONG_UNITS = {
    columns.PRICE: (rf"{_SCALED}|{_CENTS}|(per |/ ?)(10+\b|1[,.]000|{_PACKED})|[(\[]total", "money for one part"),
    columns.SHORTAGE_COST: (
        rf"{_SCALED}|{_CENTS}|(per |a |/ ?)(hour|hr|h\b|{_SHORT_PERIOD})",
        "money for one part short",
    ),
    columns.SECOND_SOURCE_COST: (_SCALED, "money"),
    columns.STOCK: (rf"{_IN_PACKS}|[(\[](in )?(days|weeks|months|min|max)\b", "parts on hand"),
    columns.ON_ORDER: (_IN_PACKS, "parts"),
    columns.MINIMUM_ORDER: (_IN_PACKS, "parts"),
    columns.ANNUAL_DEMAND: (rf"^(?!{_A_YEAR}).*({_SHORT_PERIOD})|{_OTHER_PERIOD}|{_IN_PACKS}", "parts a year"),
    columns.SUPPORT_YEARS: (_SHORT_PERIOD, "years"),
    columns.USE_PER_YEAR: (r"(per|a|/) ?(month|week|day)|monthly|weekly|daily", "hours a year"),
    columns.AGE: (_ANY_PERIOD, "operating hours"),
    columns.ETA: (rf"{_ANY_PERIOD}|{_SCALED}", "operating hours"),
}


def check_units(table: Table) -> None:
    for field, (pattern, unit) in _WRONG_UNITS.items():
        for header in table.candidates(field)[:1]:
            if re.search(pattern, header.lower()):
                complaint = f"In {table.source}, '{header}' must be in {unit}. Convert it, and change its header."
                raise table.blame(header, InputError(complaint))
