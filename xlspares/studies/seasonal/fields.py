"""The seasonal study's settings and tables."""

from dataclasses import replace

from xlspares.functions.fields import TIES
from xlspares.report.formats import DATE
from xlspares.studies.declaration import InputTable
from xlspares.studies.log_fields import COLUMN_SETTINGS, FLEET, PART, POSITIONS, SERVICE, THRESHOLDS, text_setting
from xlspares.tables.fields import NON_NEGATIVE, Field, Rule, in_section
from xlspares.tables.life_columns import STATUS, TIME
from xlspares.tables.life_dates import MONTHS

SETTINGS = (
    *in_section(
        "The plan",
        PART,
        Field("first_month", "The plan starts on its first day.", kind="choice", choices=MONTHS, default=MONTHS[0]),
        Field("months", "How far ahead to plan.", Rule(1, 60, whole=True), default=12, label="Months to plan"),
        SERVICE,
        POSITIONS,
    ),
    *in_section(
        "The life model",
        Field(
            "month_effects",
            "Which months get a failure rate of their own within their season, in the calendar plan.",
            kind="choice",
            choices=("stepwise", "all", "none"),
            default="stepwise",
        ),
        *THRESHOLDS,
        text_setting("covariates", "Conditions", "Headers of the log's columns that stay the same through a life."),
        replace(TIES, default="breslow"),
    ),
    *COLUMN_SETTINGS,
)

MONTH = Field("month", "January to December, each once.", kind="text")
SEASON = Field(
    "season", "Months with the same name share a life curve.", kind="text", optional=True, aliases=("stratum",)
)
OPERATING_TIME = Field(
    "operating_time",
    "How long one position runs in the month, in the log's time unit. Blank is round the clock.",
    NON_NEGATIVE,
    optional=True,
    aliases=("operating hours", "hours", "operating days", "days"),
)
_DATE = Field("date", "The day on which the part failed, or was last seen working.", kind="date", format=DATE)

TABLES = (
    InputTable(
        "log",
        "Failure log",
        "One row for each life, with the date on which it ended. Install and removal dates serve too.",
        (_DATE, replace(TIME, label="TBF"), replace(STATUS, format="General")),
        simulated=True,
    ),
    InputTable(
        "calendar",
        "Calendar",
        "One row for each month. Add a column for any number that changes by month, such as mean temperature.",
        (MONTH, SEASON, OPERATING_TIME),
    ),
    FLEET,
)
