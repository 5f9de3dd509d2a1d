"""The stock plan's target, its ordering terms, and its tables."""

import datetime as dt
from dataclasses import replace
from typing import Literal

from xlspares.domains.demand import fields
from xlspares.domains.demand.history import HISTORY_TABLE, preview_history
from xlspares.domains.demand.names import part_column
from xlspares.domains.demand.parts_list import find_list_columns
from xlspares.domains.supply.fields import RATE_COLUMNS
from xlspares.report.formats import WHOLE
from xlspares.report.money import OWN_CURRENCY
from xlspares.studies.declaration import Inputs
from xlspares.tables.fields import Rule
from xlspares.tables.settings import Section, Setting, Settings
from xlspares.tables.table import Table
from xlspares.tables.table_set import InputTable, Slot, TableSet

USUAL_SERVICE = 0.95
TARGET = Rule(0, 0.9999, open_low=True, share=True)
_FLOOR = Rule(0, 0.9999, share=True)


class StockSettings(Settings):
    _target = Section("The target")
    service = Setting[float | None](
        "Each part's chance of not running short. Give this, a fill rate or a budget; with none it is "
        f"{USUAL_SERVICE}.",
        TARGET,
        label="Service level",
        basic=True,
    )
    fill_rate = Setting[float | None](
        "The share of all units to meet from stock. Stock goes where it is cheapest.", TARGET, basic=True
    )
    budget = Setting[float | None](
        "The value of all the levels together, spent for the best fill rate.",
        Rule(0, 1e15),
        unit="money",
        format=WHOLE,
        basic=True,
    )
    floor = Setting[float](
        "With a fill rate or a budget, the least service for any part. 0 is no floor.",
        _FLOOR,
        default=0.9,
        label="Floor of service",
        basic=True,
    )
    critical_service = Setting[float](
        "The least service for a critical part, with any target.", _FLOOR, default=0.99, label="Critical parts' service"
    )

    _ordering = Section("Ordering")
    lead_time = Setting[float | None](
        "For parts that have none of their own. Blank takes the list's median, or 30.",
        fields.LEAD_TIME.rule,
        unit="calendar days",
        basic=True,
    )
    own_currency = Setting[str | None](OWN_CURRENCY, basic=True)
    review = Setting[float](
        "How often you look at stock and place orders.",
        Rule(1, 730),
        default=30,
        unit="calendar days",
        label="Review every",
    )
    order_cost = Setting[float](
        "The cost of placing one order. With 0, max is as near to min as packs allow.",
        Rule(0, 1e12),
        default=100,
        unit="money",
    )
    holding_rate = Setting[float](
        "Storage, decay and the cost of money.",
        Rule(0, 1, open_low=True, share=True),
        default=0.2,
        label="Holding cost",
        unit="of the price a year",
    )
    order_when = Setting[Literal["below min", "at min"]](
        "When your system orders: once stock is below min, or as soon as it falls to min.", default="below min"
    )

    _history = Section("Reading the history")
    as_of = Setting[dt.date | None](
        "The last day that the history covers. Blank takes its latest line or period.", label="History ends"
    )
    store = Setting[str | None]("Plans this plant or storeroom alone. Blank adds them all up.")
    issue_types = Setting[str | None](
        "The movement types that are issues, separated by commas. Blank knows the usual ones."
    )
    period = Setting[Literal["week", "month", "quarter", "year"] | None](
        "Week adds movements up by week, not month. It is also the length of period columns that are only numbered."
    )
    critical_marks = Setting[str | None](
        "The values that mark a critical part, separated by commas. Blank takes Yes, Critical, Vital, High, A and 1."
    )


def _find_history_columns(table: Table) -> None:
    find_list_columns(table, are_movements=preview_history(table) is None)


def _find_parts_columns(table: Table) -> None:
    part_column(table)
    find_list_columns(table)


class StockTables(TableSet):
    history = Slot[Table](replace(HISTORY_TABLE, find_columns=_find_history_columns))
    parts = Slot[Table | None](
        InputTable(
            "Parts",
            "A row for each part, with whatever you know of it. These columns may stand in the history instead.",
            (fields.PART, *fields.LIST_COLUMNS),
            simulated=True,
            more_columns=fields.MORE_LIST_COLUMNS,
            harmless=(*fields.HARMLESS, *fields.UNIT.headers, "reorder quantity", "eoq", "safety stock"),
            find_columns=_find_parts_columns,
        )
    )
    rates = Slot[Table | None](
        InputTable("Rates", "For prices in several currencies. Give your own a rate of 1.", RATE_COLUMNS)
    )


StockInputs = Inputs[StockSettings, StockTables]
