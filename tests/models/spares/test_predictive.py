import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.validation.fit_uncertainty import Setting, measure
from xlspares import InputError
from xlspares.models.life.data import LifeData
from xlspares.models.life.families import EXPONENTIAL, LOGNORMAL
from xlspares.models.life.parametric import fit_life
from xlspares.models.life.posterior import sample_posterior
from xlspares.models.spares.predictive import predict_replacements
from xlspares.models.spares.renewal import Fleet, replacements


@pytest.mark.parametrize("positions", [1, 20, 5000])
def test_for_a_constant_rate_it_is_the_negative_binomial(positions):
    time = np.array([120, 800, 430, 55, 990, 310, 700, 1000])
    fit = fit_life(LifeData.of(time, time < 1000), EXPONENTIAL)
    predictive = predict_replacements(sample_posterior(fit), [], 900, Fleet.of(positions))
    exact = stats.nbinom(7, time.sum() / (time.sum() + 900 * positions))
    assert exact.cdf(predictive.stock(0.95)) == approx(exact.cdf(exact.ppf(0.95)), abs=0.006)
    assert predictive.service(exact.ppf(0.99)) == approx(exact.cdf(exact.ppf(0.99)), abs=0.002)


def test_for_a_lognormal_regression_the_next_life_is_students_t():
    random = np.random.default_rng(1)
    z = random.normal(size=(10, 2))
    logs = 5 + z @ [0.3, -0.2] + 0.5 * random.normal(size=10)
    design, at = np.c_[np.ones(10), z], np.array([1, 1.5, -1])
    coefficients, (residual,), *_ = np.linalg.lstsq(design, logs)
    spread = np.sqrt(residual / 7 * (1 + at @ np.linalg.inv(design.T @ design) @ at))
    horizon = np.exp(stats.t.ppf(0.2, 7, at @ coefficients, spread))
    posterior = sample_posterior(fit_life(LifeData.of(np.exp(logs), None, z), LOGNORMAL))
    assert predict_replacements(posterior, at[1:], horizon, Fleet.of()).service(0) == approx(0.8, abs=0.01)


def test_with_many_failures_it_is_the_plug_in_stock():
    fit = fit_life(LifeData.of(100 * np.random.default_rng(1).weibull(2, 20_000)))
    fleet = Fleet.of(None, np.linspace(0, 150, 150))
    plug_in = replacements(fit.life(), 60, fleet).stock(0.95)
    assert predict_replacements(sample_posterior(fit), [], 60, fleet).stock(0.95) == approx(plug_in, abs=1)


def test_one_failure_cannot_bound_two_parameters():
    with pytest.raises(InputError, match="too few"):
        sample_posterior(fit_life(LifeData.of([1, 2], [1, 0])))


def test_on_small_logs_it_lasts_where_the_plug_in_plan_does_not():
    plug_in, cautious = measure(Setting(beta=1.344, horizon=3), logs=40)
    assert plug_in.lasts < 0.88 < cautious.lasts
