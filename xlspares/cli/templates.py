"""Commands that work on any study's template."""

from pathlib import Path
from typing import Annotated, Any

import typer

import xlspares
from xlspares.cli.app import Columns, GroupedCommand, Join, JoinOn, Json, Output, app, joined_files, named_columns
from xlspares.cli.delivery import deliver, print_outcome, progress_bar
from xlspares.errors import FileError
from xlspares.files import check_workbook_name
from xlspares.studies import all_studies, find_study, study_names
from xlspares.studies.workbook import write_template


@app.command()
def demo(folder: Annotated[Path, typer.Argument(help="Where the reports go.")] = Path("reports")) -> None:
    """Run every template on its example, and write the reports."""
    for study in all_studies():
        path = folder / f"{study.name}_report.xlsx"
        with progress_bar() as progress:
            result = xlspares.run(study.name, progress=progress)
            written = result.to_excel(path)
        print(study.title)
        print_outcome(result, written)
        print()


@app.command()
def new(
    study: Annotated[str, typer.Argument(help=f"One of: {', '.join(study_names())}.")],
    file: Annotated[Path | None, typer.Argument(help="By default, the study's name.")] = None,
    blank: Annotated[bool, typer.Option("--blank", help="Leave out the example and its results.")] = False,
) -> None:
    """Write a study's template: filled with an example, or blank."""
    chosen = find_study(study)
    path = file or Path(f"{chosen.name}.xlsx")
    check_workbook_name(path)
    if path.exists():
        raise FileError(f"{path} already exists, and may hold your data. Give another name, or delete it first.")
    with progress_bar() as progress:
        write_template(chosen, path, progress, blank)
    print(f"Wrote {path}")


@app.command(cls=GroupedCommand)
def run(
    book: Annotated[Path, typer.Argument(help="A filled template.")],
    columns: Columns = None,
    join: Join = None,
    join_on: JoinOn = None,
    output: Output = None,
    json: Json = False,
) -> None:
    """Run a filled template. The report is a new workbook, and the template is not changed."""
    reading: dict[str, Any] = {"columns": named_columns(columns), "join": joined_files(join), "join_on": join_on}
    deliver(lambda progress: xlspares.run(book, progress=progress, **reading), [book], output, json)
