"""The distribution of a number of replacements, and of a sum of such numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats, Ints, Numbers

HIGHEST_SERVICE = 1 - 1e-8
_MOST_VALUES = 200_000_000
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Counts:
    """`probabilities[i]` is that of exactly `first + i` replacements."""

    first: int
    probabilities: Floats

    @property
    def values(self) -> Ints:
        return self.first + np.arange(len(self.probabilities))

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.values)

    @property
    def sd(self) -> float:
        return math.sqrt(self.probabilities @ (self.values - self.mean) ** 2)

    def service(self, stock: Numbers) -> Numbers:
        """The probability that `stock` lasts."""
        lasts = np.minimum(np.concatenate([[0], np.cumsum(self.probabilities)]), 1)
        return lasts[np.clip(np.floor(stock) - self.first + 1, 0, len(lasts) - 1).astype(int)]

    def shortfall(self, stock: float) -> float:
        """The mean number by which `stock` falls short."""
        return float(self.probabilities @ np.maximum(self.values - stock, 0))

    def __add__(self, other: "Counts") -> "Counts":
        """The sum of two independent counts."""
        return Counts(self.first + other.first, np.convolve(self.probabilities, other.probabilities))

    def stock(self, service: float) -> int:
        """The smallest stock that lasts with probability `service`."""
        if not 1 - HIGHEST_SERVICE <= service <= HIGHEST_SERVICE:
            raise NumberError(
                f"A service level this near to 0 or 1 cannot be resolved. The limit is {HIGHEST_SERVICE}."
            )
        return self.first + int(np.searchsorted(np.cumsum(self.probabilities), service))


def with_dead_on_arrival(counts: Counts, dead_share: float, unproven: float) -> Counts:
    """Spares drawn, when each replacement and each of `unproven` new parts takes spares until one works.

    With g(z) = (1 − d)/(1 − d·z) for the dead before one that works, the generating function is g^unproven·P(z·g).
    """
    if not dead_share:
        return counts
    odds, fitted = dead_share / (1 - dead_share), counts.values[[0, -1]] + unproven
    reach = 10 * np.sqrt(fitted * odds * (1 + odds)) + 40 * (1 + odds)
    low, high = (
        counts.first + max(0, int(fitted[0] * odds - reach[0])),
        int(counts.values[-1] + fitted[1] * odds + reach[1]),
    )
    size = fft.next_fast_len(high - low + 1, real=True)
    z = np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)
    dead = (1 - dead_share) / (1 - dead_share * z)
    spectrum = dead ** fitted[0]
    alive = np.abs(spectrum) > 1e-17
    spectrum[alive] *= np.polynomial.polynomial.polyval((z * dead)[alive], counts.probabilities)
    window = np.maximum(np.roll(fft.irfft(spectrum, size), counts.first - low)[: high - low + 1], 0)
    return Counts(low, window / window.sum())


def total(probabilities: Floats, multiples: Floats) -> Counts:
    """The sum of independent counts: `multiples[g]` of them take the value i with `probabilities[g, i]`."""
    likely = np.flatnonzero(probabilities.max(axis=0) > 1e-14)
    lowest, probabilities = int(likely[0]), probabilities[:, likely[0] : likely[-1] + 1]
    positions, span = int(multiples.sum()), probabilities.shape[1] - 1
    if positions == 1:
        return Counts(lowest, probabilities[multiples.argmax()])
    means = probabilities @ np.arange(span + 1)
    variance = max(multiples @ (probabilities @ np.arange(span + 1) ** 2 - means**2), 0)
    # Bernstein's inequality leaves under 1e-13 outside this window, so a circular convolution serves.
    reach = 10 * span + math.sqrt(100 * span**2 + 60 * variance)
    low, high = (max(0, int(multiples @ means - reach)), min(positions * span, int(multiples @ means + reach) + 1))
    size = fft.next_fast_len(max(high - low, span) + 1, real=True)
    if size * len(multiples) > _MOST_VALUES:
        raise NumberError("The fleet has too many different ages for so long a horizon. Round the ages.")
    spectrum = np.ones(size // 2 + 1, complex)
    batch = max(1, _VALUES_AT_ONCE // size)
    for start in range(0, len(multiples), batch):
        spectra, powers = (np.fft.rfft(probabilities[start : start + batch], size), multiples[start : start + batch])
        spectra[powers != 1] **= powers[powers != 1, None]
        spectrum *= spectra.prod(axis=0)
    window = np.maximum(np.fft.irfft(spectrum, size)[np.arange(low, high + 1) % size], 0)
    return Counts(lowest * positions + low, window / window.sum())


def mixture(parts: Sequence[Counts], weights: Floats) -> Counts:
    """The count that is each of `parts` with a chance in proportion to its weight."""
    if len(parts) == 1:
        return parts[0]
    first = min(part.first for part in parts)
    probabilities = np.zeros(max(part.values[-1] for part in parts) - first + 1)
    for part, share in zip(parts, weights / weights.sum(), strict=True):
        probabilities[part.values - first] += share * part.probabilities
    return Counts(first, probabilities)


def stack(rows: Sequence[Floats]) -> Floats:
    """Rows of probabilities of different lengths, as one matrix."""
    if len(rows) == 1:
        return rows[0]
    matrix, start = np.zeros((sum(map(len, rows)), max(row.shape[1] for row in rows))), 0
    for row in rows:
        matrix[start : start + len(row), : row.shape[1]] = row
        start += len(row)
    return matrix
