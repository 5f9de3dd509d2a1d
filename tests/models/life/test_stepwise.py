from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.life_samples import awkward_data, awkward_frame, weibull_lives
from xlspares.errors import NumberError
from xlspares.models.life.cox import fit_cox
from xlspares.models.life.data import LifeData
from xlspares.models.life.families import WEIBULL
from xlspares.models.life.stepwise import select_cox, select_life


def actions(selection):
    return [f"{step.action} {step.source}" for step in selection.steps[1:]]


def with_column(data, column):
    return LifeData.of(data.time, data.failed, np.c_[data.covariates, column])


# R: coxph(Surv(entry, time, status) ~ a + strata(site), d)$score, and $rscore with cluster = crew;
#    coxph(Surv(entry, time, status) ~ a + kind + strata(site), d, init = c(<a alone>, 0, 0))$score
def test_entry_tests_agree_with_r_and_a_text_column_enters_whole():
    selection = select_cox(awkward_data())
    assert actions(selection) == ["enter a", "enter kind"]
    assert [(s.test.statistic, s.test.df) for s in selection.steps[1:]] == [
        (approx(36.0739364), 1),
        (approx(15.2436475), 2),
    ]
    assert select_cox(awkward_data(cluster=awkward_frame().crew)).steps[1].test.statistic == approx(15.3149017)


def test_a_stand_in_leaves_once_the_true_causes_are_in():
    data = weibull_lives(1, 400, [0.7, 0.7])
    data = with_column(data, data.covariates.sum(axis=1) + np.random.RandomState(9).normal(0, 0.6, 400))
    steps = actions(select_cox(data))
    assert (steps[0], steps[-1], len(steps)) == ("enter z3", "remove z3", 4)


def test_a_column_that_left_can_return():
    """z1 is the noise in z2: useless alone, and useful beside it."""
    data = weibull_lives(1, 300, [0, 1.0])
    data = replace(data, covariates=data.covariates @ [[1, 1], [0, 1]])
    assert actions(select_cox(data, "backward", start=["z1"])) == ["remove z1", "enter z2", "enter z1"]


@given(st.integers(0, 10**6), st.sampled_from(["forward", "backward"]))
def test_what_stays_passes_the_test_to_stay(seed, direction):
    data = weibull_lives(seed, 100, [1.0, 0.3, 0, 0, -0.2])
    kept = select_cox(data, direction).sources
    assert "z1" in kept
    assert max(row.p for row in fit_cox(data.with_sources(kept)).estimates()) <= 0.10


def test_columns_can_be_kept_and_the_start_chosen():
    data = weibull_lives(4, 300, [0.8, 0, 0.8])
    assert select_cox(data, "backward", keep=["z2"]).sources == ["z1", "z2", "z3"]
    assert actions(select_cox(data, "backward", start=["z1", "z2"])) == ["remove z2", "enter z3"]


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_a_separating_column_is_set_aside_and_a_duplicate_never_enters(direction):
    data = weibull_lives(4, 200, [0.8])
    selection = select_cox(with_column(data, np.c_[~data.failed, 2 * data.covariates]), direction)
    assert (len(selection.sources), selection.separated) == (1, ("z2",))


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_a_parametric_model_finds_the_true_columns(direction):
    assert select_life(weibull_lives(4, 300, [0.8, 0, 0.8]), WEIBULL, direction).sources == ["z1", "z3"]


def test_thresholds_that_would_cycle_are_refused():
    with pytest.raises(NumberError, match="p to enter"):
        select_cox(awkward_data(), enter=0.2, remove=0.1)
