"""Quantities that follow from the forecast alone. Demand runs at a constant rate within each year."""

import numpy as np

from xlspares.models.arrays import Floats, Numbers

WEEKS_PER_YEAR = 52


def demand_curve(total: Numbers, shape: Numbers, scale: Numbers, year: Numbers) -> Numbers:
    """`total` times the Weibull density at `year`: 9000, 1.5 and 7 give 691 in year 1."""
    log_age = np.log(year) - np.log(scale)
    with np.errstate(over="ignore"):
        return total * shape / scale * np.exp((shape - 1) * log_age - np.exp(shape * log_age))


def demand_after(forecast: Floats, time: Floats) -> Floats:
    """The forecast demand from each `time` to the end of support."""
    remaining = np.append(np.cumsum(forecast[::-1])[::-1], 0.0)
    return np.interp(time, np.arange(len(remaining)), remaining)


def hoard_quantities(forecast: Floats, weeks: float) -> Floats:
    """The forecast of the `weeks` from each year's start (Equations 2 and 3). The last year holds none."""
    starts = np.arange(len(forecast), dtype=float)
    hoard = demand_after(forecast, starts) - demand_after(forecast, starts + weeks / WEEKS_PER_YEAR)
    hoard[-1] = 0
    return hoard
