"""Each part's demand, from the first source that it has: a life, a failure log, a yearly figure, issues, or orders."""

import math
from dataclasses import dataclass, fields

import numpy as np

from xlspares.domains.demand.history import IssueHistory
from xlspares.errors import InputError
from xlspares.models.arrays import Flags, Floats, Ints
from xlspares.models.demand.fit import fit_demand
from xlspares.models.demand.model import DemandModel
from xlspares.models.plan.demand import MOST_A_YEAR, Demand
from xlspares.models.plan.lives import PartDemand
from xlspares.models.plan.usage import Usage
from xlspares.models.supply.history import date_of
from xlspares.progress import Progress
from xlspares.report.formats import counted
from xlspares.studies.part_plan.deliveries import Deliveries
from xlspares.studies.part_plan.evidence import Evidence
from xlspares.studies.part_plan.logs import PartLogs, demands_from, life_source
from xlspares.studies.part_plan.order_rates import order_rates
from xlspares.studies.part_plan.part_rows import Faults
from xlspares.studies.part_plan.parts import Parts
from xlspares.studies.part_plan.retirements import Retirements
from xlspares.studies.part_plan.settings import PlanSettings

OWN_FIGURE = "your annual demand"
_LIVES_AT_ONCE = 128


@dataclass(frozen=True)
class Forecasts:
    demand: Demand
    basis: np.ndarray
    notes: np.ndarray
    taken_as_new: Flags
    """It wears out, and nothing gives its age."""
    dormant: Flags
    """It may no longer be used, so no action is advised."""


@dataclass(frozen=True)
class Records:
    """All that may tell of demand."""

    parts: Parts
    evidence: Evidence
    deliveries: Deliveries
    timely_lines: Flags
    history: IssueHistory | None
    logs: PartLogs
    retirements: Retirements


def forecast_parts(records: Records, settings: PlanSettings, faults: Faults, progress: Progress) -> Forecasts:
    parts, count = records.parts, len(records.parts.names)
    in_service, years = _in_service(parts, records.retirements, faults)
    blank = {"lumpiness": 1, "spread": 0, "yearly_spread": settings.demand_uncertainty**2, "positions": np.inf}
    columns = {field.name: np.full((count, 1), blank.get(field.name, np.nan), float) for field in fields(Demand)}
    demand = Demand(**columns | {"rates": in_service.copy(), "years": years[:, None]})
    found = Forecasts(demand, np.full(count, "", object), np.full(count, "", object), *np.zeros((2, count), bool))
    by_life = ~np.isnan(parts.eta)
    by_life[list(records.logs)] = True
    rate = np.where(by_life, 1, parts.annual_demand)
    found.basis[~np.isnan(parts.annual_demand)] = OWN_FIGURE
    if records.history:
        _from_history(records, ~by_life, rate, found, settings.service)
    faults.add(
        np.isnan(rate) & np.isin(np.arange(count), list(records.evidence.order_faults)),
        records.evidence.order_faults.__getitem__,
    )
    if np.isnan(rate).any() and records.evidence.supply and "quantity" not in records.evidence.supply.orders.lacking:
        _from_orders(records, rate, found)
    if records.history and records.history.row_days is not None:
        _never_issued(records, rate, found, settings.service)
    faults.add(
        np.isnan(rate),
        "Nothing gives its demand. Add an annual demand, an issue history, orders, a failure log, or Eta and Beta.",
    )
    demand.rates[:] *= rate[:, None]
    lives = [part for part in np.flatnonzero(by_life).tolist() if part not in faults]
    for start in range(0, len(lives), _LIVES_AT_ONCE):
        progress(start / len(lives), f"Counting failures of part {start + 1:,} of {len(lives):,}")
        _from_lives(records, lives[start : start + _LIVES_AT_ONCE], in_service, found, faults, settings.service)
    faults.add(
        demand.rates.max(axis=1) > MOST_A_YEAR,
        f"Its demand is above the limit of {MOST_A_YEAR:,} a year. Check the units, or count it in packs.",
    )
    return found


def _from_lives(
    records: Records, parts: list[int], in_service: Floats, found: Forecasts, faults: Faults, service: float
) -> None:
    sources = {}
    for part in parts:
        years, lead_time = float(found.demand.years[part, 0]), float(records.deliveries.lead_time[part]) / 365
        shares = in_service[part, : math.ceil(years - 1e-9) or 1]
        try:
            sources[part] = life_source(records.parts, part, records.logs.get(part), shares, years, lead_time)
        except InputError as error:
            faults[part] = str(error)
    for (part, source), own in zip(sources.items(), demands_from(list(sources.values()), service), strict=True):
        if isinstance(own, InputError):
            faults[part] = str(own)
        else:
            found.basis[part], found.taken_as_new[part] = source.basis, source.taken_as_new
            _put(found.demand, part, own)


def _put(demand: Demand, part: int, own: PartDemand) -> None:
    demand.rates[part] = demand.yearly_spread[part] = 0
    demand.rates[part, : len(own.rates)] = own.rates
    for field in fields(own)[1:]:
        getattr(demand, field.name)[part] = getattr(own, field.name)


