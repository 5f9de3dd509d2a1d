"""A study's inputs, from a filled template, from the command line, or from its example."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from xlspares.errors import InputError, Problem, Problems
from xlspares.studies import find_study
from xlspares.studies.declaration import AnyInputs, AnyStudy, Inputs, SettingsT, Study, TablesT
from xlspares.studies.named_columns import refuse_double_naming, with_named_columns
from xlspares.studies.preview import look_further
from xlspares.studies.sources import TABLE_PREFIX, Joins, Sources, TableSource, check_names
from xlspares.tables.book import Book
from xlspares.tables.cells import Cell, to_number, to_text
from xlspares.tables.fields import Field
from xlspares.tables.grid import Grid, address
from xlspares.tables.naming import SETTING_LABEL, Host, NamedColumns
from xlspares.tables.options import AUTOMATIC, ReadOptions
from xlspares.tables.settings import Section, Setting, Settings, read_setting
from xlspares.tables.table import Table
from xlspares.tables.table_set import TableSet

__all__ = [
    "SETTING_PREFIX",
    "STAMP_PREFIX",
    "TABLE_PREFIX",
    "ReadingSettings",
    "check_names",
    "example_inputs",
    "inputs_from_book",
    "inputs_from_values",
    "read_inputs",
    "settings_in",
    "study_of",
]
SETTING_PREFIX, STAMP_PREFIX = "in_", "xlspares_"


class ReadingSettings(Settings):
    """Every study has these beside its own."""

    _columns = Section("Saying which column is which")
    columns = Setting[str | None](
        "For a column that is not found: its role, then its header, as in part=Our ref; status=State. The header none "
        "says that there is no such column, and the role ignore passes one over.",
        label=SETTING_LABEL,
        option="--column",
    )

    _reading = Section("Numbers and dates pasted as text")
    decimal_mark = Setting[Literal["automatic", "point", "comma"]](
        "Settles whether text such as 1,234 is a fraction.", default="automatic", option="--decimal"
    )
    date_order = Setting[Literal["automatic", "day first", "month first"]](
        "Settles whether text such as 03/04/2020 is in April.", default="automatic"
    )

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(
            decimal=None if self.decimal_mark == "automatic" else self.decimal_mark,
            date_order=None if self.date_order == "automatic" else self.date_order,
        )


def study_of(book: Book) -> AnyStudy:
    """The study that a workbook is stamped with."""
    name, version = (_named_cell(book, STAMP_PREFIX + stamp) for stamp in ("study", "format"))
    if name is None:
        raise InputError(
            f"{book.name} is not an xlspares template. Make one with New on the Spares ribbon or with "
            "'xlspares new', and copy your data into it."
        )
    study = find_study(to_text(name))
    if to_number(version) not in range(1, study.format_version + 1):
        raise InputError(
            f"{book.name} has format version {to_text(version) or 'blank'}, and this xlspares reads up to "
            f"{study.format_version}. Upgrade xlspares."
        )
    return study


def read_inputs(
    study: AnyStudy,
    settings: Mapping[str, Cell],
    tables: Mapping[str, TableSource],
    book: Book | None = None,
    *,
    columns: NamedColumns | None = None,
    join: Joins | None = None,
    join_on: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    subjects: Mapping[str, str] | None = None,
    source: str = "",
    host: Host | None = None,
) -> tuple[AnyInputs, list[Path]]:
    """The checked inputs, and the files that were read. The arguments are those of `xlspares.run`."""
    settings = dict(settings)
    said = {field.name: value for field in ReadingSettings.fields if (value := settings.pop(field.name, None))}
    check_names(study, settings, tables)
    reading = settings_in(book, ReadingSettings, changes=said) if book else ReadingSettings.checked(said, subjects)
    sources = Sources(study, replace(reading.options, sheet=sheet, encoding=encoding))
    with Problems() as problems:
        if book:
            checked = problems.attempt(settings_in, book, study.settings, reading.options, settings)
        else:
            checked = problems.attempt(study.settings.checked, settings, subjects)
        host = host or ("template" if book else "python")
        read = sources.read_all(tables, book, join, join_on, host, problems)
        read = with_named_columns(study, read, [reading.columns, columns], host, problems)
        if checked:
            problems.attempt(refuse_double_naming, checked, read)
        whole = None if sources.failed else problems.attempt(_complete, study, read)
        if problems.errors:
            look_further(study, read, checked.values if checked else settings, problems)
    assert checked is not None and whole is not None
    source = book.name if book else source or ", ".join(file.name for file in sources.files)
    return Inputs(checked, whole, source, from_template=bool(book)), sources.files


def inputs_from_book(study: AnyStudy, book: Book) -> AnyInputs:
    return read_inputs(study, {}, {}, book)[0]


def inputs_from_values(
    study: AnyStudy,
    settings: Mapping[str, Cell],
    tables: Mapping[str, Table],
    subjects: Mapping[str, str] | None = None,
    source: str = "",
) -> AnyInputs:
    return read_inputs(study, settings, tables, subjects=subjects, source=source, host="template")[0]


def example_inputs(study: Study[SettingsT, TablesT, Any]) -> Inputs[SettingsT, TablesT]:
    example = study.example()
    tables = {
        spec.name: Table(Grid([[], [], [], *example.tables[spec.name]], f"sheet '{spec.sheet}'"))
        for spec in study.tables.specs  # The empty rows give each row the number that it has in the template.
        if spec.name in example.tables
    }
    return Inputs(study.settings.checked(example.settings), study.tables(tables), from_template=True)


def _complete(study: AnyStudy, tables: Mapping[str, Table]) -> TableSet:
    """Refuses a needed table that is absent or empty."""
    empty = []
    for spec in study.tables.specs:
        table = tables.get(spec.name)
        if spec.required and not table:
            source = f"sheet '{spec.sheet}'" if table is None else table.source
            empty.append(Problem(f"There are no rows of data in {source}. {spec.help}", spec.name))
    if empty:
        raise InputError.of(*empty)
    whole: TableSet = study.tables({spec.name: tables[spec.name] for spec in study.tables.specs if spec.name in tables})
    return whole


def _named_cell(book: Book, name: str) -> Cell:
    place = book.places.get(name)
    return book.sheets[place.sheet].cell(place.row, place.column) if place else None


def settings_in(
    book: Book, declared: type[SettingsT], options: ReadOptions = AUTOMATIC, changes: Mapping[str, Cell] | None = None
) -> SettingsT:
    """`changes` take the place of the workbook's own."""
    subjects, changed = {}, changes or {}

    def read(field: Field) -> Any:
        if field.name in changed:
            subjects[field.name] = field.name
            return read_setting(field, changed[field.name], field.name)
        name = SETTING_PREFIX + field.name.lower()
        place = book.places.get(name)
        # A name that never existed is a setting newer than the workbook, and takes its default.
        if place is None and (name in book.places or field.required):
            raise InputError(
                f"The cell for '{field.title}' has been deleted from {book.name}. Undo that, give a cell "
                f"the name {name}, or copy your inputs into a new template."
            )
        subjects[field.name], date1904 = field.title, False
        if place:
            subjects[field.name] = f"In sheet '{place.sheet}', cell {address(place.row, place.column)} ({field.title})"
            date1904 = book.sheets[place.sheet].date1904
        return read_setting(field, _named_cell(book, name), subjects[field.name], options, date1904)

    with Problems() as problems:
        values = {field.name: problems.attempt(read, field) for field in declared.fields}
    return declared(values, subjects)
