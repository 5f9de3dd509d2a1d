"""The life-cycle cost of one last buy, on demand paths that the caller supplies.

Timing, for periods 1 to T:

- The buy is paid for and arrives now, undiscounted. Stock on hand is already paid for.
- A period's demand is met from its opening stock. Each part short is charged once, and is not owed later.
- Holding is charged on what is left after the period's demand. Then the share `loss` of that stock is lost.
- A period's shortage and holding are paid at its end: divided by (1 + discount)^t.
- What remains at the end is disposed of or sold then.
- A future that ends within a period pays that share of the period's holding, and is settled when it ends.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats
from xlspares.models.buy.lots import SINGLES, Lots

_LEAST_SURVIVING_SHARE = 1e-4


@dataclass(frozen=True)
class Costs:
    """Money is for one part, and rates are for one period. None is negative."""

    price: float
    shortage: float
    """All that one part short costs, including any part bought in its place."""
    holding: float = 0.0
    discount: float = 0.0
    disposal: float = 0.0
    salvage: float = 0.0
    loss: float = 0.0

    def __post_init__(self) -> None:
        if self.salvage - self.disposal > self.price:
            raise NumberError("Salvage is above the price, so every extra part would make a profit. Lower it.")


@dataclass(frozen=True)
class Breakdown:
    """Expected present values."""

    purchase: float
    holding: float
    shortage: float
    leftover: float
    """Disposal less salvage."""

    @property
    def total(self) -> float:
        return self.purchase + self.holding + self.shortage + self.leftover


def surviving_share(loss: float, periods: int) -> Floats:
    """The share of today's stock that storage has spared when each period opens."""
    share: Floats = np.power(1.0 - loss, np.arange(periods))
    if share[-1] < _LEAST_SURVIVING_SHARE:
        raise NumberError(
            f"A loss in storage of {100 * loss:g} % a period leaves almost nothing after {periods:,} periods. "
            "Check that it is the rate for one period."
        )
    return share


class LifeCycleCost:
    """`demand` is samples by periods. `lengths` ends each sample early; its demand must be 0 from then on.

    Arrays kept here are periods by samples, and count parts as bought today, before any loss.
    """

    def __init__(self, demand: ArrayLike, costs: Costs, on_hand: float = 0, lengths: Floats | None = None) -> None:
        by_period = np.asarray(demand).T
        periods = len(by_period)
        surviving = surviving_share(costs.loss, periods)[:, None]
        self.costs, self.on_hand = costs, on_hand
        self.needed: Floats = np.divide(by_period, surviving, order="C")
        """The stock today that would last through each period."""
        for period in range(1, periods):  # Several times as fast as cumsum down the rows.
            self.needed[period] += self.needed[period - 1]
        opens = np.arange(periods, dtype=float)[:, None]
        end = np.array([float(periods)]) if lengths is None else lengths
        lived = np.clip(end - opens, 0, 1)
        self.discounts: Floats = (1.0 + costs.discount) ** -np.minimum(opens + 1, end)
        worth = self.discounts * surviving
        self._holding = costs.holding * lived * worth
        self._leftover = (costs.disposal - costs.salvage) * self.discounts[-1] * (1.0 - costs.loss) ** end
        # A period's shortage is the rise in the running shortage, so the charges telescope.
        self._short = -costs.shortage * np.diff(worth, axis=0, append=0)
        self.keeping: Floats = self._holding.copy()
        """The charge on each part still in stock after each period."""
        self.keeping[-1] += self._leftover

    def per_sample(self, quantity: float) -> Floats:
        """The present cost of buying `quantity`, in each sample."""
        left, short = self._left_and_short(quantity)
        return self.costs.price * quantity + _charge(self.keeping, left) + _charge(self._short, short)

    def expected(self, quantity: float) -> float:
        return float(self.per_sample(quantity).mean())

    def breakdown(self, quantity: float) -> Breakdown:
        left, short = self._left_and_short(quantity)
        charges = (_charge(self._holding, left), _charge(self._short, short), self._leftover * left[-1])
        return Breakdown(self.costs.price * quantity, *(float(charge.mean()) for charge in charges))

    def cheapest(self, lots: Lots = SINGLES) -> int:
        """The order with the least expected cost; of equals, the smallest.

        The cost is convex in the quantity, so this bisects for the first part that does not pay for itself.
        """
        swing = self.keeping + self._short
        first_part = self.costs.price - self._short.sum(axis=0).mean()
        tie = 1e-12 * (self.costs.price + self.costs.shortage)
        low, high = 0, max(0, math.ceil(self.needed[-1].max() - self.on_hand))
        while low < high:
            middle = (low + high) // 2
            unused = self.on_hand + middle + 1 - self.needed
            if first_part + _charge(swing, unused.clip(0, 1, out=unused)).mean() >= -tie:
                high = middle
            else:
                low = middle + 1
        if lots == SINGLES:
            return low
        return min(int(lots.round_down(low)), int(lots.round_up(low)), key=self.expected)

    def _left_and_short(self, quantity: float) -> tuple[Floats, Floats]:
        balance = self.on_hand + quantity - self.needed
        left = np.maximum(balance, 0)
        return left, np.subtract(left, balance, out=balance)


def _charge(rates: Floats, parts: Floats) -> Floats:
    """Summed over periods. `rates` has one column for each sample, or one for all."""
    return rates[:, 0] @ parts if rates.shape[1] == 1 else np.einsum("ts,ts->s", rates, parts)
