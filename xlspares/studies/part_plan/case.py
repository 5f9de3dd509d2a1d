"""From the tables and settings to what the models take, for every part that can be planned."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from xlspares.domains.demand.period_columns import find_period_columns
from xlspares.errors import InputError, Problems
from xlspares.models.arrays import Flags, Floats
from xlspares.models.plan.advice import advisable
from xlspares.models.plan.batch import take
from xlspares.models.plan.demand import Demand
from xlspares.models.plan.sources import Sources
from xlspares.models.plan.terms import PartTerms
from xlspares.progress import Progress, part_of
from xlspares.studies.part_plan import columns
from xlspares.studies.part_plan.deliveries import Deliveries, deliveries_of
from xlspares.studies.part_plan.endings import Endings, endings_of, sources_of
from xlspares.studies.part_plan.evidence import gather_evidence, places_on_list
from xlspares.studies.part_plan.forecasts import Forecasts, Records, forecast_parts
from xlspares.studies.part_plan.issues import read_issues
from xlspares.studies.part_plan.logs import read_logs
from xlspares.studies.part_plan.part_rows import PartRows
from xlspares.studies.part_plan.parts import Parts, read_parts
from xlspares.studies.part_plan.retirements import read_retirements
from xlspares.studies.part_plan.settings import PlanInputs, PlanSettings, is_first_format

_YEAR = 365


@dataclass(frozen=True)
class Case:
    """Everything has a row for each planned part."""

    as_of: dt.date
    names: list[str]
    parts: Parts
    deliveries: Deliveries
    forecasts: Forecasts
    endings: Endings
    terms: PartTerms
    sources: Sources
    expiring: Floats
    """Parts in stock or on order that would pass their shelf life unused, and so are not counted."""
    unplanned: list[tuple[str, str]]
    """Each with its reason."""
    unmatched: list[tuple[str, str]]
    """Each part number that matches no other sheet, with the sheet that it is on."""

    @property
    def demand(self) -> Demand:
        return self.forecasts.demand

    @property
    def allowed(self) -> Flags:
        """Parts by options."""
        at_risk = (self.sources.hazard > 0) | (self.sources.last_order < self.demand.years)
        return advisable(at_risk[:, 0], ~self.forecasts.dormant)


def read_case(inputs: PlanInputs, progress: Progress) -> Case:
    progress(0, "Reading the list, orders and logs")
    tables, settings = inputs.tables, inputs.settings
    _check_needs(inputs)
    rows = PartRows(tables.parts)
    evidence = gather_evidence(inputs, rows.names)
    parts = read_parts(rows, inputs, evidence.as_of, evidence.latest_purchases)
    deliveries, timely_lines = deliveries_of(parts, evidence, is_first_format(inputs))
    rows.faults.add(
        np.isnan(deliveries.lead_time),
        lambda part: f"{rows.place(part)} has no lead time. Enter it there, or for all parts on the Inputs sheet.",
    )
    history, (logs, logged) = read_issues(inputs, evidence.as_of), read_logs(inputs, parts)
    records = Records(
        parts, evidence, deliveries, timely_lines, history, logs, read_retirements(tables.retirements, evidence.as_of)
    )
    forecasts = forecast_parts(records, settings, rows.faults, part_of(progress, 0.3, 1))
    unplanned = [(parts.names[part], reason) for part, reason in sorted(rows.faults.items())]
    if not len(kept := np.setdiff1d(np.arange(len(parts.names)), list(rows.faults))):
        raise InputError(f"No part can be planned. For {unplanned[0][0]}: {unplanned[0][1]}")
    others = {"logs": logged, "history": history.parts if history and tables.history else [], **evidence.names}
    unmatched = _unmatched(inputs, {"parts": list(dict.fromkeys(parts.names)), **others})
    endings, names = take(endings_of(parts, evidence, settings), kept), [parts.names[part] for part in kept.tolist()]
    parts, forecasts = replace(take(parts, kept), names=names), take(forecasts, kept)
    deliveries = take(deliveries, kept)
    terms, expiring = _terms(parts, deliveries, endings, forecasts.demand, settings)
    sources = sources_of(endings, settings)
    return Case(
        evidence.as_of, names, parts, deliveries, forecasts, endings, terms, sources, expiring, unplanned, unmatched
    )


def _check_needs(inputs: PlanInputs) -> None:
    """What no part has is told at once."""
    tables, settings, table = inputs.tables, inputs.settings, inputs.tables.parts

    def need(error: InputError) -> None:
        raise error

    with Problems() as problems:
        # The first templates had no use for these two, so a user's own column of that name must not stop them.
        newer = (columns.ON_ORDER, columns.MINIMUM_ORDER) if is_first_format(inputs) else ()
        for column in (column for column in columns.PART_COLUMNS if column not in newer):
            problems.attempt(table.refuse_other_measure, column)
    with Problems() as problems:
        needs = {columns.SUPPORT_YEARS: PlanSettings.support_years} | (
            {} if tables.orders else {columns.LEAD_TIME: PlanSettings.lead_time}
        )
        for column, setting in needs.items():
            if settings.value_of(setting) is None and not table.candidates(column):
                complaint = f"is needed, since {table.source} has no column '{column.title}'."
                if likeliest := table.likeliest(column):
                    complaint += f" If '{likeliest}' is that, {table.how_to_name(column, likeliest)}."
                problems.attempt(need, settings.error(setting, complaint))
        listed = table.candidates(columns.ANNUAL_DEMAND) or table.candidates(columns.ETA)
        if not (listed or tables.history or tables.orders or tables.logs or find_period_columns(table)):
            error = table.missing(columns.ANNUAL_DEMAND)
            error.problems = [
                replace(
                    one,
                    message=f"No issue history, order line or failure log gives the demand. {one.message}",
                )
                for one in error.problems
            ]
            problems.attempt(need, InputError.of(*error.problems))


def _terms(
    parts: Parts, deliveries: Deliveries, endings: Endings, demand: Demand, settings: PlanSettings
) -> tuple[PartTerms, Floats]:
    """With the parts that would expire."""
    shelf_life = parts.shelf_life[:, None] / _YEAR
    due, lead_time = deliveries.due[:, None] / _YEAR, deliveries.lead_time[:, None] / _YEAR
    least = demand.between(0 * demand.years, lead_time).stock(settings.service) + 1

    def usable(until: Floats) -> Floats:
        return np.where(until < demand.years, np.maximum(np.ceil(demand.by(until) - 1e-9), least), np.inf)

    on_hand = np.minimum(parts.stock[:, None], usable(shelf_life))
    on_order = np.minimum(deliveries.on_order[:, None], usable(due + shelf_life) - on_hand)
    known = endings.ended | np.isfinite(endings.last_order)
    terms = PartTerms(
        price=parts.price[:, None],
        holding_cost=settings.holding_rate * parts.price[:, None],
        shortage_cost=parts.shortage_cost[:, None],
        second_source_cost=parts.second_source_cost[:, None],
        # No action avoids handling an end that is already known.
        resolution_cost=settings.resolution_cost * (1.0 - known[:, None]),
        on_hand=on_hand,
        on_order=on_order,
        due=due,
        lead_time=lead_time,
        first_wait=deliveries.first_wait[:, None] / _YEAR,
        minimum_order=parts.minimum_order[:, None],
        pack=parts.pack[:, None],
        shelf_life=shelf_life,
        order_cost=settings.order_cost,
        discount_rate=settings.discount_rate,
        service=settings.service,
        last_buy_margin=settings.last_buy_margin,
    )
    return terms, parts.stock + deliveries.on_order - terms.stock[:, 0]


def _unmatched(inputs: PlanInputs, names: dict[str, list[str]]) -> list[tuple[str, str]]:
    found = []
    for table, own in names.items():
        # A log or a history is of use only to a listed part.
        partners = ["parts"] if table in ("logs", "history") else [other for other in names if other != table]
        if own and (others := [name for partner in partners for name in names[partner]]):
            source, places = inputs.tables.given[table].source, places_on_list(own, others).tolist()
            found += [(name, source) for name, place in zip(own, places, strict=True) if place < 0]
    return found
