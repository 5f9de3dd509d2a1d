"""Replacements when conditions change from one period to the next, and parts carry their age across.

In each period a part has the hazard of that period's life, at its own age. The joint distribution of a
position's replacements so far and its part's age is carried forward on a time grid, without simulation.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats
from xlspares.models.life.families import Life
from xlspares.models.spares.counts import Counts, total
from xlspares.models.spares.renewal import Fleet

_FEWEST_CELLS, _CELLS_PER_QUARTILE_RANGE = 32, 12
_NEGLIGIBLE = 1e-11
_MOST_WORK, _MOST_VALUES = 1e9, 3e7
# A part fitted within a cell is taken as fitted at its two Gauss points, which keeps the mean life.
_BIRTHS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


@dataclass(frozen=True)
class Period:
    life: Life
    duration: float
    """The operating time of each position."""


@dataclass(frozen=True)
class PeriodCounts:
    alone: Counts
    so_far: Counts
    """From the start of the first period to the end of this one."""


@dataclass(frozen=True)
class _State:
    """`chances[g, n, a]`: a position of the fleet's group g has used `fewest + n` parts, and holds one of `ages[a]`."""

    chances: Floats
    fewest: int
    ages: Floats

    def counts(self, fleet: Fleet) -> Counts:
        chances = self.chances.sum(axis=2)
        counts = total(chances / chances.sum(axis=1, keepdims=True), fleet.counts)
        return replace(counts, first=counts.first + self.fewest * fleet.positions)


def calendar_replacements(periods: Sequence[Period], fleet: Fleet) -> Iterator[PeriodCounts]:
    """The distribution of the fleet's replacements, period by period."""
    _check_size(periods, fleet)
    state = _State(np.eye(len(fleet.ages))[:, None, :], 0, fleet.ages)
    for period in periods:
        alone = _State(state.chances.sum(axis=1, keepdims=True), 0, state.ages)
        if period.duration:
            if len(state.ages) * max(_cells(period), state.chances[..., 0].size) > _MOST_VALUES:
                raise NumberError("The lives are too spread out to follow month by month. Plan fewer months or ages.")
            passage = _Passage(period, state.ages, _cells(period))
            alone, state = passage.advance(alone), passage.advance(state)
        yield PeriodCounts(alone.counts(fleet), state.counts(fleet))


def rough_demand(periods: Sequence[Period], fleet: Fleet) -> Floats:
    """Each period's expected replacements, on a coarse grid that is quick enough to repeat many times."""
    held, ages, demand = fleet.counts, fleet.ages, np.zeros(len(periods))
    for index, period in enumerate(periods):
        if period.duration:
            passage = _Passage(period, ages, _cells(period) // 4)
            demand[index], held, ages = passage.advance_in_bulk(held)
    return demand


class _Passage:
    """What one period does to a part of each age."""

    def __init__(self, period: Period, ages: Floats, cells: int) -> None:
        life = period.life
        width = period.duration / cells
        edges = width * np.arange(cells + 1)
        ended = life.fails_within(edges, ages[:, None])
        self._first_failure, self._outlasts = np.diff(ended), 1 - ended[:, -1]
        next_failure = np.diff(life.fails_within(np.maximum(edges - width * _BIRTHS[:, None], 0)).mean(axis=0))
        next_failure = next_failure[: 1 + np.count_nonzero(life.survival(edges) > _NEGLIGIBLE / 100)]
        self._next_failure = next_failure
        new_ages = (period.duration - edges[:-1, None] - width * _BIRTHS).ravel()
        working = np.flatnonzero(life.survival(new_ages) > _NEGLIGIBLE / 100)
        self._birth_cell, self._still_working = working // 2, life.survival(new_ages[working]) / 2
        self._ages = np.concatenate([ages + period.duration, new_ages[working]])

    def advance_in_bulk(self, held: Floats) -> tuple[float, Floats, Floats]:
        """From the expected parts of each age: the expected replacements, and the parts and ages that follow."""
        first = held @ self._first_failure
        # The renewal equation, solved by a Fourier transform that is damped so that nothing wraps around.
        size = fft.next_fast_len(4 * len(first), real=True)
        damping = _NEGLIGIBLE ** (np.arange(len(first) + 1) / size)
        following = fft.rfft(self._next_failure * damping[: len(self._next_failure)], size)
        fitted = fft.irfft(fft.rfft(first * damping[:-1], size) / (1 - following), size)[: len(first)] / damping[:-1]
        held = np.concatenate([held * self._outlasts, fitted[self._birth_cell] * self._still_working])
        return float(fitted.sum()), held[held > _NEGLIGIBLE], self._ages[held > _NEGLIGIBLE]

    def advance(self, state: _State) -> _State:
        groups, rows, _ = state.chances.shape
        cells = self._first_failure.shape[1]
        size = fft.next_fast_len(cells + len(self._next_failure), real=True)
        following = fft.rfft(self._next_failure, size)
        fitted, after = np.zeros((groups, cells)), list[Floats]()
        while len(after) < rows or fitted.sum(axis=1).max() > _NEGLIGIBLE:
            # `fitted` is the chance that the part which makes this count is fitted in each cell.
            held = state.chances[:, len(after)] if len(after) < rows else np.zeros((groups, len(state.ages)))
            after.append(np.hstack([held * self._outlasts, fitted[:, self._birth_cell] * self._still_working]))
            fitted = np.maximum(fft.irfft(fft.rfft(fitted, size) * following, size)[:, :cells], 0)
            if len(after) <= rows:
                fitted += held @ self._first_failure
        chances = np.stack(after, axis=1)
        fewest = int((chances.sum(axis=2).max(axis=0) > _NEGLIGIBLE).argmax())
        possible = chances.sum(axis=1).max(axis=0) > _NEGLIGIBLE / 100
        return _State(chances[:, fewest:, possible], state.fewest + fewest, self._ages[possible])


def _cells(period: Period) -> int:
    lower, upper = period.life.quantile(np.array([0.25, 0.75]))
    return math.ceil(max(_FEWEST_CELLS, _CELLS_PER_QUARTILE_RANGE * period.duration / max(upper - lower, 1e-100)))


def _check_size(periods: Sequence[Period], fleet: Fleet) -> None:
    lives = np.array([period.duration / period.life.quantile(0.5) for period in periods])
    work = np.array([float(_cells(period)) for period in periods]) @ (2 * lives + 10 * np.sqrt(lives.cumsum()) + 20)
    if work > _MOST_WORK:
        raise NumberError(
            "The plan spans too many lives of the part to follow month by month. Check that the operating time is "
            "in the log's unit, or plan fewer months."
        )
    allowed = int(min(_MOST_WORK / work, 500))
    if len(fleet.ages) > allowed:
        raise NumberError(
            f"{len(fleet.ages):,} different ages are too many here, where {allowed:,} fit. Round the ages."
        )
