"""What is bought, held and backordered under one strategy (Equations 4 to 6). Tables here are years by runs."""

from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.ownership.forecast import demand_after, hoard_quantities
from xlspares.models.ownership.supply import Supply
from xlspares.models.ownership.terms import Part, Strategy


@dataclass(frozen=True)
class Flows:
    bought: Floats
    inventory: Floats
    """At the year's end, before its review; negative for a backlog."""
    backordered: Floats
    """The penalised quantity. A part that waits across a year's end counts in both years."""
    short: Floats
    """Parts that were not there when needed, each counted once."""


def stock_levels(part: Part, strategy: Strategy) -> Floats:
    """The stock that each year aims to start with."""
    return _rounded(part, hoard_quantities(part.forecast, strategy.hoard_weeks) + strategy.safety_stock)


def stock_flows(part: Part, strategy: Strategy, demand: Floats, supply: Supply) -> Flows:
    flows = Flows(*np.empty((4, *demand.shape)))
    review = _continuous_review if part.continuous_review else _annual_review
    first_end = supply.end.min()
    last_buy_level = _last_buy_level(part, supply)
    opening = np.full(demand.shape[1], float(part.opening_stock + (strategy.buy_once or 0)))
    for year, hoard in enumerate(stock_levels(part, strategy)):
        stock = np.maximum(opening, hoard + supply.bar[year])
        net, backordered, unmet = review(supply, year, stock, hoard, part.forecast[year], demand[year])
        short = np.maximum(unmet + np.minimum(opening, 0), 0, out=flows.short[year])
        if first_end <= year + 1:
            net = np.where(supply.ending[year], np.maximum(net, last_buy_level), net)
            backlog = np.minimum(net, 0)
            net -= demand[year] * (1 - supply.open_share[year])
            added = backlog - np.minimum(net, 0)
            backordered = backordered + added
            short += added
        closing = np.maximum(net, supply.bar[year + 1])  # The review fills the backlog, if it can.
        np.add(closing - opening, demand[year], out=flows.bought[year])
        flows.inventory[year], flows.backordered[year] = net, backordered
        opening = closing
    flows.bought[0] += strategy.buy_once or 0
    return flows


_Reviewed = tuple[Floats, Floats, Floats]
"""For the part of a year before supply ends: net stock at its close, parts penalised, and parts kept waiting."""


def _annual_review(
    supply: Supply, year: int, stock: Floats, hoard: float, forecast: float, demand: Floats
) -> _Reviewed:
    """The year's order is fixed at its start and arrives evenly. What an outage holds up waits for the next review."""
    share = supply.open_share[year]
    order = np.minimum(np.maximum(hoard + forecast - stock, 0), forecast)
    supplied = stock + order * supply.uptime[year]
    net = supplied - demand * share
    unmet = np.maximum(-net, 0)
    # supplied - forecast is the paper's S/E: H - m·D after a review, and I - m·D when an outage prevented one.
    return net, np.maximum(unmet, forecast * share - supplied), unmet


def _continuous_review(
    supply: Supply, year: int, stock: Floats, hoard: float, forecast: float, demand: Floats
) -> _Reviewed:
    """Whenever a supplier is up, whatever is used is replaced at once, so each outage starts with a full hoard."""
    share, pieces = supply.open_share[year], supply.pieces_by_year[year]
    used = demand * share
    supplied = np.where(share > 0, np.maximum(stock, hoard + used), stock)
    unmet = np.maximum(-stock, 0)
    if len(pieces.run):
        rate, own_stock = demand[pieces.run], stock[pieces.run]
        received = np.where(pieces.continued, own_stock, np.maximum(own_stock, hoard + rate * pieces.start))
        unmet = np.maximum(unmet, np.bincount(pieces.run, np.maximum(rate * pieces.end - received, 0), len(stock)))
        unfinished = pieces.end >= share[pieces.run]
        supplied[pieces.run[unfinished]] = received[unfinished]
    return supplied - used, unmet, unmet


def _last_buy_level(part: Part, supply: Supply) -> Floats:
    """What the last buy raises net stock to; minus infinity where there is none."""
    wanted = _rounded(part, (1 + part.overbuy) * demand_after(part.forecast, supply.end))
    return np.where(supply.last_buy, wanted, -np.inf)


def _rounded(part: Part, quantity: Floats) -> Floats:
    # The allowance keeps 1.1 × 10 from becoming 12.
    return np.ceil(quantity - 1e-9) if part.whole_units else quantity
