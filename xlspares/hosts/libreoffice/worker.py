"""Answers the bridge, a line of JSON for a line of JSON, until LibreOffice closes. An error is {"error": code}."""

import json
import sys
from typing import Any

from xlspares import functions
from xlspares.functions.registry import WorksheetFunction
from xlspares.hosts.calls import CellError, Result, as_text, call
from xlspares.tables.fields import Field


def answer(name: str, values: list[Any], date1904: bool) -> tuple[list[list[Any]], str]:
    """The rows to show, and the message behind the first error among them."""
    rows = _result(name, [_decode(value) for value in values], date1904)
    message = next((f"{name}: {cell.message}" for row in rows for cell in row if isinstance(cell, CellError)), "")
    return [[{"error": cell.code} if isinstance(cell, CellError) else cell for cell in row] for row in rows], message


def can_be_zero(field: Field) -> bool:
    return field.kind == "flag" or (field.kind in {"number", "numbers"} and field.rule.allows(0))


def _result(name: str, values: list[Any], date1904: bool) -> Result:
    while values and values[-1] is None:
        values.pop()
    function = getattr(functions, name, None)
    if isinstance(function, WorksheetFunction):
        if len(values) > len(function.arguments):
            return ((CellError("#VALUE!", f"It takes at most {len(function.arguments)} arguments."),),)
        # Calc passes a skipped argument, as in F(1;;3), as 0.
        for index, field in enumerate(function.arguments[: max(len(values) - 1, 0)]):
            if values[index] == 0 and not field.required and not can_be_zero(field):
                values[index] = None
    return call(name, values, date1904)


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_decode, value))
    if isinstance(value, dict):
        return value["error"]
    if isinstance(value, str):
        return as_text(value)
    return None if value is None else float(value)


def serve() -> None:
    replies, sys.stdout = sys.stdout, sys.stderr  # A library's stray print must not pass for a reply.
    for line in sys.stdin:
        print(json.dumps(answer(*json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    serve()
