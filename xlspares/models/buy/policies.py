"""Ways to choose the buy, priced on the same futures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.buy.cost import Breakdown, LifeCycleCost
from xlspares.models.buy.lots import Lots
from xlspares.models.buy.need import Z_95, Need

FLAT_BUFFERS = (0.15, 0.25)


@dataclass(frozen=True)
class Policy:
    name: str
    quantity: int
    confidence: float
    cost: Breakdown
    extra: float
    """Expected cost above the cheapest buy's."""
    extra_error: float


def flat_buffers(forecast: float, on_hand: float, lots: Lots) -> dict[str, int]:
    """The buys of the rule of thumb: the raw forecast plus a flat share."""
    return {
        f"Forecast + {100 * buffer:g} %": int(lots.round_up(forecast * (1 + buffer) - on_hand))
        for buffer in FLAT_BUFFERS
    }


def compare(model: LifeCycleCost, need: Need, lots: Lots, rivals: Mapping[str, int]) -> list[Policy]:
    """The cheapest buy, then its rivals."""
    cheapest = model.cheapest(lots)
    least = model.per_sample(cheapest)
    policies = []
    for name, quantity in {"Lowest cost": cheapest, **rivals}.items():
        extra = model.per_sample(quantity) - least
        confidence = float(need.confidence(model.on_hand + quantity))
        policies.append(
            Policy(name, quantity, confidence, model.breakdown(quantity), float(extra.mean()), error_of_mean(extra))
        )
    return policies


def error_of_mean(samples: Floats) -> float:
    """Half the width of the mean's 95 % interval."""
    return float(Z_95 * samples.std() / np.sqrt(len(samples)))
