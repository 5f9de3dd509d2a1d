"""The part plan's settings and tables."""

from dataclasses import replace
from typing import Any

from xlspares.report.formats import GENERAL, TWO_DECIMALS, WHOLE
from xlspares.studies.declaration import InputTable
from xlspares.tables.fields import NON_NEGATIVE, POSITIVE, PROBABILITY, SHARE, Field, Rule, in_section
from xlspares.tables.life_columns import ENTRY, PARTS, STATUS, TIME
from xlspares.tables.order_fields import CURRENCY, END_DATE, ORDER_COLUMNS, PART, PRICE, RATE, RATE_DATE
from xlspares.tables.supply_risk import HORIZON

MOST_PARTS = 50_000
_YEARS = Rule(0, 50, open_low=True)
_LEAD_TIME = Rule(0, 3650)
_MONEY = Rule(0, 1e12)


def _optional(name: str, label: str, text: str, rule: Rule, *aliases: str, **more: Any) -> Field:
    return Field(name, text, rule, optional=True, label=label, aliases=aliases, **more)


SETTINGS = (
    *in_section(
        "The plan",
        Field(
            "as_of",
            "Blank takes the latest date in the order lines, or today.",
            kind="date",
            optional=True,
            label="Plan date",
        ),
        _optional(
            "budget",
            "Budget",
            "Cash for the actions now, besides routine orders. Blank is no limit.",
            _MONEY,
            unit="money",
            format=WHOLE,
        ),
        Field(
            "service",
            "The chance of no shortage, for stock and reorder points.",
            PROBABILITY,
            default=0.95,
            label="Service level",
        ),
    ),
    *in_section(
        "Where the parts list is blank",
        _optional(
            "support_years",
            "Years of support",
            "How long the equipment must still be kept running.",
            _YEARS,
            unit="years",
        ),
        _optional("lead_time", "Lead time", "From placing an order to its arrival.", _LEAD_TIME, unit="calendar days"),
        Field(
            "shortage_multiple",
            "All that it costs to be one part short, its replacement included.",
            Rule(1, 1e9),
            default=10,
            label="Shortage cost",
            unit="times the price",
        ),
        _optional(
            "second_source_cost",
            "Second source cost",
            "To qualify one. Blank considers it only where the list gives a cost.",
            _MONEY,
            unit="money",
            format=WHOLE,
        ),
        _optional(
            "end_probability",
            "Chance supply ends",
            "Within the horizon, where the model gives none. Blank leaves that risk unpriced.",
            SHARE,
        ),
    ),
    *in_section(
        "Costs",
        Field(
            "holding_rate",
            "Storage, insurance and decay, without the cost of money.",
            Rule(0, 1, open_low=True, share=True),
            default=0.1,
            label="Holding cost",
            unit="of the price a year",
        ),
        Field("order_cost", "The cost of placing one order.", _MONEY, default=100, unit="money"),
        Field(
            "discount_rate",
            "The cost of money, net of inflation.",
            Rule(0, 1, open_high=True, share=True),
            default=0.05,
            unit="a year",
        ),
        Field(
            "resolution_cost",
            "Handling one end of supply. Buying for life avoids it.",
            _MONEY,
            default=0,
            unit="money",
            format=WHOLE,
        ),
    ),
    *in_section(
        "Supply",
        replace(HORIZON, help="The time within which each chance of supply ending is meant."),
        Field("notice", "That a supplier who stops offers a last buy.", SHARE, default=0.6, label="Chance of notice"),
        Field(
            "last_buy_margin",
            "Your usual margin over the forecast in such a last buy.",
            Rule(0, 10, share=True),
            default=0.25,
        ),
        Field("outages", "How often a supplier cannot deliver for a while.", Rule(0, 12), default=0.1, unit="a year"),
        Field(
            "outage_weeks",
            "Their mean length.",
            Rule(0, 520, open_low=True),
            default=13,
            label="Outage length",
            unit="weeks",
        ),
        Field(
            "second_end_probability",
            "Within the horizon, for reasons of its own.",
            SHARE,
            default=0.1,
            label="Chance a second source ends",
        ),
        Field(
            "shared",
            "That what stops the first source stops the second too.",
            SHARE,
            default=0.3,
            label="Chance of a common cause",
        ),
    ),
    *in_section(
        "Simulation",
        Field(
            "demand_uncertainty",
            "How much a year's use varies, for parts without a life model.",
            Rule(0, 1, share=True),
            default=0.25,
        ),
        Field(
            "runs",
            "Futures for each part. More settle close calls, and take longer.",
            Rule(200, 20_000, whole=True),
            default=1000,
        ),
        Field("seed", "The same seed gives the same plan.", Rule(0, 1e9, whole=True), default=1),
    ),
)

