"""A headless LibreOffice, with xlspares installed in a profile of its own."""

import datetime as dt
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from xlspares.hosts.setup import installation
from xlspares.hosts.setup.machine import Machine

# Without this, LibreOffice trusts the values stored in the file.
ALWAYS_RECALCULATE = (
    '<item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
    '<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>'
)


class Calc:
    def __init__(self, home):
        self.machine = Machine()
        self.machine.home = home
        self.machine.variables = {name: os.environ.get(name, "") for name in ("PATH", "PROGRAMFILES")}
        if not self.machine.soffice:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("LibreOffice is not installed")
        self.profile = self.machine.libreoffice_profile
        list(installation.install(self.machine, libreoffice=True))
        settings = self.profile / "user/registrymodifications.xcu"
        settings.write_text(settings.read_text("utf-8").replace("</oor:items>", ALWAYS_RECALCULATE), "utf-8")

    def recalculate(self, *books):
        """Each workbook's values, by file name without its ending. A start is slow, so give it all at once."""
        folder = books[0].parent / "recalculated"
        command = [self.machine.soffice, f"-env:UserInstallation={self.profile.as_uri()}", "--headless"]
        # On Linux, LibreOffice takes the standard library of the first python3 on the path for its own.
        path = os.defpath if sys.platform == "linux" else os.environ["PATH"]
        subprocess.run(
            [*command, "--convert-to", "xlsx", "--outdir", folder, *books],
            env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {"PATH": path},
            check=True,
            timeout=900,
        )
        return {Path(book).stem: openpyxl.load_workbook(folder / book.name, data_only=True) for book in books}


def as_rows(result):
    return result if isinstance(result, list) else [[result]]


def plain(value):
    """A value as a sheet holds it, where dates and booleans are numbers."""
    if isinstance(value, dt.date):
        return to_excel(value)
    return None if value == "" else float(value) if isinstance(value, int) else value


def values(cells):
    return [[plain(cell.value) for cell in row] for row in cells]


def close(rows, rel=1e-9):
    def near(value):
        return pytest.approx(value, rel=rel, abs=1e-12) if isinstance(value, int | float) else value

    return [[near(plain(value)) for value in row] for row in rows]
