"""Levels, sharing by price, orders and the backtest's measures, against enumeration, simulation and hand."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from xlspares.models.demand import orders
from xlspares.models.demand.hindsight import Windows
from xlspares.models.demand.levels import FillCurve, Replenishment
from xlspares.models.demand.model import DemandModel
from xlspares.models.demand.rivals import normal_levels, sba_forecast, sba_levels


def parts_of(chances, log_means, log_variance, lead, review=1):
    chances, same = np.array(chances), np.ones(len(chances))
    model = DemandModel(
        1e7 * chances,
        1e7 * (1 - chances),
        np.array(log_means, float),
        log_variance * same,
        0 * same,
        same,
        same,
        0 * same,
    )
    return Replenishment(model, np.array(lead, float), review)


@pytest.mark.parametrize(("lead", "review"), [(0, 1), (3, 1), (2, 3)])
def test_fill_rate_is_that_of_a_store_run_period_by_period(lead, review):
    random, level, periods = np.random.default_rng(1), 12, 120_000
    demand = (random.random(periods) < 0.4) * np.maximum(random.lognormal(1.2, 0.6, periods).round(), 1)
    net, position, arriving, met, in_full = level, level, {}, 0, 0
    for period, wanted in enumerate(demand.tolist()):
        if period % review == 0:
            arriving[period + lead], position = level - position, level
        net += arriving.pop(period, 0)
        met, in_full = met + min(max(net, 0), wanted), in_full + (0 < wanted <= net)
        net, position = net - wanted, position - wanted
    parts = parts_of([0.4], [1.2], 0.36, [lead], review)
    assert parts.fill_rate(level) == pytest.approx(met / demand.sum(), abs=0.008)
    assert parts.requests_met(level)[0] == pytest.approx(in_full / (demand > 0).sum(), abs=0.012)


def test_no_other_levels_meet_more_for_the_money_than_a_point_of_the_curve():
    # Parts that go in ones, so that scipy's binomial gives the units met.
    chances, lead, prices = [0.2, 0.5, 0.3], [1, 0, 2], np.array([10.0, 3, 25])
    curve = FillCurve(parts_of(chances, [0, 0, 0], 1e-3, lead), prices, np.zeros(3))
    every = np.array(list(product(range(4), repeat=3)))
    fill = (np.array(chances) * stats.binom.cdf(every - 1, lead, chances)).sum(axis=1) / sum(chances)
    assert len(curve.value) == 7
    for value, fill_rate in zip(curve.value, curve.fill_rate, strict=True):
        assert fill_rate == pytest.approx(fill[every @ prices <= value].max(), abs=1e-5)


@given(st.floats(0, 30_000), st.floats(0.05, 0.995), st.sampled_from([0, 0.9]))
def test_levels_keep_the_floor_and_meet_the_budget_or_the_fill_rate(spare, fill_rate, floor):
    parts, prices = parts_of([0.1, 0.99, 0.5, 0.3], [0, 6, 2, 0.5], 0.3, [6, 4, 0, 2]), np.array([900, 0.5, 12, 150])
    floors = parts.cover.stock(floor)
    curve, budget = FillCurve(parts, prices, floors), floors @ prices + spare
    bought, filled = curve.levels_for_budget(budget), curve.levels_for_fill_rate(fill_rate)
    assert (np.minimum(bought, filled) >= floors).all()
    assert bought @ prices <= budget + 1e-6
    assert parts.fill_rate(bought) >= curve.fill_rate[curve.value <= budget].max() - 1e-9
    assert fill_rate - 1e-9 <= parts.fill_rate(filled) <= max(fill_rate + 0.03, parts.fill_rate(floors) + 1e-9)


def test_a_steady_part_is_given_the_stock_that_its_lead_time_uses_up():
    # 100 a period, and 6 periods of lead time: 690 meets 90 of the seventh period's 100.
    curve = FillCurve(parts_of([0.999999], [np.log(100)], 1e-6, [6]), np.ones(1), np.zeros(1))
    assert curve.levels_for_fill_rate(0.9)[0] == pytest.approx(690, abs=2)


def test_order_quantities_by_hand():
    # √(2·1000·50 / (0.2·20)) = 158; a year's demand of 30 caps 122; no price; a minimum of 25 in packs of 10.
    yearly, price = np.array([1000, 30, 500, 2.0]), np.array([20, 1, np.nan, 5])
    least, pack = np.array([0, 0, 0, 25.0]), np.array([1, 1, 1, 10.0])
    assert orders.order_quantity(yearly, price, 50, 0.2, least, pack).tolist() == [158, 30, 1, 30]
    position, level, most = np.array([5, 4, -2, 3.5]), np.full(4, 5.0), np.full(4, 8.0)
    assert orders.order_now(position, level, most, least, pack).tolist() == [0, 4, 10, 30]


def test_windows_by_hand():
    # The first part's runs are 3, 1 and 5 with 3, 0 and 1 in the lead time. The second has one whole run, 2 + 2.
    windows = Windows(np.array([[3, 0, 1, 4], [2, 2, np.nan, 9.0]]), np.array([1, 1]), 1)
    assert windows.service(np.array([3, 3.0])).share == pytest.approx((2 / 3 + 0) / 2)
    assert windows.fill_rate(np.array([3, 3.0])).share == pytest.approx((3 / 3 + 1) / (5 / 3 + 2))


def test_the_usual_methods_by_hand():
    history = np.array([[np.nan, 0, 4, 0, 0, 2, 0]])
    # Size 3 → 3.1 → 2.99, and interval 3 → 2.9 → 2.91.
    forecast, error = sba_forecast(history)
    before = 0.95 * np.array([1, 1, 3.1 / 2.9, 3.1 / 2.9, 3.1 / 2.9, 2.99 / 2.91])
    assert (forecast[0], error[0]) == pytest.approx((before[-1], np.mean((history[0, 1:] - before) ** 2)))
    mean, variance = 3 * forecast[0], 3 * error[0]
    assert sba_levels(history, 3, 0.95)[0] == stats.nbinom.ppf(0.95, mean**2 / (variance - mean), mean / variance)
    assert normal_levels(history, 3, 0.95)[0] == 8  # 3 + 1.645·√(3·2.8) = 7.77.
