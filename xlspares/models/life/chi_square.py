"""A chi-square test, which most checks of a life model come down to."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from xlspares.models.arrays import Floats


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    df: int

    @classmethod
    def of(cls, values: Floats, covariance: Floats) -> "ChiSquare":
        """Whether `values` differ from zero. Directions without variance cost no degree of freedom."""
        varies = np.diag(covariance) > 0
        size = np.sqrt(np.diag(covariance)[varies])
        variances, axes = np.linalg.eigh(covariance[np.ix_(varies, varies)] / size / size[:, None])
        real = variances > 1e-9
        if not real.any():
            return cls(math.nan, 0)
        return cls(float(((values[varies] / size @ axes[:, real]) ** 2 / variances[real]).sum()), int(real.sum()))

    @property
    def p(self) -> float:
        """NaN if there was nothing to test."""
        return float(chdtrc(self.df, max(self.statistic, 0))) if self.df else math.nan
