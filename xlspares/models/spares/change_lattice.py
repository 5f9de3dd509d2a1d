"""Renewal probabilities of one position whose part is also changed at a fixed age.

A life is then F = A + G: an atom A at the change age, and the failures G before it. The first life is likewise
F₁ = A₁ + G₁. A grid would blur the atoms, and a change that falls on the horizon would count half. So the terms
of F₁·Fⁿ with at most one failure,

    F₁·Aⁿ + n·A₁·G·Aⁿ⁻¹,

are taken out of the grid's sum and worked out in closed form. What is left has no jump and no corner.
"""

import math
from collections.abc import Callable

import numpy as np

from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life.families import SAME_MOMENT
from xlspares.models.spares.lattice import NEGLIGIBLE, POWERS_AT_ONCE, Grid, Lattice
from xlspares.models.spares.planned_changes import fails_before_change, first_change

_FEWEST_STEPS, _STEPS_PER_CHANGE = 256, 24


class ChangeLattice(Lattice):
    def probabilities(self, ages: Floats) -> Floats:
        due, lasts = first_change(self.life, ages[:, None])

        def ended(time: Numbers) -> Numbers:
            return self._failed(time, ages[:, None]) + lasts * self._reached(time, due)

        return self._with_changes(self._first_lives(ages), self._atoms(ages), ended, due, lasts)

    def steady_probabilities(self) -> Floats:
        first_life, (ended,) = self._steady_first_life()
        edges, never = self._width * np.arange(len(ended)), np.zeros((1, 1))
        return self._with_changes(
            first_life, 0 * first_life, lambda time: np.atleast_2d(np.interp(time, edges, ended)), never, never
        )

    def expected(self, ages: Floats, counts: Floats) -> float:
        probabilities = counts @ self.probabilities(ages)
        return float(probabilities @ np.arange(len(probabilities)))

    def expected_by(self, times: Floats, ages: Floats, counts: Floats) -> Floats:
        """Unbroken runs of planned changes are added as jumps."""
        grid, change_at = self._fine, self.life.change_at
        everything = grid.transform(counts @ self._first_lives(ages)) / (1 - grid.spectrum)
        unbroken = grid.transform(counts @ self._atoms(ages)) / (1 - grid.transform(self._atoms(np.zeros(1))[0]))
        due, lasts = first_change(self.life, ages[:, None])
        earlier = np.arange(int(self.horizon / change_at) + 2)
        moments, jumps = (due + earlier * change_at).ravel(), (counts[:, None] * lasts * self._lasts**earlier).ravel()
        order = np.argsort(moments)
        passed = np.searchsorted(moments[order], times + SAME_MOMENT * change_at)
        return self._interpolated(times, everything - unbroken) + np.append(0, np.cumsum(jumps[order]))[passed]

    @property
    def _lasts(self) -> float:
        """The chance that a new part reaches the change age."""
        return float(first_change(self.life, 0.0)[1])

    def _refined(self, steps: float) -> float:
        """The change age is put as near to a grid point as can be, so that its blur does not add up."""
        shapes, changes = [mode.shape for mode in self.life.modes], self.horizon / self.life.change_at
        fewest = _FEWEST_STEPS * (4 if min(shapes) < 1 else 1)
        steps = max(super()._refined(steps), fewest, changes * max(_STEPS_PER_CHANGE, min(4 * max(shapes), 200)))
        return round(math.ceil(steps / changes) * changes) if changes >= 1 else steps

    def _failed(self, time: Numbers, age: Numbers) -> Numbers:
        return fails_before_change(self.life, time, age)

    def _reached(self, time: Numbers, moment: Numbers) -> Numbers:
        return time >= moment - SAME_MOMENT * self.life.change_at

    def _cell_means(self, ages: Floats, tapered: bool = False) -> Floats:
        return super()._cell_means(ages, tapered) + self._atoms(ages, tapered)

    def _atoms(self, ages: Floats, tapered: bool = False) -> Floats:
        due, lasts = first_change(self.life, ages[:, None])
        past = np.clip(np.arange(1, self.cells + 1) - due / self._width, 0, 1)
        means: Floats = lasts * (past**2 / 2 if tapered else past)
        return means

    def _with_changes(
        self, first_lives: Floats, atoms: Floats, ended: Callable[[Numbers], Numbers], due: Floats, lasts: Floats
    ) -> Floats:
        """`ended` is the first lives' exact distribution function; their atoms are of size `lasts`, at `due`."""
        change_at, new_lasts = self.life.change_at, self._lasts
        certain = int(self.horizon / change_at + SAME_MOMENT / 2)

        def closed_form(later: Numbers) -> Numbers:
            left = self.horizon - later * change_at
            one_failure = later * lasts * new_lasts ** (later - 1) * self._failed(left + change_at - due, 0.0)
            return new_lasts**later * ended(left) + one_failure

        known = np.ones((len(due), certain)) if certain else ended(np.array([self.horizon]))
        later = [self._later(grid, first_lives, atoms, known.shape[1], closed_form) for grid in self._grids]
        return self._extrapolated(known, *later)

    def _later(
        self, grid: Grid, first_lives: Floats, atoms: Floats, start: int, closed_form: Callable[[Numbers], Numbers]
    ) -> Floats:
        """P(N > n) for n = start, start + 1, … until it is negligible."""
        whole, atom = grid.spectrum, grid.transform(self._atoms(np.zeros(1))[0])
        firsts, first_atoms = grid.transform(first_lives) * grid.reader, grid.transform(atoms) * grid.reader
        size = np.abs(firsts).max(axis=0) + np.abs(first_atoms).max(axis=0)
        running = np.array([whole, atom]) ** (start - 1)
        blocks: list[Floats] = []
        while not blocks or blocks[-1][:, -1].max() > NEGLIGIBLE * 100:
            later = start + POWERS_AT_ONCE * len(blocks) + np.arange(POWERS_AT_ONCE)
            factors = np.broadcast_to(np.array([whole, atom]), (POWERS_AT_ONCE, *running.shape))
            powers = running * np.cumprod(factors, axis=0)
            one_failure = later[:, None] * (whole - atom) * np.vstack([running[1], powers[:-1, 1]])
            rest = firsts @ (powers[:, 0] - powers[:, 1]).T - first_atoms @ one_failure.T
            blocks.append(rest.real + closed_form(later))
            alive = size * (np.abs(powers[-1, 0]) + 2 * later[-1] * np.abs(powers[-1, 1])) > NEGLIGIBLE / 100
            whole, atom, size, running = whole[alive], atom[alive], size[alive], powers[-1][:, alive]
            firsts, first_atoms = firsts[:, alive], first_atoms[:, alive]
        return np.hstack(blocks)
