"""The four things that a planner can do about a part, costed by the ownership model on the same futures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import starmap

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.buy.cost import Costs, LifeCycleCost
from xlspares.models.ownership.costing import cost
from xlspares.models.ownership.draws import Draws
from xlspares.models.ownership.forecast import WEEKS_PER_YEAR
from xlspares.models.ownership.stock import stock_levels
from xlspares.models.ownership.terms import Part, Strategy
from xlspares.models.plan.demand import Demand
from xlspares.models.spares.ordering import OrderRule

CARRY_ON, BUFFER, SECOND_SOURCE, LIFE_BUY = KINDS = ("carry on", "buffer", "second source", "buy for life")

_BUFFER_WEEKS = (2, 4, 8, 13, 20, 26, 39, 52, 78, 104, 156, 208, 312)
_BUFFER_PARTS = (1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 45, 60)
_SLOW_MOVER = 12


@dataclass(frozen=True)
class Terms:
    price: float
    holding_cost: float
    shortage_cost: float
    order_cost: float
    stock: int
    discount_rate: float
    resolution_cost: float
    last_buy_margin: float
    second_source_cost: float | None
    """None where there is no second source to be had."""


@dataclass(frozen=True)
class Action:
    kind: str
    strategy: Strategy
    quantity: int | None
    cash: float
    """Needed now, besides routine orders."""
    lasts: float | None = None
    """For a buy for life, the share of futures in which it lasts."""


@dataclass(frozen=True)
class Option:
    """An action with its expected present cost, and its saving over carrying on."""

    action: Action
    cost: float
    saving: float
    saving_se: float


@dataclass(frozen=True)
class Decision:
    options: tuple[Option, ...]
    """Cheapest first; of equals, the one that needs less cash."""
    close: bool
    """The two cheapest differ by less than twice the standard error of their difference."""
    smaller_buffers: tuple[Option, ...]
    """For a budget that does not reach the best one."""

    @property
    def carry_on(self) -> Option:
        return next(option for option in self.options if option.action.kind == CARRY_ON)

    def option(self, kind: str) -> Option | None:
        return next((option for option in self.options if option.action.kind == kind), None)


class Costing:
    """Prices any action for one part."""

    def __init__(self, demand: Demand, rule: OrderRule, terms: Terms, draws: Draws) -> None:
        self.demand, self.rule, self.terms, self.draws = demand, rule, terms, draws
        self._part = Part(
            demand.forecast,
            terms.price,
            terms.holding_cost,
            shortage_cost=terms.shortage_cost,
            discount_rate=terms.discount_rate,
            base_year=1,
            resolution_cost=terms.resolution_cost,
            overbuy=terms.last_buy_margin,
            opening_stock=terms.stock,
            continuous_review=True,
            whole_units=True,
        )
        # The rule's mean stock on hand, in weeks of the busiest year, so that it shrinks with the fleet.
        on_hand = max(rule.reorder_point - demand.while_waiting.mean, 0) + (rule.quantity + 1) / 2
        busiest = max(float(demand.forecast.max()), 1e-9)
        self.routine = Strategy(hoard_weeks=WEEKS_PER_YEAR * on_hand / busiest)
        self.carry_on = Action(CARRY_ON, self.routine, None, 0.0)

    def per_run(self, action: Action) -> Floats:
        costs, terms = cost(self._part, action.strategy, self.draws), self.terms
        if action.kind == LIFE_BUY:
            return costs.total + terms.order_cost * bool(action.quantity)
        # The ownership model resupplies at once, so each routine order's own costs are added here.
        short = self.demand.while_waiting.shortfall(self.rule.reorder_point + (action.quantity or 0))
        per_part = (terms.order_cost + short * max(terms.shortage_cost - terms.price, 0)) / self.rule.quantity
        used = self.draws.yearly_demand * self.draws.supply(action.strategy.sources).open_share
        discount = (1 + terms.discount_rate) ** -np.arange(len(used), dtype=float)
        ordering = per_part * discount @ np.minimum(costs.flows.bought, used)
        return costs.total + ordering + (action.cash if action.kind == SECOND_SOURCE else 0)

    def buffer(self, weeks: float = 0, parts: int = 0) -> Action:
        """So many weeks of the forecast, or so many parts, on top of the routine stock."""
        strategy = Strategy(hoard_weeks=self.routine.hoard_weeks + weeks, safety_stock=parts)
        routine, level = (int(stock_levels(self._part, one)[0]) for one in (self.routine, strategy))
        return Action(
            BUFFER, strategy, level - routine, max(level - max(routine, self.terms.stock), 0) * self.terms.price
        )

    def life_buy(self, quantity: int | None = None) -> Action:
        """By default the quantity that the last-buy model finds cheapest."""
        terms = self.terms
        if quantity is None:
            costs = Costs(terms.price, terms.shortage_cost, terms.holding_cost, terms.discount_rate)
            quantity = LifeCycleCost(self.draws.demand, costs, terms.stock).cheapest()
        lasts = float(np.mean(self.draws.demand.sum(axis=1) <= terms.stock + quantity))
        return Action(LIFE_BUY, Strategy(buy_once=quantity), quantity, quantity * terms.price, lasts)


def decide(costing: Costing, can_order: bool = True) -> Decision:
    """Once supply has ended, nothing more can be had from the present supplier."""
    actions = [costing.carry_on]
    if costing.terms.second_source_cost is not None:
        actions.append(
            Action(SECOND_SOURCE, replace(costing.routine, sources=2), None, costing.terms.second_source_cost)
        )
    if can_order:
        actions.append(costing.life_buy())
    costed = [(action, costing.per_run(action)) for action in actions]
    buffers = _growing_buffers(costing) if can_order else []
    baseline = costed[0][1]

    def option(action: Action, runs: Floats) -> Option:
        return Option(action, float(runs.mean()), *_mean_and_se(baseline - runs))

    costed = sorted(costed + buffers[-1:], key=lambda pair: (round(float(pair[1].mean()), 6), pair[0].cash))
    lead, error = _mean_and_se(costed[1][1] - costed[0][1]) if len(costed) > 1 else (0, 0)
    return Decision(tuple(starmap(option, costed)), lead < 2 * error, tuple(starmap(option, buffers[:-1])))


def _growing_buffers(costing: Costing) -> list[tuple[Action, Floats]]:
    """Larger and larger buffers, for as long as each costs less than the one before."""
    buffers: list[tuple[Action, Floats]] = []
    for action in _buffers(costing):
        runs = costing.per_run(action)
        if buffers and runs.mean() >= buffers[-1][1].mean():
            break
        buffers.append((action, runs))
    return buffers


def _buffers(costing: Costing) -> Iterator[Action]:
    if costing.demand.annual < _SLOW_MOVER or len(costing.demand.forecast) == 1:
        yield from (costing.buffer(parts=parts) for parts in _BUFFER_PARTS)
        return
    largest = 0
    for weeks in _BUFFER_WEEKS:
        action = costing.buffer(weeks=weeks)
        if action.quantity and action.quantity > largest:
            largest = action.quantity
            yield action


def _mean_and_se(values: Floats) -> tuple[float, float]:
    return float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values))
