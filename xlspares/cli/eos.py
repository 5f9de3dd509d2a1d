"""`xlspares eos`: a watch list straight from an export of order lines."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from xlspares.cli.app import DateOrder, Decimal, Encoding, Json, Output, SheetName, app, option_names, read_options
from xlspares.cli.delivery import deliver
from xlspares.models.supply.history import EXCLUSIONS
from xlspares.studies import find_study
from xlspares.studies.declaration import Inputs
from xlspares.studies.inputs import inputs_from_values
from xlspares.tables.files import read_table
from xlspares.tables.order_fields import KEEP
from xlspares.tables.order_lines import exclusions_without


@app.command()
def eos(
    orders: Annotated[Path, typer.Argument(help="The order lines: a workbook, a text table or a Parquet file.")],
    ended: Annotated[Path | None, typer.Option(help="A table of parts no longer supplied: part, end date.")] = None,
    as_of: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Use only what was known then. Default: the latest date, up to today."),
    ] = None,
    horizon: Annotated[float, typer.Option(metavar="YEARS", help="How far ahead the probability looks.")] = 2,
    top: Annotated[int, typer.Option(help="How many parts to put on the watch list.")] = 25,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Show changes since then. Default: 13 weeks earlier.")
    ] = None,
    model: Annotated[str, typer.Option(help="automatic, landmark, refitted or borrowed.")] = "automatic",
    rates: Annotated[Path | None, typer.Option(help="A table of currency, rate and optionally valid from.")] = None,
    inflation: Annotated[float, typer.Option(help="The yearly rate by which prices are deflated; 0 for none.")] = 0.02,
    keep: Annotated[list[str] | None, typer.Option(help=KEEP.help)] = None,
    cancelled_words: Annotated[str | None, typer.Option(help="Your own statuses that mean cancelled.")] = None,
    internal_words: Annotated[str | None, typer.Option(help="Statuses or suppliers that mean internal.")] = None,
    survey: Annotated[Path | None, typer.Option(help="A table of buyers' answers to the report's survey.")] = None,
    survey_date: Annotated[str | None, typer.Option(metavar="DATE", help="The as-of date of that survey.")] = None,
    survey_size: Annotated[int, typer.Option(help="How many parts to draw from each end of the ranking.")] = 30,
    part: Annotated[str | None, typer.Option(help="The column of part numbers or names.")] = None,
    order_date: Annotated[str | None, typer.Option(help="The column of order dates.")] = None,
    delivery_date: Annotated[str | None, typer.Option(help="The column of actual delivery dates.")] = None,
    quantity: Annotated[str | None, typer.Option(help="The column of quantities.")] = None,
    price: Annotated[str | None, typer.Option(help="The column of unit prices.")] = None,
    supplier: Annotated[str | None, typer.Option(help="The column of suppliers, or 'none'.")] = None,
    cluster: Annotated[str | None, typer.Option(help="The column of part families, or 'none'.")] = None,
    currency: Annotated[str | None, typer.Option(help="The column of currencies, or 'none'.")] = None,
    status: Annotated[str | None, typer.Option(help="The column of line statuses, or 'none'.")] = None,
    end_date: Annotated[str | None, typer.Option(help="The column of end dates in the --ended table.")] = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    output: Output = None,
    json: Json = False,
) -> None:
    """Rank parts by the risk that their supply ends, from your own purchase orders."""
    options = read_options(sheet, encoding, decimal, date_order)
    excluded = exclusions_without(",".join(keep or ()), "--keep")
    settings = {
        "as_of": as_of,
        "horizon": horizon,
        "top": top,
        "since": since,
        "model": model,
        "inflation": inflation,
        **{f"exclude_{name}": name in excluded for name in EXCLUSIONS},
        "cancelled_words": cancelled_words,
        "internal_words": internal_words,
        "survey_size": survey_size,
        "survey_date": survey_date,
        "part_column": part,
        "order_date_column": order_date,
        "delivery_date_column": delivery_date,
        "quantity_column": quantity,
        "price_column": price,
        "supplier_column": supplier,
        "cluster_column": cluster,
        "currency_column": currency,
        "status_column": status,
        "end_date_column": end_date,
    }
    others = {name: path for name, path in (("ended", ended), ("rates", rates), ("survey", survey)) if path}
    study = find_study("end_of_supply")

    def read_inputs() -> Inputs:
        tables = {"orders": read_table(orders, options)}
        tables |= {name: read_table(path, replace(options, sheet=None)) for name, path in others.items()}
        return inputs_from_values(study, settings, tables, option_names(settings), orders.name)

    deliver(study, read_inputs, [orders, *others.values()], output, json)
