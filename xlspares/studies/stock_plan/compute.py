"""The stock plan: a level, min and max for each part, and what today's stock means beside them."""

from dataclasses import dataclass, replace

import numpy as np

from xlspares.models.arrays import Flags, Floats, Ints
from xlspares.models.demand import orders
from xlspares.models.demand.fit import fit_demand
from xlspares.models.demand.levels import FillCurve, Replenishment
from xlspares.models.demand.occurrence import periods_since_demand
from xlspares.progress import Progress
from xlspares.report.money import Money
from xlspares.studies.stock_plan.backtest import StockBacktest, backtest
from xlspares.studies.stock_plan.samples import PartSample, sample_of
from xlspares.studies.stock_plan.settings import StockInputs, StockSettings
from xlspares.studies.stock_plan.store import Store, read_store
from xlspares.studies.stock_plan.targets import LevelSetter, StockTarget, in_periods
from xlspares.tables.time_units import days_in_one

DEAD_AFTER_YEARS = 2
LIKELY_TO_RUN_OUT = 0.1
_CHARTED_FILL_RATES = np.array([*range(100, 800, 50), *range(800, 990, 10), 985, 990, 995, 998]) / 1000


@dataclass(frozen=True)
class CurvePoints:
    floor: float
    value: Floats
    """In units, where there are no prices."""
    fill_rate: Floats

    @classmethod
    def of(cls, curve: FillCurve, floor: float) -> "CurvePoints":
        steps = curve.steps_to(_CHARTED_FILL_RATES)
        steps = np.unique(np.append(0, steps))
        return cls(floor, curve.value[steps], curve.fill_rate[steps])


@dataclass(frozen=True)
class StockToday:
    """What follows from the stock that is given."""

    on_hand: Floats
    reserved: Floats
    on_order: Floats
    order_now: Floats
    run_out: Floats
    """The chance that stock on hand and on order is not enough for the lead time."""
    excess: Floats
    """Free stock above the max, for parts that are not dead."""
    dead: Flags


@dataclass(frozen=True)
class StockPlan:
    inputs: StockInputs
    store: Store
    asked: StockTarget
    target: StockTarget
    """With any floor that the budget lowered."""
    parts: Replenishment
    level: Floats
    minimum: Floats
    maximum: Floats
    service: Floats
    fill_rate: Floats
    list_fill_rate: float
    requests_met: float
    curves: list[CurvePoints]
    """From the floors, and then with no floor."""
    value_if_shared: float
    """Of the same fill rate, shared by price above the floors."""
    idle: Ints
    """The periods recorded since the last issue."""
    today: StockToday | None
    present: tuple[float, float] | None
    """The value and the fill rate of today's min and max."""
    backtest: StockBacktest | None
    sample: PartSample

    @property
    def money(self) -> Money:
        return Money(self.store.currency)

    def value_of(self, units: Floats) -> float:
        """NaN if no part has a price."""
        return float(np.nansum(units * self.store.price)) if self.store.priced else np.nan


