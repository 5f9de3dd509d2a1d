from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from xlspares.errors import NumberError
from xlspares.models.buy.correlation import link
from xlspares.models.buy.distributions import Fixed, Normal, Poisson, Triangular, Uniform
from xlspares.models.buy.forecast_error import Piecewise
from xlspares.models.buy.need import Need
from xlspares.models.buy.simulation import Forecast, Horizon, simulate

SHARES = (np.arange(200_000) + 0.5) / 200_000
SCORES = stats.norm.ppf(SHARES)
SHAPES = [Normal(100, 10), Normal(10, 15), Uniform(0, 9), Triangular(0, 0, 50), Poisson(0.7), Poisson(40)]


def whole(periods, correlation=0.0, **options):
    forecast = Forecast(tuple(periods), (correlation,) * (len(periods) - 1))
    return simulate(forecast, Horizon(Fixed(len(periods))), **options)


@pytest.mark.parametrize(
    ("ours", "law"),
    [
        (Normal(100, 10), stats.norm(100, 10)),
        (Uniform(3, 9), stats.uniform(3, 6)),
        (Triangular(2, 3, 10), stats.triang(1 / 8, 2, 8)),
        (Triangular(2, 10, 10), stats.triang(1, 2, 8)),
        (Poisson(0.2), stats.poisson(0.2)),
        (Poisson(5000), stats.poisson(5000)),
    ],
)
def test_quantiles_match_scipy(ours, law):
    assert ours.at(SCORES[::997]) == pytest.approx(law.ppf(SHARES[::997]))


@given(st.floats(0.1, 1e6), st.floats(0.01, 5))
def test_a_normal_is_never_negative_and_keeps_its_mean_and_sd(mean, variation):
    demand = Normal(mean, mean * variation).at(SCORES)
    assert demand.min() >= 0
    assert (demand.mean(), demand.std()) == pytest.approx((mean, mean * variation), rel=1e-3)


@pytest.mark.parametrize("correlation", [-0.7, 0, 0.6, 1])
def test_sums_of_normals_match_the_closed_form(correlation):
    means, sds = np.array([900, 1000, 1200, 800]), np.array([50, 100, 80, 60])
    weights = np.array([1, 1, 1, 0.5])
    lags = np.abs(np.subtract.outer(range(4), range(4)))
    law = stats.norm(weights @ means, np.sqrt((weights * sds) @ correlation**lags @ (weights * sds)))
    forecast = Forecast(tuple(map(Normal, means, sds)), (correlation,) * 3)
    need = simulate(forecast, Horizon(Fixed(3.5))).need()
    for confidence in (0.1, 0.5, 0.95):
        assert need.quantile(confidence) == pytest.approx(law.ppf(confidence), abs=0.025 * law.std())
    assert need.surplus(3700, 100) == pytest.approx(law.cdf(3600), abs=0.005)
    assert need.shortage(3500, 100) == pytest.approx(law.sf(3600), abs=0.005)
    standard_error = np.sqrt(0.95 * 0.05 / 100_000) / law.pdf(law.ppf(0.95))
    assert need.sampling_error(0.95) == pytest.approx(1.96 * standard_error, rel=0.35)


def test_independent_poissons_sum_to_a_poisson():
    need = whole([Poisson(0.4)] * 5).need()
    assert need.confidence(np.arange(7)) == pytest.approx(stats.poisson.cdf(range(7), 2), abs=0.005)


@pytest.mark.parametrize("pair", list(combinations_with_replacement(SHAPES, 2)), ids=str)
@pytest.mark.parametrize("correlation", [-0.4, 0.8])
def test_achieved_correlations_match_the_requested_ones(pair, correlation):
    assert link(*pair, correlation).met
    assert np.corrcoef(whole(pair, correlation).demand.T)[0, 1] == pytest.approx(correlation, abs=0.009)


def test_correlations_of_scores_match_the_closed_forms():
    assert link(Uniform(0, 1), Uniform(5, 7), 0.5).of_scores == pytest.approx(2 * np.sin(np.pi * 0.5 / 6), abs=1e-5)
    assert link(Normal(100, 1), Uniform(5, 7), 0.9).of_scores == pytest.approx(0.9 * np.sqrt(np.pi / 3), abs=1e-5)


def test_a_correlation_out_of_reach_gives_the_nearest_and_says_so():
    # Rare counts that never coincide have a covariance of minus the product of their means.
    for pair, requested, limit in [
        ((Poisson(0.1), Poisson(0.1)), -0.9, -0.1),
        ((Normal(100, 1), Uniform(0, 1)), 1, np.sqrt(3 / np.pi)),
    ]:
        found = link(*pair, requested)
        assert (found.met, found.achieved) == (False, pytest.approx(limit, abs=1e-3))
        assert np.corrcoef(whole(pair, requested).demand.T)[0, 1] == pytest.approx(limit, abs=0.005)


def test_an_uncertain_length_and_redesign_add_up():
    horizon = Horizon(Triangular(4, 5, 9), Triangular(1, 2, 6))
    need = simulate(Forecast((Fixed(100),) * 13, (0,) * 12), horizon).need()
    variance = stats.triang(1 / 5, 4, 5).var() + stats.triang(1 / 5, 1, 5).var()
    assert (need.mean, need.sd) == pytest.approx((100 * (6 + 3 - 2), 100 * np.sqrt(variance)), rel=0.005)


def test_a_mined_error_is_one_draw_for_the_whole_forecast():
    demand = whole([Normal(100, 30), Uniform(100, 300), Fixed(50)], error=Piecewise(0.5, 0.2, 0.2)).demand
    ratios = demand / [100, 200, 50]
    assert np.ptp(ratios, axis=1).max() < 1e-12
    assert (np.log(ratios).mean(), np.log(ratios).std()) == pytest.approx((0.1, 0.2), abs=0.002)


def test_slow_movers_keep_their_own_chance_under_a_mined_error():
    need, ratio = whole([Poisson(1)] * 4, error=Piecewise(0, 0.3, 0.3)).need(), stats.lognorm(0.3)
    assert (need.mean, need.sd**2) == pytest.approx((4 * ratio.mean(), 4 * ratio.mean() + 16 * ratio.var()), rel=0.02)


def test_loss_in_storage_raises_the_need():
    assert whole([Fixed(90)] * 3).need(loss=0.5).buy(0.9) == 90 + 180 + 360


@given(st.lists(st.integers(0, 20), min_size=100, max_size=100), st.floats(0.01, 0.95))
def test_the_buy_is_the_least_that_gives_the_confidence(needs, confidence):
    need = Need(np.sort(needs) / 2)
    buy = need.buy(confidence)
    assert need.confidence(buy) >= confidence - 1e-9 > need.confidence(buy - 1)
    assert need.confidence(buy) + need.shortage(buy, 0) == pytest.approx(1)


def test_what_cannot_be_simulated_is_refused():
    with pytest.raises(NumberError, match="too few"):
        whole([Normal(100, 10)], samples=1000).need().buy(0.999)
    with pytest.raises(NumberError, match="at most 200,000 samples"):
        whole([Fixed(1)] * 100, samples=1_000_000)
    with pytest.raises(NumberError, match=r"can last 1\.5 periods"):
        simulate(Forecast((Fixed(1),), ()), Horizon(Fixed(1.5)))
