"""The What-if sheet. Its cached values come from calling the very functions that its cells call."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlspares import functions
from xlspares.errors import InputError
from xlspares.report.blocks import Entry, Live, LiveFormula, LiveRange, Sheet

_SUBTITLE = (
    "Change a yellow cell and the results follow; this needs the xlspares add-in. "
    "Each run sets these cells back to the study's own values."
)


def what_if_sheet(
    entries: Sequence[Entry], formulas: Sequence[LiveFormula], ranges: Sequence[LiveRange] = (), note: str = ""
) -> Sheet:
    values: dict[str | None, Any] = {None: None}
    values |= {entry.field.name: entry.value for entry in entries}
    values |= {cells.key: cells.rows for cells in ranges}
    for formula in formulas:
        try:
            values[formula.key] = getattr(functions, formula.function)(*(values[key] for key in formula.arguments))
        except InputError as error:
            values[formula.key] = error.code
    cached = [replace(formula, value=values[formula.key]) for formula in formulas]
    return Sheet("What-if", "What if?", [Live(entries, cached, ranges)], f"{_SUBTITLE} {note}".strip())
