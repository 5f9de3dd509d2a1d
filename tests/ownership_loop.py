"""The ownership model as a plain loop over one run, sharing no code with the engine.

It follows the manual's description, and keeps stock by booking each delivery and each use in turn.
"""

import math
import random
from collections import defaultdict
from itertools import pairwise


def duration(time, generator):
    return time.location + (generator.weibullvariate(time.scale, time.shape) if time.scale else 0)


def spells_of(cause, years, run_in, generator):
    spells, clock = [], -run_in
    while cause and clock < years:
        start = clock + duration(cause.interval, generator)
        clock = start + duration(cause.length, generator)
        if clock > 0 and start < years:
            spells.append((max(start, 0), clock))
    return spells


def random_future(forecast, risks, generator):
    years = len(forecast)
    return {
        "demand": [max(0, generator.gauss(mean, risks.demand_uncertainty * mean)) for mean in forecast],
        "ends": [duration(supplier.life, generator) for supplier in risks.suppliers],
        "last_buy": [risks.last_buy] * len(risks.suppliers),
        "spells": [spells_of(supplier.disruptions, years, risks.run_in, generator) for supplier in risks.suppliers],
        "common": spells_of(risks.common, years, risks.run_in, generator),
    }


def future_in(draws, run):
    """One run of the engine's draws, as plain lists."""

    def listed(spells):
        return list(zip(spells.start[spells.run == run].tolist(), spells.end[spells.run == run].tolist(), strict=True))

    return {
        "demand": draws.demand[run].tolist(),
        "ends": draws.supply_ends[:, run].tolist(),
        "last_buy": draws.last_buy[:, run].tolist(),
        "spells": [listed(spells) for spells in draws.disruptions] or [[]] * len(draws.supply_ends),
        "common": listed(draws.common),
    }


def forecast_between(forecast, start, end):
    years = range(int(start), min(len(forecast), math.ceil(end)))
    return sum(forecast[year] * (min(end, year + 1) - max(start, year)) for year in years)


def outages_of(future, sources, until):
    """Test the middle of each stretch between two events, and join the stretches without supply."""
    suppliers = list(zip(future["spells"][:sources], future["ends"], strict=False))
    events = {time for spells in (future["common"], *future["spells"][:sources]) for spell in spells for time in spell}
    times = sorted({0, until} | {time for time in events | set(future["ends"]) if time < until})
    outages = []
    for start, end in pairwise(times):
        middle = (start + end) / 2
        all_down = all(middle > gone or any(a < middle < b for a, b in spells) for spells, gone in suppliers)
        if all_down or any(a < middle < b for a, b in future["common"]):
            outages.append((outages.pop()[0] if outages and outages[-1][1] == start else start, end))
    return outages


class Store:
    def __init__(self, stock):
        self.stock, self.bought, self.short = stock, 0, 0

    def buy(self, quantity):
        self.stock += quantity
        self.bought += quantity

    def raise_to(self, level):
        self.buy(max(0, level - self.stock))

    def use(self, quantity):
        self.short += max(0, quantity - max(self.stock, 0))
        self.stock -= quantity


def annual_year(store, hoard, forecast, demand, start, stop, outages):
    """Returns the parts penalised up to `stop`."""
    downtime = sum(min(b, stop) - max(a, start) for a, b in outages)
    backlog = max(0, -store.stock)
    store.buy(min(forecast, max(0, hoard + forecast - store.stock)) * (stop - start - downtime))
    shortage_or_excess = store.stock - forecast * (stop - start)
    store.stock -= demand * (stop - start)
    store.short += max(0, -store.stock - backlog)
    return max(0, -shortage_or_excess, -store.stock)


def continuous_year(store, hoard, forecast, demand, start, stop, outages):
    backlog, clock = max(0, -store.stock), start
    for a, b in [*outages, (stop, stop)]:
        if a > clock:
            store.raise_to(hoard + demand * (a - clock))
            store.use(demand * (a - clock))
        store.use(demand * (min(b, stop) - max(a, clock)))
        clock = min(b, stop)
    return backlog + store.short


def support_in(part, designs, year, live_suppliers, ordering):
    support = part.support
    one_source = support.data_management + support.design_approval * max(0, designs[year + 1] - designs[year])
    one_source += support.production_support * (designs[year + 1] > 0) + support.purchasing * ordering
    one_source += (support.initial_approval + support.qualification) * (year == 0)
    return one_source * (1 + part.k * max(0, live_suppliers - 1))


def run_cost(part, strategy, future):
    """Discounted cost by category."""
    forecast, once = part.forecast.tolist(), strategy.buy_once is not None
    years, ends = len(forecast), [0] if once else future["ends"][: strategy.sources]
    end = max(ends) if max(ends) < years else math.inf
    last_buy = any(offered and own == end for offered, own in zip(future["last_buy"], ends, strict=False))
    outages = outages_of(future, strategy.sources, min(end, years + 1))
    whole = (lambda quantity: math.ceil(round(quantity, 8))) if part.whole_units else float
    designs = [0, *([1] * years if part.designs is None else part.designs.tolist())]
    review = continuous_year if part.continuous_review else annual_year

    def can_order(time):
        return time < end and not any(a < time < b for a, b in outages)

    costs, store = defaultdict(float), Store(part.opening_stock)
    store.buy(strategy.buy_once or 0)
    for year, demand in enumerate(future["demand"]):
        hoard = forecast_between(forecast, year, year + strategy.hoard_weeks / 52) if year < years - 1 else 0
        hoard = whole(hoard + strategy.safety_stock)
        if can_order(year):
            store.raise_to(hoard)
        stop = min(max(end, year), year + 1)
        in_year = [(a, b) for a, b in outages if a < stop and b > year]
        penalised = review(store, hoard, forecast[year], demand, year, stop, in_year)
        ends_now = not once and (year < end <= year + 1 or end == year == 0)
        if ends_now and last_buy:
            store.raise_to(whole((1 + part.overbuy) * forecast_between(forecast, end, years)))
        short_before = store.short
        store.use(demand * (year + 1 - stop))
        penalised += store.short - short_before
        held = max(0, store.stock)
        if can_order(year + 1):
            store.raise_to(0)
        spent = {
            "support": support_in(
                part, designs, year, sum(own > year for own in ends), year == 0 if once else year < end
            ),
            "resolution": part.resolution_cost * ends_now,
            "assembly": part.assembly_cost * demand,
            "procurement": part.price * (1 + part.price_change) ** year * store.bought,
            "field_use": part.field_cost * sum(future["demand"][: year + 1]),
            "holding": part.holding_cost * held,
            "backorder": part.backorder_penalty * penalised,
            "shortage": part.shortage_cost * store.short,
        }
        for category, amount in spent.items():
            costs[category] += amount / (1 + part.discount_rate) ** (year + 1 - part.base_year)
        store = Store(store.stock)
    return costs


def simulate(part, risks, strategies, runs, seed=0):
    """For each strategy, the total cost of each run, on random numbers of the loop's own."""
    generator = random.Random(seed)
    totals = [[] for _ in strategies]
    for _ in range(runs):
        future = random_future(part.forecast.tolist(), risks, generator)
        for own, strategy in zip(totals, strategies, strict=True):
            own.append(sum(run_cost(part, strategy, future).values()))
    return totals
