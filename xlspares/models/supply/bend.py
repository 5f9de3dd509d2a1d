"""Calibration of a risk score. Real risk has a floor and a ceiling, which a straight line in the signals misses."""

from dataclasses import dataclass, replace

import numpy as np

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats
from xlspares.models.life.cox import fit_cox
from xlspares.models.life.data import LifeData

_KNOTS = (0.6, 0.85, 0.96)
"""Quantiles of the score. Most endings come from the top."""
_LEVEL = 0.01
_LEAST_SLOPE = 0.1


@dataclass(frozen=True)
class Bend:
    """A rising line with corners, from score to log risk. Without knots it changes nothing."""

    knots: Floats
    slopes: Floats
    """One more than the knots."""

    def __call__(self, score: Floats) -> Floats:
        return _basis(score, self.knots) @ np.diff(self.slopes, prepend=0)


STRAIGHT = Bend(np.empty(0), np.ones(1))


def fit_bend(lives: LifeData, score: Floats) -> Bend:
    """Straight, unless the corners are clearly needed."""
    knots = np.unique(np.quantile(score, _KNOTS, weights=lives.count, method="inverted_cdf"))
    terms = ("score", *(f"corner {number}" for number in range(len(knots))))
    sources = ("score", *["corners"] * len(knots))
    try:
        fit = fit_cox(replace(lives, covariates=_basis(score, knots), terms=terms, sources=sources), "breslow")
    except NumberError:
        return STRAIGHT
    if fit.dropped or not fit.wald("corners").p < _LEVEL:
        return STRAIGHT
    return Bend(knots, np.maximum(np.cumsum(fit.coefficients), _LEAST_SLOPE))


def _basis(score: Floats, knots: Floats) -> Floats:
    return np.column_stack([score, np.maximum(score[:, None] - knots, 0)])
