"""The stock plan through `xlspares.run` and its command, and SPARES_FROM_DEMAND beside it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xlspares as package
from tests.validation.stock_plan import Split, sba
from tests.workbooks import filled
from xlspares import InputError, functions
from xlspares.cautions import Grave
from xlspares.studies import find_study
from xlspares.studies.preview import preview
from xlspares.studies.stock_plan.sheets import lists
from xlspares.studies.workbook import write_template
from xlspares.tables.files import read_table
from xlspares.tables.table import Table

EXAMPLES = Path(__file__).parents[2] / "examples"


def store(parts=80, months=36, growth=1.0, **columns):
    random = np.random.default_rng(1)
    rates = random.lognormal(-0.5, 1, (parts, 1)) * growth ** np.maximum(np.arange(months) - months * 2 // 3, 0)
    frame = pd.DataFrame(random.poisson(rates) * random.integers(1, 5, (parts, 1)))
    frame.columns = pd.period_range("2022-01", periods=months, freq="M").astype(str)
    known = {
        "part": [f"P{part}" for part in range(parts)],
        "price": random.lognormal(3, 1.5, parts).round(2),
        "lead time": 60,
    }
    return frame.assign(**(known | columns))


def plan(history, parts=None, **settings):
    return package.run("stock_plan", {"history": history} | ({} if parts is None else {"parts": parts}), **settings)


def test_the_shipped_export_plans_cleanly_with_its_parts_list(xlspares):
    result = xlspares("stock", EXAMPLES / "store_issues.csv", "--parts", EXAMPLES / "store_parts.csv", "--json").json
    lines = pd.read_csv(EXAMPLES / "store_issues.csv").query("`Movement Type` in (201, 261, 262)")
    used = {row["part"]: row["used"] for row in result["tables"]["stock"] if row["used"]}
    assert used == (-lines.groupby(lines["Material"].astype(str))["Quantity"].sum()).to_dict()
    assert [row["method"] for row in result["tables"]["backtest"]] == ["This plan", "Normal safety stock", "SBA"]
    assert result["warnings"] == []


def test_the_preview_finds_the_columns_that_the_run_takes():
    files = {"history": EXAMPLES / "store_issues.csv", "parts": EXAMPLES / "store_parts.csv"}
    result = package.run("stock_plan", files)
    assert {
        name: preview(result.study, read_table(path), name).columns for name, path in files.items()
    } == result.columns


def test_a_blank_template_s_optional_columns_may_stay_empty(tmp_path):
    study = find_study("stock_plan")
    write_template(study, tmp_path / "blank.xlsx", blank=True)
    history, parts = ([field.title for field in spec.columns] for spec in study.tables.specs[:2])
    tables = {"history": [history, ["A", "2024-01-31", 2], ["A", "2024-03-31", 1]], "parts": [parts, ["A", "Seal"]]}
    result = package.run(filled(study.name, tmp_path / "book.xlsx", {}, tables, tmp_path / "blank.xlsx"))
    assert result.tables["stock"][["description", "used"]].to_numpy().tolist() == [["Seal", 3]]
    assert not any("not used" in warning for warning in result.warnings)


def test_a_part_used_like_clockwork_needs_its_lead_time_and_a_review():
    history = pd.DataFrame([["A", *[4] * 36]], columns=["part", *store().columns[:36]])
    levels = [plan(history, lead_time=days, service=0.8).tables["stock"]["level"][0] for days in (0, 30, 45, 90)]
    assert levels == [4, 8, 12, 16]


def test_the_function_gives_the_study_s_levels():
    history = store()
    stock = functions.SPARES_FROM_DEMAND(history.iloc[:, :36].to_numpy(), 3, 0.95, history["price"])
    assert [row[0] for row in stock] == plan(history).tables["stock"]["level"].tolist()


def test_the_function_takes_blanks_returns_and_a_span_for_each_row():
    rows = [[None] * 12 + [3] * 12, [3] * 22 + [9, -6], [3] * 24, [None] * 24]
    assert functions.SPARES_FROM_DEMAND(rows, [1, 0, 2, None], 0.8) == [[3], [0], [6]]
    with pytest.raises(InputError, match=r"row 1, column 2\) is 'x'"):
        functions.SPARES_FROM_DEMAND([[1, "x"]], 1, 0.9)
    with pytest.raises(InputError, match="periods has 2 cells"):
        functions.SPARES_FROM_DEMAND(rows, [1, 2], 0.9)


def test_a_fill_rate_is_reached_above_the_floors_and_costs_less_without_them():
    history = store(critical=["yes", *["no"] * 79])
    floored, free = (plan(history, fill_rate=0.96, floor=floor).tables for floor in (0.9, 0))
    for tables in floored, free:
        stock = tables["stock"]
        assert np.average(stock["fill_rate"], weights=stock["forecast"]) == pytest.approx(0.961, abs=0.001)
        assert stock["service"][0] >= 0.99
    assert floored["stock"]["service"].min() >= 0.9 > free["stock"]["service"].min()
    assert free["summary"]["value"][0] < floored["summary"]["value"][0]


@pytest.mark.parametrize("share", [0, 0.3, 1.2])
def test_a_budget_is_used_and_never_passed(share):
    history = store(critical=["yes", *["no"] * 79])
    budget = share * plan(history, service=0.9).tables["summary"]["value"][0]
    result = plan(history, budget=budget)
    assert 0.98 * budget <= result.tables["stock"]["value"].sum() <= budget + 1e-6
    assert any("does not cover the floors" in warning for warning in result.warnings) == (share < 1)


def test_min_max_and_orders_follow_the_stock_and_the_packs():
    history = store(stock=np.arange(80) % 9, **{"on order": 2, "moq": 20, "pack": 6})
    below, at = (plan(history, order_when=when).tables["stock"] for when in ("below min", "at min"))
    stocked, position = below["level"] > 0, history["stock"] + 2
    assert below["min"].equals(below["level"])
    assert (at["min"] == at["level"] - 1)[stocked].all()
    quantity = (at["max"] - at["min"])[stocked]
    assert ((quantity >= 24) & (quantity % 6 == 0)).all()
    ordered = below["order_now"] > 0
    assert ordered.equals(position < below["level"])
    assert (below["order_now"] % 6 == 0).all()
    assert (position + below["order_now"] - below["max"])[ordered].between(0, 5).all()


def test_excess_dead_stock_and_running_out():
    history = store(4, stock=[500, 7, 0, 30])
    history.iloc[:, :36] = [[2] * 36, [3] * 6 + [0] * 30, [5] * 36, [5] * 36]
    tables = plan(history).tables
    assert tables["excess"][["part", "excess"]].to_numpy().tolist() == [["P0", 500 - tables["stock"]["max"][0]]]
    assert tables["dead_stock"][["part", "on_hand", "idle"]].to_numpy().tolist() == [["P1", 7, 30]]
    assert tables["running_out"]["part"].tolist() == ["P2"]


def test_today_s_min_and_max_at_the_plan_s_levels_have_the_plan_s_fill_rate():
    first = plan(store()).tables
    summary = plan(store(min=first["stock"]["level"], max=first["stock"]["level"])).tables["summary"]
    assert summary["present_fill_rate"][0] == pytest.approx(first["summary"]["fill_rate"][0])


def test_a_plan_that_meets_fewer_units_than_today_s_says_so():
    assert any("meet more units than this plan" in warning for warning in plan(store(min=500), service=0.8).warnings)


def test_a_promise_that_fails_is_said_first_and_the_backtest_is_an_honest_replay():
    history = store(growth=1.25)
    result = plan(history)
    assert "failed its test" in result.headline
    assert isinstance(result.report.warnings[0], Grave)
    levels = plan(history.drop(columns=history.columns[24:36])).tables["stock"]["level"].to_numpy()
    runs = history.iloc[:, 24:36].T.rolling(3).sum().dropna().T.to_numpy()
    issued = history.iloc[:, :24].sum(axis=1).to_numpy() > 0
    assert result.tables["backtest"]["achieved"][0] == pytest.approx((runs <= levels[:, None])[issued].mean())


@pytest.mark.parametrize(("parts", "months"), [(1, 2), (1, 30), (30, 3), (3, 5)])
@pytest.mark.parametrize("target", [{}, {"fill_rate": 0.95}, {"budget": 500}])
def test_thin_evidence_gives_an_answer_with_a_note(parts, months, target, tmp_path):
    result = plan(store(parts, months, stock=1), **target)
    stock = result.tables["stock"]
    assert np.isfinite(stock[["forecast", "level", "min", "max", "service", "fill_rate"]].to_numpy(float)).all()
    assert (stock["note"] != "").all()
    assert result.warnings
    result.to_excel(tmp_path / "plan.xlsx")


def test_a_parts_list_adds_parts_never_issued_and_its_gaps_are_noted():
    history = store(30).drop(columns=["price", "lead time"]).assign(part=[f"{part:08}" for part in range(30)])
    parts = pd.DataFrame({"Material": range(31), "Price": [0, *[10] * 30], "Lead time": [14, None, *[14] * 29]})
    stock = plan(history, parts, fill_rate=0.95).tables["stock"]
    assert len(stock) == 31
    assert (stock["value"][0], "Price is 0" in stock["note"][0], "14 days" in stock["note"][1]) == (0, True, True)
    assert stock["level"][0] <= 3 * plan(history, parts, service=0.99).tables["stock"]["level"][0]
    assert (stock["level"][30], "Never issued" in stock["note"][30]) == (0, True)


def test_currencies_are_converted_or_left_out_and_never_added():
    history = store(4, price=100.0, currency=["EUR", "EUR", "EUR", "JPY"])
    result = plan(history)
    assert result.tables["stock"]["value"].isna().tolist() == [False, False, False, True]
    assert "no rate for JPY" in result.warnings[0]
    rates = [["Currency", "Rate"], ["EUR", 1], ["JPY", 0.006]]
    stock = package.run("stock_plan", {"history": history, "rates": rates}).tables["stock"]
    assert stock["value"].tolist() == pytest.approx(stock["level"] * [100, 100, 100, 0.6])


def test_a_long_list_goes_out_whole_beside_the_workbook(monkeypatch, tmp_path):
    monkeypatch.setattr(lists, "MOST_LISTED", 50)
    _, attachment = plan(store()).to_excel(tmp_path / "plan.xlsx")
    assert len(pd.read_csv(attachment)) == 80


@pytest.mark.parametrize(
    ("history", "parts", "settings", "message"),
    [
        (store(3), None, {"service": 0.9, "budget": 10}, "one target only"),
        (store(3).drop(columns="price"), None, {"budget": 10}, "needs prices"),
        (store(3), [["Part", "Price"], ["X", 1]], {}, "No part in .* is in the history"),
    ],
)
def test_what_cannot_be_planned_is_refused(history, parts, settings, message):
    with pytest.raises(InputError, match=message):
        plan(history, parts, **settings)


def test_it_keeps_its_promises_on_the_raf_s_held_out_months(shared_data):
    split = Split.of(shared_data / "raf.csv", 24)
    assert 0.94 <= split.service(split.levels()) <= 0.98
    shared = split.levels(fill_rate=0.95, floor=0)
    assert split.fill_rate(shared) == pytest.approx(0.95, abs=0.015)
    usual = sba(split)(0.99)
    assert split.fill_rate(usual) < 0.95
    assert split.value(shared) < split.value(usual)


def test_reserved_stock_is_not_free_and_a_blank_stock_is_ordered_as_if_none():
    history = store(30).assign(**dict.fromkeys(store(30).columns[:36], 4))
    stock = pd.DataFrame({"part": history["part"], "stock": [500, 500, 500, None, *[0] * 26], "reserved": 0})
    stock.loc[[0, 1], "reserved"] = 500, 100
    result = plan(history, stock)
    rows, excess = result.tables["stock"], result.tables["excess"].set_index("part")["excess"]
    assert rows["order_now"][:4].tolist() == [rows["max"][0], 0, 0, rows["max"][3]]
    assert excess.to_dict() == {"P1": 400 - rows["max"][1], "P2": 500 - rows["max"][2]}
    assert result.tables["orders"].set_index("part")["reserved"]["P0"] == 500
    assert "Stock taken as 0." in rows["note"][3]
    assert not any("reserved" in warning for warning in result.warnings)
    assert any("column of stock is empty" in warning for warning in plan(store(30, stock=None)).warnings)


def test_stock_without_prices_gives_orders_without_a_cost(tmp_path):
    result = plan(store(30, stock=0).drop(columns="price"))
    assert result.tables["stock"]["order_now"].tolist() == result.tables["stock"]["max"].tolist()
    assert "nan" not in result.headline and result.to_excel(tmp_path / "plan.xlsx")


@pytest.mark.parametrize(
    "rows",
    [
        [["Part", "Period", "Qty"], ["A", "FY24 P1", 1], ["A", "FY24 P2", 2]],
        [["Part", "Year", "Month", "Qty"], ["A", 2024, "Jan", 1], ["A", 2024, "Feb", 2]],
        [["ILLITM", "ILTRDJ", "ILTRQT"], ["A", 124010, -1], ["A", 124036, -2]],
        [["Part", "Year", "Jan", "Feb", "Mar"], ["A", "FY23", 1, 0, 0], ["A", "FY24", 0, 0, 2]],
        [["Part", "Price", "Per", "Lead time", "2024-01", "2024-02"], ["A", 500, "C", "6W", 1, 2]],
    ],
)
def test_the_preview_finds_no_fault_with_what_the_run_reads(rows):
    result = plan(rows)
    shown = preview(result.study, Table.from_rows(rows))
    assert (result.tables["stock"]["used"].tolist(), shown.problems) == ([3], [])
    assert shown.columns == result.columns["history"]
