import datetime as dt
from functools import cache

import numpy as np
import pytest
from pytest import approx

from tests.life_samples import calendar_counts, calendar_log
from xlspares.errors import InputError
from xlspares.report.json_writer import tables_of
from xlspares.studies import find_study
from xlspares.studies.inputs import inputs_from_values
from xlspares.studies.running import run_study
from xlspares.tables.table import Table

HOURS = [744, 672, 744, 720, 744, 720, 744, 744, 720, 744, 720, 744]
HEAT = [0, 0, 1, 2, 3, 5, 6, 6, 4, 2, 1, 0]
TRUTH = [(4000 * np.exp(-0.25 * heat / 2.5), 2.5, hours) for heat, hours in zip(HEAT, HOURS, strict=True)]
SEASONS = [["Month", "Season"], *([month, "warm" if heat > 3 else "cold"] for month, heat in enumerate(HEAT, 1))]


@cache
def log(positions=150):
    """Lives of several months, under a failure rate that rises with the heat."""
    return calendar_log(TRUTH * 3, positions, np.random.RandomState(1))


def run(rows=None, calendar=SEASONS, fleet=None, **settings):
    given = {"log": rows or log(), "calendar": calendar, "fleet": fleet}
    tables = {name: Table.from_rows(table, name) for name, table in given.items() if table}
    report = run_study(find_study("seasonal"), inputs_from_values(find_study("seasonal"), settings, tables)).report
    return tables_of(report), report.warnings


def column(table, key):
    return [row[key] for row in table]


def test_from_a_log_to_the_demand_of_an_independent_simulation():
    calendar = [["Month", "Heat"], *([month, heat] for month, heat in reversed(list(enumerate(HEAT, 1))))]
    fleet = [["Age", "Positions"], [0, 10], [2500, 10]]
    tables, _ = run(None, calendar, fleet, first_month="May", months=14, month_effects="none")
    assert column(tables["life_model"], "estimate") == approx([4000, 2.5, 0.25], rel=0.08)
    simulated = calendar_counts((TRUTH * 2)[4:18], [0] * 10 + [2500] * 10, 4000, np.random.RandomState(2))
    assert column(tables["months"], "expected") == approx(simulated.mean(axis=0), rel=0.1)
    assert tables["summary"][0]["stock"] == approx(np.quantile(simulated.sum(axis=1), 0.95), abs=2)
    assert sum(column(tables["months"], "delivery")) == tables["summary"][0]["stock"]
    assert tables["months"][-1]["month"] == "June, year 2"


def test_install_and_removal_dates_give_the_same_plan_in_days():
    dated = [[end - dt.timedelta(hours=hours), end, status] for end, hours, status in log(30)[1:]]
    by_hours, _ = run(log(30), month_effects="all")
    by_dates, _ = run([["Installed", "Removed", "Status"], *dated], month_effects="all")
    assert column(by_dates["months"], "expected") == approx(column(by_hours["months"], "expected"), rel=1e-3)
    assert by_dates["months"][0]["operating_time"] == 31


def test_a_log_of_months_serves_with_a_warning():
    rows = [["Month", "TBF (h)", "Status"], *([f"{end:%b}", hours, status] for end, hours, status in log(30)[1:])]
    (tables, warnings), (dated, _) = run(rows), run(log(30))
    assert column(tables["monthly_lives"], "failures") == column(dated["monthly_lives"], "failures")
    assert any("middle of its month" in warning for warning in warnings)


def test_a_condition_of_the_log_is_planned_at_the_calendars_value():
    lighter = [[end, hours, status, "light"] for end, hours, status in log(30)[1:]]
    heavier = calendar_log([(eta / 2, *rest) for eta, *rest in TRUTH * 3], 30, np.random.RandomState(3))[1:]
    rows = [[*log()[0], "Duty"], *lighter, *([*row, "heavy"] for row in heavier)]
    duties = ["Duty", "heavy", *["light"] * 11]
    tables, _ = run(
        rows, [[*row, d] for row, d in zip(SEASONS, duties, strict=True)], covariates="Duty", month_effects="none"
    )
    january, february = column(tables["monthly_lives"], "eta")[:2]
    assert february / january == approx(2, rel=0.1)


