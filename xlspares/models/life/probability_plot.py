"""The failures on probability paper, to see whether the fitted distribution suits them."""

from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life.parametric import LifeFit


@dataclass(frozen=True)
class PlotPoints:
    ages: Floats
    share_failed: Floats


def plot_points(fit: LifeFit, conditions: Numbers, stratum: int = 0) -> PlotPoints:
    """A stratum's failure ages, moved to `conditions`, at the midpoints of the Kaplan-Meier steps."""
    data = fit.data.take(fit.data.stratum == stratum)
    stretch = np.exp((data.covariates - conditions) @ fit.coefficients / fit.point[stratum])
    time, entry = data.time * stretch, data.entry * stretch
    ages, position = np.unique(time[data.failed], return_inverse=True)
    failures = np.bincount(position, data.count[data.failed])
    at_risk = _at_or_past(ages, time, data.count) - _at_or_past(ages, entry, data.count)
    # Nothing is known before the first entry, so the curve starts where the model has it.
    start = fit.life(conditions, stratum).survival(entry.min())
    survival = start * np.cumprod(np.concatenate([[1], 1 - failures / np.maximum(at_risk, failures)]))
    share_failed = 1 - (survival[:-1] + survival[1:]) / 2
    return PlotPoints(ages[share_failed < 1], share_failed[share_failed < 1])


def _at_or_past(ages: Floats, times: Floats, counts: Floats) -> Floats:
    order = np.argsort(times)
    remaining = np.append(np.cumsum(counts[order][::-1])[::-1], 0)
    return remaining[np.searchsorted(times[order], ages)]
