from itertools import count
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from xlspares import InputError
from xlspares.functions import SPARES_EOQ, SPARES_EXACT, SPARES_NT, registry


@pytest.mark.parametrize(
    "column", [[1, 4], [[1], [4]], ((1.0,), (4.0,)), np.array([1, 4]), pd.Series([1, 4]), ["1", " 4"]]
)
def test_a_column_in_any_form_spills_down(column):
    assert SPARES_EOQ(column, 2, 1) == [[2], [4]]


def test_a_row_spills_across_and_meets_a_column_in_a_grid():
    assert SPARES_EOQ([[1, 4]], 2, 1) == [[2, 4]]
    assert SPARES_EOQ([[1, 4]], [2, 8], 1) == [[2, 4], [4, 8]]


def test_one_cell_is_a_number():
    assert SPARES_EOQ([[4]], [2], np.float64(1)) == 4


def test_arguments_may_be_named():
    assert SPARES_EXACT(1000, 3, p=0.95, t=200, ages=900, positions=200) == 102


@given(st.lists(st.floats(300, 1e5), min_size=2, max_size=8))
def test_a_column_gives_what_its_cells_give(horizons):
    assert SPARES_NT(200, 1.5, horizons, 0.9) == [[approx(SPARES_NT(200, 1.5, t, 0.9))] for t in horizons]


def test_a_bad_row_raises_in_python_but_spoils_only_its_own_cell_on_a_sheet():
    with pytest.raises(InputError, match="Row 2: demand is -1"):
        SPARES_EOQ([1, -1], 2, 1)
    (good,), (negative,), (passed_on,), (blank,) = SPARES_EOQ.call_from_cell([[1, -1, "#REF!", None], 2, 1])
    assert (good, negative.code, passed_on.code, blank) == (2, "#NUM!", "#REF!", None)


@pytest.mark.parametrize("values", [([1, 2], [1, 2, 3], 1), ([[1, 2], [3]], 1, 1)])
def test_ranges_must_line_up(values):
    with pytest.raises(InputError, match="line up"):
        SPARES_EOQ(*values)


def test_a_heavy_function_refuses_a_huge_range():
    with pytest.raises(InputError, match="at most 10,000"):
        SPARES_EXACT(100, 2, [50] * 10_001, 0.9)


def test_a_slow_spill_stops_and_says_how_much_fits(monkeypatch):
    monkeypatch.setattr(registry, "time", SimpleNamespace(monotonic=count(step=10).__next__))
    with pytest.raises(InputError, match="about 4 rows at a time"):
        SPARES_EXACT.call_from_cell([100, 2, [50] * 100, 0.9])
