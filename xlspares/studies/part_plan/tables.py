"""The part plan's input sheets."""

from dataclasses import replace

from xlspares.report.formats import GENERAL
from xlspares.studies.declaration import InputTable
from xlspares.studies.part_plan.columns import FLEET, PART_COLUMNS
from xlspares.tables.fields import SHARE, Field, Rule
from xlspares.tables.life_columns import ENTRY, PARTS, STATUS, TIME
from xlspares.tables.order_fields import END_DATE, ORDER_COLUMNS, PART, RATE_COLUMNS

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
        RATE_COLUMNS,
        required=False,
    ),
)
