"""One period's demand, or a length of time. Each is drawn by transforming a standard normal score."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from xlspares.models.arrays import Floats

LARGEST_POISSON_MEAN = 1e6
WIDEST_NORMAL = 100
"""The largest standard deviation of a normal demand, in multiples of its mean."""
_SURE = 8.0
"""No normal score that is ever drawn lies beyond this."""


@dataclass(frozen=True)
class Fixed:
    mode: float

    def at(self, scores: Floats) -> Floats:
        return np.full(scores.shape, self.mode)


@dataclass(frozen=True)
class Normal:
    """A normal cut off at zero, whose mean and standard deviation *after* the cut are `mode` and `sd`."""

    mode: float
    sd: float

    @cached_property
    def _uncut(self) -> tuple[float, float]:
        """The mean and standard deviation of the normal that is cut."""
        if self.mode >= _SURE * self.sd:
            return self.mode, self.sd
        from scipy.optimize import brentq

        def excess_spread(shift: float) -> float:
            mean, square = _cut_moments(shift)
            return math.sqrt(square - mean**2) / mean - self.sd / self.mode

        shift = brentq(excess_spread, -_SURE, _SURE + 1)
        scale = self.mode / _cut_moments(shift)[0]
        return shift * scale, scale

    @property
    def chance_of_none(self) -> float:
        centre, scale = self._uncut
        return float(ndtr(-centre / scale))

    def at(self, scores: Floats) -> Floats:
        centre, scale = self._uncut
        return np.maximum(centre + scale * scores, 0)


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    @property
    def mode(self) -> float:
        return (self.low + self.high) / 2

    def at(self, scores: Floats) -> Floats:
        return self.low + (self.high - self.low) * ndtr(scores)


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float

    def at(self, scores: Floats) -> Floats:
        along, width = ndtr(scores), self.high - self.low
        rising = self.low + np.sqrt(along * (width * (self.mode - self.low)))
        falling = self.high - np.sqrt((1 - along) * (width * (self.high - self.mode)))
        return np.where(along * width < self.mode - self.low, rising, falling)


@dataclass(frozen=True)
class Poisson:
    mode: float
    """Its mean."""

    @cached_property
    def _steps(self) -> tuple[int, Floats]:
        """The least count that is ever drawn, and the scores at which the count rises."""
        reach = _SURE * math.sqrt(self.mode) + 20
        least = max(0, int(self.mode - reach))
        # Each chance follows from the one before, far faster than the distribution function of a large mean.
        logs = np.append(0, np.cumsum(np.log(self.mode / np.arange(least + 1, self.mode + reach))))
        within = np.cumsum(np.exp(logs - logs.max()))
        return least, ndtri(within / within[-1])

    def at(self, scores: Floats) -> Floats:
        least, steps = self._steps
        return np.add(steps.searchsorted(scores), least, dtype=float)


Distribution = Fixed | Normal | Uniform | Triangular | Poisson
Duration = Fixed | Triangular


def bounds(duration: Duration) -> tuple[float, float]:
    return (duration.mode, duration.mode) if isinstance(duration, Fixed) else (duration.low, duration.high)


def _cut_moments(shift: float) -> tuple[float, float]:
    """The mean and mean square of max(0, shift + Z)."""
    above, density = float(ndtr(shift)), math.exp(-(shift**2) / 2) / math.sqrt(2 * math.pi)
    return shift * above + density, (shift**2 + 1) * above + shift * density
