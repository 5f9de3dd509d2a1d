import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog, minimize_scalar
from scipy.special import logsumexp

from tests.life_samples import awkward_data, awkward_frame, weibull_lives
from xlspares.errors import NumberError
from xlspares.models.life import cox
from xlspares.models.life.cox import SeparationError, fit_cox
from xlspares.models.life.data import LifeData
from xlspares.models.life.partial_likelihood import PartialLikelihood

seeds = st.integers(0, 10**6)


def plain_likelihood(data, coefficients):
    """Efron's formula, one risk set at a time."""
    risk, total = data.covariates @ np.atleast_1d(coefficients), 0.0
    for stratum, age in set(zip(data.stratum[data.failed], data.time[data.failed], strict=True)):
        present = (data.stratum == stratum) & (data.entry < age) & (age <= data.time)
        failing = present & data.failed & (data.time == age)
        for gone in np.arange(failing.sum()) / failing.sum():
            total -= logsumexp(risk[present], b=(1 - gone * failing)[present])
        total += risk[failing].sum()
    return total


def test_six_rows_by_hand():
    """With r = exp(coef), Breslow's likelihood is r/(3r + 3) · r/(r + 3)², which peaks at r² − 3r − 6 = 0."""
    r = (3 + math.sqrt(33)) / 2
    fit = fit_cox(LifeData.of([1, 1, 6, 6, 8, 9], [1, 0, 1, 1, 0, 1], [1, 1, 1, 0, 0, 0]), "breslow")
    assert fit.coefficients == approx([math.log(r)], rel=1e-9)
    assert fit.log_likelihood == approx(math.log(r**2 / (3 * r + 3) / (r + 3) ** 2))
    assert fit.errors == approx([(r / (r + 1) ** 2 + 6 * r / (r + 3) ** 2) ** -0.5])
    assert fit.baseline()[1] == approx(np.cumsum([1 / (3 * r + 3), 2 / (r + 3), 1]))
    assert fit.cumulative_hazard([0.5, 5], math.log(2)) == approx([0, 2 / (3 * r + 3)])


# R: f <- coxph(Surv(entry, time, status) ~ a + b + kind + strata(site), d, ties = ties, cluster = crew)
#    coef(f); sqrt(diag(f$naive.var)); sqrt(diag(vcov(f))); f$loglik; basehaz(f, centered = FALSE)
FROM_R = {
    "efron": (
        [0.78498406, -0.113079623, 0.0976386151, 1.0709849],
        [0.118032142, 0.0942125707, 0.27925699, 0.282320353],
        [0.121757994, 0.0920924475, 0.328183803, 0.204009617],
        [-315.062806, -290.213297],
        [0.134646021, 0.164874869, 0.295114359, 0.395443210],
    ),
    "breslow": (
        [0.725033585, -0.106208748, 0.0643121936, 0.985812493],
        [0.116686226, 0.0954812761, 0.278169151, 0.281450869],
        [0.107821625, 0.0868014629, 0.301206908, 0.188930191],
        [-320.579621, -298.799206],
        [0.133712604, 0.165310093, 0.287561333, 0.383946215],
    ),
}


@pytest.mark.parametrize("ties", FROM_R)
def test_ties_entry_ages_strata_and_clusters_agree_with_r(ties):
    plain, clustered = fit_cox(awkward_data(), ties), fit_cox(awkward_data(cluster=awkward_frame().crew), ties)
    likelihoods = plain.null_log_likelihood, plain.log_likelihood
    ours = plain.coefficients, plain.errors, clustered.errors, likelihoods, plain.baseline(1)[1][:4]
    assert np.concatenate(ours) == approx(np.concatenate(FROM_R[ties]), rel=1e-6)


@settings(max_examples=12)
@given(seeds, st.integers(1, 4), st.booleans(), st.booleans())
def test_it_agrees_with_lifelines(seed, terms, tied, stratified):
    from lifelines import CoxPHFitter

    data = weibull_lives(seed, 80, np.linspace(-0.5, 0.5, terms))
    time, stratum = np.ceil(data.time / 20) if tied else data.time, np.arange(80) % (1 + stratified)
    frame = pd.DataFrame(data.covariates, columns=data.terms).assign(time=time, status=data.failed, stratum=stratum)
    theirs = CoxPHFitter().fit(
        frame, "time", "status", strata="stratum", fit_options={"precision": 1e-10, "r_precision": 1e-14}
    )
    ours = fit_cox(LifeData.of(time, data.failed, data.covariates, stratum=stratum))
    assert ours.coefficients == approx(theirs.params_.to_numpy(), abs=1e-5)
    assert ours.errors == approx(theirs.standard_errors_.to_numpy(), rel=1e-5)
    assert ours.log_likelihood == approx(theirs.log_likelihood_)


