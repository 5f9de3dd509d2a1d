"""Patterns for `Field.other_measures`. A header is matched without its brackets, but they may change what it means."""

_SCALED = r"\b000s?\b|\b(thousand|million|hundred)s?\b|[(\[] ?(k|[kt] ?(eur|usd|gbp|[$€£])|[$€£] ?k|x ?10+) ?[)\]]"
_PACKED = r"\b(pack|box|carton|reel|case|pallet|drum|dozen)(s|es)?\b"
_SHORT_PERIOD = r"month|week|day|daily|quarter|\b(mo|mths?|wks?|qtr)\b"
_OTHER_PERIOD = r"\b([2-9]|\d\d) ?(y|yrs?|years?)\b|\b(ytd|to date|lifetime|lead time)\b|[(\[]total"
_A_YEAR = r"\w+ \(?(last )?12 months\)?$"
_NOT_THERE = (
    "safety|min(imum)?|max(imum)?|reorder|target|required|opening|average|avg|blocked|quarantine|inspection|expired|damaged|"
    "unserviceable|reserved|allocated|transit|on order"
)

NOT_SINGLE = rf"{_SCALED}|{_PACKED}|\bx? ?1[,. ]?000|\bkh\b"
NOT_MONEY = rf"(?<!per )(?<!per 1[,. ])(?<!/1[,. ])({_SCALED})|\b(cents?|pence)\b"
"""A price per thousand is converted. One in thousands is not."""
NOT_A_PRICE = rf"{NOT_MONEY}|(per |/ ?|[(\[]){_PACKED}|[(\[](total|extended|line)\b"
NOT_MONEY_A_PART = rf"{NOT_MONEY}|(per |a |/ ?)(hour|hr|h\b|{_SHORT_PERIOD})"
NOT_PARTS = rf"{_SCALED}|[(\[](in )?({_PACKED}|(value|amount|cost)\b|%)|\b(days|weeks|months)\W*$"
NOT_ON_HAND = rf"{NOT_PARTS}|[(\[](in )?(days|weeks|months|{_NOT_THERE})\b"
NOT_PARTS_A_YEAR = rf"^(?!{_A_YEAR}).*({_SHORT_PERIOD}|{NOT_PARTS})|{_OTHER_PERIOD}"
NOT_YEARS = _SHORT_PERIOD
NOT_HOURS = rf"year|\byrs?\b|{_SHORT_PERIOD}|{_SCALED}"
NOT_HOURS_A_YEAR = r"(per|a|/) ?(month|week|day)|monthly|weekly|daily"
