"""The settings and tables that the studies of a failure log share."""

from dataclasses import replace

from xlspares.errors import InputError
from xlspares.functions.fields import LAYOUT
from xlspares.models.spares.renewal import Fleet
from xlspares.studies.declaration import Inputs, InputTable
from xlspares.tables.fields import NON_NEGATIVE, POSITIVE_COUNT, PROBABILITY, Field, in_section
from xlspares.tables.life_columns import PARTS, LogColumns
from xlspares.tables.life_units import check_unit


def text_setting(name: str, label: str, text: str) -> Field:
    return Field(name, text, kind="text", optional=True, label=label)


PART = text_setting("part", "Part", "Its name or number, for the report's title.")
SERVICE = Field("service", "The chance that the stock lasts.", PROBABILITY, default=0.95, label="Service level")
POSITIONS = Field(
    "positions",
    "How many of the part run at once. Blank takes it from Fleet ages, or else 1.",
    POSITIVE_COUNT,
    optional=True,
)
THRESHOLDS = (
    Field(
        "p_enter",
        "A condition enters the model if its p is below this.",
        PROBABILITY,
        default=0.05,
        label="p to enter",
        format="0.000",
    ),
    Field(
        "p_remove",
        "A condition leaves the model if its p is above this.",
        PROBABILITY,
        default=0.1,
        label="p to remove",
        format="0.000",
    ),
)
COLUMN_SETTINGS = in_section(
    "The log's columns, if they are unusual",
    replace(LAYOUT, help="An age for each part (lives), install and removal dates, or each unit's running age."),
    text_setting("time_column", "Time column", "The header of the ages at failure or last sighting."),
    text_setting(
        "status_column", "Status column", "The header of the failed or survived column; 'none' if all failed."
    ),
    text_setting("failure", "Failure value", "The status that means failure, for codes such as 1 and 2."),
    text_setting("unit_column", "Unit column", "The header that tells which machine or position a row is from."),
    text_setting("entry_column", "Entry column", "The header of the ages at which watching began; or 'none'."),
    text_setting("count_column", "Count column", "The header of how many like parts a row stands for; or 'none'."),
    text_setting("installed_column", "Install date column", "The header of the dates on which parts were fitted."),
    text_setting("removed_column", "Removal date column", "The header of the dates of failure or removal."),
    Field(
        "as_of",
        "When parts without a removal date were last seen. Blank is the log's last date.",
        kind="date",
        optional=True,
    ),
)

_AGE = Field(
    "age", "The age of the part now in service, in the log's time unit.", NON_NEGATIVE, aliases=("ages", "hours")
)
_AGE_COUNT = replace(
    PARTS, name="positions", help="How many positions have that age. Blank is 1.", aliases=("count", "quantity", "qty")
)
FLEET = InputTable(
    "fleet",
    "Fleet ages",
    "The ages of the parts now in service. Left empty, every part starts new.",
    (_AGE, _AGE_COUNT),
    required=False,
)


def log_columns(inputs: Inputs, strata: str | None = None) -> LogColumns:
    named = {
        name: inputs[f"{name}_column"] for name in ("time", "status", "unit", "entry", "count", "installed", "removed")
    }
    return LogColumns(
        **named, **{name: inputs[name] for name in ("covariates", "failure", "layout", "as_of")}, strata=strata
    )


def read_thresholds(inputs: Inputs) -> tuple[float, float]:
    if inputs["p_enter"] > inputs["p_remove"]:
        raise inputs.error("p_enter", f"is above the p to remove, {inputs['p_remove']:g}. Lower it, or raise that.")
    return inputs["p_enter"], inputs["p_remove"]


def read_fleet(inputs: Inputs, time_unit: str) -> Fleet:
    table = inputs.tables.get("fleet")
    if table is None:
        return Fleet.of(inputs["positions"])
    fleet = Fleet.of(None, table.values(_AGE), table.values(_AGE_COUNT))
    check_unit(table, table.require(_AGE), time_unit)
    if not fleet.positions:
        raise InputError(f"Every row of {table.source} has 0 positions. Enter how many parts have each age.")
    if inputs["positions"] not in (None, fleet.positions):
        raise inputs.error(
            "positions",
            f"is {inputs['positions']:,}, but {table.source} lists {fleet.positions:,}. Make them agree, "
            "or clear one of them.",
        )
    return fleet
