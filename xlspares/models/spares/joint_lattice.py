"""Many small lattices worked out as one, since each alone spends most of its time on calls and not on arithmetic."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.life.families import Life
from xlspares.models.spares.lattice import Grid, Lattice

_STEPS_AT_ONCE = 8_192


class JointLattice(Lattice):
    """A row for each of two or more lattices of plain lives, and so one age for each.

    Every row keeps its own cells, and so its own result. A row with fewer of them is carried on past its horizon.
    """

    def __init__(self, lattices: Sequence[Lattice]) -> None:
        rows = [(one.life.scale, one.life.shape, one.life.mean, one.horizon, one.steps) for one in lattices]
        scale, shape, self._mean, self.horizon, steps = np.array(rows).T[:, :, None]
        self.life, self._own_steps = Life(scale, shape, lattices[0].life.family), steps.astype(np.int64)
        self.steps = int(steps.max())

    def expected_of_each(self, ages: Floats) -> Floats:
        return self._expected(self._first_lives(ages), self.life.fails_within(self.horizon, ages[:, None])[:, 0])

    def expected_curves(self, ages: Floats) -> Floats:
        """For each row: times, and the expected renewals by then."""
        totals = self._totals(self._fine.transform(self._first_lives(ages)) / (1 - self._fine.spectrum))
        return np.stack([self._width * np.arange(totals.shape[1]), totals], axis=1)

    @cached_property
    def _grids(self) -> tuple[Grid, ...]:
        """A row is delayed by the cells that it lacks, so that the grid's end reads its horizon."""
        delayed = np.arange(self.cells) >= 2.0 * (self.steps - self._own_steps)
        grids = super()._grids
        for grid in grids:
            grid.reader = grid.reader * grid.transform(delayed.astype(float))
        return grids


def joined(lattices: Mapping[int, Lattice]) -> Iterator[tuple[list[int], JointLattice]]:
    """Those of one family and like size, with their keys. One that is long, or has no like, is left out."""
    groups = defaultdict(list)
    for key in sorted(lattices, key=lambda key: lattices[key].steps):
        groups[lattices[key].life.family.name, (lattices[key].steps - 1).bit_length()].append(key)
    for (_, bits), keys in groups.items():
        most = max(_STEPS_AT_ONCE >> bits, 1)
        for start in range(0, len(keys), most):
            if len(some := keys[start : start + most]) > 1:
                yield some, JointLattice([lattices[key] for key in some])
