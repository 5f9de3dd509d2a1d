"""A study's one declaration, from which its template, ribbon button and command are made."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlspares.errors import InputError
from xlspares.progress import Progress
from xlspares.report.blocks import Report, Sheet
from xlspares.tables.cells import Cell
from xlspares.tables.fields import Field
from xlspares.tables.table import Table


@dataclass(frozen=True)
class InputTable:
    """A table that the user fills, on a sheet of its own."""

    name: str
    sheet: str
    help: str
    columns: tuple[Field, ...]
    """Those that the study knows. The user may add others."""
    required: bool = True
    simulated: bool = False
    """The example's rows are simulated, and a report on them says so."""


@dataclass(frozen=True)
class Example:
    """What a new template holds. Settings left out take their default, and tables left out are empty."""

    settings: Mapping[str, Cell]
    tables: Mapping[str, Sequence[Sequence[Cell]]]
    """Rows under a header."""


@dataclass(frozen=True)
class Inputs:
    """Checked settings and tables, wherever they came from. `inputs["horizon"]` is a setting."""

    settings: Mapping[str, Any]
    tables: Mapping[str, Table]
    """An optional table without rows is absent."""
    subjects: Mapping[str, str] = field(default_factory=dict)
    """How a message names each setting: by its cell, or by its command-line option."""
    source: str = ""
    """The file or files that were read."""
    from_template: bool = False

    def __getitem__(self, name: str) -> Any:
        return self.settings[name]

    def error(self, name: str, complaint: str) -> InputError:
        """An error about one setting. `complaint` follows its name: "is above the high value. Lower it." """
        return InputError(f"{self.subjects.get(name, name)} {complaint}")


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    question: str
    """What it answers, in a planner's words."""
    position: int
    settings: tuple[Field, ...]
    tables: tuple[InputTable, ...]
    """The main one first."""
    example: Callable[[], Example]
    analyse: Callable[[Inputs, Progress], Report]
    """Makes the result sheets: Summary first, and What-if."""
    paper: Callable[[], Sheet] | None = None
    """The published tables beside ours. It does not depend on the user's inputs."""
    format_version: int = 1
