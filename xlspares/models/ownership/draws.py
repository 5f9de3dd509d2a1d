"""Everything random, drawn apart from the costing so that every strategy meets the same futures."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlspares.models.arrays import Flags, Floats
from xlspares.models.ownership.spells import NO_SPELLS, Disruptions, Duration, Spells
from xlspares.models.ownership.supply import Supply, joint_supply

ENDLESS = Duration(math.inf)


@dataclass(frozen=True)
class Draws:
    """Made by `draw`, or directly by a caller with a demand or end-of-supply model of its own."""

    demand: Floats
    """Runs by years. Whole numbers serve too."""
    supply_ends: Floats
    """Suppliers by runs: when each one's procurement life ends. At least 0, and infinite for never."""
    last_buy: Flags
    """Suppliers by runs: whether a last buy is possible then. That of the last one to stop counts."""
    disruptions: tuple[Spells, ...] = ()
    """One for each supplier, or none at all."""
    common: Spells = NO_SPELLS
    """Spells that stop every supplier at once."""
    _supplies: dict[int, Supply] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        shape = (len(self.supply_ends), len(self.demand))
        if self.supply_ends.shape != shape or self.last_buy.shape != shape:
            raise ValueError("supply_ends and last_buy must be suppliers by runs, and demand runs by years")

    @cached_property
    def yearly_demand(self) -> Floats:
        """Years by runs."""
        return np.ascontiguousarray(self.demand.T, dtype=float)

    def supply(self, sources: int) -> Supply:
        """From the first `sources` suppliers; worked out once for all the strategies that use them."""
        if not 1 <= sources <= len(self.supply_ends):
            raise ValueError(f"{sources} sources were asked of {len(self.supply_ends)} suppliers")
        if sources not in self._supplies:
            ends, last_buy = self.supply_ends[:sources], self.last_buy[:sources]
            years = self.demand.shape[1]
            self._supplies[sources] = joint_supply(years, ends, last_buy, self.disruptions[:sources], self.common)
        return self._supplies[sources]


@dataclass(frozen=True)
class Supplier:
    disruptions: Disruptions | None = None
    life: Duration = ENDLESS
    """Its procurement life."""


@dataclass(frozen=True)
class Risks:
    suppliers: tuple[Supplier, ...]
    demand_uncertainty: float = 0.0
    """The standard deviation of a year's demand, as a share of its forecast."""
    run_in: float = 0.0
    """Years of disruptions simulated before time 0."""
    common: Disruptions | None = None
    last_buy: bool = True

    def spells_per_run(self, years: int) -> float:
        """Roughly, to judge the work."""
        causes = (self.common, *(supplier.disruptions for supplier in self.suppliers))
        return sum(cause.count_in(self.run_in + years) for cause in causes if cause)


def draw(forecast: Floats, risks: Risks, runs: int, seed: int = 0, batch: int = 0) -> Draws:
    """Each source of chance has a stream of its own, so that adding a supplier changes no other draw."""

    def stream(*name: int) -> np.random.RandomState:
        return np.random.RandomState(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(batch, *name))))

    def spells(cause: Disruptions | None, *name: int) -> Spells:
        return cause.draw(stream(*name), runs, len(forecast), risks.run_in) if cause else NO_SPELLS

    factors = np.maximum(stream(0).normal(1, risks.demand_uncertainty, (len(forecast), runs)), 0)
    ends = np.array([supplier.life.draw(stream(1, i), runs) for i, supplier in enumerate(risks.suppliers)])
    return Draws(
        (forecast[:, None] * factors).T,
        ends,
        np.full(ends.shape, risks.last_buy),
        tuple(spells(supplier.disruptions, 2, i) for i, supplier in enumerate(risks.suppliers)),
        spells(risks.common, 3),
    )
