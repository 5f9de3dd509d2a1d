"""A study's inputs, from a filled template, from the command line, or from its example."""

from collections.abc import Mapping
from dataclasses import replace

from xlspares.errors import InputError
from xlspares.studies import find_study
from xlspares.studies.declaration import Inputs, InputTable, Study
from xlspares.tables.book import Book
from xlspares.tables.cells import Cell, read_value, to_number, to_text
from xlspares.tables.fields import Field, in_section
from xlspares.tables.grid import Grid, address
from xlspares.tables.options import AUTOMATIC, ReadOptions
from xlspares.tables.table import Table

SETTING_PREFIX, TABLE_PREFIX, STAMP_PREFIX = "in_", "data_", "xlspares_"

READING_SETTINGS = in_section(
    "Numbers and dates pasted as text",
    *(
        Field(name, text, kind="choice", choices=("automatic", *choices), default="automatic")
        for name, text, choices in (
            ("decimal_mark", "Settles whether text such as 1,234 is a fraction.", ("point", "comma")),
            ("date_order", "Settles whether text such as 03/04/2020 is in April.", ("day first", "month first")),
        )
    ),
)


def study_of(book: Book) -> Study:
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


def inputs_from_book(study: Study, book: Book) -> Inputs:
    reading, _ = _read_settings(book, READING_SETTINGS, AUTOMATIC)
    decimal, date_order = (None if value == "automatic" else value for value in reading.values())
    options = ReadOptions(decimal=decimal, date_order=date_order)
    settings, subjects = _read_settings(book, study.settings, options)
    tables = {spec.name: table for spec in study.tables if (table := _read_table(book, spec, options))}
    return _complete(study, Inputs(settings, tables, subjects, book.name, from_template=True))


def inputs_from_values(
    study: Study,
    settings: Mapping[str, Cell],
    tables: Mapping[str, Table],
    subjects: Mapping[str, str] | None = None,
    source: str = "",
) -> Inputs:
    """Check raw settings. `subjects` gives the command-line option behind each, for messages."""
    unknown = set(settings) - {field.name for field in study.settings}
    if unknown:
        raise KeyError(f"{study.name} has no settings {sorted(unknown)}")
    names = {field.name: field.title for field in study.settings} | dict(subjects or {})
    checked = {f.name: read_value(f, settings.get(f.name), names[f.name]) for f in study.settings}
    return _complete(study, Inputs(checked, tables, names, source))


def example_inputs(study: Study) -> Inputs:
    example = study.example()
    tables = {
        spec.name: Table(Grid([[], [], [], *example.tables[spec.name]], f"sheet '{spec.sheet}'"))
        for spec in study.tables  # The empty rows give each row the number that it has in the template.
        if spec.name in example.tables
    }
    return replace(inputs_from_values(study, example.settings, tables), from_template=True)


def _complete(study: Study, inputs: Inputs) -> Inputs:
    for spec in study.tables:
        table = inputs.tables.get(spec.name)
        if spec.required and not table:
            source = f"sheet '{spec.sheet}'" if table is None else table.source
            raise InputError(f"There are no rows of data in {source}. {spec.help}")
    return replace(inputs, tables={name: table for name, table in inputs.tables.items() if len(table)})


def _named_cell(book: Book, name: str) -> Cell:
    place = book.places.get(name)
    return book.sheets[place.sheet].cell(place.row, place.column) if place else None


def _read_settings(
    book: Book, fields: tuple[Field, ...], options: ReadOptions
) -> tuple[dict[str, Cell], dict[str, str]]:
    values, subjects = {}, {}
    for field in fields:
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
        values[field.name] = read_value(field, _named_cell(book, name), subjects[field.name], options, date1904)
    return values, subjects


def _read_table(book: Book, spec: InputTable, options: ReadOptions) -> Table | None:
    """Read to the end of the sheet, so that rows pasted under a table that did not grow still count."""
    place = book.places.get(TABLE_PREFIX + spec.name)
    if place:
        return Table(book.sheets[place.sheet], options, header_row=place.row)
    return Table(book.sheets[spec.sheet], options) if spec.sheet in book.sheets else None
