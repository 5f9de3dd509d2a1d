import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.order_books import history_of
from xlspares.models.life.data import LifeData
from xlspares.models.supply.cross_validation import stratified_folds, tally
from xlspares.models.supply.factors import FACTORS
from xlspares.models.supply.history import day_of
from xlspares.models.supply.paper_model import fit_paper_model, paper_sample
from xlspares.models.supply.ranking import Snapshot
from xlspares.models.supply.simulate import simulate
from xlspares.models.supply.survey import ITEMS, TOPICS, blind_sample, topic_scores
from xlspares.models.supply.welch import Group, welch_p


def test_the_sample_matches_each_cluster_with_recently_bought_healthy_parts():
    simulation = simulate(parts=900, ending_rate=0.02)
    now = Snapshot(history_of(simulation), day_of(simulation.as_of))
    sample = paper_sample(now.history, now.purchases, now.all_factors)
    ended = sample.lives.failed
    assert np.bincount(sample.cluster[ended]).tolist() == np.bincount(sample.cluster[~ended]).tolist()
    assert sample.lives.covariates[~ended, FACTORS.index("OILP")].max() <= 1.5
    assert (sample.lives.time[~ended] == sample.age[~ended]).all()


def test_selection_starts_from_the_significant_factors_and_lets_another_enter():
    # CTA acts, and OILP is a noisy copy of it. LTA is unrelated to life alone, but explains CTA's noise.
    random = np.random.RandomState(1)
    cause, noise, other = random.normal(size=(3, 600))
    factors = np.zeros((600, len(FACTORS)))
    for name, values in {"CTA": cause + noise, "OILP": cause + noise + other, "LTA": noise}.items():
        factors[:, FACTORS.index(name)] = values
    model = fit_paper_model(LifeData.of(random.exponential(np.exp(-cause)), None, factors, FACTORS))
    assert model.significant == model.selection.steps[0].fit.data.columns == ["CTA", "OILP"]
    assert [(step.action, step.source) for step in model.selection.steps[1:]] == [("remove", "OILP"), ("enter", "LTA")]
    assert model.fit.coefficients == approx([1, -1], abs=0.15)


@given(st.lists(st.booleans(), min_size=5, max_size=80))
def test_folds_are_stratified(ended):
    folds = stratified_folds(np.array(ended))
    assert np.ptp(np.bincount(folds, minlength=5)) <= 1
    assert np.ptp(np.bincount(folds, ended, minlength=5)) <= 1


def test_a_tally_by_hand():
    found = tally(np.array([0.9, 0.1, 0.5, 0.2, 0.3]), np.array([False, True, True, False, True]), top=3)
    assert found == approx(np.array([[0.2, 2, 1], [0.15, 1, 1], [0.9, 0, 1]]))


def test_welch_against_r():
    # t.test(c(1, 2, 4, 9), c(10, 11, 15))$p.value
    assert welch_p(Group.of(np.array([1.0, 2, 4, 9])), Group.of(np.array([10.0, 11, 15]))) == approx(
        0.019091573, rel=1e-6
    )
    assert np.isnan(welch_p(Group.of(np.ones(3)), Group.of(np.ones(3))))


@pytest.mark.parametrize(("parts", "drawn", "pool"), [(1724, 30, 60), (90, 30, 45), (9, 4, 4)])
def test_the_blind_sample_comes_from_both_ends_and_hides_which(parts, drawn, pool):
    ranked = np.random.RandomState(1).permutation(parts)
    sample = blind_sample(ranked, 30)
    assert (np.diff(sample) > 0).all()
    assert (len(sample), np.isin(sample, ranked[:pool]).sum(), np.isin(sample, ranked[-pool:]).sum()) == (
        2 * drawn,
        drawn,
        drawn,
    )


def test_survey_items_are_reverse_coded_and_averaged():
    assert len(ITEMS) == 20
    answers = np.full((1, 20), 7.0)
    answers[0, ITEMS.index("MT2")] = np.nan
    expected = {"IC": 5, "TU": 7, "II": 5, "MT": 4, "PSD": 5, "MSD": 7, "ODR": 1, "SAS": 7}
    assert dict(zip(TOPICS, topic_scores(answers)[0], strict=True)) == expected
