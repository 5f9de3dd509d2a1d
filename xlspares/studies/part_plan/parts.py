"""The parts list, with one value of each column for each part."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlspares.cautions import Grave, Minor
from xlspares.domains.demand.durations import durations, lead_times
from xlspares.domains.demand.prices import price_units
from xlspares.domains.supply.rates import conversion
from xlspares.models.arrays import Floats, Ints
from xlspares.models.supply.history import day_of
from xlspares.report.formats import counted
from xlspares.studies.part_plan import columns, meanings
from xlspares.studies.part_plan.part_rows import PartRows
from xlspares.studies.part_plan.settings import PlanInputs, is_first_format
from xlspares.tables.fields import Field, Rule
from xlspares.tables.roles import either
from xlspares.tables.table import Dates

_FAR_PRICES = 4


@dataclass(frozen=True)
class Parts:
    """NaN, or "", is a blank. Money is in the plan's currency."""

    names: list[str]
    description: np.ndarray
    stores: Ints
    price: Floats
    lead_time: Floats
    """In days, as is the shelf life."""
    stock: Floats
    """Below 0 where more is owed than is on hand."""
    on_order: Floats
    support_years: Floats
    shortage_cost: Floats
    annual_demand: Floats
    end_probability: Floats
    last_order_day: Floats
    """Counted from 1970."""
    stage: np.ndarray
    minimum_order: Floats
    pack: Floats
    shelf_life: Floats
    second_source_cost: Floats
    fleet: np.ndarray
    positions: Floats
    use_per_year: Floats
    eta: Floats
    beta: Floats
    age: Floats
    currency: str | None


def read_parts(
    rows: PartRows, inputs: PlanInputs, as_of: dt.date, latest_purchases: Callable[[Sequence[str]], Dates]
) -> Parts:
    """The settings fill its blanks. Faults go to `rows.faults`."""
    table, settings, first_format = rows.table, inputs.settings, is_first_format(inputs)
    rate, currency = _rates(rows, inputs, as_of)
    lead_time, prices = rows.greatest(lead_times(table, rows.spoil)), _prices(rows, first_format)
    price, stages = rows.greatest(prices * rate), meanings.read_stages(table)
    if (apart := price > -_FAR_PRICES * rows.greatest(-prices * rate)).any():
        table.cautions.append(
            Grave(
                f"The rows of {counted(apart.sum(), 'part')}, first {rows.names[apart.argmax()]}, have very different "
                "prices. The plan takes the highest. Check that they count the same unit."
            )
        )
    stages = np.where(rows.numbers(columns.DISCONTINUED) == 1, meanings.ENDED, stages)
    stage = rows.greatest(np.select([stages == one for one in meanings.STAGES], range(len(meanings.STAGES)), -1))
    dated = meanings.last_order_column(
        table, as_of, stages == meanings.ACTIVE, lambda: latest_purchases(rows.names)[rows.parts], first_format
    )
    days = rows.days(columns.LAST_ORDER, dated) if dated else np.nan
    shelf_life = _shelf_lives(rows)
    second_source_cost = _or(
        rows.greatest(rows.numbers(columns.SECOND_SOURCE_COST) * rate), settings.second_source_cost
    )
    reserved = 0 if meanings.stock_is_net(table) else np.nan_to_num(rows.total_or_repeated(columns.RESERVED))
    no_stock = table.is_named(columns.STOCK) and not table.candidates(columns.STOCK)
    parts = Parts(
        names=rows.names,
        description=rows.texts(columns.DESCRIPTION),
        stores=np.bincount(rows.parts),
        price=price,
        lead_time=_or(lead_time, settings.lead_time),
        stock=np.floor((0 if no_stock else rows.stock()) - reserved + 1e-9),
        on_order=np.floor(np.fmax(*map(rows.total_or_repeated, (columns.ON_ORDER, columns.IN_TRANSIT))) + 1e-9),
        support_years=_or(rows.most(columns.SUPPORT_YEARS), settings.support_years),
        shortage_cost=_or(
            rows.greatest(rows.numbers(columns.SHORTAGE_COST) * rate), settings.shortage_multiple * price
        ),
        annual_demand=rows.total_or_repeated(columns.ANNUAL_DEMAND),
        end_probability=rows.greatest(_chances(rows)),
        last_order_day=rows.greatest(np.broadcast_to(days, rows.parts.shape)),
        stage=np.array([*meanings.STAGES, ""])[stage.astype(np.int64)],
        minimum_order=np.ceil(np.fmax(rows.most(columns.MINIMUM_ORDER), 1)),
        pack=np.ceil(np.fmax(rows.most(columns.PACK), 1)),
        shelf_life=np.where(shelf_life > 0, shelf_life, np.inf),
        second_source_cost=np.where(rows.most(columns.SECOND_SOURCE) == 0, np.nan, second_source_cost),
        fleet=rows.texts(columns.FLEET),
        positions=rows.total_or_repeated(columns.POSITIONS),
        use_per_year=rows.most(columns.USE_PER_YEAR),
        eta=_of_a_life(rows, columns.ETA, columns.BETA),
        beta=_of_a_life(rows, columns.BETA, columns.ETA),
        age=rows.most(columns.AGE),
        currency=currency,
    )
    _check(parts, rows)
    return parts


