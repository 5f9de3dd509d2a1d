"""Small cases without chance, each worked by hand to the cent."""

from dataclasses import replace

import numpy as np
import pytest

from xlspares.models.ownership.costing import cost
from xlspares.models.ownership.draws import Draws
from xlspares.models.ownership.spells import NO_SPELLS, Spells
from xlspares.models.ownership.terms import Part, Strategy, Support

PART = Part(np.full(4, 100.0), price=2, holding_cost=0.5, backorder_penalty=30, shortage_cost=7)
CONTINUOUS = replace(PART, continuous_review=True)


def spells(*pairs):
    start, end = np.array(pairs, dtype=float).reshape(-1, 2).T
    return Spells(np.zeros(len(start), np.int64), start, end)


def future(*down, demand=(100, 100, 100, 100), ends=None, last_buy=True, common=NO_SPELLS):
    ends = np.array(ends or [np.inf] * max(len(down), 1), dtype=float)[:, None]
    return Draws(np.array([demand]), ends, np.full(ends.shape, last_buy), down, common)


def spent(part, strategy, draws):
    """Each category that is not zero, to the cent."""
    costs = {name: round(float(values[0]), 2) for name, values in cost(part, strategy, draws).by_category.items()}
    return {name: amount for name, amount in costs.items() if amount}


def test_price_change_and_discounting():
    part = replace(PART, price_change=0.05, discount_rate=0.1)
    # 200/1.1 + 210/1.21 + 220.5/1.331 + 231.525/1.4641
    assert spent(part, Strategy(), future()) == {"procurement": 679.17}
    assert spent(replace(part, base_year=1), Strategy(), future()) == {"procurement": 747.09}


def test_support_follows_designs_and_k():
    part = replace(PART, support=Support(50, 1000, 200, 10, 60, 40), designs=np.array([1, 3, 2, 0]), k=0.5)
    # 50 + 1000 once, 3 designs at 200, 4 years at 10 + 40, and 3 years of production at 60.
    for sources, expected in ((1, 2030), (2, 3045), (3, 4060)):
        assert spent(part, Strategy(sources), future(ends=[9, 9, 9]))["support"] == expected
    # The second source leaves after year 2, which saves half of 110 + 50.
    assert spent(part, Strategy(2), future(ends=[9, 2]))["support"] == 2965


def test_assembly_is_per_part_and_field_use_per_part_year():
    costs = spent(replace(PART, assembly_cost=3, field_cost=0.1), Strategy(), future())
    assert (costs["assembly"], costs["field_use"]) == (1200, 0.1 * (100 + 200 + 300 + 400))


def test_a_hoard_is_held_and_then_used_up_in_the_last_year():
    assert spent(PART, Strategy(1, 13), future()) == {"procurement": 800, "holding": 3 * 25 * 0.5}
    # Hoards of 150, 150, 150 and 0: the last year leaves 50 over.
    assert spent(PART, Strategy(1, 78), future()) == {"procurement": 900, "holding": 500 * 0.5}


def test_equation_5_a_disruption_longer_than_the_hoard():
    # S/E = 25 - 100 × 0.5 in year 2, and stock is held in years 1 and 3.
    expected = {"procurement": 800, "holding": 25, "backorder": 25 * 30, "shortage": 25 * 7}
    assert spent(PART, Strategy(1, 13), future(spells((1.25, 1.75)))) == expected


def test_equation_6_a_backlog_is_penalised_each_year_but_short_once():
    # Year 2 ends at 25 - 50, and year 3 at -25 - 75.
    costs = spent(PART, Strategy(1, 13), future(spells((1.5, 2.75))))
    assert costs == {"procurement": 800, "holding": 12.5, "backorder": (25 + 100) * 30, "shortage": 100 * 7}


def test_two_sources_stop_only_while_both_are_down():
    draws = future(spells((1.0, 1.6)), spells((1.5, 1.9)))
    assert [spent(PART, Strategy(sources), draws)["backorder"] for sources in (1, 2)] == [60 * 30, 10 * 30]


