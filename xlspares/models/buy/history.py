"""What past buys, finished and running, tell of an organisation's forecasts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Flags, Floats
from xlspares.models.buy.forecast_error import Piecewise, Steps

PROFILES: dict[str, Callable[[Floats], Floats]] = {
    "constant": lambda time: time,
    "rising linear": lambda time: time**2,
    "falling linear": lambda time: 1 - (1 - time) ** 2,
    "rising quadratic": lambda time: time**3,
    "falling quadratic": lambda time: 1 - (1 - time) ** 3,
}
"""The share of the forecast due by each share of the planned time. The rates start or end at zero."""

LEAST_SHARE_DUE = 0.1
"""Before this share of its forecast is due, a running buy's pace is mostly noise."""


def share_due(time_passed: Floats, profiles: np.ndarray) -> Floats:
    """Past its planned end, a buy is expected to go on at the plan's average rate."""
    due = time_passed.copy()
    for name, profile in PROFILES.items():
        rows = (profiles == name) & (time_passed < 1)
        due[rows] = profile(time_passed[rows])
    return due


@dataclass(frozen=True, eq=False)
class PastBuys:
    """One entry for each buy."""

    forecast: Floats
    """Raw: before any buffer, and before stock on hand is taken off."""
    supply: Floats
    """The stock at the time of the buy, plus the quantity first bought."""
    consumed: Floats
    time_passed: Floats
    """As a share of the planned time: to the end if it is finished, else to today."""
    due: Floats
    """The share of the forecast that should have been consumed by then."""
    finished: Flags
    end_known: Flags
    """Finished on a recorded date; otherwise it is taken to have finished as planned."""
    censored: Flags
    """It ran out, so true demand is at least what was consumed."""
    repeat_buys: Floats
    """NaN where it is not recorded, as in the next two."""
    repeat_quantity: Floats
    redesign_ratio: Floats
    """Actual over planned duration."""

    @property
    def ratios(self) -> Floats:
        """The share consumed over the share due. 1 is a perfect forecast."""
        return self.consumed / self.forecast / self.due

    @property
    def buffers(self) -> Floats:
        return self.supply / self.forecast - 1


@dataclass(frozen=True)
class Outcomes:
    """How buys ended. Sizes are medians, as shares of the forecast; NaN where no buy shows one."""

    settled: int
    """Finished, or short and past the planned end. Counting earlier shortages would count only bad news."""
    over: int
    under: int
    over_size: float
    under_size: float
    """Among the under-buys whose whole demand is known."""
    repeated: int
    repeats_recorded: int
    repeat_size: float


def outcomes(buys: PastBuys) -> Outcomes:
    balance = (buys.supply - buys.consumed) / buys.forecast
    under = buys.censored | (balance < 0)
    settled = buys.finished | (under & (buys.time_passed >= 1))
    over, repeated = settled & ~under & (balance > 0), settled & (buys.repeat_buys > 0)
    return Outcomes(
        settled=int(settled.sum()),
        over=int(over.sum()),
        under=int((settled & under).sum()),
        over_size=_median(balance[over]),
        under_size=_median(-balance[buys.finished & under & ~buys.censored]),
        repeated=int(repeated.sum()),
        repeats_recorded=int((settled & ~np.isnan(buys.repeat_buys)).sum()),
        repeat_size=_median((buys.repeat_quantity / buys.forecast)[repeated]),
    )


def implied_confidence(buys: PastBuys, error: Piecewise) -> float:
    """The mean chance that past buffers gave of lasting the planned time."""
    return float(error.share_within(1 + buys.buffers).mean())


def durations(buys: PastBuys) -> Steps:
    """Actual over planned time. A running buy has lasted at least as long as it has so far."""
    timed = buys.end_known | ~buys.finished
    return Steps.of(buys.time_passed[timed], ~buys.finished[timed])


def redesigns(buys: PastBuys) -> Steps:
    """Actual over planned duration."""
    ratios = buys.redesign_ratio[~np.isnan(buys.redesign_ratio)]
    return Steps.of(ratios, np.zeros(len(ratios), bool))


def _median(values: Floats) -> float:
    values = values[~np.isnan(values)]
    return float(np.median(values)) if len(values) else np.nan
