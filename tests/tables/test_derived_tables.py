"""Tables that are made from another: none may answer from what the other worked out."""

import numpy as np
import pytest

from xlspares.errors import InputError
from xlspares.tables.excerpt import Excerpt
from xlspares.tables.table import Table


@pytest.fixture
def table():
    table = Table.from_rows([["Part", "Age"], ["A", "old"], ["B", "new"], ["B", "worn"]])
    assert (table.content("Age").kind, table.sample("Age")) == ("category", ["old", "new", "worn"])
    return table


def test_a_respelled_column_is_judged_by_its_new_cells(table):
    other = table.respelled("Age", [7, 30, 12])
    assert (other.content("Age").high, other.sample("Age"), other.head(2).cells("Age")) == (30, [7, 30, 12], [7, 30])
    assert other.numbers("Age").tolist() == [7, 30, 12]
    assert "Age" in table.readings and table.typed_cells("Age") == ["old", "new", "worn"]


def test_a_fault_in_a_respelled_column_names_the_first_tables_row(table):
    with pytest.raises(InputError, match=r"row 3 \(column 'Age'\)"):
        table.respelled("Age", [7, "many", 12]).numbers("Age")


def test_an_excerpt_is_judged_by_its_own_rows_and_keeps_them_when_unread(table):
    excerpt = Excerpt(table, np.array([1, 2]), "Part", {})
    assert (excerpt.headers, excerpt.content("Age").levels) == (["Age"], ("new", "worn"))
    assert excerpt.sample("Age") == excerpt.unread().cells("Age") == ["new", "worn"]
    excerpt.leave_out(np.array([True, False]), "New")
    assert excerpt.left_out[0].row_numbers.tolist() == [3] and table.kept.all() and not table.left_out
