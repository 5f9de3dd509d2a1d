"""Plain Excel formulas and the tables that they look up, written with their cached results."""

import re
from collections.abc import Mapping

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from xlspares.report.blocks import Calculated, Calculator, LookupTable, ResultTable
from xlspares.report.values import plain
from xlspares.report.xlsx.inputs import draw_entry, entry_widths
from xlspares.report.xlsx.page import Page
from xlspares.report.xlsx.tables import alignment, column_width, table_widths


def calculator_widths(block: Calculator) -> list[list[int]]:
    """The widths that each of its parts asks for."""
    results = (
        [column_width("", [formula.label], ""), column_width("", [formula.value], formula.format)]
        for formula in block.formulas
    )
    return [entry_widths(block.entries), *results, *(table_widths(_with_values(table)) for table in block.tables)]


def draw_calculator(page: Page, block: Calculator) -> None:
    """Formulas are written last, when every address is known."""
    addresses: dict[str, str] = {}
    waiting: list[tuple[int, int, Calculated, str, str, dict[str, str]]] = []
    with page.kept_together():
        page.paragraph("Change these", "heading")
        for entry in block.entries:
            addresses[entry.field.name] = draw_entry(page, entry)
        page.gap()
        page.paragraph("Results", "heading")
        for formula in block.formulas:
            page.put(0, formula.label, "cell", align="left")
            page.put(2, formula.note, "aside", align="left", to_edge=True)
            page.grow(22)
            addresses[formula.key] = xl_rowcol_to_cell(page.row, 1, True, True)
            waiting.append((page.row, 1, Calculated(formula.excel, formula.value), "figure", formula.format, {}))
            page.row += 1
    page.last_printed_row = page.row - 1
    for table in block.tables:
        page.gap()
        with page.kept_together():
            first = _draw_table(page, table)
        if table.printed:
            page.last_printed_row = page.row - 1
        addresses[table.name] = xl_range_abs(first, 0, page.row - 1, len(table.columns) - 1)
        for index, column in enumerate(table.columns):
            addresses[f"{table.name}.{column.key}"] = xl_range_abs(first, index, page.row - 1, index)
        for row, cells in enumerate(table.rows, start=first):
            for index, cell in enumerate(cells):
                if isinstance(cell, Calculated):
                    own = {f"@{column.key}": xl_rowcol_to_cell(row, i) for i, column in enumerate(table.columns)}
                    waiting.append((row, index, cell, "cell", table.columns[index].format, own))
    for row, index, cell, style, number_format, own in waiting:
        value = plain(cell.value)
        cell_format = page.format_for(value, style, number_format, "right")
        page.sheet.write_formula(
            row, index, _addressed(cell.excel, addresses | own), cell_format, "" if value is None else value
        )


def _draw_table(page: Page, table: LookupTable) -> int:
    """Returns its first row of values."""
    page.paragraph(table.title, "heading")
    if table.note:
        page.paragraph(table.note, "note")
    rows = _with_values(table).rows
    aligns = [alignment(column) for column in zip(*rows, strict=True)]
    for index, column in enumerate(table.columns):
        page.put(index, column.label, "header", align=aligns[index])
    page.row += 1
    for row in rows:
        for index, (column, value) in enumerate(zip(table.columns, row, strict=True)):
            page.put(
                index, plain(value), "input" if column.key in table.editable else "cell", column.format, aligns[index]
            )
        page.row += 1
    return page.row - len(rows)


def _with_values(table: LookupTable) -> ResultTable:
    rows = [[cell.value if isinstance(cell, Calculated) else cell for cell in row] for row in table.rows]
    return ResultTable(table.name, table.title, table.columns, rows)


def _addressed(excel: str, addresses: Mapping[str, str]) -> str:
    return "=" + re.sub(r"\{([@a-z_][\w.]*)\}", lambda name: addresses[name[1]], excel)
