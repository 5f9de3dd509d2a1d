"""The functions in real LibreOffice cells."""

import pytest
import xlsxwriter
from xlsxwriter.utility import xl_range

from tests.hosts.libreoffice.calc import Calc, as_rows, close, plain, values
from xlspares.functions import all_functions, arguments

pytestmark = pytest.mark.xdist_group("libreoffice")

RESULT_COLUMN = 200
INPUTS = {"D1": 100, "D2": -1, "D3": None, "D4": 400, "E1": 0, "E2": 50, "F1": 100, "F2": "=1/0", "G1": "#N/A"}
# A Weibull of shape 1 has the mean eta, and the economic order quantity of (d, 2, 4) is the root of d.
FORMULAS = {
    "a number": ("WEIBULL_MEAN(D1,1)", 100),
    "lower case": ("weibull_mean(D1,1)", 100),
    "nested": ("SPARES_EOQ(WEIBULL_MEAN(D1,1),2,4)", 10),
    "a zero is a number": ("SPARES_EOQ(E1,2,4)", 0),
    "a blank is not a zero": ("SPARES_EOQ(D3,2,4)", "#VALUE!"),
    "a blank optional cell": ("SPARES_EXPECTED(100,1,300,D3)", 3),
    "a skipped argument": ("SPARES_EXPECTED(100,1,300,,E1:E2)", 6),
    "a last zero is not skipped": ("SPARES_EXPECTED(100,1,300,0)", "#NUM!"),
    "an array constant": ("SPARES_EXPECTED(100,1,300,,{0;50;70})", 9),
    "out of range": ("WEIBULL_MEAN(D2,1)", "#NUM!"),
    "a word": ('WEIBULL_MEAN("many",1)', "#VALUE!"),
    "too few arguments": ("WEIBULL_MEAN(100)", "#VALUE!"),
    "too many arguments": ("WEIBULL_MEAN(100,1,5)", "#VALUE!"),
    "far too many arguments": ("WEIBULL_MEAN(100,1,5,6)", "#VALUE!"),
    "an error is real": ("IFERROR(WEIBULL_MEAN(D2,1),7)", 7),
    "an error in a cell": ("WEIBULL_MEAN(F2,1)", "#DIV/0!"),
    "an error in a range": ("SPARES_EXPECTED(100,1,300,2,F1:F2)", "#DIV/0!"),
    "an error in place": ("WEIBULL_MEAN(NA(),1)", "#N/A"),
    "text like an error": ("WEIBULL_MEAN(G1,1)", "#VALUE!"),
}
ARRAYS = {
    "a bad row and a blank row": ("J1:J4", "WEIBULL_MEAN(D1:D4,1)", [[100], ["#NUM!"], [None], [400]]),
    "a grid": ("L1:M2", "SPARES_EOQ({100;400},{2,8},4)", [[10, 20], [20, 40]]),
    "an error in a computed array": ("O1:O2", "WEIBULL_MEAN(100/E1:E2,1)", [["#DIV/0!"], [2]]),
}


def write_cases(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for address, value in INPUTS.items():
            sheet.write(address, value)
        for row, (formula, _) in enumerate(FORMULAS.values()):
            sheet.write_formula(row, 0, formula)
        for address, formula, _ in ARRAYS.values():
            sheet.write_dynamic_array_formula(address, formula)
    return path


def write_example(book, function):
    sheet, top, addresses = book.add_worksheet(function.name), 0, []
    for value in function.example():
        rows = arguments.as_rows(value)
        for number, row in enumerate(rows):
            sheet.write_row(top + number, 0, [plain(cell) for cell in row])
        addresses.append("" if value is None else xl_range(top, 0, top + len(rows) - 1, len(rows[0]) - 1))
        top += len(rows)
    result = as_rows(function(*function.example()))
    place = xl_range(0, RESULT_COLUMN, len(result) - 1, RESULT_COLUMN + len(result[0]) - 1)
    place = place if ":" in place else f"{place}:{place}"
    sheet.write_dynamic_array_formula(place, f"={function.name}({','.join(addresses).rstrip(',')})")
    return place, result


def write_message(path, formula):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_row("A1", [formula, '=IF(ISERROR(A1),XLSPARES_LAST_ERROR(),"")'])
    return path


@pytest.fixture(scope="module")
def books(calc, tmp_path_factory):
    folder = tmp_path_factory.mktemp("functions")
    with xlsxwriter.Workbook(folder / "examples.xlsx") as book:
        examples = {name: write_example(book, function) for name, function in all_functions().items()}
    message = write_message(folder / "message.xlsx", "=SPARES_NT(100,2,900,95)")
    return calc.recalculate(folder / "examples.xlsx", write_cases(folder / "cases.xlsx"), message) | {"want": examples}


@pytest.mark.parametrize("name", all_functions())
def test_each_example_gives_what_python_gives(name, books):
    place, result = books["want"][name]
    assert values(books["examples"][name][place]) == close(result)


@pytest.mark.parametrize("case", FORMULAS)
def test_a_formula(case, books):
    cell, expected = books["cases"].active.cell(list(FORMULAS).index(case) + 1, 1), FORMULAS[case][1]
    assert [[cell.value]] == close([[expected]], rel=1e-4)
    assert cell.data_type == ("e" if isinstance(expected, str) else "n")


@pytest.mark.parametrize("case", ARRAYS)
def test_an_array_formula(case, books):
    address, _, expected = ARRAYS[case]
    assert values(books["cases"].active[address]) == close(expected)


def test_the_message_behind_an_error_can_be_read(books):
    assert books["message"].active["B1"].value.endswith("For 95 %, enter 0.95.")


def test_a_broken_installation_gives_errors_and_says_why(tmp_path):
    calc = Calc(tmp_path / "home")
    bridge = calc.profile / "user/Scripts/python/xlspares_bridge.py"
    bridge.unlink()
    sheet = calc.recalculate(write_message(tmp_path / "book.xlsx", "=WEIBULL_MEAN(100,1)"))["book"].active
    assert (sheet["A1"].value, sheet["A1"].data_type) == ("#VALUE!", "e")
    assert "xlspares doctor" in sheet["B1"].value