def _prices(rows: PartRows, first_format: bool) -> Floats:
    """Each row's price of one: as given, or else from the value of its stock."""
    table = rows.table
    if not (value := meanings.value_in_place_of_price(table)):
        header = meanings.price_column(table, first_format)
        return rows.numbers(columns.PRICE, header) / price_units(table, header, rows.spoil)
    table.notes.append(f"The price is '{value}' over '{table.require(columns.STOCK)}'.")
    worth, stock = rows.numbers(columns.STOCK_VALUE, value), rows.numbers(columns.STOCK)
    prices = worth / np.where(worth * stock > 0, stock, np.nan)
    rows.faults.add(
        np.isnan(rows.greatest(prices)),
        lambda part: f"{rows.place(part)} has no stock with a value to give its price. Add a column of prices.",
    )
    return prices


def _shelf_lives(rows: PartRows) -> Floats:
    """In days."""
    if not (header := rows.table.find(columns.SHELF_LIFE)):
        return rows.most(columns.SHELF_LIFE)
    numbers, each = durations(rows.table, columns.SHELF_LIFE, header, rows.spoil, "shorter")
    usual = meanings.shelf_life_unit(rows.table, header, np.nan_to_num(numbers[np.isnan(each)]).max(initial=0))
    return rows.greatest(numbers * np.where(np.isnan(each), usual, each))


def _of_a_life(rows: PartRows, field: Field, partner: Field) -> Floats:
    """On its own and without numbers, 'ETA' is when an order arrives, and 'Shape' a description."""
    table, found = rows.table, rows.table.candidates(field)
    if found and not table.candidates(partner) and np.isnan(table.peek_numbers(found[0])).all():
        table.pass_over(found[0], "it is no Weibull life")
        return np.full(len(rows.names), np.nan)
    return rows.most(field)


def _chances(rows: PartRows) -> Floats:
    """A column of 20, 5 and 1 is in per cent."""
    table, field = rows.table, columns.END_PROBABILITY
    if (header := table.find(field)) and (table.peek_numbers(header) > 1).sum() >= (1 if "%" in header else 2):
        table.notes.append(f"'{header}' is taken as per cent.")
        return rows.numbers(replace(field, rule=Rule(0, 100)), header) / 100
    return rows.numbers(field)


def _or(values: Floats, otherwise: Floats | float | None) -> Floats:
    return values if otherwise is None else np.where(np.isnan(values), otherwise, values)


def _rates(rows: PartRows, inputs: PlanInputs, as_of: dt.date) -> tuple[Floats, str | None]:
    """Each row's rate, and the plan's currency. Without rates that is the user's own, or else the list's commonest."""
    table, own, count = rows.table, inputs.settings.own_currency, len(rows.parts)
    header = table.find(columns.CURRENCY)
    codes, labels = table.categories(header) if header else (np.full(count, -1), [])
    if not labels:
        return np.ones(count), own
    names = np.array([*(label.upper() for label in labels), ""])[codes]
    if inputs.tables.rates:
        rate, left, _ = conversion(codes, labels, np.arange(count), np.full(count, day_of(as_of)), inputs.tables.rates)
        rate[left > 0] = np.nan
        own = own or next(iter(names[(rate == 1) & (codes >= 0)].tolist()), None)
    else:
        distinct, counts = np.unique(names, return_counts=True)
        is_code = own is not None and len(own) == 3 and own.isalpha() and all(len(name) in (0, 3) for name in distinct)
        own = (own or "").upper() if is_code or own in distinct else str(distinct[counts.argmax()])
        rate = np.where((names == own) | (codes < 0), 1, np.nan)
        if own and not is_code and (codes < 0).any():
            table.cautions.append(f"Where '{header}' is blank, the price is taken to be in {own}.")
    for row in np.flatnonzero(np.isnan(rate)).tolist():
        rows.spoil(
            row,
            f"Its price is in {names[row]}, and no rate is given for that. Add one on the Rates sheet (--rates).",
        )
    if missing := np.unique(names[np.isnan(rate)]).tolist():
        table.cautions.append(
            Grave(
                f"Prices in {either(missing, 'and')} cannot be added to the others, so those parts are not planned. "
                "Give a rate for each currency on the Rates sheet (--rates)."
            )
        )
    return rate, own


def _check(parts: Parts, rows: PartRows) -> None:
    for_all = "Enter it there, or for all parts on the Inputs sheet."
    complaints = {
        f"has no years of support. {for_all}": np.isnan(parts.support_years),
        "has only one of Eta and Beta. Enter both, or neither.": np.isnan(parts.eta) != np.isnan(parts.beta),
        "has a shortage cost below the price, so it would pay never to buy. Include the replacement.": (
            parts.shortage_cost < parts.price
        ),
    }
    for complaint, faulty in complaints.items():
        for part in np.flatnonzero(faulty).tolist():
            rows.faults.setdefault(part, f"{rows.place(part)} {complaint}")
    if shared := int((parts.stores > 1).sum()):
        rows.table.cautions.append(
            Minor(
                f"Stock is added up over the rows of {counted(shared, 'part')} (by {either(rows.places, 'and')}). "
                "The plan takes it that one store can supply another."
            )
        )
