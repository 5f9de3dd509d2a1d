"""A command loads only what it needs."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from xlspares.cli import MODULE_OF_COMMAND, STUDY_OF_COMMAND
from xlspares.studies import all_studies, study_names

ROOT = Path(__file__).parents[2]


def started(*arguments):
    """In a new process: what is printed, and the modules that are loaded."""
    code = "import atexit, sys, xlspares.cli; atexit.register(lambda: print(*sys.modules)); xlspares.cli.main()"
    done = subprocess.run([sys.executable, "-c", code, *arguments], cwd=ROOT, text=True, capture_output=True)
    *printed, modules = done.stdout.splitlines()
    return "\n".join(printed) + done.stderr, set(modules.split())


def studies_among(modules):
    return {name for name in study_names() if f"xlspares.studies.{name}" in modules}


@pytest.mark.parametrize("arguments", ["--version", "doctor --help", "serve --help", "selftest --help"])
def test_a_command_without_tables_loads_no_numerical_library(arguments):
    printed, modules = started(*arguments.split())
    assert printed.startswith(("xlspares 0.", f"Usage: xlspares {arguments.split()[0]}"))
    assert modules.isdisjoint({"numpy", "pandas", "scipy", "xlspares.studies"})


def test_the_help_of_new_names_every_study_and_loads_none():
    printed, modules = started("new", "--help")
    assert all(name in printed for name in study_names())
    assert not studies_among(modules)


def test_a_studys_command_loads_that_study_alone():
    printed, modules = started("stock", "--help")
    assert "--fill-rate" in printed and studies_among(modules) == {"stock_plan"}


def test_the_help_lists_every_command_and_each_has_a_quick_start():
    listed = re.findall(r"^  (\w+)  ", started("--help")[0].partition("Commands:")[2], re.MULTILINE)
    assert listed == [*STUDY_OF_COMMAND, *MODULE_OF_COMMAND]
    assert {study.command.name: study.name for study in all_studies() if study.command} == STUDY_OF_COMMAND


def test_a_misspelt_command_is_refused(xlspares):
    outcome = xlspares("stok")
    assert outcome.status == 2 and "No such command 'stok'" in outcome.err