@given(seeds, st.sampled_from(["efron", "breslow"]))
def test_counts_are_repeated_rows(seed, ties):
    counts, data = np.random.RandomState(seed).randint(0, 4, 150), awkward_data(cluster=np.arange(150) % 20)
    counted = fit_cox(replace(data, count=counts.astype(float)), ties)
    repeated = fit_cox(data.take(np.repeat(np.arange(150), counts)), ties)
    assert counted.coefficients == approx(repeated.coefficients)
    assert counted.covariance == approx(repeated.covariance)


@given(seeds)
def test_cutting_lives_into_rows_and_changing_units_changes_nothing(seed):
    whole = weibull_lives(seed, 60, [0.5, -0.5])
    cut = whole.time * np.random.RandomState(seed).uniform(0.1, 0.9, 60)
    covariates = np.tile(whole.covariates * [1e-6, 1e5] + [0, 1e9], (2, 1))
    rows = LifeData.of([*cut, *whole.time], [False] * 60 + [*whole.failed], covariates, entry=[0] * 60 + [*cut])
    assert fit_cox(rows).coefficients * [1e-6, 1e5] == approx(fit_cox(whole).coefficients)


@settings(max_examples=10)
@given(seeds, st.sampled_from([1, 30, 1000]))
def test_the_likelihood_stays_exact_when_risks_differ_beyond_a_float(seed, size):
    data, coefficients = awkward_data(), size * np.random.RandomState(seed).normal(size=4)
    here = PartialLikelihood.of(data, "efron").at(coefficients)
    assert here.value == approx(plain_likelihood(data, coefficients), rel=1e-9)
    slope = (plain_likelihood(data, coefficients + np.array([1e-4, 0, 0, 0])) - here.value) / 1e-4
    assert here.gradient[0] == approx(slope, abs=0.02)


@pytest.mark.parametrize(("wild", "row"), [(999_999, min), (-999_999, max), (999_999, max)])
def test_one_wild_value_is_not_taken_for_separation(wild, row):
    data = weibull_lives(3, 50, [0.8])
    data.covariates[data.time == row(data.time[data.failed])] = wild
    best = minimize_scalar(lambda b: -plain_likelihood(data, b), bounds=(-2, 2), options={"xatol": 1e-12})
    assert fit_cox(data).coefficients == approx([best.x], rel=1e-3)


def test_constant_and_duplicated_terms_are_named_and_the_rest_is_fitted():
    data = weibull_lives(1, 50, [0.5, -0.5])
    a, b = data.covariates.T
    fit = fit_cox(LifeData.of(data.time, data.failed, np.c_[a, a * 0 + 0.1, b, 1.8 * a - b + 32], ["a", "k", "b", "c"]))
    assert fit.dropped == {"k": "it is constant", "c": "it duplicates a and b"}
    assert fit.coefficients == approx(fit_cox(data).coefficients)


def test_a_term_that_varies_only_outside_the_risk_sets_is_left_out():
    fit = fit_cox(LifeData.of([1, 2, 3, 4, 5], [0, 1, 1, 1, 1], np.c_[[7, 0, 0, 0, 0], [0, 1, 0, 1, 0]]))
    assert (fit.terms, list(fit.dropped)) == (("z2",), ["z1"])


@pytest.mark.parametrize(
    ("column", "culprits"),
    [
        (lambda d: ~d.failed & (np.arange(len(d)) % 3 == 0), ("z3",)),
        (lambda d: d.time, ("z3",)),
        (lambda d: d.time == d.time[d.failed].min(), ("z3",)),
        (lambda d: d.covariates[:, 0] + d.failed, ("z1", "z3")),
    ],
)
def test_separation_names_its_terms(column, culprits):
    data = weibull_lives(2, 300, [0.5, -0.5])
    with pytest.raises(SeparationError, match="Separation") as refusal:
        fit_cox(LifeData.of(data.time, data.failed, np.c_[data.covariates, column(data)]))
    assert refusal.value.terms == culprits


@settings(max_examples=60)
@given(seeds)
def test_on_tiny_logs_it_refuses_exactly_when_the_maximum_is_infinite(seed):
    random = np.random.RandomState(seed)
    z, time, failed = random.randint(0, 3, (7, 3)), random.randint(1, 6, 7), np.append(random.rand(6) < 0.6, True)
    gaps = np.array([z[j] - z[i] for i in np.flatnonzero(failed) for j in np.flatnonzero(time >= time[i])])
    infinite = linprog(gaps.sum(axis=0), gaps, np.zeros(len(gaps)), bounds=(-1, 1)).fun < -1e-9
    if infinite:
        with pytest.raises(SeparationError):
            fit_cox(LifeData.of(time, failed, z))
    else:
        assert np.abs(fit_cox(LifeData.of(time, failed, z)).optimum.gradient).max(initial=0) < 1e-8


def test_a_fit_that_has_not_converged_is_refused(monkeypatch):
    monkeypatch.setattr(cox, "_MOST_STEPS", 2)
    with pytest.raises(NumberError, match="does not converge"):
        fit_cox(awkward_data())


def test_a_log_without_failures_is_refused():
    with pytest.raises(NumberError, match="no failures"):
        fit_cox(LifeData.of([1, 2], [0, 0], [0, 1]))
