"""`xlspares install` and `uninstall`."""

import sys
from pathlib import Path

import pytest

from tests.hosts.setup.machines import FakeMachine, files_under, put, start_libreoffice
from xlspares import FileError
from xlspares.hosts.excel.build import read_stamp
from xlspares.hosts.libreoffice import profile
from xlspares.hosts.setup import installation

ADDINS = {
    "Windows": "AppData/Roaming/Microsoft/Excel/XLSTART/xlspares.xlam",
    "macOS": "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/xlspares.xlam",
}


@pytest.fixture
def command(xlspares, monkeypatch):
    def run(machine, *arguments):
        monkeypatch.setattr("xlspares.cli.setup.Machine", lambda: machine)
        return xlspares(*arguments)

    return run


@pytest.mark.parametrize("system", ADDINS)
def test_uninstall_removes_what_install_made_and_nothing_else(system, command, tmp_path):
    machine = FakeMachine(tmp_path, system)
    start_libreoffice(machine.libreoffice_profile)
    put(machine.excel_startup / "PERSONAL.XLSB", "the user's macros")
    put(machine.private_folder / "env/mine.txt", "not made by the installer")
    before = files_under(tmp_path)

    assert "Problem" not in command(machine, "install").out
    assert read_stamp(machine.home / ADDINS[system]).interpreter == str(machine.interpreter)
    assert not profile.is_installed(machine.libreoffice_profile)
    assert command(machine, "install", "--libreoffice").status == 0
    assert command(machine, "doctor").status == 0

    assert "xlspares.xlam" in command(machine, "uninstall").out
    assert files_under(tmp_path) == before
    assert command(machine, "uninstall").out.startswith("Nothing")
    assert command(machine, "doctor").status == 1


@pytest.mark.parametrize("first", [False, True])
def test_an_upgrade_of_one_host_keeps_the_other_in_step(first, tmp_path):
    machine = FakeMachine(tmp_path, "Windows")
    start_libreoffice(machine.libreoffice_profile)
    assert len(list(installation.install(machine, libreoffice=first))) == 1
    machine.interpreter = tmp_path / "newer/python.exe"
    list(installation.install(machine, libreoffice=not first))
    assert read_stamp(machine.home / ADDINS["Windows"]).interpreter == str(machine.interpreter)
    assert profile.is_current(machine.libreoffice_profile, machine.interpreter)


def test_an_applescript_that_was_there_before_stays(tmp_path):
    machine = FakeMachine(tmp_path, "macOS")
    list(installation.install(machine))
    (script,) = machine.excel_scripts.glob("*.applescript")
    assert "VbaHandler" in script.read_text(encoding="utf-8")
    installation.uninstall(machine)

    put(script, "from the user's own xlwings")
    list(installation.install(machine))
    installation.uninstall(machine)
    assert script.read_text() == "from the user's own xlwings"


def test_an_addin_that_excel_holds_is_kept_and_the_user_is_told(tmp_path, monkeypatch):
    machine = FakeMachine(tmp_path, "Windows")
    addin = put(machine.home / ADDINS["Windows"], "the old one")
    put(addin.with_name("~$xlspares.xlam"))
    with pytest.raises(FileError, match="Close"):
        list(installation.install(machine))

    def in_use(path):
        raise PermissionError(13, "in use", str(path))

    monkeypatch.setattr(Path, "unlink", in_use)
    with pytest.raises(FileError, match="Close Excel"):
        installation.uninstall(machine)
    assert addin.read_text() == "the old one"


def test_linux_without_libreoffice_is_told_what_it_can_do(command, tmp_path):
    outcome = command(FakeMachine(tmp_path, "Linux"), "install")
    assert (outcome.status, "--to" in outcome.err) == (2, True)


def test_to_only_builds_the_addin(xlspares, tmp_path):
    assert xlspares("install", "--to", "new folder/é").status == 0
    (addin,) = files_under(tmp_path)
    assert (addin, read_stamp(addin).interpreter) == (tmp_path / "new folder/é/xlspares.xlam", sys.executable)
    assert xlspares("install", "--to", addin).status == 2
    assert xlspares("install", "--to", "there", "--libreoffice").status == 2
