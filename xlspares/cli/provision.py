"""`xlspares provision`: a spares plan straight from a failure log."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from xlspares.cli.app import DateOrder, Decimal, Encoding, Json, Output, SheetName, app, option_names, read_options
from xlspares.cli.delivery import deliver
from xlspares.errors import InputError
from xlspares.studies import find_study
from xlspares.studies.declaration import Inputs
from xlspares.studies.inputs import inputs_from_values
from xlspares.tables.cells import key
from xlspares.tables.files import read_table
from xlspares.tables.table import Table, split_names


@app.command()
def provision(
    log: Annotated[Path, typer.Argument(help="The failure log: a workbook or a text table.")],
    horizon: Annotated[float, typer.Option(help="Operating time of each position, in the log's unit.")],
    service: Annotated[float, typer.Option(help="The chance that the stock lasts.")] = 0.95,
    positions: Annotated[int | None, typer.Option(help="How many of the part run at once. Default 1.")] = None,
    ages: Annotated[
        str | None, typer.Option(help="Ages of the parts in service: one for all, a list such as 0,300,900, or a file.")
    ] = None,
    at: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="A condition to plan for. Repeatable.")
    ] = None,
    scenarios: Annotated[Path | None, typer.Option(help="A table of scenarios: a name, then conditions.")] = None,
    time: Annotated[str | None, typer.Option(help="The column of ages at failure or last sighting.")] = None,
    status: Annotated[str | None, typer.Option(help="The failed or survived column; 'none' if all failed.")] = None,
    failure: Annotated[str | None, typer.Option(help="The status value that means failure.")] = None,
    layout: Annotated[str | None, typer.Option(help="lives, dates or running-age. Default: worked out.")] = None,
    unit: Annotated[str | None, typer.Option(help="The column of the machine or position of each row.")] = None,
    entry: Annotated[str | None, typer.Option(help="The column of ages when watching began; or 'none'.")] = None,
    count: Annotated[str | None, typer.Option(help="The column of how many parts a row stands for; or 'none'.")] = None,
    installed: Annotated[str | None, typer.Option(help="The column of install dates.")] = None,
    removed: Annotated[str | None, typer.Option(help="The column of removal dates.")] = None,
    as_of: Annotated[str | None, typer.Option(help="When parts without a removal date were last seen.")] = None,
    covariates: Annotated[
        str | None, typer.Option(help="Columns of conditions, separated by commas; or 'all'.")
    ] = None,
    strata: Annotated[str | None, typer.Option(help="Columns whose levels each get their own life curve.")] = None,
    stratify: Annotated[
        bool, typer.Option("--stratify", help="Also stratify where proportional hazards fails.")
    ] = False,
    select: Annotated[
        bool, typer.Option("--select", help="Keep only the covariates that stepwise selection keeps.")
    ] = False,
    forward: Annotated[bool, typer.Option("--forward", help="Select forward, from none, and not backward.")] = False,
    p_enter: Annotated[float, typer.Option(help="In selection, the p below which a column enters.")] = 0.05,
    p_remove: Annotated[float, typer.Option(help="In selection, the p above which a column leaves.")] = 0.1,
    keep: Annotated[str | None, typer.Option(help="Covariates that selection must keep.")] = None,
    ties: Annotated[str, typer.Option(help="In the Cox model: efron, or breslow to match SPSS.")] = "efron",
    group_by: Annotated[str | None, typer.Option(help="The covariate by which the checks draw curves.")] = None,
    distribution: Annotated[
        str, typer.Option(help="weibull, exponential, lognormal, loglogistic or best.")
    ] = "weibull",
    hours_per_year: Annotated[float | None, typer.Option(help="Operating time a year, in the log's unit.")] = None,
    lead_time: Annotated[float | None, typer.Option(help="In calendar days.")] = None,
    order_cost: Annotated[float | None, typer.Option(help="The cost of placing one order.")] = None,
    holding_cost: Annotated[float | None, typer.Option(help="The cost of keeping one part for a year.")] = None,
    on_hand: Annotated[int | None, typer.Option(help="Spares in store or on order now.")] = None,
    part: Annotated[str | None, typer.Option(help="The part's name, for the report's title.")] = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    output: Output = None,
    json: Json = False,
) -> None:
    """Plan spares from a failure log: how many to hold, how many to order, and when."""
    study = find_study("provisioning")
    options = read_options(sheet, encoding, decimal, date_order)
    if covariates is None and (select or forward):
        covariates = "all"
    settings = {
        "part": part,
        "horizon": horizon,
        "service": service,
        "positions": positions,
        "on_hand": on_hand,
        "use_per_year": hours_per_year,
        "lead_time": lead_time,
        "order_cost": order_cost,
        "holding_cost": holding_cost,
        "covariates": covariates,
        "stratify": stratify,
        "select": "forward" if forward else "backward" if select else "none",
        "p_enter": p_enter,
        "p_remove": p_remove,
        "keep": keep,
        "ties": ties,
        "group_by": group_by,
        "layout": layout,
        "unit_column": unit,
        "entry_column": entry,
        "count_column": count,
        "installed_column": installed,
        "removed_column": removed,
        "as_of": as_of,
        "strata": strata,
        "distribution": distribution,
        "time_column": time,
        "status_column": status,
        "failure": failure,
    }
    if at and scenarios:
        raise InputError("--at and --scenarios both give conditions. Use one of them.")
    ages_file = Path(ages) if ages and any(letter.isalpha() for letter in Path(ages).suffix) else None

    def read_inputs() -> Inputs:
        tables = {"log": read_table(log, options)}
        for name, path in (("scenarios", scenarios), ("fleet", ages_file)):
            if path:
                tables[name] = read_table(path, replace(options, sheet=None))
        if at:
            tables["scenarios"] = _scenario_table(at, tables["log"], [*split_names(covariates), *split_names(strata)])
        if ages and not ages_file:
            listed = split_names(ages)
            each = positions if len(listed) == 1 else 1
            tables["fleet"] = Table.from_rows([["Age", "Positions"], *([age, each] for age in listed)], "--ages")
        subjects = option_names(settings) | {"use_per_year": "--hours-per-year"}
        return inputs_from_values(study, settings, tables, subjects, log.name)

    deliver(study, read_inputs, [path for path in (log, scenarios, ages_file) if path], output, json)


def _scenario_table(conditions: list[str], log: Table, modelled: list[str]) -> Table:
    values: dict[str, str] = {}
    for condition in conditions:
        name, _, value = (part.strip() for part in condition.partition("="))
        if not key(name) or not value:
            raise InputError(f"--at takes NAME=VALUE, such as temperature=20, but was given '{condition}'.")
        header = log.column(name)
        if "all" not in map(key, modelled) and header not in map(log.match, modelled):
            raise InputError(f"--at gives '{name}', which is not in the model. Add it to --covariates.")
        if header in values:
            raise InputError(f"--at gives '{name}' twice. For several scenarios, use --scenarios.")
        values[header] = value
    return Table.from_rows([["Scenario", *values], ["planned", *values.values()]], "--at")
