"""The exact number of replacements that a fleet needs: each failed part gives way to a new one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlspares.errors import InputError, NumberError
from xlspares.models.arrays import Floats
from xlspares.models.life.families import Life
from xlspares.models.spares.counts import Counts, stack, total
from xlspares.models.spares.lattice import Lattice

MOST_POSITIONS = 10_000_000
_MOST_CELLS_BY_AGES = 30_000_000
_CELLS_AT_ONCE = 500_000
_NONE = Counts(0, np.ones(1))


@dataclass(frozen=True)
class Fleet:
    """`counts[g]` positions hold a part of age `ages[g]`."""

    ages: Floats
    counts: Floats

    @classmethod
    def of(
        cls, positions: int | None = None, ages: ArrayLike | None = None, counts: ArrayLike | None = None
    ) -> "Fleet":
        """No ages means new, and one age serves for every position. Otherwise each position has its own."""
        listed = np.atleast_1d(np.asarray(0.0 if ages is None else ages, float))
        if counts is None:
            counts = np.full(len(listed), positions or 1 if len(listed) == 1 else 1)
        distinct, group = np.unique(listed, return_inverse=True)
        fleet = cls(distinct, np.bincount(group, np.asarray(counts, float)).astype(float))
        if positions not in (None, fleet.positions):
            raise InputError(
                f"There are {positions:,} positions, but ages for {fleet.positions:,}. Give one age for each "
                "position (0 for a new part), or leave the number of positions out."
            )
        if fleet.positions > MOST_POSITIONS:
            raise NumberError(f"A fleet holds at most {MOST_POSITIONS:,} positions. Plan it in parts.")
        return fleet

    @property
    def positions(self) -> int:
        return int(self.counts.sum())


def replacements(life: Life, horizon: float, fleet: Fleet) -> Counts:
    """The distribution of the fleet's replacements within `horizon`."""
    if horizon == 0:
        return _NONE
    lattice = Lattice(life, horizon)
    rows = [
        lattice.probabilities(first_lives, life.fails_within(horizon, fleet.ages[groups]))
        for groups, first_lives in _first_lives(lattice, fleet)
    ]
    return total(stack(rows), fleet.counts)


def expected_replacements(life: Life, horizon: float, fleet: Fleet) -> float:
    """The renewal function, summed over the fleet."""
    if horizon == 0:
        return 0.0
    lattice = Lattice(life, horizon)
    later = lattice.mean_later_renewals(_pooled_first_life(lattice, fleet))
    return float(fleet.counts @ life.fails_within(horizon, fleet.ages)) + later


def expected_over_time(life: Life, times: Floats, fleet: Fleet) -> Floats:
    """The same at many times at once, less exactly."""
    lattice = Lattice(life, float(times.max()))
    return np.asarray(np.interp(times, *lattice.mean_renewals(_pooled_first_life(lattice, fleet))))


def lead_time_demand(life: Life, lead_time: float, positions: int, pace: float = 1.0) -> Counts:
    """Replacements while an order is on its way.

    An order is placed at a failure, so one position is new and the others are in their steady state.
    `pace` is the fleet's failure rate over its steady rate, for a fleet that has not settled.
    """
    if lead_time == 0:
        return _NONE
    if math.isinf(life.mean):
        raise NumberError("This life has no finite mean, and so no reorder point. Choose another distribution.")
    lattice = Lattice(life, lead_time)
    rows = [lattice.probabilities(lattice.new_life, life.fails_within(np.array([lead_time])))]
    if Fleet.of(positions).positions == 1 or pace <= 0:
        return total(rows[0], np.ones(1))
    lattice = Lattice(life, lead_time * pace)
    rows.append(lattice.probabilities(*lattice.steady_first_life()))
    return total(stack(rows), np.array([1.0, positions - 1]))


def _pooled_first_life(lattice: Lattice, fleet: Fleet) -> Floats:
    return np.asarray(np.sum([fleet.counts[groups] @ lives for groups, lives in _first_lives(lattice, fleet)], axis=0))


def _first_lives(lattice: Lattice, fleet: Fleet) -> Iterator[tuple[slice, Floats]]:
    """The fleet's first lives, a few age groups at a time to bound memory."""
    if not fleet.ages.any():
        yield slice(None), lattice.new_life
        return
    if len(fleet.ages) * lattice.cells > _MOST_CELLS_BY_AGES:
        raise NumberError(
            f"{len(fleet.ages):,} different ages are too many for this horizon, which allows "
            f"{_MOST_CELLS_BY_AGES // lattice.cells:,}. Round the ages."
        )
    batch = max(1, _CELLS_AT_ONCE // lattice.cells)
    for start in range(0, len(fleet.ages), batch):
        groups = slice(start, start + batch)
        yield groups, lattice.first_lives(fleet.ages[groups])