def test_a_common_cause_stops_both():
    draws = future(spells((1.0, 1.6)), spells((1.5, 1.9)), common=spells((1.55, 1.8)))
    assert spent(PART, Strategy(2), draws)["backorder"] == 30 * 30


def test_a_supplier_that_has_gone_gives_no_cover():
    draws = future(spells((2.2, 2.6)), NO_SPELLS, ends=[9, 2.5])
    assert spent(PART, Strategy(2), draws)["backorder"] == 10 * 30


def test_demand_above_forecast_waits_under_annual_review_alone():
    draws = future(demand=(140, 100, 100, 100))
    assert spent(PART, Strategy(), draws) == {"procurement": 880, "backorder": 1200, "shortage": 280}
    assert spent(CONTINUOUS, Strategy(), draws) == {"procurement": 880}


def test_continuous_review_refills_the_hoard_between_two_outages():
    draws = future(spells((1.1, 1.3), (1.5, 1.8)))
    assert spent(PART, Strategy(1, 13), draws)["backorder"] == (50 - 25) * 30
    assert spent(CONTINUOUS, Strategy(1, 13), draws)["backorder"] == (30 - 25) * 30


@pytest.mark.parametrize("part", [PART, CONTINUOUS])
def test_a_lifetime_buy_with_overbuy(part):
    part = replace(part, overbuy=0.1, resolution_cost=500, price_change=1, support=Support(purchasing=10))
    # 100 at 2, then 50 + 275 at 4. Years 2 to 4 end with 225, 125 and 25.
    expected = {"support": 20, "resolution": 500, "procurement": 1500, "holding": 187.5}
    assert spent(part, Strategy(), future(ends=[1.5])) == expected


def test_without_a_last_buy_what_stock_cannot_cover_is_short():
    part = replace(CONTINUOUS, resolution_cost=500)
    # The hoard of 50 lasts to time 2.5; the backlog is 50 after year 3, and 150 after year 4.
    expected = {"resolution": 500, "procurement": 500, "holding": 50, "backorder": 6000, "shortage": 1050}
    assert spent(part, Strategy(1, 26), future(ends=[2], last_buy=False)) == expected


def test_supply_that_lasts_as_long_as_support_needs_no_resolution():
    assert spent(replace(PART, resolution_cost=500), Strategy(), future(ends=[4])) == {"procurement": 800}


def test_opening_stock_is_used_first():
    assert spent(replace(PART, opening_stock=250), Strategy(), future()) == {"procurement": 300, "holding": 100}


def test_buying_once_ignores_the_suppliers_fate():
    part = replace(PART, opening_stock=1, resolution_cost=500, support=Support(purchasing=10))
    draws = future(spells((0, 3)), demand=(0, 2, 3, 1), ends=[1.5])
    # 4 in stock end the years at 4, 2, -1 and -2.
    expected = {"support": 10, "procurement": 6, "holding": 3, "backorder": 90, "shortage": 14}
    assert spent(part, Strategy(buy_once=3), draws) == expected


def test_a_slow_mover_holds_and_buys_whole_parts():
    part = replace(CONTINUOUS, forecast=np.full(4, 0.6), whole_units=True)
    flows = cost(part, Strategy(1, 13), future(demand=(0, 1, 0, 0), ends=[2])).flows
    # A hoard of 0.15 is 1, and the last buy raises stock to 1.2, so 2.
    assert flows.bought[:, 0].tolist() == [1, 2, 0, 0]


def test_draws_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="suppliers by runs"):
        Draws(np.ones((3, 4)), np.ones((3, 1)), np.ones((3, 1), bool))
    with pytest.raises(ValueError, match="2 sources"):
        cost(PART, Strategy(2), future())
    with pytest.raises(ValueError, match="3 years"):
        cost(PART, Strategy(), future(demand=(1, 1, 1)))
