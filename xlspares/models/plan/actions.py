"""The four things that a planner can do about a part, costed by the ownership model on the same futures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import starmap

from xlspares.models.arrays import Floats
from xlspares.models.plan.costing import CARRY_ON, SECOND_SOURCE, Action, Costing

_BUFFER_WEEKS = (1, 2, 4, 8, 13, 20, 26, 39, 52, 78, 104, 156, 208, 312)
_BUFFER_PARTS = (1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 45, 60)
_SLOW_MOVER = 12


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


def decide(costing: Costing) -> Decision:
    """Once supply has ended, nothing more can be had from the present supplier."""
    actions, can_order = [costing.carry_on], costing.terms.can_order
    if costing.terms.second_source_cost is not None:
        actions.append(Action(SECOND_SOURCE, cash=costing.terms.second_source_cost))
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
    slow, largest = costing.demand.rates.max() < _SLOW_MOVER, 0
    for size in _BUFFER_PARTS if slow else _BUFFER_WEEKS:
        action = costing.buffer(parts=size) if slow else costing.buffer(weeks=size)
        if action.quantity and action.quantity > largest:
            largest = action.quantity
            yield action


def _mean_and_se(values: Floats) -> tuple[float, float]:
    return float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values))
