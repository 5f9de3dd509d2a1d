"""One small table of order lines, and ways to save it."""

import csv
import datetime as dt
import io

import openpyxl

from xlspares.tables.files import read_table
from xlspares.tables.options import ReadOptions
from xlspares.tables.table import Table

HEADER = ["part", "supplier", "order_date", "quantity", "price"]
LINES = [
    ["00123", "Müller GmbH", dt.date(2020, 3, 4), 1200, 1234.5],
    ["1E5", "Acme, Inc", dt.date(2020, 11, 25), 3, 0.75],
    ["MAR-10", "Société Générale", dt.date(2021, 1, 2), 45000, 19.99],
    ["NA", 'The 12" Co', dt.date(2021, 7, 14), 12, 25000.25],
    ["Total station", "Total", dt.date(2022, 12, 1), 7, 3.5],
]
ORDERS = [HEADER, *LINES]


def typed(table):
    """The table's rows, to compare with LINES."""
    part, supplier, date, quantity, price = map(table.column, HEADER)
    columns = table.texts(part), table.texts(supplier), table.dates(date).tolist()
    return list(map(list, zip(*columns, table.numbers(quantity), table.numbers(price), strict=True)))


def as_text(rows, separator=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def from_bytes(folder, content, name="orders.csv", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(path, ReadOptions(**options))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def as_bytes(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def from_workbook(folder, book, name="orders.xlsx", **options):
    return from_bytes(folder, as_bytes(book), name, **options)


def column(*cells, header="x", **options):
    """A range with one column of interest."""
    rows = [["name", header], *([f"P{number}", cell] for number, cell in enumerate(cells))]
    return Table.from_rows(rows, options=ReadOptions(**options))


def left_out(table):
    return sorted(number for group in table.left_out for number in group.row_numbers.tolist())
