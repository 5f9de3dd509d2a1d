"""The search for the best number of sources and weeks of hoard."""

from dataclasses import dataclass

import numpy as np

from xlspares.models.ownership.comparison import OBJECTIVES, Objective, scores
from xlspares.models.ownership.costing import cost
from xlspares.models.ownership.draws import Draws
from xlspares.models.ownership.terms import Part, Strategy

_GRID_STEPS = 26


@dataclass(frozen=True)
class HoardCurve:
    """Cost against weeks of hoard, for one number of sources."""

    sources: int
    costs: dict[int, dict[Objective, float]]
    """For each number of weeks that was tried, in rising order."""

    def best(self, objective: Objective) -> Strategy:
        """Of equal costs, the shortest hoard."""
        lowest = min(each[objective] for each in self.costs.values())
        good_enough = lowest + 1e-12 * abs(lowest)
        return Strategy(self.sources, min(w for w, each in self.costs.items() if each[objective] <= good_enough))


def hoard_curve(part: Part, sources: int, draws: Draws, longest: int) -> HoardCurve:
    """An even grid from 0 to `longest` weeks, then halving steps around each objective's best, down to a week."""
    costs: dict[int, dict[Objective, float]] = {}

    def attempt(weeks: int) -> None:
        if 0 <= weeks <= longest and weeks not in costs:
            totals = cost(part, Strategy(sources, weeks), draws).total
            costs[weeks] = {objective: float(scores(totals, objective).mean()) for objective in OBJECTIVES}

    for weeks in np.linspace(0, longest, _GRID_STEPS + 1):
        attempt(round(weeks))
    for objective in OBJECTIVES:
        step = -(-longest // _GRID_STEPS)
        while step > 1:
            step = -(-step // 2)
            centre = int(HoardCurve(sources, costs).best(objective).hoard_weeks)
            attempt(centre - step)
            attempt(centre + step)
    return HoardCurve(sources, dict(sorted(costs.items())))
