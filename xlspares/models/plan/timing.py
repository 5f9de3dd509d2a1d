"""When in the year things happen. The ownership model counts by whole years, which would favour buying early."""

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.ownership.stock import Flows
from xlspares.models.ownership.supply import Supply


def discounts(lengths: Floats, rate: float, share: float | Floats = 0.5) -> Floats:
    """Years by runs: the present value of 1, paid when that share of each year has passed."""
    return np.exp(-np.log1p(rate) * (np.arange(len(lengths))[:, None] + lengths[:, None] * share))


def mean_stock(flows: Flows, opening: Floats, at_stop: Floats, demand: Floats, supply: Supply) -> Floats:
    """Through each year. Stock falls to `at_stop` while supply lasts, and then from any last buy to the close."""
    share = supply.open_share
    after = demand * (1 - share)
    supplied = _falling(np.maximum(opening, at_stop), at_stop, demand * share)
    return share * supplied + (1 - share) * _falling(flows.inventory + after, flows.inventory, after)


def _falling(top: Floats, floor: Floats, used: Floats) -> Floats:
    """The mean of a stock that is used at an even pace until it reaches `floor`, or runs out."""
    top, floor = np.maximum(top, 0), np.maximum(floor, 0)
    fall = np.minimum(top - floor, used)
    return floor + fall**2 / np.maximum(2 * used, 1e-12)
