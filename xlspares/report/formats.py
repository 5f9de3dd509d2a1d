"""Excel number formats, by what they are for."""

import math

AUTO = "auto"
"""About four significant digits, chosen cell by cell."""
WHOLE = "#,##0"
ONE_DECIMAL = "#,##0.0"
TWO_DECIMALS = "#,##0.00"
THREE_DECIMALS = "#,##0.000"
PERCENT = "0.0%"
WHOLE_PERCENT = "0%"
CHANCE = '[>=0.9995]">99.9%";0.0%'
"""A probability that should never be shown as certain."""
P_VALUE = '[<0.001]"<0.001";0.000'
DATE = "yyyy-mm-dd"
TEXT = "@"
GENERAL = "General"


def resolve(number_format: str, value: float) -> str:
    """The format that `AUTO` stands for at this value; any other format unchanged."""
    if number_format != AUTO:
        return number_format
    size = abs(value)
    if size >= 1e12 or 0 < size < 1e-5:
        return "0.000E+00"
    if size >= 1000 or size == int(size):
        return WHOLE
    return "0." + "0" * (3 - math.floor(math.log10(size)))


def in_words(value: float) -> str:
    """A number for a sentence: about four significant digits, with thousands separators."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def percent_in_words(share: float) -> str:
    """A share for a sentence, such as "97.5 %"."""
    return f"{100 * share:.6g} %"


def counted(number: float, noun: str, plural: str = "") -> str:
    """Such as "1 spare" or "1,200 spares"."""
    return f"{in_words(number)} {noun if number == 1 else plural or noun + 's'}"
