"""The seasonal study's settings and tables."""

from dataclasses import replace
from typing import Literal

from xlspares.domains.life.columns import STATUS, TIME
from xlspares.domains.life.dates import MONTHS
from xlspares.domains.life.log_table import log_table
from xlspares.domains.life.settings import FLEET, LogSettings
from xlspares.models.life.cox import Ties
from xlspares.report.formats import DATE
from xlspares.studies.declaration import Inputs
from xlspares.tables.fields import NON_NEGATIVE, Field, Rule
from xlspares.tables.settings import Section, Setting
from xlspares.tables.table import Table
from xlspares.tables.table_set import InputTable, Slot, TableSet


class SeasonalSettings(LogSettings):
    _plan = Section("The plan")
    part = Setting[str | None](LogSettings.part)
    where = Setting[str | None](LogSettings.where)
    first_month = Setting[str]("The plan starts on its first day.", default="January", choices=MONTHS, basic=True)
    months = Setting[int](
        "How far ahead to plan.", Rule(1, 60, whole=True), default=12, label="Months to plan", basic=True
    )
    service = Setting[float](LogSettings.service)
    positions = Setting[int | None](LogSettings.positions)
    change_at = Setting[float | None](LogSettings.change_at)

    _life_model = Section("The life model")
    month_effects = Setting[Literal["stepwise", "all", "none"]](
        "Which months get a failure rate of their own within their season, in the calendar plan.", default="stepwise"
    )
    p_enter = Setting[float](LogSettings.p_enter)
    p_remove = Setting[float](LogSettings.p_remove)
    covariates = Setting[str | None](
        "Headers of the log's columns that stay the same through a life.", label="Conditions"
    )
    recent_use = Setting[Literal["automatic", "no"]](LogSettings.recent_use)
    ties = Setting[Ties](LogSettings.ties, default="breslow")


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


class SeasonalTables(TableSet):
    log = Slot[Table](
        log_table(
            "Failure log",
            "One row for each life, with the date on which it ended. Install and removal dates serve too, as do "
            "work orders.",
            (_DATE, replace(TIME, label="TBF"), replace(STATUS, format="General")),
            dated=True,
        )
    )
    calendar = Slot[Table](
        InputTable(
            "Calendar",
            "One row for each month. Add a column for any number that changes by month, such as mean temperature.",
            (MONTH, SEASON, OPERATING_TIME),
        )
    )
    fleet = Slot[Table | None](FLEET)


SeasonalInputs = Inputs[SeasonalSettings, SeasonalTables]
