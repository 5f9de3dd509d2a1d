"""The look of every workbook."""

from functools import cache
from typing import Any

NAVY, GREY, RULE = "#1F3A5F", "#5F6B76", "#D9DEE3"
PALETTE = ("#1F5FA8", "#E07B1A", "#2E8B6B", "#B23A48", "#7A5BA6", "#6B7680", "#B8A018", "#3AA6C9")

_CELL = {"bottom": 1, "bottom_color": RULE, "valign": "vcenter"}
_PARAGRAPH = {"text_wrap": True, "valign": "vcenter"}
STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {**_PARAGRAPH, "font_size": 18, "bold": True, "font_color": NAVY},
    "answer": {**_PARAGRAPH, "font_size": 13, "bold": True, "font_color": NAVY, "bg_color": "#E8F0F9"},
    "heading": {**_PARAGRAPH, "font_size": 12, "bold": True, "font_color": NAVY},
    "body": _PARAGRAPH,
    "note": {**_PARAGRAPH, "font_size": 10, "font_color": GREY},
    "warning": {**_PARAGRAPH, "font_color": "#7A3E00", "bg_color": "#FDEBD3"},
    "header": {
        **_PARAGRAPH,
        "bold": True,
        "font_color": "#FFFFFF",
        "bg_color": NAVY,
        "left": 1,
        "left_color": "#8FA3BC",
    },
    "cell": _CELL,
    "highlight": {**_CELL, "bold": True, "bg_color": "#E4F3EA"},
    "figure": {**_CELL, "bold": True, "font_color": NAVY},
    "aside": {**_CELL, "font_size": 10, "font_color": GREY},
    "input": {"valign": "vcenter", "font_color": "#0B3FBF", "bg_color": "#FFFBE6"}
    | {"border": 1, "border_color": "#DDD5B0"},
    "data": {"font_color": "#0B3FBF"},
}


class Styles:
    """Hands out one XlsxWriter format for each combination of style and extras."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.of_cell = cache(self._of_cell)

    def new(self, style: str, **extras: Any) -> Any:
        return self._workbook.add_format(STYLES[style] | extras)

    def _of_cell(self, style: str, number_format: str, align: str, wrap: bool, quoted: bool) -> Any:
        """Text is indented, clear of the numbers to its left. LibreOffice draws a right indent unevenly."""
        extras = {"align": align, "indent": int(align == "left"), "text_wrap": wrap, "quote_prefix": quoted}
        return self.new(style, num_format=number_format, **{name: value for name, value in extras.items() if value})
