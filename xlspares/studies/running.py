"""Runs a study, and adds what every report carries: its source, its warnings, and how input was read."""

from dataclasses import replace
from itertools import islice

from xlspares.progress import Progress, silent
from xlspares.report.blocks import Block, Chart, Column, Report, ResultTable, Sheet, Text
from xlspares.report.formats import WHOLE, counted
from xlspares.studies.declaration import Inputs, Study
from xlspares.tables.cells import to_number
from xlspares.tables.table import Table

NOTES_SHEET = "Data notes"
_MOST_LISTED_ON_A_SHEET = 20_000
_ROWS_COMPARED = 30


def run_study(study: Study, inputs: Inputs, progress: Progress = silent) -> Report:
    report = study.analyse(inputs, progress)
    tables = list(inputs.tables.values())
    cautions = (f"In {table.source}: {caution}" for table in tables for caution in table.cautions)
    warnings = list(dict.fromkeys([*report.warnings, *cautions, *filter(None, map(_left_out_warning, tables))]))
    left_out = _left_out(tables)
    attachments = list(report.attachments)
    if len(left_out.rows) > _MOST_LISTED_ON_A_SHEET:
        attachments.append(left_out)
        note = f"The first {_MOST_LISTED_ON_A_SHEET:,}. All are in the CSV file that goes with this report."
        left_out = replace(left_out, rows=left_out.rows[:_MOST_LISTED_ON_A_SHEET], note=note)
    notes = Sheet(NOTES_SHEET, "How the data was read", [*_file_notes(tables), _columns_read(tables), left_out])
    summary, *others = report.sheets
    source = f"From {inputs.source}." if inputs.source else ""
    if _holds_simulated_rows(study, inputs):
        source = "Simulated example data: replace it with your own, then run the study."
    summary = replace(
        summary, subtitle=f"{summary.subtitle} {source}".strip(), blocks=_with_warnings(summary, warnings)
    )
    return Report([summary, *others, notes], warnings, attachments)


def _with_warnings(summary: Sheet, warnings: list[str]) -> list[Block]:
    """Just above the chart: seen at once, yet the figures keep their cells from run to run."""
    blocks = list(summary.blocks)
    place = next((i for i, block in enumerate(blocks) if isinstance(block, Chart)), len(blocks))
    return [*blocks[:place], *(Text(warning, "warning") for warning in warnings), *blocks[place:]]


def _left_out_warning(table: Table) -> str:
    count = sum(len(group.row_numbers) for group in table.left_out)
    if not count:
        return ""
    return f"Left out {counted(count, 'row')} of {table.source}. The sheet '{NOTES_SHEET}' gives each reason."


def _file_notes(tables: list[Table]) -> list[Text]:
    return [Text(f"In {table.source}: {' '.join(table.notes)}") for table in tables if table.notes]


def _columns_read(tables: list[Table]) -> ResultTable:
    rows = [
        [table.source, header, table.roles.get(header, ""), table.readings.get(header, "not used")]
        for table in tables
        for header in table.headers
    ]
    labels = {"source": "Source", "column": "Column", "role": "Taken as", "reading": "Read as"}
    return ResultTable("columns_read", "Columns", [Column(*pair) for pair in labels.items()], rows)


def _left_out(tables: list[Table]) -> ResultTable:
    rows = [
        (table.source, number, group.reason)
        for table in tables
        for group in table.left_out
        for number in group.row_numbers.tolist()
    ]
    columns = [Column("source", "Source"), Column("row", "Row", WHOLE), Column("reason", "Reason")]
    return ResultTable("left_out", "Rows left out", columns, rows)


def _holds_simulated_rows(study: Study, inputs: Inputs) -> bool:
    """Whether a table still begins with the numbers of the simulated example."""
    for spec in study.tables:
        table = inputs.tables.get(spec.name)
        if not (spec.simulated and table):
            continue
        headers, *rows = study.example().tables[spec.name]
        numeric = [i for i, cell in enumerate(rows[0]) if isinstance(cell, int | float)]
        if numeric and len(table) == len(rows) and all(headers[i] in table.headers for i in numeric):
            pairs = (zip(rows, table.cells(headers[i]), [i] * len(rows), strict=True) for i in numeric)
            compared = (pair for column in pairs for pair in islice(column, _ROWS_COMPARED))
            if all(to_number(row[i]) == to_number(cell) for row, cell, i in compared):
                return True
    return False
