"""The provisioning study's settings and tables."""

from dataclasses import replace

from xlspares.functions.fields import TIES
from xlspares.models.life.families import FAMILIES
from xlspares.studies.declaration import InputTable
from xlspares.studies.log_fields import COLUMN_SETTINGS, FLEET, PART, POSITIONS, SERVICE, THRESHOLDS, text_setting
from xlspares.tables.fields import COUNT, NON_NEGATIVE, POSITIVE, Field, in_section
from xlspares.tables.life_columns import ENTRY, PARTS, STATUS, TIME

ASSUMED = {"use_per_year": 8760.0, "lead_time": 30.0, "order_cost": 100.0, "holding_cost": 25.0}
"""Stand-ins for blank ordering settings. A report that uses one says so."""
A_YEAR_IN = {"hours": 8760.0, "days": 365.0, "weeks": 365 / 7, "months": 12.0, "years": 1.0}
"""The most operating time that a year holds, and the stand-in for a blank one."""

_LOG_UNIT = "log's time unit"

SETTINGS = (
    *in_section(
        "The plan",
        PART,
        Field("horizon", "The operating time of each position that the stock must last.", POSITIVE, unit=_LOG_UNIT),
        SERVICE,
        POSITIONS,
        text_setting("scenario", "Scenario to plan for", "One on the Scenarios sheet. Blank takes the first."),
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
        text_setting(
            "covariates",
            "Conditions",
            "Headers of the log's columns that may affect life, separated by commas; or 'all'.",
        ),
        text_setting("strata", "Strata", "Headers of columns whose levels each get a life curve of their own."),
        Field(
            "stratify",
            "Also give separate life curves where a condition's effect changes with age.",
            kind="flag",
            default=False,
        ),
        Field(
            "select",
            "Stepwise choice among the conditions. 'none' keeps them all.",
            kind="choice",
            choices=("none", "backward", "forward"),
            default="none",
            label="Selection",
        ),
        *THRESHOLDS,
        text_setting("keep", "Always keep", "Conditions that selection must not leave out."),
        Field(
            "distribution",
            "'best' takes the one with the lowest AIC.",
            kind="choice",
            choices=(*FAMILIES, "best"),
            default="weibull",
        ),
        TIES,
        text_setting(
            "group_by", "Draw curves by", "The condition for the curves on the Checks sheet. Blank picks one."
        ),
    ),
    *COLUMN_SETTINGS,
)

SCENARIO = Field("scenario", "A name for these conditions.", kind="text", aliases=("name", "case"))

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
    FLEET,
)
