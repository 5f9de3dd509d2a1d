"""Renewal probabilities of one position, from lives laid on a time grid.

P(N ≥ n) is the first life convolved with n − 1 new ones, at the horizon. Each life is spread over its
two nearest grid points, which keeps its mean and leaves an error of order step². Two grids, one twice as
fine, cancel that order. The convolutions are powers of a damped Fourier transform.
"""

import math

import numpy as np
from scipy import fft

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life.families import Life

MOST_RENEWALS = 10_000
_MOST_CELLS = 1_000_000
_FEWEST_STEPS, _STEPS_PER_QUARTILE_RANGE = 64, 12
_WRAP_AROUND = 1e-12
_NEGLIGIBLE = 1e-13
_POWERS_AT_ONCE = 16


def _gauss(points: int, grading: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    nodes, weights = (nodes + 1) / 2, weights / 2
    return nodes**grading, weights * grading * nodes ** (grading - 1)


_NODES, _WEIGHTS = _gauss(3, grading=1)
# The first cell holds the singularity of a shape below 1, and the whole life of a very old part.
_FIRST_NODES, _FIRST_WEIGHTS = _gauss(24, grading=4)


class Lattice:
    """A first life is given as the mean of its distribution function over each cell, one life a row."""

    def __init__(self, life: Life, horizon: float) -> None:
        self.life, self.horizon = life, horizon
        lower, median, upper = life.quantile(np.array([0.25, 0.5, 0.75]))
        typical = max(median, min(life.mean, upper))
        if not horizon <= MOST_RENEWALS * typical:
            raise NumberError(
                f"The horizon spans more than {MOST_RENEWALS:,} lives of the part. Check that both are in the "
                "same unit, or use SPARES_NT, which suits long horizons."
            )
        steps = max(_FEWEST_STEPS, _STEPS_PER_QUARTILE_RANGE * horizon / max(upper - lower, 1e-300))
        if horizon < median:  # A steep left tail, which a large fleet feels, needs cells of its own.
            steps = max(steps, min(32 * life.shape, 2_000))
        if 2 * steps > _MOST_CELLS or life.shape < 0.05:
            raise NumberError(f"A shape of {life.shape:g} is too extreme to count over this horizon. Check it.")
        self.steps = math.ceil(steps)
        self.cells = 2 * self.steps + 2  # The fine grid, and one coarse cell past the horizon.
        self._width = horizon / (2 * self.steps)
        self.new_life = self.first_lives(np.zeros(1))
        self._grids = [_Grid(self.new_life[0], self.steps, coarse) for coarse in (False, True)]

    def first_lives(self, ages: Floats) -> Floats:
        return self._cell_means(ages, _WEIGHTS, _FIRST_WEIGHTS)

    def steady_first_life(self) -> tuple[Floats, Floats]:
        """The first life of a position long in service, and the probability that it ends by the horizon."""
        run = self._width * np.concatenate([[0], np.cumsum(1 - self.new_life[0])])
        tapered = self._cell_means(np.zeros(1), _WEIGHTS * (1 - _NODES), _FIRST_WEIGHTS * (1 - _FIRST_NODES))
        means = (run[:-1] + self._width * (0.5 - tapered)) / self.life.mean
        return means, np.array([run[2 * self.steps] / self.life.mean])

    def probabilities(self, first_lives: Floats, at_least_one: Floats) -> Floats:
        """P(N = 0), P(N = 1), … for each first life. P(N ≥ 1) is known exactly, and passed in."""
        fine, coarse = (grid.later_renewals(first_lives) for grid in self._grids)
        later = np.zeros((len(fine), max(fine.shape[1], coarse.shape[1]) + 1))
        later[:, : fine.shape[1]] += fine * 4 / 3
        later[:, : coarse.shape[1]] -= coarse / 3
        at_least = np.hstack([np.ones((len(fine), 1)), at_least_one[:, None], np.maximum(later, 0)])
        return -np.diff(np.minimum.accumulate(at_least, axis=1))

    def mean_later_renewals(self, first_life: Floats) -> float:
        """The expected renewals after the first."""
        fine, coarse = (grid.mean_later_renewals(first_life) for grid in self._grids)
        return max((4 * fine - coarse) / 3, 0.0)

    def mean_renewals(self, first_life: Floats) -> tuple[Floats, Floats]:
        """The fine grid's times, and the expected renewals by each. It is not extrapolated."""
        masses = self._grids[0].renewal_masses(first_life)
        return np.linspace(0, self.horizon, len(masses)), np.append(0, (np.cumsum(masses) - masses / 2)[1:])

    def _cell_means(self, ages: Floats, weights: Floats, first_weights: Floats) -> Floats:
        times = np.concatenate([_FIRST_NODES, (np.arange(1, self.cells)[:, None] + _NODES).ravel()])
        failed = self.life.fails_within(times * self._width, ages[:, None])
        first, others = np.split(failed, [len(_FIRST_NODES)], axis=1)
        return np.hstack([first @ first_weights[:, None], others.reshape(len(ages), -1, len(_NODES)) @ weights])


class _Grid:
    def __init__(self, new_life: Floats, steps: int, coarse: bool) -> None:
        self._coarse = coarse
        end = steps if coarse else 2 * steps
        self._size = 2 * fft.next_fast_len(3 * end // 2 + 2, real=True)
        # Damping shrinks what wraps around the circle; reading the result undoes it.
        log_damping = math.log(_WRAP_AROUND) / self._size
        self._damping = np.exp(log_damping * np.arange(end + 1))
        self._spectrum = self._transform(new_life)
        log_z = log_damping - 2j * np.pi * np.arange(len(self._spectrum)) / self._size
        z = np.exp(log_z)
        # Sums the mass before the horizon and half of that on it.
        self._reader = np.exp(-end * log_z) * (1 + z) / (1 - z) / self._size
        self._reader[[0, -1]] /= 2

    def later_renewals(self, first_lives: Floats) -> Floats:
        """P(N ≥ 2), P(N ≥ 3), … until they are negligible."""
        terms, spectrum = self._transform(first_lives) * self._reader, self._spectrum
        size = np.abs(terms).max(axis=0)
        power = np.ones_like(spectrum)
        blocks: list[Floats] = []
        while not blocks or blocks[-1][:, -1].max() > _NEGLIGIBLE * 100:
            # One at a time while a long grid's many frequencies are alive.
            count = _POWERS_AT_ONCE if len(spectrum) < 2_000 else 1
            powers = power * np.cumprod(np.broadcast_to(spectrum, (count, len(spectrum))), axis=0)
            blocks.append((terms @ powers.T).real)
            alive = np.flatnonzero(size * np.abs(powers[-1]) > _NEGLIGIBLE / 100)
            keep = alive[-1] + 1 if len(alive) else 1
            terms, spectrum, size, power = terms[:, :keep], spectrum[:keep], size[:keep], powers[-1, :keep]
        return np.hstack(blocks)

    def mean_later_renewals(self, first_life: Floats) -> float:
        return float((self._transform(first_life) @ (self._reader * self._spectrum / (1 - self._spectrum))).real)

    def renewal_masses(self, first_life: Floats) -> Floats:
        damped = fft.irfft(self._transform(first_life) / (1 - self._spectrum), self._size)
        return np.maximum(damped[: len(self._damping)] / self._damping, 0)

    def _transform(self, cell_means: Floats) -> Numbers:
        if self._coarse:
            cell_means = (cell_means[..., 0::2] + cell_means[..., 1::2]) / 2
        masses = cell_means[..., : len(self._damping)].copy()
        masses[..., 1:] -= cell_means[..., : len(self._damping) - 1]
        return fft.rfft(masses * self._damping, self._size)
