import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from xlspares import InputError
from xlspares.models.life.data import LifeData, drop_redundant_terms
from xlspares.models.life.families import EXPONENTIAL, FAMILIES, Life
from xlspares.models.life.parametric import fit_life
from xlspares.models.life.probability_plot import plot_points

TIME = np.array([408, 422, 447, 212, 95, 610, 150, 380, 77, 260])
FAILED = np.array([1, 1, 0, 1, 1, 1, 1, 0, 1, 1])
Z = np.array([22, 19, 8, 14, 27, 3, 24, 11, 15, 6])
seeds = st.integers(0, 10_000)
families = st.sampled_from(list(FAMILIES.values()))


def simulated(seed, rows=40):
    random = np.random.default_rng(seed)
    z = random.normal(size=(rows, 2))
    life = 100 * np.exp(-z @ [0.4, -0.2]) * random.weibull(random.uniform(0.6, 4), rows)
    end = random.uniform(50, 400, rows)
    return np.minimum(life, end), life <= end, z


def test_exponential_by_hand():
    """Three failures in 60 hours: a mean life of 20, with standard error 20/√3."""
    eta, beta = fit_life(LifeData.of([5, 10, 15, 30], [1, 1, 1, 0]), EXPONENTIAL).estimates()
    assert (eta.estimate, eta.se, beta.estimate, beta.se) == approx((20, 20 / 3**0.5, 1, 0))


# R: f <- survreg(Surv(t, s) ~ z, dist = family); eta = exp(coef[1]), beta = 1/scale, z = -coef[2]/scale,
# with standard errors from vcov(f) by the delta method.
@pytest.mark.parametrize(
    ("family", "estimates", "errors", "log_likelihood"),
    [
        (
            "weibull",
            (753.2700041, 1.952025848, 0.09468478208),
            (348.3360216, 0.5629802139, 0.05204683407),
            -52.57014652,
        ),
        ("exponential", (984.915638, 1, 0.06559183332), (847.1201993, 0, 0.04825031314), -54.61350959),
        (
            "lognormal",
            (643.652519, 1.538841557, 0.08631282676),
            (306.6247679, 0.3926055274, 0.04591325258),
            -52.69168476,
        ),
        (
            "loglogistic",
            (666.0880952, 2.617842401, 0.150062438),
            (294.9928698, 0.7638818491, 0.07950977345),
            -52.87490389,
        ),
    ],
)
def test_estimates_and_errors_agree_with_r(family, estimates, errors, log_likelihood):
    fit = fit_life(LifeData.of(TIME, FAILED, Z), FAMILIES[family])
    assert [row.estimate for row in fit.estimates()] == approx(estimates, rel=1e-6)
    assert [row.se for row in fit.estimates()] == approx(errors, rel=1e-6)
    assert fit.log_likelihood == approx(log_likelihood)


def test_interval_agrees_with_r():
    # R: exp(confint(survreg(Surv(t, s) ~ 1)))
    eta = fit_life(LifeData.of(TIME, FAILED)).estimates()[0]
    assert (eta.lower, eta.upper) == approx((252.4197071, 582.2208396))


def test_five_failures_and_a_hundred_survivors():
    # R: survreg(Surv(c(1:5, 6), c(rep(1, 5), 0)) ~ 1, weights = c(rep(1, 5), 100))
    life = fit_life(LifeData.of([1, 2, 3, 4, 5, 6], [1] * 5 + [0], count=[1] * 5 + [100])).life()
    assert (life.shape, life.scale) == approx((1.2155449, 71.832225))


def test_entry_ages_agree_with_lifelines():
    from lifelines import WeibullAFTFitter

    time, failed, z = simulated(1, rows=200)
    entry = np.random.default_rng(2).uniform(0, 60, 200)
    frame = pd.DataFrame({"t": time, "e": failed, "entry": entry, "a": z[:, 0]})[time > entry]
    peer = WeibullAFTFitter().fit(frame, "t", "e", entry_col="entry")
    fit = fit_life(LifeData.of(frame.t, frame.e, frame.a, entry=frame.entry))
    assert fit.life([0]).shape == approx(np.exp(peer.params_["rho_", "Intercept"]), rel=1e-3)
    assert fit.life([0]).scale == approx(np.exp(peer.params_["lambda_", "Intercept"]), rel=1e-3)
    assert fit.log_likelihood == approx(peer.log_likelihood_, abs=1e-4)