def test_an_idle_month_needs_no_spares_and_a_blank_date_is_listed():
    rows = [log()[0], [None, 50, 1], *(row for row in log(30)[1:] if row[0].month != 8)]
    calendar = [["Month", "Operating time"], *([month, 0 if month == 8 else None] for month in range(1, 13))]
    tables, _ = run(rows, calendar, positions=20)
    assert (tables["months"][7]["stock"], tables["months"][7]["stock_with_uncertainty"]) == (0, 0)
    assert tables["left_out"] == [{"source": "log", "row": 2, "reason": "'Date' is blank"}]


def test_a_fleet_listed_by_failure_date_shows_no_false_trend():
    tables, _ = run([log()[0], *sorted(log()[1:])], month_effects="all", months=1)
    assert column(tables["checks"], "outcome")[:2] == ["passes", "passes"]


def test_few_failures_are_warned_of():
    assert any("so its figures are rough" in warning for warning in run(log(3))[1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"calendar": SEASONS[:-1]}, "no row for December"),
        ({"calendar": [*SEASONS, ["Jan", "cold"]]}, "repeats a month"),
        ({"calendar": [*SEASONS[:-1], ["Winter", "cold"]]}, "must be a month"),
        ({"calendar": [*SEASONS[:-1], [12, None]]}, "Name its season"),
        ({"calendar": [["Month", "Hours"], *([m, 7440] for m in range(1, 13))]}, "January has only 744"),
        ({"calendar": [["Month", "Hours"], *([m, m - 1] for m in range(1, 13))]}, "failed in January"),
        ({"rows": [["TBF", "Status"], [5, 1]]}, "removal date"),
        ({"rows": [["Date", "TBF", "Status"], ["2020-01-09", 5, 1]]}, "no failure in season 'warm'"),
        ({"p_enter": 0.5}, "above the p to remove"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        run(**change)


def test_a_calendar_or_fleet_in_another_unit_than_the_log_is_refused():
    with pytest.raises(InputError, match="'Days' is in days, but the failure log is in hours"):
        run(calendar=[["Month", "Days"], *([month, 28] for month in range(1, 13))])
    with pytest.raises(InputError, match="is in years, but the failure log is in hours"):
        run(fleet=[["Age (yrs)"], [0.5]])


def test_an_effect_for_every_month_needs_a_failure_in_each():
    with pytest.raises(InputError, match=r"no failure in .* Choose 'stepwise'"):
        run(log(2), [["Month"], *([month] for month in range(1, 13))], month_effects="all")


def work_orders(*periods):
    """So many replacements at random in each stretch of days, on 40 assets."""
    random = np.random.RandomState(1)
    days = np.concatenate([random.uniform(*period) for period in periods])
    dates = [dt.date(2020, 1, 1) + dt.timedelta(int(day)) for day in days]
    return [["Asset", "Date"], *([f"M{random.randint(40)}", date] for date in dates)]


@pytest.mark.parametrize(
    ("last_year", "recent_use", "expected"), [(400, "automatic", 400), (400, "no", 250), (200, "automatic", 200)]
)
def test_a_clear_rise_in_use_is_planned_for(last_year, recent_use, expected):
    rows = work_orders((0, 1095, 600), (1095, 1460, last_year))
    tables, warnings = run(rows, month_effects="none", recent_use=recent_use)
    assert sum(column(tables["months"], "expected")) == approx(expected, rel=0.08)
    assert any("last 365 days alone" in warning for warning in warnings) == (expected == 400)


def test_a_log_that_starts_in_the_mild_season_shows_no_rise():
    summers = [(year + 151, year + 273, 400) for year in (365, 730)]
    _, warnings = run(work_orders((275, 1155, 200), *summers), month_effects="none")
    assert not any("days alone" in warning for warning in warnings)
