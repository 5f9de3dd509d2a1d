import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from xlspares.models.life.data import LifeData
from xlspares.models.life.families import EXPONENTIAL, Life
from xlspares.models.life.parametric import fit_life
from xlspares.models.life.posterior import sample_posterior
from xlspares.models.plan.demand import (
    Outlook,
    Rate,
    demand_at_rate,
    demand_of_life,
    rate_from_failures,
    rate_from_orders,
)
from xlspares.models.spares.ordering import OrderingTerms

TERMS = OrderingTerms(1000, 30, 100, 25)


def outlook(years, in_service, runs=4000):
    return Outlook(years, np.array(in_service, float), runs, seed=1)


def test_retirements_and_a_part_year_by_hand():
    demand = demand_of_life(Life(500, 1), None, 10, 0, outlook(2.5, [1, 0.6, 0.6]), TERMS)
    assert demand.forecast == approx([20, 12, 6])
    assert demand.lasting_stocks(0.95)[0] == stats.poisson.ppf(0.95, 38)


@given(st.floats(300, 20_000), st.floats(0.7, 5), st.sampled_from([1, 7, 60, 3000]), st.floats(0, 1.5))
def test_simulated_futures_agree_with_the_exact_count(eta, beta, positions, age):
    demand = demand_of_life(Life(eta, beta), None, positions, age * eta, outlook(3, [1, 1, 0.5], 1000), TERMS)
    totals, exact = demand.futures.sum(axis=1), demand.exact_total
    assert demand.forecast.sum() == approx(exact.mean, rel=1e-4, abs=1e-6)
    assert demand.futures.mean(axis=0) == approx(demand.forecast, abs=0.15 * exact.sd + 0.01 * exact.mean + 0.003)
    assert totals.std() == approx(exact.sd, rel=0.12, abs=0.08)


def test_futures_from_a_log_allow_for_the_fit():
    fit = fit_life(LifeData.of(np.linspace(100, 1900, 10)), EXPONENTIAL)
    demand = demand_of_life(fit.life(), sample_posterior(fit), 50, 0, outlook(2, [1, 1]), TERMS)
    assert demand.futures.sum(axis=1).std() == approx(stats.nbinom.std(10, 1 / 11), rel=0.06)


def test_a_failure_count_gives_the_stock_from_history():
    demand = demand_at_rate(rate_from_failures(20_000, 4, 10_000), 0, outlook(3, [1, 1, 1], 20_000), 365)
    assert demand.lasting_stocks(0.95)[0] == 14
    assert demand.while_waiting[0].service(np.arange(9)) == approx(stats.nbinom.cdf(np.arange(9), 4.5, 2 / 3))


def test_a_sure_rate_is_poisson():
    demand = demand_at_rate(Rate(73), 0, outlook(1, [1]), 10)
    assert demand.while_waiting[0].service(np.arange(9)) == approx(stats.poisson.cdf(np.arange(9), 2))
    assert demand.while_waiting[0].shortfall(1) == approx(1 + np.exp(-2))


@pytest.mark.parametrize(
    ("years_ago", "quantities", "rate"),
    [
        ([7, 4.5, 2, 0.5], [99, 10, 20, 20], 10),
        ([2.5, 1.5, 0.5], [10, 10, 10], 10),
        ([0.1], [12], 12),
        ([10, 8], [16, 16], 1),
    ],
)
def test_the_rate_from_orders_by_hand(years_ago, quantities, rate):
    assert rate_from_orders(np.array(years_ago, float), np.array(quantities, float)).mean == approx(rate)
