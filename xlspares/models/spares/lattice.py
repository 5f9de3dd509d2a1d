"""Renewal probabilities of one position, from lives laid on a time grid.

P(N ≥ n) is the first life convolved with n − 1 new ones, at the horizon. Each life is spread over its
two nearest grid points, which keeps its mean and leaves an error of order step². Two grids, one twice as
fine, cancel that order. The convolutions are powers of a damped Fourier transform.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from scipy import fft

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life.families import Life

MOST_RENEWALS = 10_000
_MOST_CELLS = 1_000_000
_FEWEST_STEPS, _STEPS_PER_QUARTILE_RANGE = 64, 12
_WRAP_AROUND = 1e-12
_LONGEST_KEPT = 2_000
NEGLIGIBLE = 1e-13
POWERS_AT_ONCE = 16


def _gauss(points: int, grading: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    nodes, weights = (nodes + 1) / 2, weights / 2
    return nodes**grading, weights * grading * nodes ** (grading - 1)


_NODES, _WEIGHTS = _gauss(3, grading=1)
# The first cell holds the singularity of a shape below 1, and the whole life of a very old part.
_FIRST_NODES, _FIRST_WEIGHTS = _gauss(24, grading=4)
_TAPERED = _WEIGHTS * (1 - _NODES), _FIRST_WEIGHTS * (1 - _FIRST_NODES)


class Lattice:
    """For parts that work on arrival and run to failure.

    A first life is held as the mean of its distribution function over each cell, one life a row.
    """

    def __init__(self, life: Life, horizon: float) -> None:
        self.life, self.horizon = life, horizon
        self.steps = self._steps()
        self._own_steps: Numbers = self.steps

    @property
    def cells(self) -> int:
        """The fine grid, and one coarse cell past the horizon."""
        return 2 * self.steps + 2

    @cached_property
    def _width(self) -> Numbers:
        return self.horizon / (2 * self._own_steps)

    @cached_property
    def _mean(self) -> Numbers:
        return self.life.mean

    @cached_property
    def _nodes(self) -> Numbers:
        return np.concatenate([_FIRST_NODES, (np.arange(1, self.cells)[:, None] + _NODES).ravel()]) * self._width

    @cached_property
    def _new_failed(self) -> Floats:
        return np.atleast_2d(self._failed(self._nodes, 0.0))

    @cached_property
    def _new_life(self) -> Floats:
        return self._cell_means(np.zeros(1))

    @cached_property
    def _fine(self) -> "Grid":
        return Grid(self._new_life.squeeze(), self.steps, coarse=False)

    @cached_property
    def _grids(self) -> tuple["Grid", ...]:
        return self._fine, Grid(self._new_life.squeeze(), self.steps, coarse=True)

    def probabilities(self, ages: Floats) -> Floats:
        """P(N = 0), P(N = 1), … for a position that holds a part of each age."""
        first_lives = self._first_lives(ages)
        later = [grid.later_renewals(first_lives) for grid in self._grids]
        return self._extrapolated(self.life.fails_within(self.horizon, ages[:, None]), *later)

    def steady_probabilities(self) -> Floats:
        """The same for a position long in service."""
        first_life, ended = self._steady_first_life()
        later = [grid.later_renewals(first_life) for grid in self._grids]
        return self._extrapolated(ended[np.arange(len(ended))[:, None], 2 * self._own_steps], *later)

    def expected(self, ages: Floats, counts: Floats) -> float:
        """The expected renewals of `counts` positions with parts of each age."""
        return float(
            self._expected(counts @ self._first_lives(ages), counts @ self.life.fails_within(self.horizon, ages))
        )

    def expected_by(self, times: Floats, ages: Floats, counts: Floats) -> Floats:
        """The same by each of `times`. It is not extrapolated."""
        grid = self._fine
        return self._interpolated(times, grid.transform(counts @ self._first_lives(ages)) / (1 - grid.spectrum))

    def _expected(self, first_lives: Floats, ended: Numbers) -> Floats:
        """`ended` is how many of the first lives end within the horizon."""
        fine, coarse = (grid.mean_later_renewals(first_lives) for grid in self._grids)
        return np.asarray(ended + np.maximum((4 * fine - coarse) / 3, 0))

    def _steps(self) -> int:
        """Of the coarse grid."""
        life, horizon = self.life, self.horizon
        _, median, upper = life.quartiles
        if not (horizon <= MOST_RENEWALS * median or horizon <= MOST_RENEWALS * min(life.mean, upper)):
            raise NumberError(
                f"The horizon spans more than {MOST_RENEWALS:,} lives of the part. Check that both are in the "
                "same unit, or use SPARES_NT, which suits long horizons."
            )
        shapes = [mode.shape for mode in life.modes]
        steps = max(_FEWEST_STEPS, _STEPS_PER_QUARTILE_RANGE * horizon / quartile_range(life))
        if horizon < median:  # A steep left tail, which a large fleet feels, needs cells of its own.
            steps = max(steps, min(32 * max(shapes), 2_000))
        steps = self._refined(steps)
        if 2 * steps > _MOST_CELLS or min(shapes) < 0.05:
            extreme = min(shapes) if min(shapes) < 1 else max(shapes)
            raise NumberError(f"A shape of {extreme:g} is too extreme to count over this horizon. Check it.")
        return math.ceil(steps)

    def _refined(self, steps: float) -> float:
        """The corner at the end of a failure-free period lies off the grid, where extrapolation does not help."""
        return max(steps, min(4 * steps, 4_000)) if self.life.location else steps

    def _first_lives(self, ages: Floats) -> Floats:
        return self._cell_means(ages) if ages.any() else self._new_life * np.ones((len(ages), 1))

    def _steady_first_life(self) -> tuple[Floats, Floats]:
        """The first life of a position long in service, and the probability that it has ended by each cell's edge."""
        run = self._width * _from_zero(np.cumsum(1 - self._new_life, axis=1))
        tapered = self._cell_means(np.zeros(1), tapered=True)
        return (run[:, :-1] + self._width * (0.5 - tapered)) / self._mean, run / self._mean

    def _extrapolated(self, known: Floats, fine: Floats, coarse: Floats) -> Floats:
        """Each holds P(N ≥ n) for rising n. `known` starts at 1 and is exact; the two grids carry on from it."""
        later = np.zeros((len(fine), max(fine.shape[1], coarse.shape[1]) + 1))
        later[:, : fine.shape[1]] += fine * 4 / 3
        later[:, : coarse.shape[1]] -= coarse / 3
        at_least = np.concatenate([np.ones((len(fine), 1)), known, np.maximum(later, 0)], axis=1)
        falling = np.minimum.accumulate(at_least, axis=1)
        return falling[:, :-1] - falling[:, 1:]

    def _totals(self, renewals: Numbers) -> Floats:
        """The running total of a transform on the fine grid."""
        masses = self._fine.masses(renewals)
        return _from_zero((np.cumsum(masses, axis=-1) - masses / 2)[..., 1:])

    def _interpolated(self, times: Floats, renewals: Numbers) -> Floats:
        totals = self._totals(renewals)
        return np.asarray(np.interp(times, self._width * np.arange(len(totals)), totals))

    def _cell_means(self, ages: Floats, tapered: bool = False) -> Floats:
        """Tapered, the weight falls from 1 to 0 across each cell."""
        failed = self._failed(self._nodes, ages[:, None]) if ages.any() else self._new_failed
        first, others = failed[:, : len(_FIRST_NODES)], failed[:, len(_FIRST_NODES) :]
        weights, first_weights = _TAPERED if tapered else (_WEIGHTS, _FIRST_WEIGHTS)
        return np.concatenate(
            [first @ first_weights[:, None], others.reshape(len(failed), -1, len(_NODES)) @ weights], axis=1
        )

    def _failed(self, time: Numbers, age: Numbers) -> Numbers:
        return self.life.fails_within(time, age)


