"""Builds xlspares.xlam from the add-in template that xlwings ships. It needs no Excel."""

import json
import re
import zipfile
from dataclasses import asdict, dataclass
from html import escape, unescape
from importlib.metadata import distribution, version
from pathlib import Path

from xlspares import __version__
from xlspares.errors import FileError
from xlspares.files import atomic_write

ADDIN_NAME = "xlspares.xlam"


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
    stamp = Stamp(str(interpreter), __version__, version("xlwings"))
    template = Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")))
    path = folder / ADDIN_NAME
    with atomic_write(path) as scratch, zipfile.ZipFile(template) as source, zipfile.ZipFile(scratch, "w") as target:
        for name in source.namelist():
            mark = f"<dc:identifier>{escape(json.dumps(asdict(stamp)))}</dc:identifier>"
            target.writestr(name, source.read(name).replace(b"<dc:subject />", mark.encode()))
    return path


def read_stamp(addin: Path) -> Stamp:
    """Raises FileError for a file that is missing, damaged, or not built by `build_addin`."""
    try:
        with zipfile.ZipFile(addin) as package:
            (stamp,) = re.findall("<dc:identifier>(.*?)<", package.read("docProps/core.xml").decode())
        return Stamp(**json.loads(unescape(stamp)))
    except (OSError, zipfile.BadZipFile, KeyError, ValueError, TypeError) as error:
        raise FileError(f"{addin} is missing or damaged. Run 'xlspares install' again.") from error
