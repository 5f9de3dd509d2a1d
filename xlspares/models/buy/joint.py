"""The buys for a product's parts that together cost least, within a budget.

Adding to one part is useless while another runs out first, so a search that moves one part at a time stalls.
This one starts from buys of equal confidence, and also moves parts together and trades one for another.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations

import numpy as np

from xlspares.models.buy.product import ProductCost
from xlspares.progress import Progress, silent

MOST_PARTS = 20
Buys = tuple[int, ...]
_CONFIDENCES = np.concatenate([np.linspace(0.025, 0.975, 39), [0.99, 0.997, 0.999, 1]])
_MOST_PARTS_MOVED_IN_PAIRS = 6
_STARTS = 3


def cheapest_buys(model: ProductCost, budget: float = math.inf, progress: Progress = silent) -> Buys:
    search = _Search(model, budget)
    starts = sorted(filter(search.affordable, dict.fromkeys(search.ladder())), key=search.cost)
    starts = starts[: _STARTS if len(model.parts) <= _MOST_PARTS_MOVED_IN_PAIRS else 1]
    found = []
    for number, start in enumerate(starts):
        progress(number / len(starts), "Balancing the parts")
        found.append(search.descend(start))
    return min(found, key=search.cost)


class _Search:
    def __init__(self, model: ProductCost, budget: float) -> None:
        self.model, self.budget = model, budget * (1 + 1e-12)
        self.lots = [part.lots for part in model.parts]
        self.cost = cache(model.expected)

    def affordable(self, buys: Buys) -> bool:
        return self.model.spend(buys) <= self.budget

    def ladder(self) -> Iterator[Buys]:
        """Buys of equal confidence, and below those, equal shares of the least need."""
        needs = np.array([need.quantile(_CONFIDENCES) for need in self.model.needs]).T
        for stocks in (*np.outer(np.linspace(0, 1, 20), needs[0]), *needs):
            parts = zip(self.model.parts, stocks, strict=True)
            yield tuple(int(part.lots.round_up(stock - part.on_hand)) for part, stock in parts)

    def descend(self, buys: Buys) -> Buys:
        """Take any move that saves, and halve the strides when none does, down to single packs."""
        strides = np.array([max(need.sd, need.mean / 10) for need in self.model.needs]) / 2
        while True:
            steps = [
                lots.pack * max(1, round(stride / lots.pack)) for lots, stride in zip(self.lots, strides, strict=True)
            ]
            buys = self._settle(buys, steps)
            if all(step == lots.pack for step, lots in zip(steps, self.lots, strict=True)):
                return buys
            strides /= 2

    def _settle(self, buys: Buys, steps: list[int]) -> Buys:
        directions = list(self._directions())
        while True:
            start = buys
            for direction in directions:
                while self._saves(moved := self._move(buys, direction, steps), buys):
                    buys = moved
            for raised, lowered in permutations(range(len(buys)), 2):
                while self._saves(moved := self._trade(buys, raised, lowered, steps), buys):
                    buys = moved
            if buys == start:
                return buys

    def _saves(self, moved: Buys, buys: Buys) -> bool:
        # The margin stops the search from chasing savings far below its sampling error.
        return self.affordable(moved) and self.cost(moved) < self.cost(buys) - 1e-8 * abs(self.cost(buys))

    def _directions(self) -> Iterator[dict[int, int]]:
        """Steps by part: all parts, each alone, all but each, and with few parts, pairs in several proportions."""
        everyone = range(len(self.lots))
        for sign in (1, -1):
            yield dict.fromkeys(everyone, sign)
            for index in everyone:
                yield {index: sign}
                yield {other: sign for other in everyone if other != index}
            if len(everyone) <= _MOST_PARTS_MOVED_IN_PAIRS:
                for first, second in combinations(everyone, 2):
                    for one, other in ((1, 1), (1, -1), (1, 2), (2, 1), (1, 3), (3, 1)):
                        yield {first: sign * one, second: sign * other}

    def _move(self, buys: Buys, direction: dict[int, int], steps: list[int]) -> Buys:
        moved = list(buys)
        for index, times in direction.items():
            lots, wanted = self.lots[index], max(0, buys[index] + times * steps[index])
            moved[index] = int(lots.round_up(wanted) if times > 0 else lots.round_down(wanted))
        return tuple(moved)

    def _trade(self, buys: Buys, raised: int, lowered: int, steps: list[int]) -> Buys:
        """Raise one part past the budget, and pay for it with as little as possible of another."""
        moved = list(self._move(buys, {raised: 1}, steps))
        excess, price = self.model.spend(moved) - self.budget, self.model.prices[lowered]
        if excess <= 0 or price == 0:
            return buys
        moved[lowered] = int(self.lots[lowered].round_down(max(0, moved[lowered] - excess / price)))
        # Rounding to packs may have freed enough for more of the first.
        spare = self.budget - self.model.spend(moved)
        if spare > 0 and self.model.prices[raised]:
            topped = list(moved)
            topped[raised] = int(self.lots[raised].round_down(moved[raised] + spare / self.model.prices[raised]))
            if self._saves(tuple(topped), tuple(moved)):
                return tuple(topped)
        return tuple(moved)
