import datetime as dt
from types import SimpleNamespace

import pytest
from xlwings import mac_dict

from xlspares.hosts.excel import open_book
from xlspares.hosts.excel.open_book import read_cells


def test_cells_are_read_exactly(sheet):
    sheet["A1"].value = [[0.000123, dt.date(2024, 3, 31), True, "=1/0", "=SEQUENCE(2)", None, '=""', "'007"]]
    sheet["A1"].number_format = "$0.00"
    sheet["E2"].value = "in the way"
    sheet["E1"].formula2 = "=SEQUENCE(2)"
    expected = [0.000123, dt.datetime(2024, 3, 31), True, "#DIV/0!", "#SPILL!", None, None, "007"]
    assert read_cells(sheet["A1:H1"]) == [expected]


@pytest.mark.parametrize("at_once", [1, 4, 6, 100])
def test_a_sheet_read_in_pieces_is_whole(sheet, monkeypatch, at_once):
    monkeypatch.setattr(open_book, "_CELLS_AT_ONCE", at_once)
    sheet["B2"].value = rows = [[number, -number] for number in range(5)]
    assert read_cells(sheet["B2:C6"]) == rows


def test_on_a_mac_an_error_in_any_language_is_not_a_blank(monkeypatch):
    monkeypatch.setattr(open_book, "ON_MAC", True)
    missing = object()
    shown = SimpleNamespace(get=lambda: ["1", "", "#SPILL!", "#NV"])
    cells = SimpleNamespace(raw_value=[1.0, "", missing, missing], api=SimpleNamespace(string_value=shown))
    assert open_book._read_block(cells) == [[1.0, None, "#SPILL!", "#VALUE!"]]


def test_the_applescript_terms_are_in_excels_dictionary():
    assert {"string_value", "date_1904"} <= {name for name, _ in mac_dict.properties}
    (parameters,) = (parameters for name, _, parameters in mac_dict.commands if name == "run_VB_macro")
    assert "arg5" in dict(parameters)
