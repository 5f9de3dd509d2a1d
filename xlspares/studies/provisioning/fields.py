"""The provisioning study's settings and tables."""

from dataclasses import replace

from xlspares.models.life.families import FAMILIES
from xlspares.studies.declaration import InputTable
from xlspares.tables.fields import COUNT, NON_NEGATIVE, POSITIVE, POSITIVE_COUNT, PROBABILITY, Field, in_section
from xlspares.tables.life_log import ENTRY, PARTS, STATUS, TIME

ASSUMED = {"use_per_year": 8760.0, "lead_time": 30.0, "order_cost": 100.0, "holding_cost": 25.0}
"""Stand-ins for blank ordering settings. A report that uses one says so."""

_LOG_UNIT = "log's time unit"


def _text(name: str, label: str, text: str) -> Field:
    return Field(name, text, kind="text", optional=True, label=label)


SETTINGS = (
    *in_section(
        "The plan",
        _text("part", "Part", "Its name or number, for the report's title."),
        Field("horizon", "The operating time of each position that the stock must last.", POSITIVE, unit=_LOG_UNIT),
        Field("service", "The chance that the stock lasts.", PROBABILITY, default=0.95, label="Service level"),
        Field(
            "positions",
            "How many of the part run at once. Blank takes it from Fleet ages, or else 1.",
            POSITIVE_COUNT,
            optional=True,
        ),
        _text("scenario", "Scenario to plan for", "One on the Scenarios sheet. Blank takes the first."),
        Field("on_hand", "Spares in store or on order now.", COUNT, optional=True, label="Stock now", unit="parts"),
    ),
    *in_section(
        "Ordering",
        Field(
            "use_per_year",
            "How long one position runs in a year.",
            POSITIVE,
            optional=True,
            label="Operating time a year",
            unit=_LOG_UNIT,
        ),
        Field("lead_time", "From placing an order to its arrival.", NON_NEGATIVE, optional=True, unit="calendar days"),
        Field(
            "order_cost", "The cost of placing one order, whatever its size.", NON_NEGATIVE, optional=True, unit="money"
        ),
        Field("holding_cost", "The cost of keeping one part for a year.", POSITIVE, optional=True, unit="money a year"),
    ),
    *in_section(
        "The life model",
        _text("covariates", "Conditions", "Headers of the log's columns that may affect life, separated by commas."),
        _text("strata", "Strata", "Headers of columns whose levels each get a life curve of their own."),
        Field(
            "distribution",
            "'best' takes the one with the lowest AIC.",
            kind="choice",
            choices=(*FAMILIES, "best"),
            default="weibull",
        ),
    ),
    *in_section(
        "The log's columns, if their headers are unusual",
        _text("time_column", "Time column", "The header of the ages at failure or last sighting."),
        _text("status_column", "Status column", "The header of the failed or survived column; 'none' if all failed."),
        _text("failure", "Failure value", "The status that means failure, for codes such as 1 and 2."),
    ),
)

SCENARIO = Field("scenario", "A name for these conditions.", kind="text", aliases=("name", "case"))
AGE = Field(
    "age", "The age of the part now in service, in the log's time unit.", NON_NEGATIVE, aliases=("ages", "hours")
)
POSITIONS = replace(
    PARTS, name="positions", help="How many positions have that age. Blank is 1.", aliases=("count", *PARTS.aliases)
)

TABLES = (
    InputTable(
        "log",
        "Failure log",
        "One row for each life, those still running included. Add a column for each operating condition.",
        (replace(TIME, label="TBF"), replace(STATUS, format="General"), ENTRY, PARTS),
        simulated=True,
    ),
    InputTable(
        "scenarios",
        "Scenarios",
        "One row for each set of conditions, under the same headers as in the log.",
        (SCENARIO,),
        required=False,
    ),
    InputTable(
        "fleet",
        "Fleet ages",
        "The ages of the parts now in service. Left empty, every part starts new.",
        (AGE, POSITIONS),
        required=False,
    ),
)
