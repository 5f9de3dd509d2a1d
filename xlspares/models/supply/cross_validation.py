"""The paper's Table 4: stratified five-fold validation. It looks ahead, so it flatters the model."""

import math
from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Flags, Floats, Ints
from xlspares.models.life.cox import CoxFit
from xlspares.models.supply.paper_model import PaperSample, fit_paper_model

FOLDS = 5
HIGH_RISK, LOW_RISK = 0.3, 0.7


@dataclass(frozen=True)
class CrossValidation:
    """Each tally is 3 by 3: the top, high-risk and low-risk parts, by mean survival, ended and healthy."""

    top: int
    singles: dict[str, list[Floats]]
    """For each factor, a tally for each fold in which it could be fitted."""
    multiple: list[Floats]
    selected: list[tuple[str, ...]]


def stratified_folds(ended: Flags) -> Ints:
    """Each row's fold. The folds differ by at most one in size, and in ended parts."""
    shuffled = np.random.RandomState(0).permutation(len(ended))
    folds = np.empty(len(ended), np.int64)
    folds[shuffled[np.argsort(ended[shuffled], kind="stable")]] = np.arange(len(ended)) % FOLDS
    return folds


def cross_validate(sample: PaperSample, factors: list[str]) -> CrossValidation:
    """The whole selection is repeated in each fold. `factors` are those to report singly."""
    lives, folds = sample.lives, stratified_folds(sample.lives.failed)
    # The paper's 25 are about a third of a fold, and a smaller sample keeps that share.
    result = CrossValidation(min(25, math.ceil(len(lives) / FOLDS / 3)), {name: [] for name in factors}, [], [])

    def held_out(fit: CoxFit, rows: Flags) -> Floats:
        hazard = fit.cumulative_hazard(sample.age[rows], fit.log_risk(lives.take(rows)))
        return tally(np.exp(-hazard), lives.failed[rows], result.top)

    for fold in range(FOLDS):
        model = fit_paper_model(lives.take(folds != fold))
        result.multiple.append(held_out(model.fit, folds == fold))
        result.selected.append(model.fit.terms)
        for name in result.singles.keys() & model.singles.keys():
            result.singles[name].append(held_out(model.singles[name], folds == fold))
    return result


def tally(survival: Floats, ended: Flags, top: int) -> Floats:
    groups = (np.argsort(survival, kind="stable")[:top], survival < HIGH_RISK, survival > LOW_RISK)
    return np.array(
        [[survival[g].mean() if survival[g].size else np.nan, ended[g].sum(), (~ended[g]).sum()] for g in groups]
    )


def average(tallies: list[Floats]) -> Floats:
    """An empty group counts as no parts, and has no mean survival."""
    return np.ma.masked_invalid(np.reshape(tallies, (-1, 3, 3))).mean(axis=0).filled(np.nan)
