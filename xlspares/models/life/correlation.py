"""Pearson's correlation with its t test, for rows that carry counts."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from xlspares.models.arrays import Floats


@dataclass(frozen=True)
class Correlation:
    r: float
    p: float
    """Both are NaN with under three pairs, or a side that does not vary."""

    @classmethod
    def of(cls, x: Floats, y: Floats, counts: Floats | None = None) -> "Correlation":
        counts = np.ones(len(x)) if counts is None else counts
        if counts.sum() < 3 or not np.ptp(x) or not np.ptp(y):
            return cls(math.nan, math.nan)
        x, y = x - np.average(x, weights=counts), y - np.average(y, weights=counts)
        r = float(counts @ (x * y) / math.sqrt((counts @ x**2) * (counts @ y**2)))
        return cls(r, float(betainc(counts.sum() / 2 - 1, 0.5, max(1 - r * r, 0))))
