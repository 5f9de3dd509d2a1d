"""Live worksheet functions, written with their cached results."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from xlspares.report.blocks import Live, LiveFormula, LiveRange, Value
from xlspares.report.formats import GENERAL
from xlspares.report.values import plain
from xlspares.report.xlsx.inputs import draw_entry, entry_widths
from xlspares.report.xlsx.page import Page, aligned
from xlspares.report.xlsx.tables import alignment, column_width


def live_widths(block: Live) -> list[list[int]]:
    """The widths that each of its parts asks for."""
    single = [formula for formula in block.formulas if not _spills(formula)]
    wishes = [entry_widths(block.entries)] if block.entries else []
    wishes += [[column_width("", [f.label], ""), column_width("", [f.value], _format(f, 0))] for f in single]
    for rows, formula in [(r.rows, None) for r in block.ranges] + [(f.value, f) for f in block.formulas if _spills(f)]:
        columns = enumerate(zip(*rows, strict=True))
        wishes.append([column_width("", cells, _format(formula, i) if formula else GENERAL) for i, cells in columns])
    return wishes


def draw_live(page: Page, block: Live) -> None:
    addresses = {}
    with page.kept_together():
        if block.entries:
            page.paragraph("Change these", "heading")
        for entry in block.entries:
            addresses[entry.field.name] = draw_entry(page, entry)
    # Single results stand right under the settings, so their formulas wait for the ranges' addresses.
    single = [formula for formula in block.formulas if not _spills(formula)]
    result_rows = _label_results(page, single)
    addresses |= {key: xl_rowcol_to_cell(row, 1, True, True) for key, row in result_rows.items()}
    for cells in block.ranges:
        page.gap()
        with page.kept_together():
            addresses[cells.key] = _draw_range(page, cells)
    for formula in single:
        value = plain(formula.value)
        cell_format = page.format_for(value, "figure", _format(formula, 0), **aligned("right"))
        page.sheet.write_formula(result_rows[formula.key], 1, _text(formula, addresses), cell_format, value)
    for formula in filter(_spills, block.formulas):
        page.gap()
        with page.kept_together():
            _draw_spill(page, formula, addresses)


def _label_results(page: Page, formulas: Sequence[LiveFormula]) -> dict[str, int]:
    rows: dict[str, int] = {}
    if not formulas:
        return rows
    page.gap()
    with page.kept_together():
        page.paragraph("Results", "heading")
        for formula in formulas:
            page.put(0, formula.label, "cell", align="left")
            page.put(2, f"{formula.function}. {formula.note}".strip(". "), "aside", align="left", to_edge=True)
            page.grow(22)
            rows[formula.key] = page.row
            page.row += 1
    return rows


def _draw_range(page: Page, cells: LiveRange) -> str:
    page.paragraph(cells.title, "heading")
    first = page.row
    aligns = [alignment(column[cells.header :]) for column in zip(*cells.rows, strict=True)]
    for number, row in enumerate(cells.rows):
        for column, value in enumerate(row):
            style = "header" if cells.header and number == 0 else "input"
            page.put(column, plain(value), style, GENERAL, aligns[column])
        page.row += 1
    return str(xl_range_abs(first, 0, page.row - 1, len(cells.rows[0]) - 1))


def _draw_spill(page: Page, formula: LiveFormula, addresses: dict[str, str]) -> None:
    page.paragraph(formula.label, "heading")
    page.paragraph(f"{formula.function}. {formula.note}".strip(), "note")
    rows: Sequence[Sequence[Value]] = formula.value
    has_header = len(rows) > 1 and all(isinstance(value, str) for value in rows[0])
    aligns = [alignment(column[has_header:]) for column in zip(*rows, strict=True)]
    corner = plain(rows[0][0])
    corner_format = page.format_for(
        corner, "header" if has_header else "cell", _format(formula, 0), **aligned(aligns[0])
    )
    page.sheet.write_dynamic_array_formula(
        page.row, 0, page.row + len(rows) - 1, len(rows[0]) - 1, _text(formula, addresses), corner_format, corner
    )
    # XlsxWriter has just filled the spilled cells with 0.
    for number, row in enumerate(rows):
        style = "header" if has_header and number == 0 else "cell"
        for column in range(number == 0, len(row)):
            page.put(column, plain(row[column]), style, _format(formula, column), aligns[column])
        page.row += 1


def _spills(formula: LiveFormula) -> bool:
    return isinstance(formula.value, list)


def _format(formula: LiveFormula, column: int) -> str:
    return formula.format if isinstance(formula.format, str) else formula.format[column]


def _text(formula: LiveFormula, addresses: dict[str, str]) -> str:
    return f"={formula.function}({','.join(addresses[key] if key else '' for key in formula.arguments).rstrip(',')})"
