"""Summaries of many runs, the optimum, break-even values and the tornado."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from xlspares.models.ownership.comparison import Simulation, chances_of_cheapest, compare, scores, spread
from xlspares.models.ownership.costing import cost
from xlspares.models.ownership.draws import Risks, Supplier, draw
from xlspares.models.ownership.optimum import hoard_curve
from xlspares.models.ownership.sensitivity import break_even, tornado
from xlspares.models.ownership.spells import Disruptions, Duration
from xlspares.models.ownership.terms import Part, Strategy, Support

PART = Part(np.full(6, 100.0), price=2, holding_cost=4, backorder_penalty=60, support=Support(qualification=900))
SUPPLIER = Supplier(Disruptions(Duration(0, 1, 3), Duration(0.1, 1, 0.5)))
RISKS = Risks((SUPPLIER, SUPPLIER), 0.25, run_in=5)


def test_the_spread_of_1_to_100():
    # R: x <- 1:100; c(mean(x), sd(x) / 10, sd(x), quantile(x, 0.95), mean(96:100))
    assert astuple(spread(np.arange(1.0, 101))) == pytest.approx((50.5, 2.901149, 29.01149, 95.05, 98))


def test_the_worst_5_percent_of_30_runs_is_one_run_and_a_half():
    assert spread(np.arange(1.0, 31)).tail_mean == pytest.approx((30 + 29 / 2) / 1.5)


def test_a_tie_for_cheapest_is_shared():
    totals = [np.array([1.0, 5, 3, 9]), np.array([2.0, 5, 1, 8]), np.array([3.0, 6, 2, 8.5])]
    assert chances_of_cheapest(totals).tolist() == [0.375, 0.625, 0]


def test_batches_hold_different_runs_and_add_up():
    (outcome,) = compare(Simulation(PART, RISKS, 25_000), [Strategy(2, 10)])
    assert not np.allclose(outcome.totals[:50], outcome.totals[10_000:10_050])
    assert outcome.by_year.sum() == pytest.approx(outcome.totals.mean())


def test_the_standard_error_matches_the_scatter_between_seeds():
    spreads = [spread(compare(Simulation(PART, RISKS, 200, seed), [Strategy()])[0].totals) for seed in range(100)]
    assert np.std([each.mean for each in spreads]) == pytest.approx(np.mean([each.se for each in spreads]), rel=0.25)


@pytest.mark.parametrize("objective", ["mean", "tail"])
@pytest.mark.parametrize("sources", [1, 2])
def test_the_search_finds_what_trying_every_week_finds(objective, sources):
    draws = draw(PART.forecast, RISKS, 1000)
    every = [scores(cost(PART, Strategy(sources, weeks), draws).total, objective).mean() for weeks in range(209)]
    assert hoard_curve(PART, sources, draws, 208).best(objective) == Strategy(sources, np.argmin(every))


def test_without_disruptions_the_best_hoard_is_the_newsvendors():
    # Free parts, so that only holding (1) and penalty (9) count: 52 × 0.25 × Φ⁻¹(0.9) = 16.7 weeks.
    part = Part(np.full(30, 100.0), price=0, holding_cost=1, backorder_penalty=9)
    draws = draw(part.forecast, Risks((Supplier(),), 0.25), 3000)
    assert hoard_curve(part, 1, draws, 104).best("mean").hoard_weeks == 17


def test_break_evens_by_hand():
    # The first supplier is down for the second half of year 3, and the second never is.
    risks = Risks((Supplier(Disruptions(Duration(2.5), Duration(0.5))), Supplier()))
    part = replace(PART, forecast=np.full(4, 100.0))
    draws = draw(part.forecast, risks, 5)
    assert astuple(break_even(part, "k", Strategy(2), Strategy(1), draws)) == pytest.approx((50 * 60 / 900, 0))
    # 25 fewer parts are backordered, and 25 are held in years 1 and 2.
    assert break_even(part, "holding_cost", Strategy(1, 13), Strategy(1), draws).value == pytest.approx(25 * 60 / 50)
    assert break_even(replace(part, support=Support()), "k", Strategy(2), Strategy(1), draws) is None


@pytest.mark.parametrize(("name", "measure"), [("k", Strategy(2)), ("holding_cost", Strategy(1, 20))])
def test_at_the_break_even_both_strategies_cost_the_same(name, measure):
    draws = draw(PART.forecast, RISKS, 500)
    part = replace(PART, **{name: break_even(PART, name, measure, Strategy(), draws).value})
    assert cost(part, measure, draws).total.mean() == pytest.approx(cost(part, Strategy(), draws).total.mean())


def test_a_tornado_by_hand():
    # Down from 5.5 to 6: 50 parts wait. A length of 0.4 makes that 40; a longer one runs past the end.
    risks = Risks((Supplier(Disruptions(Duration(5.5), Duration(0.5))),))
    swings = tornado(Simulation(PART, risks, 3), Strategy(), "mean")
    assert {swing.name: (round(swing.lowered, 2), round(swing.raised, 2)) for swing in swings} == {
        "interval": (0, -3000),
        "forecast": (-840, 840),
        "backorder_penalty": (-600, 600),
        "length": (-600, -100),
        "price": (-240, 240),
        "qualification": (-180, 180),
    }
    assert [swing.name for swing in swings[:3]] == ["interval", "forecast", "backorder_penalty"]
