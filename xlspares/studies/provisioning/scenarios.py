"""The operating conditions to plan for: the user's own, or else drawn from the log."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlspares.errors import InputError, NumberError
from xlspares.models.arrays import Floats
from xlspares.report.formats import in_words
from xlspares.studies.provisioning.fields import SCENARIO
from xlspares.tables.cells import key
from xlspares.tables.life_log import Covariate, LifeLog
from xlspares.tables.table import Table

MOST_SCENARIOS = 50


@dataclass(frozen=True)
class Scenario:
    name: str
    values: Mapping[str, float | str]
    """By condition, as a planner would state them."""
    terms: Floats
    stratum: int

    @property
    def description(self) -> str:
        stated = (f"{name} {v if isinstance(v, str) else in_words(v)}" for name, v in self.values.items())
        return ", ".join(stated) or "as logged"


def read_scenarios(table: Table | None, log: LifeLog) -> tuple[list[Scenario], list[str]]:
    """The scenarios, and notes on anything that was assumed or ignored."""
    if table is None:
        return _logged_scenarios(log), []
    if len(table) > MOST_SCENARIOS:
        raise NumberError(f"There are {len(table):,} rows in {table.source}, and the limit is {MOST_SCENARIOS}.")
    names = table.values(SCENARIO)
    for row, name in enumerate(names):
        if key(name) in map(key, names[:row]):
            raise InputError(f"{table.where(row, table.require(SCENARIO))} repeats '{name}'. Rename it.")
    typical = _typical(log)
    given = {name: _given_values(table, name, levels) for name, levels in _levels(log).items()}
    notes = [
        f"Not every scenario gives '{name}', so the log's typical value is used: "
        f"{value if isinstance(value, str) else in_words(value)}."
        for name, value in typical.items()
        if None in given[name]
    ]
    notes += [
        f"'{header}' in {table.source} is not a condition of the life model, so it has no effect on the plan."
        for header in table.headers
        if header not in table.roles
    ]
    rows = [{n: typical[n] if v[row] is None else v[row] for n, v in given.items()} for row in range(len(table))]
    return [_scenario(name, values, log) for name, values in zip(names, rows, strict=True)], notes


def outside_log(scenario: Scenario, log: LifeLog) -> str:
    """How the scenario lies outside the logged conditions; "" if it does not."""
    logged = log.data.covariates
    beyond = [
        f"{term} is {in_words(value)}, and the log runs from {in_words(low)} to {in_words(high)}"
        for term, value, low, high in zip(log.data.terms, scenario.terms, logged.min(0), logged.max(0), strict=True)
        if not low <= value <= high
    ]
    if beyond or logged.shape[1] < 2:
        return "; ".join(beyond)
    centred = (np.vstack([logged, scenario.terms]) - logged.mean(axis=0)) / logged.std(axis=0)
    leverage = ((centred @ np.linalg.pinv(centred[:-1].T @ centred[:-1])) * centred).sum(axis=1)
    return "each value was logged, but never in such a combination" if leverage[-1] > 1.1 * leverage[:-1].max() else ""


def _logged_scenarios(log: LifeLog) -> list[Scenario]:
    """Typical conditions, then the strata or the extremes of one condition."""
    typical = _typical(log)
    levels = _levels(log)
    varied = next((name for name in levels if "temp" in key(name) or "celsius" in key(name)), next(iter(levels), None))
    scenarios = [_scenario("normal", typical, log)]
    if varied is None:
        return scenarios
    others: dict[str, float | str] = {level: level for level in levels[varied] if level != typical[varied]}
    if not levels[varied]:
        values = log.data.covariates[:, log.data.terms.index(varied)]
        is_temperature = "temp" in key(varied) or "celsius" in key(varied)
        names = ("cold", "hot") if is_temperature else (f"low {varied}", f"high {varied}")
        others = dict(zip(names, (float(values.min()), float(values.max())), strict=True))
    scenarios += [_scenario(name, {**typical, varied: value}, log) for name, value in others.items()]
    return scenarios[:MOST_SCENARIOS]


def _levels(log: LifeLog) -> dict[str, tuple[str, ...]]:
    """Each thing that a scenario sets, with its levels if it is text. Strata count as one."""
    strata = {_strata_name(log): log.data.strata} if log.strata_columns else {}
    return strata | {covariate.name: covariate.levels for covariate in log.covariates}


def _strata_name(log: LifeLog) -> str:
    return ", ".join(log.strata_columns)


def _typical(log: LifeLog) -> dict[str, float | str]:
    data = log.data

    def typical(covariate: Covariate) -> float | str:
        if covariate.levels:
            return covariate.levels[0]
        return float(np.average(data.covariates[:, data.terms.index(covariate.name)], weights=data.count))

    commonest = data.strata[int(np.bincount(data.stratum, data.count).argmax())]
    strata: dict[str, float | str] = {_strata_name(log): commonest} if log.strata_columns else {}
    return strata | {covariate.name: typical(covariate) for covariate in log.covariates}


def _given_values(table: Table, name: str, levels: tuple[str, ...]) -> list:
    whole = table.match(name)
    headers = [whole] if whole else [table.match(part) for part in name.split(", ")]
    found = [header for header in headers if header]
    if len(found) < len(headers):
        return [None] * len(table)
    table.roles |= dict.fromkeys(found, "condition")
    if not levels:
        return [None if np.isnan(value) else float(value) for value in table.numbers(found[0])]
    known = {level.casefold(): level for level in levels} | {level: level for level in levels}
    values = [", ".join(row) if all(row) else None for row in zip(*map(table.texts, found), strict=True)]
    for row, value in enumerate(values):
        if value is not None and value.casefold() not in known:
            raise InputError(
                f"{table.where(row, found[0])} is '{value}', which the log never has. Use one of: {'; '.join(levels)}."
            )
    return [value and known.get(value, known[value.casefold()]) for value in values]


def _scenario(name: str, values: Mapping[str, float | str], log: LifeLog) -> Scenario:
    encoded = {term: z for c in log.covariates for term, z in c.encode(values[c.name]).items()}
    stratum = log.data.strata.index(str(values[_strata_name(log)])) if log.strata_columns else 0
    return Scenario(name, values, np.array([encoded[term] for term in log.data.terms]), stratum)