def compute(inputs: StockInputs, progress: Progress) -> StockPlan:
    settings, asked = inputs.settings, StockTarget.of(inputs.settings)
    progress(0, "Reading the history")
    store = read_store(inputs)
    if not store.issued.any() and len(store.parts) > 1:
        store.cautions.append("No part has any demand in the history. Check that it is the right table.")
    if asked.kind == "budget" and not store.priced:
        raise settings.error(
            StockSettings.budget, "needs prices, and no part has one. Add a Price column, or a parts list."
        )
    progress(0.2, f"Learning the demand of {len(store.parts):,} parts")
    model = fit_demand(store.demand, store.history.periods_a_year, store.price)
    lead, review = in_periods(store.lead_time, settings.review, store.history.periods_a_year)
    parts = Replenishment(model, lead, review, store.issued | ~store.issued.any(), asked.highest_service)
    progress(0.4, "Sharing stock by price")
    setter = LevelSetter(parts, store.price, store.critical)
    target = setter.affordable(asked)
    curve = setter.curve(setter.floors(target))
    curves = [CurvePoints.of(curve, target.floor)]
    if target.floor:
        progress(0.5, "Sharing stock with no floor")
        curves.append(CurvePoints.of(setter.curve(setter.floors(replace(target, floor=0))), 0))
    progress(0.6, "Setting levels")
    level = setter.levels(target, curve)
    list_fill_rate = parts.fill_rate(level)
    minimum, maximum = _min_and_max(settings, store, parts, level)
    idle = periods_since_demand(store.demand)
    progress(0.7, "Checking today's stock")
    today, present = _today(store, parts, level, maximum, idle), _present(settings, store, parts)
    progress(0.8, "Testing on the latest periods")
    return StockPlan(
        inputs=inputs,
        store=store,
        asked=asked,
        target=target,
        parts=parts,
        level=level,
        minimum=minimum,
        maximum=maximum,
        service=parts.cover.service(level),
        fill_rate=np.clip(1 - parts.short(level) / np.maximum(parts.demand, 1e-300), 0, 1),
        list_fill_rate=list_fill_rate,
        requests_met=float(np.average(parts.requests_met(level), weights=model.chance * parts.counted)),
        curves=curves,
        value_if_shared=float(curve.value[curve.steps_to(list_fill_rate)]),
        idle=idle,
        today=today,
        present=present,
        backtest=backtest(store, parts, target, list_fill_rate),
        sample=sample_of(store, parts, level),
    )


def _order_terms(store: Store) -> tuple[Floats, Floats]:
    """The minimum order and the pack. A pack under 1 is no constraint on whole quantities."""
    return np.nan_to_num(store.listed.minimum_order), np.fmax(store.listed.pack, 1)


def _min_and_max(settings: StockSettings, store: Store, parts: Replenishment, level: Floats) -> tuple[Floats, Floats]:
    """An order placed one below the level is then the order quantity. A part at level 0 is bought only when needed."""
    yearly = parts.model.mean * store.history.periods_a_year
    quantity = orders.order_quantity(
        yearly, store.price, settings.order_cost, settings.holding_rate, *_order_terms(store)
    )
    minimum = level if settings.order_when == "below min" else np.maximum(level - 1, 0)
    return minimum, np.where(level > 0, level - 1 + quantity, 0)


def _today(store: Store, parts: Replenishment, level: Floats, maximum: Floats, idle: Ints) -> StockToday | None:
    if (on_hand := store.on_hand) is None:
        return None
    a_year, on_order = store.history.periods_a_year, np.nan_to_num(store.listed.on_order)
    reserved = np.nan_to_num(store.listed.reserved)
    free = on_hand - reserved
    position = free + on_order
    waiting = parts.model.over(store.lead_time / days_in_one("years") * a_year)
    run_out = np.where(position < 0, 1, 1 - waiting.service(np.maximum(position, 0)))
    order_now = orders.order_now(position, level, maximum, *_order_terms(store))
    unused = idle >= np.floor(np.where(store.issued, DEAD_AFTER_YEARS, 1) * a_year)
    dead = (on_hand > 0) & (reserved == 0) & (order_now == 0) & unused
    excess = np.where(dead, 0, np.maximum(free - maximum, 0))
    return StockToday(on_hand, reserved, on_order, order_now, run_out, excess, dead)


def _present(settings: StockSettings, store: Store, parts: Replenishment) -> tuple[float, float] | None:
    """A part with neither a min nor a max is not stocked."""
    listed = store.listed
    least = np.where(np.isnan(listed.minimum), listed.maximum, listed.minimum)
    if np.isnan(least).all():
        return None
    least = np.ceil(np.maximum(np.nan_to_num(least), 0))
    most = np.fmax(np.floor(listed.maximum), least)
    if settings.order_when == "at min":
        least = np.minimum(least + 1, most)
    value = np.nansum((least + most) / 2 * (store.price if store.priced else 1))
    return float(value), parts.fill_rate_between(least, most)
