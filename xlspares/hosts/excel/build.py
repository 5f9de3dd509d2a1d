"""Builds xlspares.xlam from the add-in template that xlwings ships. It needs no Excel."""

import json
import re
import zipfile
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from html import escape, unescape
from importlib.metadata import distribution, version
from pathlib import Path

from xlspares import __version__
from xlspares.errors import FileError
from xlspares.files import atomic_write
from xlspares.functions import all_functions
from xlspares.functions.registry import WorksheetFunction
from xlspares.hosts.excel.ribbon import ribbon_xml
from xlspares.hosts.excel.vba_project import ADDIN_NAME, BUILT_IN_CATEGORIES, vba_modules
from xlspares.studies import all_studies

__all__ = ["ADDIN_NAME", "Stamp", "build_addin", "read_stamp"]

_X14 = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
_DESCRIPTION = "Spares, end-of-supply risk, sourcing and last buys for long-lived equipment."


@dataclass(frozen=True)
class Stamp:
    """What an add-in was built with."""

    interpreter: str
    xlspares: str
    xlwings: str


def build_addin(folder: Path, interpreter: Path) -> Path:
    """Write xlspares.xlam into `folder`, atomically, and return its path. It is the only file.

    `interpreter` is the absolute path of the environment's python.exe or bin/python, with links unresolved. It
    is written into the VBA as character codes, so any letters work, and the add-in reads no configuration
    file, sheet or registry key. It is started with -I, so xlspares must be installed in its environment.

    The add-in is stamped with the interpreter and the versions of xlspares and xlwings: see `read_stamp`.
    On Windows it loads xlwings64-<version>.dll (or 32) from the interpreter's folder or the one above. On
    macOS it needs xlwings-<version>.applescript, which `xlwings runpython install` puts in place.
    """
    if unusable := re.search(r'["|]|%.*%|\$\(', str(interpreter)):
        raise FileError(f"Excel cannot start {interpreter}, as its path holds {unusable[0]}. Install it elsewhere.")
    stamp = Stamp(str(interpreter), __version__, version("xlwings"))
    functions = all_functions().values()
    path = folder / ADDIN_NAME
    with atomic_write(path) as scratch:
        _write_vba(scratch, stamp.interpreter, functions)
        with zipfile.ZipFile(scratch) as package:
            parts = {name: package.read(name) for name in package.namelist()}
        parts["customUI/customUI.xml"] = ribbon_xml(all_studies())
        parts["xl/workbook.xml"] = _with_help(parts["xl/workbook.xml"].decode(), functions).encode()
        parts["docProps/core.xml"] = _with_stamp(parts["docProps/core.xml"].decode(), stamp).encode()
        with zipfile.ZipFile(scratch, "w") as package:
            for name, content in parts.items():
                package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return path


def read_stamp(addin: Path) -> Stamp:
    """Raises FileError for a file that is missing, damaged, or not built by `build_addin`."""
    try:
        with zipfile.ZipFile(addin) as package:
            (stamp,) = re.findall("<dc:identifier>(.*?)<", package.read("docProps/core.xml").decode())
        return Stamp(**json.loads(unescape(stamp)))
    except (OSError, zipfile.BadZipFile, KeyError, ValueError, TypeError) as error:
        raise FileError(f"{addin} is missing or damaged. Run 'xlspares install' again.") from error


def _write_vba(path: Path, interpreter: str, functions: Iterable[WorksheetFunction]) -> None:
    """xlwings' own modules are removed: they take settings from workbooks, and cells can call them."""
    from pyopenvba import ExcelFile
    from pyopenvba.vba import VBAModuleKind

    with ExcelFile(Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")))) as addin:
        modules = vba_modules(interpreter, functions, addin.get_module("xlwings"))
        project = addin.vba_project()
        for name in ("xlwings", "Dictionary", "RibbonMyAddin"):
            project.delete_module(name)
        addin.remove_reference("MSForms")
        for file_name, source in modules.items():
            name, suffix = file_name.split(".")
            source = source.replace("\n", "\r\n")
            if name == "ThisWorkbook":
                addin.set_module(name, addin.get_module(name) + source)
            else:
                project.add_module(
                    name, source, kind=VBAModuleKind.standard if suffix == "bas" else VBAModuleKind.other
                )
        addin.save(path)


def _with_help(workbook: str, functions: Iterable[WorksheetFunction]) -> str:
    """The category and each argument's help, where Excel itself saves them."""
    names = []
    for function in functions:
        arguments = "".join(
            f'<x14:argumentDescription index="{index}">{escape(argument.help)}</x14:argumentDescription>'
            for index, argument in enumerate(function.arguments)
        )
        names.append(
            f'<x14:definedName name="{function.name}"><x14:argumentDescriptions count="{len(function.arguments)}">'
            f"{arguments}</x14:argumentDescriptions></x14:definedName>"
        )
    category = f'<functionGroups builtInGroupCount="{BUILT_IN_CATEGORIES}"><functionGroup name="xlspares"/>'
    extension = f'<ext uri="{{8193D73E-4604-4355-AFF4-8A2333D13BE4}}" xmlns:x14="{_X14}">'
    return _edited(
        workbook,
        {
            "<mc:AlternateContent.*?</mc:AlternateContent>": "",
            r"_myaddin\.conf": "xlspares",
            "<definedNames />": f"{category}</functionGroups>",
            "</extLst>": f"{extension}<x14:definedNames>{''.join(names)}</x14:definedNames></ext></extLst>",
        },
    )


def _with_stamp(properties: str, stamp: Stamp) -> str:
    """Excel's list of add-ins shows the title and the description."""
    return _edited(
        properties,
        {
            "<dc:title />": "<dc:title>xlspares</dc:title>",
            "<dc:description />": f"<dc:description>{_DESCRIPTION}</dc:description>",
            "<dc:creator>.*?</dc:creator>": "<dc:creator>xlspares</dc:creator>",
            "<cp:lastModifiedBy>.*?</cp:lastModifiedBy>": (
                f"<dc:identifier>{escape(json.dumps(asdict(stamp)))}</dc:identifier>"
            ),
        },
    )


def _edited(xml: str, edits: dict[str, str]) -> str:
    for pattern, replacement in edits.items():
        found = re.search(pattern, xml)
        if found is None:
            raise LookupError(f"xlwings' add-in template has changed: nothing matches {pattern}")
        xml = xml[: found.start()] + replacement + xml[found.end() :]
    return xml
