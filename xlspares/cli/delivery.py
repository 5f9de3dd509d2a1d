"""Runs a study for a command, and hands over the result as a workbook, as JSON, or both."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn
from rich.progress import Progress as ProgressBar

from xlspares.errors import FileError
from xlspares.files import check_output
from xlspares.progress import Progress, part_of
from xlspares.report.blocks import Report, Text
from xlspares.report.json_writer import to_json
from xlspares.studies.declaration import Inputs, Study
from xlspares.studies.running import run_study
from xlspares.studies.workbook import attachment_path, write_report


def deliver(
    study: Study,
    read_inputs: Callable[[], Inputs],
    sources: Sequence[Path],
    output: Path | None,
    as_json: bool,
    with_paper: bool = False,
) -> None:
    """Without `output`, the workbook goes into the current folder, named after the first source."""
    if output is None and not as_json:
        output = Path(f"{sources[0].stem}_report.xlsx")
    if output is not None:
        check_workbook_name(output, sources)
    written = []
    with progress_bar() as progress:
        progress(0, "Reading")
        inputs = read_inputs()
        report = run_study(study, inputs, part_of(progress, 0.1, 0.9))
        if output is not None:
            progress(0.9, "Writing")
            for table in report.attachments:
                check_output(attachment_path(output, table.name), sources)
            written = write_report(study, inputs, report, output, with_paper)
    if as_json:
        print(to_json(report))
    else:
        print_outcome(report, written)


def check_workbook_name(path: Path, sources: Sequence[Path] = ()) -> None:
    check_output(path, sources)
    if path.suffix.lower() != ".xlsx":
        raise FileError(f"{path} must end in .xlsx, or Excel will not open it. Try {path.stem}.xlsx.")


def print_outcome(report: Report, written: Sequence[Path]) -> None:
    for block in report.sheets[0].blocks:
        if isinstance(block, Text) and block.style == "answer":
            print(block.text)
    for warning in report.warnings:
        print(f"Warning: {warning}")
    for path in written:
        print(f"Wrote {path}")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal's error stream; nothing when that is a file or a pipe."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with ProgressBar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)
        yield lambda done, step: bar.update(task, completed=done, description=step)
