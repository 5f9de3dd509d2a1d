"""The quantities that a supplier will sell."""

from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Numbers

ROUNDING = 1e-6
"""A sum that misses a whole part by less than this is that whole part."""


@dataclass(frozen=True)
class Lots:
    """An order is nothing, or a whole number of packs that reaches the minimum."""

    minimum: Numbers = 0
    pack: Numbers = 1

    def round_up(self, quantity: Numbers) -> Numbers:
        """The smallest order that covers `quantity`."""
        packs = np.ceil((np.maximum(quantity, self.minimum) - ROUNDING) / self.pack)
        return (packs * self.pack * (quantity > ROUNDING)).astype(np.int64)

    def round_down(self, quantity: Numbers) -> Numbers:
        """The largest order within `quantity`."""
        order = np.floor((quantity + ROUNDING) / self.pack) * self.pack
        return (order * (order >= self.minimum)).astype(np.int64)


SINGLES = Lots()
