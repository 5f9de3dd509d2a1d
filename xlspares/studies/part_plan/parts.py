"""The parts list, row by row, with the settings filling its blanks. A bad row spoils only itself."""

import datetime as dt
from dataclasses import dataclass

from xlspares.errors import InputError, NumberError
from xlspares.studies.declaration import Inputs
from xlspares.studies.part_plan.fields import MOST_PARTS, PART_COLUMNS
from xlspares.tables.table import Table

_FILLED_BY_SETTINGS = ("lead_time", "support_years", "second_source_cost")
_NEEDED = {"lead_time": "lead time", "support_years": "years of support"}


@dataclass(frozen=True)
class ListedPart:
    part: str
    price: float
    lead_time: float
    stock: int
    support_years: float
    shortage_cost: float
    positions: int | None
    use_per_year: float | None
    eta: float | None
    beta: float | None
    age: float | None
    annual_demand: float | None
    end_probability: float | None
    last_order_date: dt.date | None
    second_source_cost: float | None
    second_source: bool
    fleet: str | None


@dataclass(frozen=True)
class Unplanned:
    part: str
    reason: str


def read_parts(inputs: Inputs) -> list[ListedPart | Unplanned]:
    table = inputs.tables["parts"]
    if len(table) > MOST_PARTS:
        raise NumberError(
            f"There are {len(table):,} rows in {table.source}, and the limit is {MOST_PARTS:,}. Split the list."
        )
    columns = {field.name: table.values_or_faults(field) for field in PART_COLUMNS}
    first_rows: dict[str, int] = {}
    parts: list[ListedPart | Unplanned] = []
    for row, number in enumerate(table.row_numbers.tolist()):
        values = {name: column[row] for name, column in columns.items()}
        name = values["part"] if isinstance(values["part"], str) else f"(row {number})"
        try:
            if first_rows.setdefault(name, number) != number:
                raise InputError(
                    f"It is also in row {first_rows[name]} of {table.source}, which is the one planned. Merge the two."
                )
            parts.append(_listed(values, inputs, table, row))
        except InputError as error:
            parts.append(Unplanned(name, str(error)))
    return parts


def _listed(values: dict, inputs: Inputs, table: Table, row: int) -> ListedPart:
    for value in values.values():
        if isinstance(value, InputError):
            raise value
    place = f"Row {table.row_numbers[row]} of {table.source}"
    values |= {name: inputs[name] for name in _FILLED_BY_SETTINGS if values[name] is None}
    for name, label in _NEEDED.items():
        if values[name] is None:
            raise InputError(f"{place} has no {label}. Enter it there, or for all parts on the Inputs sheet.")
    if (values["eta"] is None) != (values["beta"] is None):
        raise InputError(f"{place} has only one of Eta and Beta. Enter both, or neither.")
    if values["shortage_cost"] is None:
        values["shortage_cost"] = inputs["shortage_multiple"] * values["price"]
    if values["shortage_cost"] < values["price"]:
        raise InputError(
            f"{place} has a shortage cost below the price, so it would pay never to buy. Include the replacement."
        )
    return ListedPart(**values)
