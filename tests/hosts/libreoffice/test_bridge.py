"""The bridge and the worker, without LibreOffice."""

import math
import sys

import pytest

from tests.conftest import ROOT
from xlspares import functions
from xlspares.functions import all_functions
from xlspares.hosts.libreoffice import bridge, worker


@pytest.fixture(autouse=True)
def settings(monkeypatch):
    monkeypatch.setattr(bridge, "INTERPRETER", sys.executable)
    monkeypatch.setattr(bridge, "PACKAGE_FOLDER", str(ROOT))
    yield
    bridge._stop_worker()


def test_a_worker_that_has_died_is_replaced_whatever_libreoffices_own_python_is(monkeypatch):
    monkeypatch.setenv("PYTHONHOME", "/opt/libreoffice/python-core")
    assert bridge.call("SPARES_EOQ", (100, 2, 4), False) == (((10.0,),), "")
    bridge._worker.kill()
    bridge._worker.wait()
    assert bridge.call("SPARES_EOQ", (400, 2, 4), False) == (((20.0,),), "")


def test_a_missing_interpreter_is_an_error_with_a_remedy(monkeypatch, tmp_path):
    monkeypatch.setattr(bridge, "INTERPRETER", str(tmp_path / "python"))
    ((cell,),), message = bridge.call("SPARES_EOQ", (100, 2, 4), False)
    assert math.isnan(cell)
    assert "Run the installer again" in message


@pytest.mark.parametrize("name", ["all_functions", "importlib", "SPARES_GONE"])
def test_only_worksheet_functions_can_be_called(name):
    assert worker.answer(name, [], False)[0] == [[{"error": "#NAME?"}]]


@pytest.mark.parametrize(("name", "argument"), [("EOS_FACTORS", "inflation"), ("KAPLAN_MEIER", "failure")])
def test_a_zero_that_may_be_a_skipped_argument_is_not_guessed(name, argument):
    function = all_functions()[name]
    position = [field.name for field in function.arguments].index(argument)
    rows, message = worker.answer(name, [[["table"]], *[0] * position, "a later argument"], False)
    assert rows == [[{"error": "#VALUE!"}]]
    assert f"whether {argument} is 0 or skipped" in message


def test_the_two_ways_round_that_give_a_zero_and_the_default():
    log = [["time", "status"], [10, 0], [20, 0], [30, 0], [40, 1]]
    for written, meant in (([[0]], "0"), ("", None)):
        rows, _ = worker.answer("KAPLAN_MEIER", [log, 0, 0, 0, 0, written, "lives"], False)
        expected = functions.KAPLAN_MEIER(log, failure=meant)
        assert rows == [["" if cell is None else cell for cell in row] for row in expected]
