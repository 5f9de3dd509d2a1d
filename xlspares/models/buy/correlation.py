"""The correlation of normal scores that gives two periods' demands the correlation that was asked for.

Transforming scores weakens their correlation, most for lumpy demand, so it is solved for pair by pair.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.buy.distributions import Distribution

# Wide enough that the Fourier transform's wrap-around carries no weight.
_SCORES = np.linspace(-11, 11, 8192)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_FREQUENCIES = 2 * np.pi * np.fft.rfftfreq(len(_SCORES), _SCORES[1] - _SCORES[0])
TOLERANCE = 0.005
"""A correlation that is missed by less than this counts as met."""


@dataclass(frozen=True)
class Link:
    """How a period follows the one before."""

    requested: float
    achieved: float
    """The nearest that any two demands with these distributions can have."""
    of_scores: float

    @property
    def met(self) -> bool:
        return abs(self.requested - self.achieved) < TOLERANCE


@lru_cache(maxsize=4096)
def link(before: Distribution, after: Distribution, requested: float) -> Link:
    if requested == 0:
        return Link(requested, 0.0, 0.0)
    from scipy.optimize import brentq

    weighted, spectrum = _WEIGHTS * _standardised(before), np.fft.rfft(_standardised(after))

    def correlation(of_scores: float) -> float:
        # The later demand's mean, given the earlier score, is its transform blurred by the fresh noise.
        blurred = np.fft.irfft(spectrum * np.exp(-(1 - of_scores**2) * _FREQUENCIES**2 / 2))
        return float(weighted @ np.interp(of_scores * _SCORES, _SCORES, blurred))

    extreme = float(np.sign(requested))
    limit = correlation(extreme)
    if abs(requested) >= abs(limit) - 1e-9:
        return Link(requested, limit, extreme)
    return Link(requested, requested, brentq(lambda rho: correlation(rho) - requested, -1, 1, xtol=1e-7))


def _standardised(distribution: Distribution) -> Floats:
    values = distribution.at(_SCORES)
    values = values - _WEIGHTS @ values
    return values / (np.sqrt(_WEIGHTS @ values**2) or 1)
