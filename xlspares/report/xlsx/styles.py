"""The look of every workbook."""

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
        self._formats: dict[tuple[Any, ...], Any] = {}

    def get(self, style: str, **extras: Any) -> Any:
        identity = (style, *extras.items())
        if identity not in self._formats:
            self._formats[identity] = self._workbook.add_format(STYLES[style] | extras)
        return self._formats[identity]
