"""The closed-form stock rules. Arrays broadcast, except in `stock_from_history`."""

from bisect import bisect_left

import numpy as np
from scipy.special import betainc, ndtri

from xlspares.errors import NumberError
from xlspares.models.arrays import Numbers

_MOST_STOCK = 10**12


def asymptotic_stock(mean_life: Numbers, variation: Numbers, horizon: Numbers, service: Numbers) -> Numbers:
    """The papers' Nt = t/T + (ζ² − 1)/2 + ζ·√(t/T)·Φ⁻¹(p), for one position that starts new.

    It holds for horizons of many lives, and turns negative for short ones.
    """
    lives = horizon / mean_life
    return lives + (variation * variation - 1) / 2 + variation * lives**0.5 * ndtri(service)


def economic_order_quantity(annual_demand: Numbers, order_cost: Numbers, holding_cost: Numbers) -> Numbers:
    """√(2·D·S/H), with the cost of holding one unit for a year."""
    return np.sqrt(2 * annual_demand * order_cost / holding_cost)


def normal_reorder_point(demand: Numbers, sigma: Numbers, lead_time: Numbers, service: Numbers) -> Numbers:
    """d·L + Φ⁻¹(p)·σ·√L, with demand and its deviation per unit of the lead time's time."""
    return demand * lead_time + ndtri(service) * sigma * np.sqrt(lead_time)


def stock_from_history(hours: float, failures: float, hours_to_go: float, service: float) -> int:
    """A quantile of Jeffreys' predictive for a constant failure rate, which is a negative binomial."""
    size, share = failures + 0.5, hours / (hours + hours_to_go)
    stock = bisect_left(range(_MOST_STOCK), service, key=lambda stock: betainc(size, stock + 1, share))
    if stock == _MOST_STOCK:
        raise NumberError("The hours to go dwarf the hours run. Check that both are in the same unit.")
    return stock
