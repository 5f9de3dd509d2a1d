"""What installing does to a profile that holds the user's own macros."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.hosts.setup.machines import MODULE_LIST, files_under, start_libreoffice
from xlspares import FileError
from xlspares.functions import all_functions
from xlspares.hosts.libreoffice import profile

PYTHON = Path("/home/José Ñ/it's/python")


@pytest.fixture
def standard(tmp_path):
    start_libreoffice(tmp_path)
    return tmp_path / "user/basic/Standard"


def listed(standard):
    return [next(iter(module.attrib.values())) for module in ElementTree.parse(standard / "script.xlb").getroot()]


def test_twice_installed_and_once_removed_the_profile_is_as_it_was(tmp_path, standard):
    before = files_under(tmp_path)
    for _ in range(2):
        profile.install(tmp_path, PYTHON)
    assert listed(standard) == ["Module1", "xlspares"]
    assert files_under(tmp_path)[standard / "Module1.xba"] == before[standard / "Module1.xba"]
    assert len(profile.uninstall(tmp_path)) == 2
    assert files_under(tmp_path) == before


def test_the_module_declares_every_function(tmp_path, standard):
    profile.install(tmp_path, PYTHON)
    source = ElementTree.parse(standard / "xlspares.xba").getroot().text
    assert [name for name in all_functions() if f"\nFunction {name}(" not in source] == []


def test_an_empty_library_takes_the_module(tmp_path, standard):
    (standard / "script.xlb").write_text(MODULE_LIST.partition('">\n <library:element')[0] + '"/>')
    profile.install(tmp_path, PYTHON)
    assert listed(standard) == ["xlspares"]


@pytest.mark.parametrize(("name", "complaint"), [("xlspares.xba", "of your own"), ("script.xlb", "damaged")])
def test_a_file_that_is_not_understood_is_left_alone(tmp_path, standard, name, complaint):
    (standard / name).write_text("Sub Mine")
    before = files_under(tmp_path)
    with pytest.raises(FileError, match=complaint):
        profile.install(tmp_path, PYTHON)
    assert profile.uninstall(tmp_path) == []
    assert files_under(tmp_path) == before


def test_it_is_current_only_for_its_interpreter_and_while_listed(tmp_path, standard):
    profile.install(tmp_path, PYTHON)
    assert profile.is_current(tmp_path, PYTHON)
    assert not profile.is_current(tmp_path, Path("/other/python"))
    (standard / "script.xlb").write_text(MODULE_LIST)
    assert not profile.is_current(tmp_path, PYTHON)
