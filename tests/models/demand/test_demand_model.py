"""The demand model against simulation, scipy and hand calculation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from xlspares.models.demand.fit import fit_demand
from xlspares.models.demand.model import DemandModel
from xlspares.models.demand.returns import net_of_returns


def one_part(busy, idle, log_mean, log_variance, shared=0.0, lot=1, repeat=0.0, grain=1.0):
    values = busy, idle, log_mean, log_variance, shared, grain, lot, repeat
    return DemandModel(*(np.array([value], float) for value in values))


def drawn_totals(busy, idle, log_mean, log_variance, shared, lot, repeat, periods, runs=100_000):
    random = np.random.default_rng(3)
    occurs = random.random((runs, periods)) < random.beta(busy, idle, (runs, 1))
    usual = random.normal(log_mean, np.sqrt(shared * log_variance), (runs, 1))
    sizes = random.lognormal(usual, np.sqrt((1 - shared) * log_variance), (runs, periods))
    return (occurs * np.where(random.random((runs, periods)) < repeat, lot, np.maximum(sizes.round(), 1))).sum(axis=1)


def test_a_part_that_goes_in_ones_is_beta_binomial():
    demand = one_part(2.5, 9, 0, 1e-3).over(12)
    assert [demand.service(stock)[0] for stock in range(13)] == pytest.approx(
        stats.betabinom.cdf(range(13), 12, 2.5, 9)
    )
    assert demand.stock(0.95)[0] == stats.betabinom.ppf(0.95, 12, 2.5, 9)


@pytest.mark.parametrize(
    "terms",
    [
        (2, 14, 0.1, 0.4, 0.2, 1, 0, 12),
        (3, 6, 1.5, 1, 0.1, 9, 0, 6),
        (40, 1, 5, 0.1, 0.4, 140, 0.02, 3),
        (1, 20, 3, 1.5, 0.3, 20, 0.1, 18),
        (2, 40, -0.3, 1.2, 0.4, 1, 0.3, 4),
        (2, 20, 1.2, 0.6, 0.4, 4, 0.4, 6),
    ],
)
def test_a_span_agrees_with_a_simulation(terms):
    model, totals = one_part(*terms[:-1]), drawn_totals(*terms)
    demand = model.over(terms[-1])
    assert demand.mean[0] == pytest.approx(totals.mean(), rel=0.02)
    assert model.variance(terms[-1])[0] == pytest.approx(totals.var(), rel=0.15)
    for service in 0.8, 0.9, 0.95, 0.99:
        stock = demand.stock(service)[0]
        assert demand.service(stock)[0] == pytest.approx((totals <= stock).mean(), abs=0.012)
        assert demand.excess(stock)[0] == pytest.approx(np.maximum(totals - stock, 0).mean(), abs=0.02 * totals.mean())


def test_one_issue_of_a_part_that_mostly_goes_in_ones_is_a_one_as_often_as_it_should_be():
    demand = one_part(1e6, 9e6, -0.3, 1.2, repeat=0.3).over(1)
    more = 0.7 * stats.lognorm.sf(1.5, np.sqrt(1.2), scale=np.exp(-0.3))
    assert demand.service(1)[0] == pytest.approx(1 - 0.1 * more, abs=2e-4)


def test_its_own_futures_have_its_mean_and_variance():
    model = one_part(3, 6, -1, 0.3, 0.3, lot=80, repeat=0.25, grain=0.01)
    totals = model.simulate(0, 24, 40_000, np.random.default_rng(1)).sum(axis=1)
    assert totals.mean() == pytest.approx(24 * (0.75 * np.exp(-1 + 0.15) + 0.25 * 0.8) / 3, rel=0.02)
    assert (24 * model.mean[0], model.variance(24)[0]) == pytest.approx((totals.mean(), totals.var()), rel=0.05)


histories = arrays(
    float,
    st.tuples(st.integers(1, 4), st.integers(1, 20)),
    elements=st.sampled_from([0, 0, 0, 1, 2, 7, 0.25, 1e-4, 4e5, 1e11, np.nan]),
)


@settings(max_examples=15)
@given(histories, st.floats(0, 30), st.floats(0.01, 0.9999))
def test_any_history_gives_the_least_stock_with_its_service(history, periods, service):
    model = fit_demand(history)
    demand = model.over(periods)
    stock = demand.stock(service)
    assert demand.mean == pytest.approx(periods * model.mean, rel=1e-4, abs=1e-5 * model.size.mean.max())
    assert (stock == np.floor(stock)).all()
    assert (demand.service(stock) >= service - 1e-9).all()
    assert (demand.service(np.maximum(stock - 1, 0)) < service + 1e-6)[stock > 0].all()


def steady_list(parts=400, periods=48, seed=1):
    random = np.random.default_rng(seed)
    requests = random.poisson(random.lognormal(-1, 1.2, (parts, 1)), (parts, periods))
    return (requests + random.poisson(requests * random.lognormal(0, 1, (parts, 1)))).astype(float)


def test_it_keeps_its_promise_on_demand_of_another_family():
    demand = steady_list(1500, 60)
    cover = fit_demand(demand[:, :36]).over(3)
    stock = cover.stock(0.95)
    achieved = (demand[:, 36:].reshape(1500, 8, 3).sum(axis=2) <= stock[:, None]).mean()
    assert achieved == pytest.approx(cover.service(stock).mean(), abs=0.012)


def test_the_order_of_the_list_makes_no_difference():
    demand, order = steady_list(), np.random.default_rng(2).permutation(400)
    assert fit_demand(demand[order]).mean == pytest.approx(fit_demand(demand).mean[order], rel=1e-6)


def test_it_follows_a_part_that_shifts_starts_or_stops_in_a_steady_list():
    odd = [
        [2, 3, 1, 2] * 10 + [20, 25, 22, 19] * 2,
        [0] * 40 + [5, 6, 4, 5] * 2,
        [np.nan] * 42 + [5, 6, 4, 5, 6, 4],
        [20, 25, 22, 19] * 6 + [0] * 24,
        [9000, 11000, 10000] * 16,
        [0] * 48,
    ]
    risen, started, new, stopped, bulk, never = fit_demand(np.vstack([steady_list(), odd])).mean[-6:]
    assert 15 < risen < 28
    assert 3 < started < 6
    assert 3.5 < new < 6
    assert stopped < 1
    assert bulk == pytest.approx(10_000, rel=0.1)
    assert never < 0.05


def test_price_tells_the_size_of_a_part_with_one_issue():
    random = np.random.default_rng(4)
    price = random.lognormal(3, 2, 600)
    sizes = np.maximum(random.lognormal(3 - 0.5 * np.log(price)[:, None], 0.8, (600, 48)).round(), 1)
    demand = np.vstack([sizes * (random.random((600, 48)) < 0.15), np.tile(np.eye(48)[40] * 4, (2, 1))])
    cheap, dear = fit_demand(demand, prices=np.append(price, [0.5, 2000])).mean[-2:]
    assert cheap > 2 * dear


def test_parts_fitted_in_sets_are_stocked_in_sets():
    random = np.random.default_rng(5)
    sets = random.choice([4, 8, 12, 24], (300, 1))
    demand = sets * (random.random((300, 36)) < 0.1)
    issued = demand.any(axis=1)
    # Three months see no issue with a chance of 0.729, and at most one with 0.972.
    assert (fit_demand(demand).over(3).stock(0.9) == sets[:, 0])[issued].mean() > 0.9


def test_short_lists_that_name_only_the_parts_issued_do_not_seem_busier():
    random = np.random.default_rng(6)
    chance = random.beta(1, 24, 3000)
    demand = random.random((3000, 30)) < chance[:, None]
    lists = np.flatnonzero(demand.any(axis=1))[:1500].reshape(30, 50)
    fitted = np.concatenate([fit_demand(demand[rows]).chance for rows in lists])
    assert fitted.mean() == pytest.approx(chance[lists].mean(), rel=0.12)


def test_a_return_is_taken_off_the_latest_earlier_demand():
    netted = net_of_returns(np.array([[5, 2, np.nan, -3, 1], [-2, 3, 0, 0, 0], [1, 0, 0, -4, 2]]))
    np.testing.assert_array_equal(netted, [[4, 0, np.nan, 0, 1], [0, 3, 0, 0, 0], [0, 0, 0, 0, 2]])
