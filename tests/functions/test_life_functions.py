import pandas as pd
import pytest
from pytest import approx

from tests.life_samples import as_rows, awkward_frame
from xlspares.errors import InputError, NumberError
from xlspares.functions import COX_FIT, COX_PH_TEST, KAPLAN_MEIER, LIFE_COMPARE, WEIBULL_FIT
from xlspares.report.json_writer import tables_of
from xlspares.report.xlsx import write_xlsx
from xlspares.studies.fit_selection import fit_selection
from xlspares.tables.table import Table


def column(result, name):
    return [row[result[0].index(name)] for row in result[1:]]


@pytest.fixture
def capacitor(shared_data):
    return pd.read_csv(shared_data / "capacitor.csv")


# R: coxph(Surv(time, status) ~ temperature + voltage, capacitor, ties = ties), and ~ voltage + strata(temperature)
@pytest.mark.parametrize(
    ("options", "estimates", "errors"),
    [
        ({}, [0.076850661, 0.013314463], [0.039654803, 0.0040343794]),
        ({"ties": "Breslow"}, [0.07599521, 0.013256066], [0.039644407, 0.004042067]),
        ({"ties": "breslow", "covariates": "voltage", "strata": "temperature"}, [0.013379228], [0.0042792836]),
    ],
)
def test_the_capacitor_fits_agree_with_r(capacitor, options, estimates, errors):
    result = COX_FIT(capacitor, **options)
    assert column(result, "estimate") + column(result, "se") == approx(estimates + errors, rel=1e-6)


# R: coxph(Surv(T, E) ~ y + x, heavy_tail)
def test_a_heavy_tailed_covariate_gets_the_right_sign(shared_data):
    result = COX_FIT(pd.read_csv(shared_data / "heavy_tail.csv"))
    assert column(result, "estimate") == approx([0.2987378, 0.007043439], rel=1e-6)


# R: cox.zph(coxph(Surv(time, status) ~ temperature + voltage, capacitor)); AIC(survreg(..., dist = dist))
def test_the_capacitor_checks_agree_with_r(capacitor):
    assert column(COX_PH_TEST(capacitor), "chi_square") == approx([0.741877, 0.001124, 0.844136], abs=5e-7)
    compared = LIFE_COMPARE(capacitor, None, None, "temperature,voltage")
    assert column(compared, "distribution") == ["lognormal", "Weibull", "log-logistic", "exponential"]
    assert column(compared, "aic") == approx([495.23917, 496.48469, 496.52654, 524.0944])


# R: v$gap <- ave(v$time, v$id, FUN = function(t) diff(c(0, t))); survreg(Surv(gap, status) ~ 1, v, subset = gap > 0)
def test_valve_seats_are_read_as_running_ages_in_any_row_order(shared_data):
    seats = pd.read_csv(shared_data / "valveSeat.csv")
    for rows in (seats, seats.sort_values("time"), seats.sample(frac=1, random_state=1)):
        assert column(WEIBULL_FIT(rows), "estimate") == approx([542.130342, 1.06527831])
    assert "running age" in column(LIFE_COMPARE(seats), "note")[0]
    for changed in (seats[seats.status == 1], seats.drop(index=3), seats.rename(columns={"id": "rig"})):
        with pytest.raises(InputError, match="running age"):
            KAPLAN_MEIER(changed)


# R: summary(coxph(Surv(entry, time, status) ~ a + b + kind + strata(site), d, cluster = crew))
def test_the_table_has_what_the_papers_show():
    result = COX_FIT(as_rows(awkward_frame()), strata="site", cluster="crew")
    assert column(result, "term") == ["a", "b", "kind: y vs x", "kind: z vs x"]
    assert result[2][1:8] == approx([-0.113080, 0.0920924, 1.50772, 0.219487, 0.893080, 0.745592, 1.069742], rel=1e-4)


def test_useless_columns_and_blank_rows_are_named():
    frame = awkward_frame()[["time", "status", "a"]].assign(twin=lambda d: 2 * d.a, fixed=7)
    frame.loc[[0, 5], "a"] = None
    result = COX_FIT(frame)
    notes = dict(zip(column(result, "term"), column(result, "note"), strict=True))
    assert notes == {
        "a": "Left out: rows 2, 7 ('a' is blank).",
        "twin": "Left out: it duplicates a.",
        "fixed": "Left out: it is constant.",
    }


def test_separation_and_a_lack_of_covariates_are_errors():
    frame = awkward_frame()[["time", "status"]]
    with pytest.raises(NumberError, match=r"Separation.*'coated'"):
        COX_FIT(frame.assign(coated=1 - frame.status))
    with pytest.raises(NumberError, match="needs a column of conditions"):
        COX_FIT(frame)


def test_kaplan_meier_by_hand():
    """Group a is expected 3/5 + 1/3 failures, with variance 6/25 + 2/9."""
    log = [["time", "status", "make"], [1, 1, "a"], [2, 0, "a"], [4, 1, "a"], [5, 0, "b"], [5, 0, "b"]]
    result = KAPLAN_MEIER(log, None, None, "make")
    assert [row[:5] for row in result[1:]] == [["a", 1, 3, 1, approx(2 / 3)], ["a", 4, 1, 1, 0], ["b", 5, 2, 0, 1]]
    assert column(result, "log_rank")[0] == approx((2 - 3 / 5 - 1 / 3) ** 2 / (6 / 25 + 2 / 9))


@pytest.mark.parametrize(
    ("model", "name", "voltage"), [("cox", "cox_model", 0.013314463), ("weibull", "life_model", 0.016247032)]
)
def test_fit_selection_gives_a_fit_sheet_and_its_checks(capacitor, tmp_path, model, name, voltage):
    report = fit_selection(Table.from_rows(as_rows(capacitor)), model)
    assert [sheet.name for sheet in report.sheets] == [f"{model.capitalize()} {word}" for word in ("fit", "checks")]
    assert tables_of(report)[name][-1]["estimate"] == approx(voltage)
    assert len(tables_of(report)["checks"]) == 6
    write_xlsx(report.sheets, tmp_path / "fit.xlsx")