FLEET = Field("fleet", "Ties a part to its rows on the Retirements sheet.", kind="text", optional=True)
PART_COLUMNS = (
    PART,
    replace(PRICE, help="The price of one.", rule=Rule(0, 1e12, open_low=True), format=TWO_DECIMALS),
    _optional(
        "lead_time", "Lead time", "In calendar days.", _LEAD_TIME, "lead time days", "planned delivery time", "plifz"
    ),
    Field(
        "stock",
        "On hand and on order.",
        Rule(0, 1e12, whole=True),
        aliases=(
            "on hand",
            "stock on hand",
            "quantity on hand",
            "qty on hand",
            "in stock",
            "current balance",
            "inventory",
            "unrestricted",
        ),
    ),
    _optional(
        "support_years",
        "Years of support",
        "How long it must still be supplied.",
        _YEARS,
        "years of support left",
        "support years left",
        "years left",
        "years",
    ),
    _optional(
        "shortage_cost",
        "Shortage cost",
        "All that it costs to be one short, its replacement included.",
        _MONEY,
        "stockout cost",
        format=WHOLE,
    ),
    _optional(
        "positions",
        "Positions",
        "How many run at once. Needed with a life model.",
        Rule(1, 1e7, whole=True),
        "installed",
        "installed base",
    ),
    _optional(
        "use_per_year",
        "Hours a year",
        "Operating time of one position. Needed with a life model.",
        POSITIVE,
        "operating hours a year",
        "hours per year",
        "operating hours per year",
        "operating hours",
        "annual hours",
    ),
    _optional(
        "eta",
        "Eta",
        "Weibull scale, in hours. With Beta, it is used in place of a failure log.",
        POSITIVE,
        "scale",
        "weibull scale",
    ),
    _optional("beta", "Beta", "Weibull shape.", POSITIVE, "shape", "weibull shape"),
    _optional("age", "Age", "Hours run by the parts now in service. Blank is new.", NON_NEGATIVE),
    _optional(
        "annual_demand",
        "Annual demand",
        "Your own figure, used in place of the order history.",
        NON_NEGATIVE,
        "demand a year",
        "demand",
        "annual usage",
        "yearly demand",
    ),
    _optional(
        "end_probability",
        "Chance supply ends",
        "Your own figure, within the horizon.",
        SHARE,
        "probability",
        "end of supply probability",
        "eos probability",
    ),
    Field(
        "last_order_date",
        "Where the supplier has announced one.",
        kind="date",
        optional=True,
        aliases=("last time buy date", "ltb date", "last buy date"),
    ),
    _optional(
        "second_source_cost",
        "Second source cost",
        "To qualify a second source.",
        _MONEY,
        "qualification cost",
        format=WHOLE,
    ),
    Field(
        "second_source", "No, where there is none to be had.", kind="flag", default=True, label="Second source possible"
    ),
    FLEET,
)

YEAR = Field(
    "year",
    "1 is the year that starts on the plan date. A calendar year serves too.",
    Rule(1, 2200, whole=True),
    format="0",
    label="From year",
)
IN_SERVICE = Field(
    "in_service",
    "The share of today's fleet that still runs from that year on.",
    SHARE,
    label="Share in service",
    aliases=("share", "remaining", "share remaining"),
)

TABLES = (
    InputTable(
        "parts",
        "Parts",
        "One row for each part. Part, price and stock are needed; the Inputs sheet fills other blanks.",
        PART_COLUMNS,
        simulated=True,
    ),
    InputTable(
        "logs",
        "Failure logs",
        "One row for each life, those still running included, in the same hours as the parts list.",
        (PART, TIME, replace(STATUS, format=GENERAL), ENTRY, PARTS),
        required=False,
        simulated=True,
    ),
    InputTable(
        "retirements",
        "Retirements",
        "How each fleet shrinks. Rows with no fleet serve every part that names none.",
        (FLEET, YEAR, IN_SERVICE),
        required=False,
    ),
    InputTable(
        "orders",
        "Order lines",
        "They give demand where there is no life model, and the chance that supply ends.",
        ORDER_COLUMNS,
        required=False,
        simulated=True,
    ),
    InputTable(
        "ended",
        "Ended parts",
        "Parts whose supply has ended. With 30 or more, the order lines give each part a probability.",
        (PART, END_DATE),
        required=False,
        simulated=True,
    ),
    InputTable(
        "rates",
        "Rates",
        "For order lines in several currencies. Give your own a rate of 1.",
        (replace(CURRENCY, optional=False), RATE, RATE_DATE),
        required=False,
    ),
)