@given(seeds, families)
def test_counts_equal_repeated_rows(seed, family):
    time, failed, z = simulated(seed)
    count = np.random.default_rng(seed).integers(1, 4, len(time))
    counted = fit_life(LifeData.of(time, failed, z, count=count), family)
    repeated = fit_life(LifeData.of(time.repeat(count), failed.repeat(count), z.repeat(count, axis=0)), family)
    for one, other in zip(counted.estimates(), repeated.estimates(), strict=True):
        assert (one.estimate, one.se) == approx((other.estimate, other.se))
    assert counted.bic == approx(repeated.bic)


@given(seeds, families)
def test_cutting_a_life_into_two_rows_changes_nothing(seed, family):
    time, failed, z = simulated(seed)
    whole = fit_life(LifeData.of(time, failed, z), family)
    halves = LifeData.of(np.r_[time / 3, time], np.r_[0 * failed, failed], np.r_[z, z], entry=np.r_[0 * time, time / 3])
    for one, other in zip(fit_life(halves, family).estimates(), whole.estimates(), strict=True):
        assert (one.estimate, one.se) == approx((other.estimate, other.se))


@given(seeds, families, st.floats(-8, 8), st.floats(-1e4, 1e4))
def test_units_and_origins_do_not_matter(seed, family, log_unit, origin):
    time, failed, z = simulated(seed)
    unit = 10**log_unit
    plain = fit_life(LifeData.of(time, failed, z), family).life([1, 1])
    moved = fit_life(LifeData.of(time * unit, failed, z * 50 + origin), family).life([50 + origin] * 2)
    assert (moved.scale / unit, moved.shape) == approx((plain.scale, plain.shape))


def test_strata_without_covariates_are_separate_fits():
    time, failed, z = simulated(3, rows=80)
    group = z[:, 0] > 0
    together = fit_life(LifeData.of(time, failed, stratum=group))
    for stratum, rows in enumerate((~group, group)):
        shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(time[rows], ~failed[rows]), floc=0)
        life = together.life(stratum=stratum)
        assert (life.scale, life.shape) == approx((scale, shape), rel=1e-4)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (LifeData.of([1, 2], [0, 0]), "no failures.*SPARES_FROM_HISTORY"),
        (LifeData.of([1, 2, 9], [0, 0, 1]), "no finite optimum.*shape"),
        (LifeData.of([9, 9, 9, 9], [0, 1, 1, 1]), "no finite optimum.*shape"),
        (LifeData.of([3, 8], [1, 1], [0, 1]), "no finite optimum.*shape"),
        (LifeData.of([3, 8, 5, 9], [1, 1, 0, 0], [0, 0, 1, 1], ["coated"]), "'coated' separates"),
        (LifeData.of([3, 8, 5], [1, 1, 0], stratum=["a", "a", "b"]), "'b' holds no failures"),
        (LifeData.of([10.1, 10.2, 10.3, 9e5], [1, 1, 1, 0], entry=[10] * 4), "does not settle"),
    ],
)
def test_a_fit_without_a_finite_optimum_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        fit_life(data)


def test_one_failure_before_a_survivor_can_be_fitted():
    shape = fit_life(LifeData.of([1, 2], [1, 0])).life().shape
    assert 1 / shape == approx(2**shape * np.log(2) / (1 + 2**shape))  # The score equation, by hand.


def test_redundant_terms_are_named():
    columns = np.c_[Z, np.full(10, 7), 1.8 * Z + 32, TIME % 7]
    data, reasons = drop_redundant_terms(LifeData.of(TIME, FAILED, columns, ["C", "site", "F", "load"]))
    assert data.terms == ("C", "load")
    assert reasons == {"site": "it is constant", "F": "it duplicates C"}


@pytest.mark.parametrize(
    ("family", "peer"),
    [
        ("weibull", stats.weibull_min(3, scale=50)),
        ("lognormal", stats.lognorm(1 / 3, scale=50)),
        ("loglogistic", stats.fisk(3, scale=50)),
    ],
)
def test_distributions_agree_with_scipy(family, peer):
    life = Life(50, 3, FAMILIES[family])
    ours = life.mean, life.variation, life.survival(40), life.quantile(0.9), life.fails_within(10, 40)
    assert ours == approx(
        (peer.mean(), peer.std() / peer.mean(), peer.sf(40), peer.ppf(0.9), 1 - peer.sf(50) / peer.sf(40))
    )


def test_plot_points_are_the_midpoints_of_the_kaplan_meier_steps():
    points = plot_points(fit_life(LifeData.of([1, 2, 3, 4], [1, 0, 1, 1])), np.array([]))
    assert points.ages.tolist() == [1, 3, 4]
    assert points.share_failed == approx([1 / 8, 7 / 16, 13 / 16])  # Survival runs 1, 3/4, 3/8, 0.
