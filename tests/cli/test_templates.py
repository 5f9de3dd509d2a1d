import openpyxl
import pytest

from tests.workbooks import TEMPLATES, filled


def edited(path, change):
    workbook = openpyxl.load_workbook(TEMPLATES / "provisioning.xlsx")
    change(workbook)
    workbook.save(path)
    return path


def set_stamp(name, value):
    def change(workbook):
        ((sheet, cell),) = workbook.defined_names[f"xlspares_{name}"].destinations
        workbook[sheet][cell.replace("$", "")] = value

    return change


def test_new_writes_a_template_but_never_over_a_file(xlspares, tmp_path):
    assert xlspares("new", "provisioning").status == 0
    content = (tmp_path / "provisioning.xlsx").read_bytes()
    assert "already exists" in xlspares("new", "provisioning").err
    assert (tmp_path / "provisioning.xlsx").read_bytes() == content


def test_an_unknown_study_lists_the_known_ones(xlspares):
    outcome = xlspares("new", "teeth")
    assert outcome.status == 2
    assert "provisioning" in outcome.err


def test_run_follows_the_users_inputs_and_leaves_them_alone(xlspares, tmp_path):
    log = [["Hours", "Status", "Count"], *([hours, 1, 1] for hours in range(1, 6)), [6, 0, 100]]
    settings = {"covariates": None, "horizon": 6, "distribution": "weibull"}
    book = filled("provisioning", tmp_path / "mine.xlsx", settings, {"log": log, "scenarios": [["Scenario"]]})
    content = book.read_bytes()
    tables, warnings = xlspares("run", book, "--json", "-o", "out.xlsx").json.values()
    assert warnings[0].startswith("The template's example rows are still in 'Fleet ages', and count")
    assert tables["life_model"][1]["estimate"] == pytest.approx(1.2155449)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]["A2"].value.endswith("From mine.xlsx.")
    assert "is an input" in xlspares("run", book, "-o", book).err
    assert book.read_bytes() == content


def test_rows_pasted_below_a_table_that_did_not_grow_are_read(xlspares, tmp_path):
    book = edited(tmp_path / "book.xlsx", lambda workbook: workbook["Scenarios"].append(["desert", 33]))
    assert xlspares("run", book, "--json").tables["scenarios"][-1]["scenario"] == "desert"


def test_rows_pasted_over_the_top_of_the_example_leave_it_marked_as_simulated(xlspares, tmp_path):
    def paste(workbook):
        for row in range(5, 15):
            workbook["Failure log"].cell(row, 1, 100 + row)

    assert xlspares("run", edited(tmp_path / "book.xlsx", paste)).status == 0
    assert "Simulated example data" in openpyxl.load_workbook(tmp_path / "book_report.xlsx")["Summary"]["A2"].value


def test_hidden_rows_are_used_with_a_warning(xlspares, tmp_path):
    def hide(workbook):
        workbook["Failure log"].row_dimensions[9].hidden = True

    warnings = xlspares("run", edited(tmp_path / "book.xlsx", hide), "--json").json["warnings"]
    assert any("Hidden or filtered rows (1)" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (set_stamp("format", 99), "Upgrade xlspares"),
        (set_stamp("study", "os.path"), "no study 'os.path'"),
        (lambda workbook: workbook.defined_names.pop("xlspares_study"), "not an xlspares template"),
        (
            lambda workbook: setattr(workbook.defined_names["in_service"], "attr_text", "Inputs!#REF!"),
            "'Service level' has been deleted",
        ),
    ],
)
def test_a_damaged_template_is_explained(xlspares, tmp_path, change, message):
    outcome = xlspares("run", edited(tmp_path / "book.xlsx", change))
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize(
    ("output", "message"),
    [("plan.xlsx", "open in another program"), ("plan.csv", "must end in .xlsx"), (".", "is a folder")],
)
def test_an_output_that_cannot_be_written_is_explained(xlspares, tmp_path, output, message):
    (tmp_path / "plan.xlsx").write_text("earlier")
    (tmp_path / "~$plan.xlsx").touch()
    assert message in xlspares("run", TEMPLATES / "provisioning.xlsx", "-o", output).err
    assert (tmp_path / "plan.xlsx").read_text() == "earlier"