def _in_service(parts: Parts, retirements: Retirements, faults: Faults) -> tuple[Floats, Floats]:
    """The share of each part's fleet in each year, and its years of support, which end with the fleet."""
    years = np.nan_to_num(parts.support_years, nan=1)
    fleets, codes = np.unique(parts.fleet.astype(str), return_inverse=True)
    shares = np.ones((len(fleets), math.ceil(years.max() - 1e-9) or 1))
    for code, fleet in enumerate(fleets.tolist()):
        try:
            shares[code] = retirements.in_service(fleet, shares.shape[1])
        except InputError as error:
            faults.add(codes == code, str(error))
    return shares[codes], np.minimum(years, np.maximum(np.count_nonzero(shares, axis=1), 1)[codes])


def _spreads(model: DemandModel) -> tuple[Floats, Floats]:
    """Lumpiness and spread: the model's variance over n periods is exactly a·n + b·n²."""
    one, mean = model.variance(1), np.maximum(model.mean, 1e-12)
    shared = np.maximum((model.variance(2) - 2 * one) / 2, 0)
    return np.maximum((one - shared) / mean, 1), shared / mean**2


def _from_history(records: Records, wanted: Flags, rate: Floats, found: Forecasts, service: float) -> None:
    history = records.history
    assert history is not None
    places = history.rows_of(records.parts.names)
    wanted = wanted & (places >= 0) & ((history.demand >= 0).sum(axis=1)[places] > 0)
    if len(rows := np.flatnonzero(wanted)):
        prices = np.full(len(history.parts), np.nan)
        prices[places[places >= 0]] = records.parts.price[places >= 0]
        model = fit_demand(history.demand, history.periods_a_year, prices).take(places[rows])
        busy = (history.demand[places[rows]] > 0).sum(axis=1).tolist()
        bases = [f"issue history, {counted(periods, history.period)} with demand" for periods in busy]
        found.basis[rows] = np.where(np.isnan(rate[rows]), bases, f"{OWN_FIGURE}, in lots as issued")
        _use_issues(records, rows, model, rate, found.demand, service)


def _never_issued(records: Records, rate: Floats, found: Forecasts, service: float) -> None:
    """A list of movements has no line for a part that was never issued."""
    history = records.history
    assert history is not None
    if len(rows := np.flatnonzero(np.isnan(rate))) and (history.rows_of(records.parts.names) >= 0).any():
        with_zeros = np.vstack([history.demand, np.zeros((len(rows), history.demand.shape[1]))])
        model = fit_demand(with_zeros, history.periods_a_year).take(slice(len(history.parts), None))
        found.basis[rows], found.dormant[rows] = "issue history, never issued", True
        found.notes[rows] = "It is not in the issue history, so it is taken as never issued."
        _use_issues(records, rows, model, rate, found.demand, service)


def _use_issues(records: Records, rows: Ints, model: DemandModel, rate: Floats, demand: Demand, service: float) -> None:
    """The reorder point is the stock plan's level. It covers a month more than the lead time, since the issue that
    sets off an order can take stock well below the point."""
    assert records.history is not None
    a_year = records.history.periods_a_year
    months = np.ceil(np.nan_to_num(records.deliveries.lead_time[rows]) / (365 / 12) - 0.05) + 1
    periods, own = months * a_year / 12, ~np.isnan(rate[rows])
    lumpiness, spread = _spreads(model)
    rate[rows] = np.where(own, rate[rows], model.mean * a_year)
    mean = rate[rows] * months / 12
    scaled = Usage(mean, mean * (lumpiness + spread * mean)).stock(service)
    levels = np.where(own, scaled, np.ceil(model.over(periods).stock(service) - 1e-9))
    demand.lumpiness[rows, 0], demand.spread[rows, 0] = lumpiness, spread
    demand.known_point[rows, 0] = np.ceil(levels * demand.rates[rows, 0])


def _from_orders(records: Records, rate: Floats, found: Forecasts) -> None:
    """Orders give the rate and how sure it is. Their sizes are the buyer's lots, not how parts are used."""
    if not (ordered := order_rates(records.parts, records.evidence, records.timely_lines, np.isnan(rate))):
        return
    rows = ordered.parts
    rate[rows], found.demand.spread[rows, 0] = ordered.rate, _spreads(ordered.model)[1]
    found.basis[rows] = [f"order history, {counted(orders, 'order')}" for orders in ordered.orders.tolist()]
    found.notes[rows[ordered.lopsided]] = (
        "Its demand rests on one order. If that was a one-off, enter its annual demand."
    )
    found.notes[rows[ordered.falling]] = "Its orders have fallen for three years. Check its years of support."
    found.dormant[rows] = ordered.dormant
    found.notes[rows[ordered.dormant]] = [
        f"Dormant: last ordered on {date_of(day)}. Check that it is still used, and if so enter its annual demand."
        for day in ordered.last_day[ordered.dormant].tolist()
    ]
