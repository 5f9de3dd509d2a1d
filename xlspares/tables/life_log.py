"""A failure log as lives that can be fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlspares.errors import InputError, NumberError
from xlspares.models.arrays import Floats
from xlspares.models.life.data import LifeData, drop_redundant_terms
from xlspares.tables.fields import COUNT, NON_NEGATIVE, Field
from xlspares.tables.table import Table, split_names

MOST_TERMS = 100

TIME = Field(
    "time",
    "The part's age when it failed or, if it has not, when it was last seen working.",
    NON_NEGATIVE,
    aliases=(
        *("tbf", "ttf", "time to failure", "time between failures", "life", "lifetime", "stop", "duration"),
        *("hours", "operating hours", "running hours", "run hours", "hrs", "age", "cycles", "miles", "km"),
        *("kilometres", "kilometers", "days", "weeks", "months", "years", "t"),
    ),
)
STATUS = Field(
    "status",
    "1 if the part failed; 0 if it is still running or was removed while it worked.",
    kind="text",
    optional=True,
    aliases=("event", "failed", "failure", "censored", "suspended", "state", "outcome", "observed", "fail", "e"),
)
ENTRY = Field(
    "entry", "The part's age when observation began, if it was not new.", NON_NEGATIVE, default=0.0,
    aliases=("entry age", "start age", "start"),
)  # fmt: skip
PARTS = Field(
    "count", "How many like parts the row stands for.", COUNT, default=1, aliases=("quantity", "qty", "number in state")
)


@dataclass(frozen=True)
class LogColumns:
    """The columns that the user named. Those left as None are found by their common names."""

    time: str | None = None
    status: str | None = None
    """"none" says that every row is a failure."""
    covariates: str | None = None
    strata: str | None = None
    failure: str | None = None
    """The status values that mean failure."""


@dataclass(frozen=True)
class Covariate:
    """A column of operating conditions."""

    name: str
    levels: tuple[str, ...] = ()
    """Of a text column, with the reference level, the commonest, first."""

    @property
    def terms(self) -> list[str]:
        return [f"{self.name}: {level} vs {self.levels[0]}" for level in self.levels[1:]] or [self.name]

    def encode(self, value: float | str) -> dict[str, float]:
        """The value of each of its terms."""
        if not self.levels:
            return {self.name: float(value)}
        return {term: float(value == level) for term, level in zip(self.terms, self.levels[1:], strict=False)}


@dataclass(frozen=True)
class LifeLog:
    data: LifeData
    covariates: tuple[Covariate, ...]
    """Those with a term in `data`."""
    dropped: Mapping[str, str]
    """Terms left out as redundant, each with its reason."""
    time_column: str
    strata_columns: tuple[str, ...]
    notes: tuple[str, ...]


def read_life_log(table: Table, columns: LogColumns) -> LifeLog:
    """Rows that cannot be used are left out, and recorded on the table."""
    time_column = table.require(TIME, columns.time)
    named = [table.column(name) for name in split_names(columns.covariates)]
    strata = [table.column(name) for name in split_names(columns.strata)]
    failed, notes = _read_status(table, columns, claimed=[time_column, *named, *strata])
    time = _filled(table, time_column, table.numbers(time_column, TIME.rule))
    entry, count = (_optional_numbers(table, field, time_column) for field in (ENTRY, PARTS))
    for header in named + strata:
        if header in table.roles:
            raise InputError(f"Column '{header}' is the {table.roles[header]}, so it cannot also be a condition.")
    named = [header for header in dict.fromkeys(named) if header not in strata]
    table.roles |= dict.fromkeys(named, "condition") | dict.fromkeys(strata, "stratum")
    conditions = {header: _read_condition(table, header) for header in named}
    groups = [_filled_texts(table, header) for header in strata]
    _check_ages(table, time_column, time, entry, failed, count)
    kept = table.kept
    covariates, matrix = _design({header: values[kept] for header, values in conditions.items()}, int(kept.sum()))
    data = LifeData.of(
        time[kept],
        failed[kept] == 1,
        matrix,
        [term for covariate in covariates for term in covariate.terms],
        entry=entry[kept],
        count=count[kept],
        stratum=np.array([", ".join(row) for row in zip(*groups, strict=True)])[kept] if groups else None,
        sources=[covariate.name for covariate in covariates for _ in covariate.terms],
    )
    data, dropped = drop_redundant_terms(data)
    notes += [f"'{term}' is left out of the model: {reason}." for term, reason in dropped.items()]
    used = tuple(covariate for covariate in covariates if covariate.name in data.sources)
    return LifeLog(data, used, dropped, time_column, tuple(strata), tuple(notes))


def _read_status(table: Table, columns: LogColumns, claimed: list[str]) -> tuple[Floats, list[str]]:
    if (columns.status or "").casefold() == "none":
        return np.ones(len(table)), []
    header = table.find(STATUS, columns.status)
    if header is not None:
        return _filled(table, header, table.failed(header, columns.failure)), []
    # Taking survivors for failures is the costliest misreading of a log, so a likely column stops the run.
    for other in table.headers:
        if other not in claimed and len({str(cell) for cell in table.cells(other) if cell not in (None, "")}) == 2:
            raise InputError(
                f"No column of {table.source} is headed 'status', but '{other}' could be it. Name the status "
                "column, or give 'none' as its name if every row is a failure."
            )
    return np.ones(len(table)), ["The log has no status column, so every row is taken as a failure."]


def _filled(table: Table, header: str, values: Floats) -> Floats:
    table.leave_out(np.isnan(values), f"'{header}' is blank")
    return values


def _filled_texts(table: Table, header: str) -> np.ndarray:
    texts = np.array(table.texts(header), dtype=str)
    table.leave_out(texts == "", f"'{header}' is blank")
    return texts


def _optional_numbers(table: Table, field: Field, time_column: str) -> Floats:
    header = table.find(field)
    values = np.full(len(table), np.nan) if header in (None, time_column) else table.numbers(str(header), field.rule)
    return np.where(np.isnan(values), field.default, values)


def _read_condition(table: Table, header: str) -> np.ndarray:
    values = _filled(table, header, table.numbers(header)) if table.is_numeric(header) else _filled_texts(table, header)
    if not table.kept.any():
        raise InputError(f"In {table.source}, no row is complete once '{header}' is needed. Fill it, or leave it out.")
    return values


def _check_ages(table: Table, header: str, time: Floats, entry: Floats, failed: Floats, count: Floats) -> None:
    table.leave_out(count == 0, "its count is 0")
    table.leave_out((time == entry) & (failed == 0), "the part has not run while it was watched")
    for row in np.flatnonzero((time <= entry) & table.kept)[:1]:
        problem = f"but its entry age is {entry[row]:g}. It must be later than that."
        if not entry[row]:
            problem = "but a failure needs an age above 0. Enter a small age, or remove a part dead on arrival."
        raise NumberError(f"{table.where(row, header)} is {time[row]:g}, {problem}")
    if not table.kept.any():
        raise InputError(f"No row of {table.source} can be used. Each needs a time above 0 and a status.")


def _design(conditions: Mapping[str, np.ndarray], rows: int) -> tuple[list[Covariate], Floats]:
    covariates, columns = [], [np.empty((rows, 0))]
    for header, values in conditions.items():
        covariate = Covariate(header)
        if values.dtype.kind == "U":
            levels, sizes = np.unique(values, return_counts=True)
            reference = levels[sizes.argmax()]
            covariate = replace(covariate, levels=(str(reference), *levels[levels != reference].tolist()))
        covariates.append(covariate)
        if sum(len(known.terms) for known in covariates) > MOST_TERMS:
            raise NumberError(
                f"With '{header}' the model has more than {MOST_TERMS} terms (each level of a text column is "
                "one). Leave out columns, or group their levels."
            )
        compared = np.array(covariate.levels[1:] or covariate.levels)
        columns.append(values[:, None] == compared if covariate.levels else values[:, None])
    return covariates, np.hstack(columns, dtype=float)
