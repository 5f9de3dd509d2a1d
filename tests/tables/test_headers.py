import datetime as dt

import pytest

from tests.tables.orders import HEADER, LINES, ORDERS, as_text, from_bytes, from_workbook, left_out, typed, workbook
from xlspares.errors import InputError
from xlspares.tables.fields import Field
from xlspares.tables.grid import Grid
from xlspares.tables.table import Table

TITLES = {
    "title": [["Orders, north plant; 2020 to 2022"]],
    "title and gap": [[], ["Orders"], ["North plant"], []],
    "date": [["Orders"], [dt.date(2023, 1, 5)]],
    "pairs": [["Plant", 1000], ["Run on", dt.date(2023, 1, 5)], []],
    "labelled pairs": [["Plant:", 1000, None, "Run on:", dt.date(2023, 1, 5)]],
    "title at both ends": [["Acme Mining", None, None, None, "Page 1"], []],
    "merged groups": [["Orders"], ["What", None, "Order", None, None]],
}


@pytest.mark.parametrize("title", TITLES)
def test_titles_above_the_header(tmp_path, title):
    rows = TITLES[title] + ORDERS
    files = from_bytes(tmp_path, as_text(rows)), from_bytes(tmp_path, as_text(rows, ";"))
    for table in (*files, from_workbook(tmp_path, workbook(Log=rows)), Table.from_rows(rows)):
        assert (table.headers, typed(table), table.left_out) == (HEADER, LINES, [])
        assert table.row_numbers[0] == len(TITLES[title]) + 2
        assert any(f"{len(TITLES[title]) + 1}, and what is above it is not used" in note for note in table.notes)


@pytest.mark.parametrize(
    ("rows", "headers"),
    [
        ([["Ages of the pumps"], ["age"], [5], [6]], ["age"]),
        ([["Pumps"], [], ["age"], [5], [6]], ["age"]),
        ([["Plant", "North"], [], ["time", "status"], [5, 1], [6, 0]], ["time", "status"]),
        ([["Demand"], ["Part", 2024, 2025], ["A", 1, 2]], ["Part", "2024", "2025"]),
        ([["Suppliers"], ["part", "supplier"], ["A", "Acme"]], ["part", "supplier"]),
        ([["part", "supplier"], [], ["A", "Acme"], ["B", "Bolt"]], ["part", "supplier"]),
        ([["time", "status"], ["abc", "F"], [5, "S"], [6, "F"]], ["time", "status"]),
        ([["time"], ["abc"], [5], [6]], ["time"]),
        ([["time", "status"], ["h", "F/S"], [5, "F"]], ["time (h)", "status (F/S)"]),
        ([["Life", "Life"], ["hours", "status"], [5, "F"]], ["hours", "status"]),
        ([["# from a", " b", " c"], ["time", "status"], [5, 1]], ["time", "status"]),
        ([["Log"], ["time", "status"]], ["time", "status"]),
        ([["TBF", "Temp", "Status"], ["(h)", "°C", None], [5, 20, "F"]], ["TBF (h)", "Temp (°C)", "Status"]),
        ([["Order", "Lead"], ["date", "time"], [44000, 5]], ["Order date", "Lead time"]),
        (
            [["Part", "Order", None, "Receipt"], [None, "Date", "Qty", "Date"], ["A", 1, 2, 3]],
            ["Part", "Order Date", "Qty", "Receipt Date"],
        ),
        ([["Time to\nfailure", " Status "], [5, 1]], ["Time to failure", "Status"]),
    ],
)
def test_which_row_is_the_header(rows, headers):
    assert Table.from_rows(rows).headers == headers


def test_cells_merged_in_a_header_of_two_rows(tmp_path):
    book = workbook(Log=[["part", "supplier", "Order"], [None, None, *HEADER[2:]], *LINES])
    for cells in ("A1:A2", "B1:B2", "C1:E1"):
        book["Log"].merge_cells(cells)
    assert typed(from_workbook(tmp_path, book)) == LINES


def test_a_given_header_row_is_taken_as_it_is():
    table = Table(Grid([["a", "b", "c"], [1, 2, 3], ["x"], ["text"], [5]], "sheet 'Log'"), header_row=2)
    assert (table.headers, table.cells("x"), table.notes) == (["x"], ["text", 5], [])


def test_blank_rows_and_columns():
    rows = [spaced for row in ORDERS for spaced in ([], [None, *row[:2], " ", *row[2:], None])]
    table = Table(Grid(rows, "sheet 'Log'"))
    assert (table.headers, typed(table), table.left_out) == (HEADER, LINES, [])
    assert table.where(1, "price") == "In sheet 'Log', cell G6 (column 'price')"


@pytest.mark.parametrize(
    "header", ["TBF", "tbf", " T.B.F. ", "TBF (h)", "TBF [hours]", "tbf_h", "TBF, hrs", "TBF in hours"]
)
def test_case_punctuation_and_units_make_no_difference(header):
    table = Table.from_rows([["TBF class", header], ["a", 5]])
    assert table.find(Field("time", "", aliases=("tbf",))) == header.strip()


def test_a_missing_column_lists_those_there_are():
    with pytest.raises(InputError, match=r"no column 'cost' in the table\. Its columns are: part, supplier"):
        Table.from_rows(ORDERS).column("cost")
    with pytest.raises(InputError, match="put a header row above it"):
        Table.from_rows([[120, 1], [340, 0]]).column("time")


def test_headers_that_are_alike_must_be_told_apart_unless_their_cells_agree():
    table = Table.from_rows([["Time", "time", "id", "id", "Cost (EUR)", "Cost (USD)"], [1, 2, 3, 3, 4, 5]])
    assert table.cells(table.column("time [B]")) == [2]
    assert table.cells(table.column("id")) == [3]
    for name in ("time", "cost"):
        with pytest.raises(InputError, match=f"both .* could be the column '{name}'"):
            table.column(name)


def test_data_under_a_blank_header_is_named_by_its_letter_but_an_index_is_not(tmp_path):
    table = from_bytes(tmp_path, ",time,\n0,5,F\n1,9,S\n2,7,F\n")
    assert table.headers == ["time", "Column C"]
    assert "Column A only numbers the rows, and is not used." in table.notes


def test_a_second_table_or_a_remark_beside_the_first_is_noted_and_not_used():
    rows = [[*row, None, None, None, None, None] for row in ORDERS]
    rows[0][6:8], rows[1][6:8], rows[2][6:8], rows[3][9] = ["site", "quantity"], ["N", 5], ["S", 6], "check this"
    table = Table.from_rows(rows)
    assert (table.headers, typed(table), left_out(table)) == (HEADER, LINES, [])
    assert [note.split(" stand apart")[0] for note in table.notes] == [
        "The cells in columns G to H",
        "The cells in column J",
    ]


def test_a_sparse_column_past_a_blank_one_is_kept():
    assert Table.from_rows([["time", None, "failed"], [1, None, "x"], [2], [3], [4]]).headers == ["time", "failed"]


@pytest.mark.parametrize("rows", [[], [[]], [[None, " "], [""]]])
def test_nothing_at_all(rows):
    with pytest.raises(InputError, match="There is nothing in the table"):
        Table.from_rows(rows)


def test_a_table_that_goes_on_beside_itself_is_refused():
    table = Table.from_rows([["id", "time", None, "id", "time"], ["A", 1, None, "D", 4], ["B", 2], ["C", 3]])
    with pytest.raises(InputError, match=r"both 'time \[B\]' and 'time \[E\]'"):
        table.column("time")
