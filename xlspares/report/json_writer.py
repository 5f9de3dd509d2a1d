"""A report's tables and warnings as JSON."""

import json
from typing import Any

from xlspares.report.blocks import Figures, Report, ResultTable
from xlspares.report.values import plain


def tables_of(report: Report) -> dict[str, list[dict[str, Any]]]:
    """Each table by name, as row objects. An attachment replaces its excerpt of the same name."""
    tables = {}
    for block in (*report.blocks(), *report.attachments):
        if isinstance(block, ResultTable):
            keys = [column.key for column in block.columns]
            tables[block.name] = [dict(zip(keys, map(plain, row), strict=True)) for row in block.rows]
        elif isinstance(block, Figures):
            tables[block.name] = [{figure.key: plain(figure.value) for figure in block.figures}]
    return tables


def to_json(report: Report) -> str:
    content = {"tables": tables_of(report), "warnings": list(report.warnings)}
    return json.dumps(content, allow_nan=False, default=lambda date: date.isoformat())
