"""The lifetime buy study's settings and tables."""

from dataclasses import replace

from xlspares.report.formats import WHOLE
from xlspares.studies.declaration import InputTable
from xlspares.tables import buy_forecast, buy_history
from xlspares.tables import buy_terms as terms
from xlspares.tables.fields import COUNT, NON_NEGATIVE, POSITIVE, PROBABILITY, Field, Rule, in_section

NOT_APPLIED = "no"


def _span(name: str, label: str, text: str, optional: bool) -> tuple[Field, ...]:
    def field(suffix: str, words: str, help_text: str, optional: bool = True) -> Field:
        return Field(name + suffix, help_text, NON_NEGATIVE, optional=optional, label=label + words, unit="periods")

    return (
        field("", "", text, optional),
        field("_low", ", low", "The shortest that it could be. Blank is the most likely."),
        field("_high", ", high", "The longest that it could be. Blank is the most likely."),
    )


SETTINGS = (
    *in_section(
        "The buy",
        Field("part", "Its name or number, for the report's title.", kind="text", optional=True),
        Field("confidence", "The chance that the buy lasts.", PROBABILITY, default=0.9),
        terms.ON_HAND,
        terms.MINIMUM,
        terms.PACK,
    ),
    *in_section(
        "How long it must last",
        *_span("length", "Length of buy", "The most likely time until the part is no longer needed.", False),
        *_span("redesign", "Redesign", "Its planned duration, within the length. An overrun lengthens the buy.", True),
    ),
    *in_section(
        "Costs: give a price and a penalty to see the cheapest buy",
        *(replace(field, optional=True) for field in terms.COSTS),
    ),
    *in_section(
        "Past buys",
        Field(
            "mined_error",
            "Scales the whole forecast by the error of past buys, in place of the Demand sheet's spreads.",
            kind="choice",
            choices=(NOT_APPLIED, "fitted", "empirical"),
            default=NOT_APPLIED,
            label="Apply past forecast error",
        ),
        Field(
            "as_of",
            "When running buys were counted. Blank takes the latest buy or actual end.",
            kind="date",
            optional=True,
            label="As-of date",
        ),
        replace(
            buy_history.PROFILE,
            default="constant",
            label="Consumption profile",
            help="The planned rate of use, for past buys that give none.",
        ),
    ),
    *in_section(
        "Several parts of one product",
        Field(
            "product_shortage",
            "For each unit on the Demand sheet that cannot be met. Blank takes the shortage penalty.",
            terms.MONEY,
            optional=True,
            label="Product shortage penalty",
            unit="money",
            format=WHOLE,
        ),
        Field(
            "budget",
            "For all of the Parts sheet. Blank is no limit.",
            terms.MONEY,
            optional=True,
            unit="money",
            format=WHOLE,
        ),
    ),
    *in_section(
        "The report",
        Field(
            "test_buy",
            "A quantity of your own to compare.",
            COUNT,
            optional=True,
            label="Buy to test",
            unit="parts",
            format=WHOLE,
        ),
        Field(
            "margin",
            "How many over or short would matter. Blank is about a tenth of the need.",
            POSITIVE,
            optional=True,
            unit="parts",
            format=WHOLE,
        ),
        replace(terms.SAMPLES, format=WHOLE),
    ),
)

PART = replace(buy_history.PART, optional=False)
PER_UNIT = Field(
    "per_unit", "How many are used for each unit on the Demand sheet.", Rule(0, 1e6, open_low=True), default=1.0,
    aliases=("per product", "usage", "quantity per"),
)  # fmt: skip
SPREAD = Field(
    "spread", "How uncertain that usage is: its standard deviation as a share of it.", Rule(0, 2, share=True),
    default=0.0, label="Usage spread",
)  # fmt: skip
PART_COLUMNS = (
    *(PART, PER_UNIT, SPREAD, terms.PRICE, terms.HOLDING, terms.DISPOSAL, terms.SALVAGE, terms.LOSS),
    *(terms.ON_HAND, terms.MINIMUM, terms.PACK),
)

TABLES = (
    InputTable(
        "demand",
        "Demand",
        "One row for each period from now. Fixed and Poisson need Mode; normal, Mode and SD; uniform, Low and High; "
        "triangular, Low, Mode and High.",
        buy_forecast.COLUMNS,
    ),
    InputTable(
        "history",
        "Past buys",
        "One row for each past lifetime or bridge buy, running ones included. Each needs its buy date, planned end, "
        "forecast, and the quantities bought and consumed.",
        buy_history.COLUMNS,
        required=False,
        simulated=True,
    ),
    InputTable(
        "parts",
        "Parts",
        "Parts of one product that must all be bought now. The Demand sheet then counts units of that product.",
        PART_COLUMNS,
        required=False,
        simulated=True,
    ),
)
