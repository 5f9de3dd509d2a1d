"""How much room a value takes, in pixels, so that nothing is clipped or shown as ###."""

import datetime as dt
import math
import re
from functools import lru_cache

from xlsxwriter.utility import xl_pixel_width

from xlspares.report.formats import resolve
from xlspares.report.values import Plain
from xlspares.report.xlsx.styles import STYLES

ROW_HEIGHT = 20
PADDING = 22


@lru_cache(maxsize=50_000)
def text_width(text: str, style: str = "cell") -> int:
    font = STYLES[style]
    # The spare 4 % covers programs and printers that set the same font a little wider.
    scale = font.get("font_size", 11) / 11 * (1.06 if font.get("bold") else 1) * 1.04
    return math.ceil(xl_pixel_width(text) * scale)


def value_width(value: Plain, number_format: str) -> int:
    """The column width that shows `value` on one line, bold if need be."""
    if value is None:
        return 0
    if isinstance(value, (str, bool)):
        return text_width(str(value), "figure") + PADDING
    if isinstance(value, dt.date):
        return text_width("0000-00-00 00:00" if "h" in number_format else "0000-00-00", "figure") + PADDING
    factor, pattern, others = _pattern(resolve(number_format, value))
    return 8 * (len(format(factor * value, pattern)) + others) + PADDING


def text_height(text: str, width: int, style: str) -> int:
    """The row height that shows all of `text` wrapped to `width`."""
    room = max(width - PADDING + 6, 20)
    if "\n" not in text and text_width(text, style) <= room:
        lines = 1
    else:
        lines = sum(_lines(paragraph, room, style) for paragraph in text.split("\n"))
    return max(ROW_HEIGHT, math.ceil(lines * STYLES[style].get("font_size", 11) * 1.75) + (lines > 1) * 4)


def _lines(paragraph: str, room: int, style: str) -> int:
    lines, used = 1, 0
    for word in paragraph.split():
        width = text_width(f"{word} ", style)
        if used and used + width > room:
            lines, used = lines + 1, 0
        lines, used = lines + width // (room + 8), used + width
    return lines


@lru_cache(maxsize=1_000)
def _pattern(number_format: str) -> tuple[int, str, int]:
    """A number's factor and Python format, and how many other characters are shown with it."""
    section = number_format.split(";")[-1]
    if "0" not in section or "E+" in section:
        return 1, ".9g" if "0" not in section else ".3E", 0
    decimals = re.search(r"\.([0#]+)", section)
    others = re.sub(r'[0#,."\\]', "", section)
    return 100 if "%" in section else 1, f",.{len(decimals[1]) if decimals else 0}f", len(others)
