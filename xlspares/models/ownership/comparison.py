"""Strategies compared on the same draws, in batches so that memory stays small."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.ownership.costing import CATEGORIES, cost
from xlspares.models.ownership.draws import Draws, Risks, draw
from xlspares.models.ownership.terms import Part, Strategy
from xlspares.progress import Progress, silent

Objective = Literal["mean", "tail"]
OBJECTIVES: tuple[Objective, ...] = ("mean", "tail")
TAIL = 0.05
_BATCH_RUNS, _BATCH_SPELLS = 10_000, 2_000_000


@dataclass(frozen=True)
class Simulation:
    part: Part
    risks: Risks
    runs: int
    seed: int = 0

    @property
    def batch_runs(self) -> int:
        spells = 1 + self.risks.spells_per_run(len(self.part.forecast))
        return min(self.runs, _BATCH_RUNS, math.ceil(_BATCH_SPELLS / spells))

    def batches(self) -> Iterator[Draws]:
        size = self.batch_runs
        for batch, done in enumerate(range(0, self.runs, size)):
            yield draw(self.part.forecast, self.risks, min(size, self.runs - done), self.seed, batch)


@dataclass(frozen=True)
class Outcome:
    strategy: Strategy
    totals: Floats
    """The discounted cost of each run."""
    by_year: Floats
    """Mean discounted cost, categories by years."""


@dataclass(frozen=True)
class Spread:
    mean: float
    se: float
    sd: float
    p95: float
    tail_mean: float


def compare(simulation: Simulation, strategies: Sequence[Strategy], progress: Progress = silent) -> list[Outcome]:
    part, runs = simulation.part, simulation.runs
    totals = np.empty((len(strategies), runs))
    by_year = np.zeros((len(strategies), len(CATEGORIES), len(part.forecast)))
    done = 0
    for draws in simulation.batches():
        progress(done / runs, "Comparing the strategies")
        size = len(draws.demand)
        for index, strategy in enumerate(strategies):
            costs = cost(part, strategy, draws)
            totals[index, done : done + size] = costs.total
            by_year[index] += costs.mean_by_year() * (size / runs)
        done += size
    return [Outcome(*each) for each in zip(strategies, totals, by_year, strict=True)]


def spread(totals: Floats) -> Spread:
    sd = float(np.std(totals - totals[0], ddof=1))  # Shifted, so that equal costs give exactly 0.
    mean, p95 = float(totals.mean()), float(np.quantile(totals, 1 - TAIL))
    return Spread(mean, sd / math.sqrt(len(totals)), sd, p95, float(scores(totals, "tail").mean()))


def scores(totals: Floats, objective: Objective) -> Floats:
    """One number for each run, whose mean is the objective. Paired differences then give its standard error.

    The mean of the worst 5 % is q + E[max(cost - q, 0)] / 0.05, with q the 95th percentile.
    """
    if objective == "mean":
        return totals
    edge = np.quantile(totals, 1 - TAIL, method="inverted_cdf")
    return edge + np.maximum(totals - edge, 0) / TAIL


def chances_of_cheapest(totals: Sequence[Floats]) -> Floats:
    """The share of runs that each strategy wins. A tie is shared."""
    lowest = reduce(np.minimum, totals)
    wins = [own <= lowest + 1e-12 * np.abs(lowest) for own in totals]
    share = 1 / np.sum(wins, axis=0)
    return np.array([share[won].sum() for won in wins]) / len(lowest)
