"""The part plan's settings, which also fill the blanks of the parts list."""

from dataclasses import replace
from typing import Any

from xlspares.report.formats import WHOLE
from xlspares.tables.fields import PROBABILITY, SHARE, Field, Rule, in_section
from xlspares.tables.supply_risk import HORIZON

YEARS = Rule(0, 50, open_low=True)
LEAD_TIME = Rule(0, 3650)
MONEY = Rule(0, 1e12)


def optional(name: str, label: str, text: str, rule: Rule, *aliases: str, **more: Any) -> Field:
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
        optional(
            "budget",
            "Budget",
            "Cash for the actions now, besides routine orders. Blank is no limit.",
            MONEY,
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
        optional(
            "support_years",
            "Years of support",
            "How long the equipment must still be kept running.",
            YEARS,
            unit="years",
        ),
        optional("lead_time", "Lead time", "From placing an order to its arrival.", LEAD_TIME, unit="calendar days"),
        Field(
            "shortage_multiple",
            "All that it costs to be one part short, its replacement included.",
            Rule(1, 1e9),
            default=10,
            label="Shortage cost",
            unit="times the price",
        ),
        optional(
            "second_source_cost",
            "Second source cost",
            "To qualify one. Blank considers it only where the list gives a cost.",
            MONEY,
            unit="money",
            format=WHOLE,
        ),
        optional(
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
        Field("order_cost", "The cost of placing one order.", MONEY, default=100, unit="money"),
        Field(
            "discount_rate",
            "The cost of money, net of inflation.",
            Rule(0, 1, open_high=True, share=True),
            default=0.05,
            unit="a year",
        ),
        Field(
            "resolution_cost",
            "Handling an end of supply that is not yet announced. Buying for life avoids it.",
            MONEY,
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
