import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from xlspares.errors import NumberError
from xlspares.models.buy.forecast_error import Empirical, Piecewise, Steps, fit_piecewise
from xlspares.models.buy.history import PROFILES, share_due

RATIOS = np.array([0.62, 0.7, 0.81, 0.85, 0.9, 0.9, 0.97, 1.1, 1.15, 1.15, 1.25, 0.9])
CENSORED = np.arange(12) >= 8
SCORES = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)


def test_with_one_spread_the_fit_matches_r():
    # f <- survreg(Surv(ratios, !censored) ~ 1, dist = "lognormal")
    # p <- predict(f, type = "uquantile", p = 0.9, se.fit = TRUE); exp(p$fit + c(-1, 1) * qnorm(0.975) * p$se.fit)
    fit = fit_piecewise(RATIOS, CENSORED)
    assert fit.one_spread
    assert np.log(fit.error.quantile(0.5)) == pytest.approx(-0.0179335679, abs=1e-5)
    assert fit.error.spread_above == pytest.approx(0.2728840990, abs=1e-5)
    assert fit.interval(0.9) == pytest.approx((1.05592492, 1.83886010), rel=1e-3)


def test_the_steps_match_r():
    # 1 - summary(survfit(Surv(ratios, !censored) ~ 1))$surv
    steps = Steps.of(RATIOS, CENSORED)
    assert steps.shares == pytest.approx([1 / 12, 2 / 12, 0.25, 1 / 3, 0.5, 0.6, 0.7])
    assert steps.share_within(np.array([0.1, 0.9, 5])) == pytest.approx([0, 0.5, 0.7])
    assert steps.quantile(np.array([0.5, 0.9])) == pytest.approx([0.9, np.nan], nan_ok=True)


def test_a_buy_that_was_never_touched_is_a_step_at_zero():
    assert Steps.of(np.array([0, 1.0]), np.zeros(2, bool)).share_within(0) == 0.5


def test_the_empirical_error_keeps_the_share_beyond_the_record():
    drawn = Empirical(Steps.of(RATIOS, CENSORED), Piecewise(0, 0.3, 0.3)).at(SCORES)
    assert np.mean(drawn == 0.9) == pytest.approx(0.5 - 1 / 3, abs=1e-4)
    assert np.mean(drawn > 1.25) == pytest.approx(0.3, abs=1e-4)
    assert drawn[drawn > 1.25].mean() == pytest.approx(stats.lognorm(0.3).expect(lb=1.25, conditional=True), rel=1e-3)


def test_unequal_pieces_are_recovered_from_censored_ratios():
    random = np.random.default_rng(0)
    scores, limits = random.normal(0.3, 1, 20_000), random.uniform(1.1, 2.5, 20_000)
    ratios = np.exp(scores * np.where(scores < 0, 1.5, 0.3))  # Some fall below the floor.
    error = fit_piecewise(np.minimum(ratios, limits), ratios > limits).error
    assert (error.shift, error.spread_below, error.spread_above) == pytest.approx((0.3, 1.5, 0.3), rel=0.05)


@given(st.builds(Piecewise, st.floats(-2, 2), st.floats(0.05, 2), st.floats(0.05, 0.8)))
def test_the_mean_and_shares_agree_with_the_draws(error):
    drawn = error.at(SCORES)
    assert error.mean == pytest.approx(drawn.mean(), rel=1e-3)
    assert error.share_within(np.array([0.7, 1.4])) == pytest.approx(
        [np.mean(drawn <= r) for r in (0.7, 1.4)], abs=1e-4
    )


@given(st.lists(st.tuples(st.integers(0, 60), st.booleans()), min_size=12, max_size=30))
def test_any_ratios_give_a_finite_fit_or_a_reason(buys):
    ratios, censored = np.array([r / 20 for r, _ in buys]), np.array([c for _, c in buys])
    try:
        fit = fit_piecewise(ratios, censored)
    except NumberError as refusal:
        assert "past buy" in str(refusal)
    else:
        low, high = fit.interval()
        assert 0 < low < fit.error.mean < high < np.inf


@pytest.mark.parametrize(
    ("profile", "rate"),
    list(
        zip(PROFILES, [lambda t: 1, lambda t: t, lambda t: 1 - t, lambda t: t**2, lambda t: (1 - t) ** 2], strict=True)
    ),
)
def test_a_profile_is_the_integral_of_its_rate(profile, rate):
    due = share_due(np.array([0.3, 1, 1.5]), np.array([profile] * 3))
    assert due == pytest.approx([integrate.quad(rate, 0, 0.3)[0] / integrate.quad(rate, 0, 1)[0], 1, 1.5])
