"""The distribution of the quantity needed, and what a buyer asks of it."""

from dataclasses import dataclass

import numpy as np

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats, Numbers
from xlspares.models.buy.lots import ROUNDING, SINGLES, Lots

Z_95 = 1.959964
MOST_PARTS = 1e12
_FEWEST_SAMPLES_BEYOND = 5


@dataclass(frozen=True)
class Need:
    """`stock` below is the buy plus the stock on hand."""

    ordered: Floats
    """The simulated needs, smallest first."""

    def __post_init__(self) -> None:
        if not self.ordered[-1] < MOST_PARTS:
            raise NumberError(f"The need can pass {MOST_PARTS:,.0f} parts, which is the limit. Check the forecast.")

    @property
    def mean(self) -> float:
        return float(self.ordered.mean())

    @property
    def sd(self) -> float:
        return float(self.ordered.std())

    def quantile(self, confidence: Numbers) -> Numbers:
        """The least stock that lasts in at least this share of the futures."""
        ranks = np.ceil(np.multiply(confidence, len(self.ordered)) - 1e-9).astype(int)
        return self.ordered[np.clip(ranks, 1, len(self.ordered)) - 1]

    def buy(self, confidence: Numbers, on_hand: Numbers = 0, lots: Lots = SINGLES) -> Numbers:
        highest = np.max(confidence)
        if (1 - highest) * len(self.ordered) < _FEWEST_SAMPLES_BEYOND and self.ordered[0] < self.ordered[-1]:
            raise NumberError(
                f"{len(self.ordered):,} samples are too few to tell a confidence of {100 * highest:.10g} %. "
                "Lower the confidence, or ask for more samples."
            )
        return lots.round_up(self.quantile(confidence) - on_hand)

    def sampling_error(self, confidence: float) -> float:
        """The farther end of the quantile's 95 % interval, from the binomial spread of its rank."""
        reach = Z_95 * np.sqrt(confidence * (1 - confidence) / len(self.ordered))
        low, middle, high = self.quantile(confidence + np.array([-reach, 0, reach]))
        return float(max(middle - low, high - middle))

    def confidence(self, stock: Numbers) -> Numbers:
        """The chance that the stock lasts."""
        return self.surplus(stock, 0)

    def surplus(self, stock: Numbers, margin: Numbers) -> Numbers:
        """The chance that the stock exceeds the need by at least `margin`."""
        return self.ordered.searchsorted(stock - margin + ROUNDING) / len(self.ordered)

    def shortage(self, stock: Numbers, margin: Numbers) -> Numbers:
        """The chance that the stock runs out, and by at least `margin`."""
        covered = self.ordered.searchsorted(stock + np.maximum(margin - ROUNDING, ROUNDING))
        return (len(self.ordered) - covered) / len(self.ordered)
