"""Cox-Snell residuals: the hazard that each life has run up. Under a true model they are unit exponential lives."""

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.life.chi_square import ChiSquare
from xlspares.models.life.cox import CoxFit
from xlspares.models.life.data import LifeData
from xlspares.models.life.parametric import LifeFit

_FAILURES_A_BAND, _MOST_BANDS = 5, 8


def cox_snell(fit: CoxFit | LifeFit) -> LifeData:
    """One residual for each row, counted from its entry age, with the row's status and count."""
    data = fit.data
    if isinstance(fit, CoxFit):
        hazard = fit.optimum.expected / np.where(data.count > 0, data.count, 1)
    else:
        log_survival = fit.family.log_survival
        hazard = -log_survival(fit.likelihood.at_exit @ fit.point)
        hazard[data.entry > 0] += log_survival(fit.likelihood.at_entry @ fit.point)
    return LifeData.of(np.maximum(hazard, 1e-300), data.failed, count=data.count)


def exponential_test(residuals: LifeData) -> ChiSquare:
    """Observed against expected failures in bands of the residual that expect equal numbers.

    It takes no account of the fitted parameters, so it errs towards passing a model.
    """
    bands = int(min(residuals.failures // _FAILURES_A_BAND, _MOST_BANDS))
    if bands < 3:
        return ChiSquare(np.nan, 0)
    order = np.argsort(residuals.time)
    values, counts = residuals.time[order], residuals.count[order]
    exposure: Floats = np.cumsum(np.diff(values, prepend=0) * np.cumsum(counts[::-1])[::-1])
    band = np.minimum((bands * exposure / exposure[-1]).astype(int), bands - 1)
    observed, expected = np.bincount(band, counts * residuals.failed[order], bands), exposure[-1] / bands
    # Failures recorded at a few inspection ages fall in lumps, which says nothing about the model.
    if len(np.unique(values[residuals.failed[order]])) < 2 * bands:
        return ChiSquare(np.nan, 0)
    return ChiSquare(float(((observed - expected) ** 2).sum() / expected), bands - 1)
