"""Welch's test of equal means."""

import math
from dataclasses import dataclass

from scipy.special import stdtr

from xlspares.models.arrays import Floats


@dataclass(frozen=True)
class Group:
    size: int
    mean: float
    sd: float

    @classmethod
    def of(cls, values: Floats) -> "Group":
        """NaN where there are too few values."""
        size = len(values)
        return cls(
            size, float(values.mean()) if size else math.nan, float(values.std(ddof=1)) if size > 1 else math.nan
        )

    @property
    def se(self) -> float:
        return self.sd / math.sqrt(max(self.size, 1))


def welch_p(one: Group, other: Group) -> float:
    """Two-sided; NaN if a group has under two values or neither varies."""
    variance = one.se**2 + other.se**2
    if not variance > 0:
        return math.nan
    df = 1 / sum((group.se**2 / variance) ** 2 / (group.size - 1) for group in (one, other))
    return float(2 * stdtr(df, -abs(one.mean - other.mean) / math.sqrt(variance)))
