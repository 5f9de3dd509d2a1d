"""The repairables study through `xlspares.run`."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlspares
from tests.repair_lists import exact_backorders, simulated_list
from tests.repair_simulation import Base, simulate
from tests.validation.repairables import against_brute_force, against_simulation
from xlspares import InputError

TWO = pd.DataFrame({"part": ["A", "B"], "price": [5000, 1000], "demand": [10, 40], "turnaround": 36.5})
SITES = pd.DataFrame({"site": ["Cool", "Hot"], "machines": [10, 5], "hours a year": [2000, 4000], "shipping": 3})
ONE = pd.DataFrame({"part": ["A"], "price": 900, "turnaround": 30})


def run(items, sites=None, logs=None, history=None, **settings):
    tables = {"items": items, "sites": sites, "logs": logs, "history": history}
    return xlspares.run("repairables", {name: rows for name, rows in tables.items() if rows is not None}, **settings)


def summary(result):
    return result.tables["summary"].iloc[0]


def demand_by_site(result):
    return result.tables["stock"].dropna(subset="demand").set_index("site").demand.to_dict()


def warns(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("stocks", "cost", "backorders", "availability"),
    [
        ([0, 0], 0, 5.000, 0.5400),
        ([0, 3], 3000, 2.348, 0.7787),
        ([0, 6], 6000, 1.195, 0.8824),
        ([1, 6], 11000, 0.563, 0.9444),
        ([1, 7], 12000, 0.453, 0.9550),
        ([2, 7], 17000, 0.188, 0.9812),
        ([2, 9], 19000, 0.116, 0.9884),
        ([3, 9], 24000, 0.036, 0.9964),
    ],
)
def test_the_two_item_case(stocks, cost, backorders, availability):
    for target in {"budget": cost}, {"availability": availability - 1e-4}:
        result = run(TWO, machines=10, **target)
        assert (result.tables["stock"].stock.tolist(), summary(result).cost) == (stocks, cost)
        assert summary(result).backorders == pytest.approx(backorders, abs=5e-4)
        assert summary(result).availability == pytest.approx(availability, abs=5e-5)
        assert cost in result.tables["curve"].cost.tolist()


@pytest.mark.parametrize(
    ("budget", "depot", "backorders"), [(3, 3, 1.5072), (5, 2, 0.9865), (6, 1, 0.6078), (11, 4, 0.1038)]
)
def test_the_five_base_case(budget, depot, backorders):
    times = {"turnaround": 0.02531 * 365, "local_turnaround": 3.65, "shipping": 3.65}
    items = pd.DataFrame({"part": "A", "site": list("VWXYZ"), "price": 1, "demand": 23.2, "local_share": 0.2, **times})
    result = run(items, budget=budget, machines=50)
    assert result.tables["stock"].iloc[0][["site", "stock"]].tolist() == ["Depot", depot]
    assert summary(result).backorders == pytest.approx(backorders, abs=6e-5)
    assert summary(result).availability == pytest.approx(1 - backorders / 50, abs=1e-5)


@pytest.mark.parametrize(("seed", "parts", "bases", "most"), [(0, 4, 1, 5), (1, 2, 2, 9), (2, 2, 3, 7)])
def test_small_cases_match_brute_force(seed, parts, bases, most):
    for pairs in against_brute_force(seed, parts, bases, most):
        ours, best = zip(*pairs, strict=True)
        assert ours == pytest.approx(best, rel=1e-6)


def test_a_simulation_with_variable_repair_times_agrees():
    items, sites = simulated_list(4, 3, seed=3)
    items = items.assign(demand=items.demand + 8, scrap_share=0.1, lead_time=100)
    promised, simulated = against_simulation(items, sites, 1_000_000, 0.93)
    assert promised == pytest.approx(simulated, rel=0.03)


def test_buying_and_moving_turn_todays_stock_into_the_plan():
    items, sites = simulated_list(30, 4, seed=2)
    tables = run(items, sites, availability=0.98).tables
    stock = tables["stock"].set_index(["part", "site"])
    held = stock.today.copy()
    for name, site, sign in ("buy", "site", 1), ("surplus", "site", -1), ("moves", "from", -1), ("moves", "to", 1):
        assert len(tables[name])
        for part, place, quantity in tables[name][["part", site, "quantity"]].to_numpy():
            held[part, place] += sign * quantity
    assert held.tolist() == stock.stock.tolist()
    assert not set(tables["buy"].part) & set(tables["surplus"].part)
    available = np.ones(4)
    for _, rows in items.groupby("part"):
        available *= 1 - exact_backorders(rows, 0, 60)[range(4), rows.stock] / sites.machines.to_numpy()
    assert tables["summary"].today_availability[0] == pytest.approx(np.average(available, weights=sites.machines))


def test_a_budget_below_todays_stock_gives_some_up_unless_it_is_kept():
    items = TWO.assign(stock=[40, 2])
    assert warns(run(items, budget=4000), "gives some up")
    kept = run(items, budget=4000, keep_stock=True)
    assert (kept.tables["stock"].stock.tolist(), summary(kept).to_buy, kept.warnings) == ([40, 6], 4000, [])
    # With no wait for A, five of B give 1 - 0.410/10.
    assert summary(run(items, availability=0.95, machines=10)).top_up == 3000


def test_the_savings():
    found = summary(run(TWO, budget=17000, turnaround_cut=0.5))
    # The least common fill rate with no more than 0.188 backorders is just over P(X ≤ 5) = 0.785 of B: 3 and 7 spares.
    assert found.fill_rate_saving == 3 * 5000 + 7 * 1000 - 17000
    # Halved pipelines leave 0.1065 + 0.2180 at (1, 3), and 0.1065 + 0.0751 at (1, 4).
    assert found.turnaround_saving == 17000 - 9000


def test_scrap_quantity_per_machine_and_a_wide_variance():
    items = ONE.assign(demand=36.5, scrap=0.25, lead_time=110, qpa=2, vmr=3)  # A pipeline of 5.
    expected = stats.nbinom(2.5, 1 / 3).sf(np.arange(7, 200)).sum()
    found = summary(run(items, budget=6300, machines=4))
    assert (found.backorders, found.availability) == pytest.approx((expected, (1 - expected / 8) ** 2))


@pytest.mark.parametrize("ratio", [1, 3])
def test_the_fill_rate_is_the_share_of_units_met_at_once(ratio):
    found = summary(run(ONE.assign(demand=50, vmr=ratio), budget=7 * 900))
    (backorders,), (met,) = simulate([Base(50, 7)], 0, 30, 10_000, seed=1, ratio=ratio)
    assert (found.fill_rate, found.backorders) == (pytest.approx(met, abs=0.01), pytest.approx(backorders, rel=0.03))


def test_a_depot_of_another_name_and_a_share_sent_away():
    items = pd.DataFrame({"site": ["X", "Hub"], "demand": [36.5, 0], "stock": [0, 50], "NRTS": 0.8, "base tat": 5})
    items = items.assign(part="A", price=1, turnaround=30, shipping=2)
    assert warns(run(items, budget=60), "Hub holds stock but has no demand")
    assert summary(run(items, budget=60, depot="hub")).today_backorders == pytest.approx(0.1 * (0.2 * 5 + 0.8 * 2))


def test_units_in_headers_are_converted():
    items = pd.DataFrame({"P/N": ["A"], "Unit cost": 1, "Demand per month": 2, "TAT (weeks)": 10})
    assert summary(run(items, budget=0)).backorders == pytest.approx(24 * 70 / 365)
    with pytest.raises(InputError, match="is in days, but the machines' use is in hours"):
        run(ONE.assign(**{"MTBR (days)": 400}), SITES, budget=0)


def test_demand_from_an_mtbr_or_a_fleets_total():
    assert demand_by_site(run(ONE.assign(mtbr=5000, qpa=3), SITES, budget=0)) == {"Cool": 12, "Hot": 12}
    assert demand_by_site(run(ONE.assign(mtbr=5000), machines=10, use_per_year=1500, budget=0)) == {"Store": 3}
    assert demand_by_site(run(ONE.assign(demand=8), SITES.assign(machines=[30, 5]), budget=0)) == {"Cool": 6, "Hot": 2}


@pytest.mark.parametrize("column", ["temperature", "site"])
def test_a_hot_sites_own_failure_rate_sets_its_stock(column):
    rng = np.random.default_rng(1)
    hot = rng.random(3000) < 0.5
    life = np.where(hot, 1000, 4000) * rng.weibull(2, 3000)
    logs = pd.DataFrame({"part": "A", "hours": np.minimum(life, 5000), "failed": (life < 5000).astype(int)})
    logs[column] = np.where(hot, 40, 10) if column == "temperature" else np.where(hot, "HOT", "Cool")
    sites = SITES.assign(temperature=[10, 40]) if column == "temperature" else SITES
    result = run(ONE, sites, logs, availability=0.999)
    expected = {"Cool": 20_000 / (4000 * math.gamma(1.5)), "Hot": 20_000 / (1000 * math.gamma(1.5))}
    assert demand_by_site(result) == pytest.approx(expected, rel=0.04)
    stock = result.tables["stock"].set_index("site").stock
    assert (stock["Hot"] > stock["Cool"], result.warnings) == (True, [])


def test_numbered_plants_in_a_log_are_sites_and_not_a_quantity():
    rng, means = np.random.default_rng(2), {"1000": 500, "2000": 4000, "3000": 1000}
    lives = [("A", int(plant), life, 1) for plant, mean in means.items() for life in rng.exponential(mean, 800)]
    sites = pd.DataFrame({"site": list(means), "machines": 4, "hours a year": 1000, "shipping": 1})
    logs = pd.DataFrame(lives, columns=["part", "plant", "hours", "failed"])
    expected = (4000 / logs.groupby("plant").hours.mean()).rename(str).to_dict()
    assert demand_by_site(run(ONE, sites, logs, budget=0)) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("by_position", [False, True])
def test_work_orders_count_a_machines_like_parts_once(by_position):
    rng, start = np.random.default_rng(5), pd.Timestamp("2015-01-01")
    orders = [
        ("A", f"Truck {truck}", side, (start + pd.Timedelta(days=int(day))).date())
        for truck in range(10)
        for side in ("left", "right")
        for day in rng.exponential(200, 60).cumsum()
        if day < 3650
    ]
    logs = pd.DataFrame(orders, columns=["part", "asset", "position", "date"])
    result = run(ONE.assign(qpa=2), logs=logs if by_position else logs.drop(columns="position"), machines=10, budget=0)
    assert demand_by_site(result) == pytest.approx({"Store": len(orders) / 10}, rel=0.08)


def test_demand_from_issues_is_shared_as_the_bases_drew_it():
    rates = {"Cool": 20, "Hot": 80, "Depot": 100}
    lines = [
        ("A", site, day, 1)
        for site, rate in rates.items()
        for day in pd.date_range("2022-01-01", "2024-12-31", 3 * rate).date
    ]
    result = run(ONE, SITES, history=pd.DataFrame(lines, columns=["part", "site", "date", "quantity"]), budget=9000)
    assert demand_by_site(result) == pytest.approx({"Cool": 20, "Hot": 80}, rel=0.05)
    assert not warns(result, "added up")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"price": 0}, "free part"),
        ({"demand": "lots"}, "is 'lots'"),
        ({"demand": None}, "Enter the removals a year"),
        ({"turnaround": -4}, "at least 0"),
        ({"demand": 1e6}, "limit is 10,000"),
        ({"site": "Moon"}, "which is not in"),
        ({"site": None}, "Name the base"),
        ({"site": "depot"}, "only supplies the bases"),
        ({"local_share": 0.3}, "repairs some itself"),
        ({"scrap_share": 0.3}, "some are scrapped"),
        ({"scrap_share": 30}, "enter 0.3"),
    ],
)
def test_a_bad_row_gets_its_reason_and_the_rest_are_planned(change, reason):
    good = pd.concat([TWO.assign(site=site) for site in SITES.site])
    bad = {"part": "C", "site": "Hot", "price": 10, "demand": 5, "turnaround": 20} | change
    result = run(pd.DataFrame([bad, *good.to_dict("records")]), SITES, budget=30_000)
    ((part, given),) = result.tables["not_planned"].to_numpy()
    assert (part, reason in given, "row 2" in given) == ("C", True, True)
    assert result.tables["stock"].equals(run(good, SITES, budget=30_000).tables["stock"])
    assert "1 part could not be planned" in result.warnings[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "unless there is a budget"),
        ({"budget": 1, "availability": 0.9}, "only one"),
        ({"availability": 0.9}, "fleet's size"),
        ({"availability": 1 - 1e-10, "machines": 1}, "out of reach"),
        ({"budget": 1, "keep_stock": True}, "gives no stock"),
    ],
)
def test_a_target_that_cannot_be_planned_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        run(TWO, **settings)


def test_no_demand_and_too_much_money():
    idle = run(TWO.assign(demand=0), availability=0.99, machines=3)
    assert (summary(idle).cost, summary(idle).availability, warns(idle, "no spare is needed")) == (0, 1, True)
    assert warns(run(TWO, budget=1e9), "would not help")


@pytest.mark.parametrize(
    "columns",
    [
        {"price": [500_000, 1_000_000], "Price unit": ["C", "M"]},
        {"price": [500_000, 1000], "Price per": [100, 1]},
        {"price": [500_000, 1000], "Price UOM": ["per 100", "EA"]},
        {"Price per 100": [500_000, 100_000]},
    ],
)
def test_a_price_for_many_is_that_of_one(columns):
    items = TWO.drop(columns="price").assign(**columns)
    assert summary(run(items, budget=17_000)).equals(summary(run(TWO, budget=17_000)))


def test_an_optional_table_without_rows_is_named():
    assert warns(run(TWO, SITES[:0], budget=17_000), "without the sites table, which has no rows")