def _from_zero(totals: Floats) -> Floats:
    return np.concatenate([0 * totals[..., :1], totals], axis=-1)


def quartile_range(life: Life) -> float:
    """That of the narrowest failure mode, which sets how fine a grid must be."""
    return max(min(mode.quartiles[2] - mode.quartiles[0] for mode in life.modes), 1e-100)


def _frame(end: int) -> tuple[int, Floats, Numbers]:
    """A grid's size, damping and reader, which depend only on its length."""
    size = 2 * fft.next_fast_len(3 * end // 2 + 2, real=True)
    # Damping shrinks what wraps around the circle; reading the result undoes it.
    log_damping = math.log(_WRAP_AROUND) / size
    log_z = log_damping - 2j * np.pi * np.arange(size // 2 + 1) / size
    z = np.exp(log_z)
    # Sums the mass before the horizon and half of that on it.
    reader = np.exp(-end * log_z) * (1 + z) / (1 - z) / size
    reader[[0, -1]] /= 2
    return size, np.exp(log_damping * np.arange(end + 1)), reader


_kept_frame = lru_cache(maxsize=128)(_frame)


class Grid:
    """`new_life` serves every first life, or has a row for each."""

    def __init__(self, new_life: Floats, steps: int, coarse: bool) -> None:
        self._coarse = coarse
        end = steps if coarse else 2 * steps
        self._size, self._damping, self.reader = (_kept_frame if end <= _LONGEST_KEPT else _frame)(end)
        self.spectrum = self.transform(new_life)

    def later_renewals(self, first_lives: Floats) -> Floats:
        """P(N ≥ 2), P(N ≥ 3), … until they are negligible."""
        terms, spectrum = self.transform(first_lives) * self.reader, self.spectrum
        size = np.abs(terms) if spectrum.ndim > 1 else np.abs(terms).max(axis=0, keepdims=True)
        power = np.ones_like(spectrum)
        blocks: list[Floats] = []
        while not blocks or blocks[-1][:, -1].max() > NEGLIGIBLE * 100:
            # One at a time while many frequencies are alive.
            count = POWERS_AT_ONCE if spectrum.size < 2_000 else 1
            powers = (
                power * spectrum[None].repeat(count, axis=0).cumprod(axis=0) if count > 1 else power * spectrum[None]
            )
            blocks.append((terms @ powers.T if spectrum.ndim == 1 else np.vecdot(terms.conj(), powers).T).real)
            alive = np.flatnonzero((size * np.abs(powers[-1]) > NEGLIGIBLE / 100).any(axis=0))
            keep = alive[-1] + 1 if len(alive) else 1
            terms, spectrum, size, power = (one[..., :keep] for one in (terms, spectrum, size, powers[-1]))
        return np.concatenate(blocks, axis=1)

    def mean_later_renewals(self, first_lives: Floats) -> Numbers:
        return (self.transform(first_lives) * self.reader * self.spectrum / (1 - self.spectrum)).real.sum(axis=-1)

    def masses(self, spectrum: Numbers) -> Floats:
        damped = np.fft.irfft(spectrum, self._size)
        return np.maximum(damped[..., : len(self._damping)] / self._damping, 0)

    def transform(self, cell_means: Floats) -> Numbers:
        if self._coarse:
            cell_means = (cell_means[..., 0::2] + cell_means[..., 1::2]) / 2
        masses = cell_means[..., : len(self._damping)].copy()
        masses[..., 1:] -= cell_means[..., : len(self._damping) - 1]
        return np.fft.rfft(masses * self._damping, self._size)
