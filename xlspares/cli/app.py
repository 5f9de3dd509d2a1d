"""The command group and the options that commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from xlspares import __version__
from xlspares.tables.cells import read_value
from xlspares.tables.fields import Field
from xlspares.tables.options import ReadOptions

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

Output = Annotated[Path | None, typer.Option("-o", "--output", help="The workbook to write.")]
Json = Annotated[bool, typer.Option("--json", help="Print the tables as JSON; write a workbook only with -o.")]
SheetName = Annotated[str | None, typer.Option("--sheet", help="The sheet to read, in a workbook with several.")]
Encoding = Annotated[str | None, typer.Option("--encoding", help="A text file's encoding, such as cp1250.")]
Decimal = Annotated[str | None, typer.Option("--decimal", help="point or comma: settles text such as 1,234.")]
DateOrder = Annotated[
    str | None, typer.Option("--date-order", help="day-first or month-first: settles text such as 03/04/2020.")
]


def read_options(sheet: str | None, encoding: str | None, decimal: str | None, date_order: str | None) -> ReadOptions:
    def choose(option: str, value: str | None, *choices: str) -> str | None:
        chosen: str | None = read_value(Field(option, "", kind="choice", choices=choices, optional=True), value, option)
        return chosen

    decimal = {".": "point", ",": "comma"}.get(decimal or "", decimal)
    return ReadOptions(
        sheet,
        encoding,
        choose("--decimal", decimal, "point", "comma"),
        choose("--date-order", date_order, "day first", "month first"),
    )


def option_names(settings: Iterable[str]) -> dict[str, str]:
    """The option behind each setting, for messages: `order_date_column` is --order-date."""
    return {name: f"--{name.removesuffix('_column').replace('_', '-')}" for name in settings}


def _print_version(asked: bool) -> None:
    if asked:
        print(f"xlspares {__version__}")
        raise typer.Exit


@app.callback()
def _group(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Spares, end-of-supply risk, sourcing and last buys for long-lived equipment."""
