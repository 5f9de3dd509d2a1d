"""What is known for certain: the part's forecast and costs, and the strategy chosen for it."""

from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Floats


@dataclass(frozen=True)
class Support:
    """The cost of supporting one source (the paper's Table 2)."""

    initial_approval: float = 0.0
    qualification: float = 0.0
    design_approval: float = 0.0
    """For each product design, in the year that it is added."""
    data_management: float = 0.0
    """Every year."""
    production_support: float = 0.0
    """Every year with a product design."""
    purchasing: float = 0.0
    """Every year in which the part can still be ordered."""


@dataclass(frozen=True)
class Part:
    forecast: Floats
    """Expected demand in each year of support."""
    price: float
    """In year 1."""
    holding_cost: float = 0.0
    """For each part in stock at a year's end."""
    backorder_penalty: float = 0.0
    """For each part on backorder, in every year that it waits."""
    shortage_cost: float = 0.0
    """Once for each part that is not there when needed."""
    price_change: float = 0.0
    discount_rate: float = 0.0
    base_year: float = 0.0
    """Every cost of year i is divided by (1 + discount_rate) ** (i - base_year)."""
    support: Support = Support()
    designs: Floats | None = None
    """Product designs that use the part in each year; None is one throughout."""
    k: float = 1.0
    """The share of the support cost that each further source repeats."""
    resolution_cost: float = 0.0
    """Once, if the last supplier stops before support does."""
    overbuy: float = 0.0
    """The last buy's margin, as a share of the remaining forecast."""
    assembly_cost: float = 0.0
    """For each part demanded."""
    field_cost: float = 0.0
    """Each year, for each part demanded so far."""
    opening_stock: float = 0.0
    continuous_review: bool = False
    whole_units: bool = False
    """Round each hoard and the last buy's target up, as a slow mover needs."""

    @property
    def yearly_designs(self) -> Floats:
        return np.ones(len(self.forecast)) if self.designs is None else self.designs


AMOUNTS = (
    *("price", "price_change", "holding_cost", "backorder_penalty", "shortage_cost", "discount_rate", "k"),
    *("resolution_cost", "overbuy", "assembly_cost", "field_cost", "opening_stock"),
)
"""The fields of a Part that are plain amounts or rates."""


@dataclass(frozen=True)
class Strategy:
    sources: int = 1
    """The first so many suppliers are used."""
    hoard_weeks: float = 0.0
    safety_stock: float | Floats = 0.0
    """Parts held besides the hoard: one number, or one for each year."""
    buy_once: float | None = None
    """Buy this many now and never order again. The other fields and the suppliers' fate then play no part."""
