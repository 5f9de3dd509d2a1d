import math

import pytest
from pytest import approx

from tests.order_books import HEADER, line, on, records
from xlspares import InputError, functions
from xlspares.functions import eos
from xlspares.models.supply.simulate import simulate

FACTOR_HEADER = ["part", "CTA", "OILP", "TPA", "LTA", "LTCT", "LTLvLT"]


@pytest.fixture(scope="module")
def simulation():
    return simulate(parts=500, seed=3)


def test_ready_factors_are_scored_by_the_published_model():
    # The paper's mean healthy and mean obsolete part, from Table 2, unscaled.
    healthy, obsolete = [127.3, 0.520, 157.0, 38.9, 0.00037, 0.005], [244.4, 1.168, 2.6, 69.5, 0.0347, 0.270]
    result = functions.EOS_RISK([FACTOR_HEADER, ["H", *healthy], ["O", *obsolete], ["H2", *healthy]])
    gap = 0.086 * 1.171 + 0.308 * 0.648 + 1.877 * 1.544 + 0.486 * 0.306 + 0.033 * 3.433 + 0.129 * 0.265
    assert result[0] == ["part", "rank", "probability", "relative_risk", "model", "drivers"]
    assert result[1][:5] == ["O", 1, None, approx(math.exp(gap)), "borrowed"]
    assert result[1][5] == "low throughput (949 a year); last purchase was 14 months ago; long lead times (70 days)"
    assert result[2] == ["H", 2, None, 1, "borrowed", "no sign stands out"]


def test_ready_factors_with_a_gap_a_repeat_or_an_ending():
    rows = [FACTOR_HEADER, ["A", 1, 1, 1, 1, 1, 1], ["B", 1, None, 1, 1, 1, 1], ["C", 1, 1, 1, 1, 1e9, 1]]
    found = records(functions.EOS_RISK(rows, None, [["part", "end_date"], ["A", on(0)]]))
    assert list(found) == ["C", "B"]
    assert found["B"]["drivers"] == "no value for OILP"
    assert math.isfinite(functions.EOS_RISK(rows)[1][3])
    with pytest.raises(InputError, match=r"row 5.*repeats a part"):
        functions.EOS_RISK([*rows, rows[1]])


def test_lines_and_their_factors_rank_alike(simulation):
    lines = simulation.order_rows()
    from_factors = functions.EOS_RISK(functions.EOS_FACTORS(lines))
    assert functions.EOS_RISK(lines)[: len(from_factors)] == from_factors
    assert {(row[2], row[4]) for row in from_factors[1:]} == {(None, "borrowed")}


def test_enough_ended_parts_give_probabilities_for_the_parts_still_supplied(simulation):
    lines, ended = simulation.order_rows(), simulation.ended_rows()
    found = records(functions.EOS_RISK(lines, None, ended))
    assert set(found) == {row[0] for row in lines[1:]} - {row[0] for row in ended}
    scored = [row for row in found.values() if row["model"] == "landmark"]
    chances = [row["probability"] for row in scored]
    assert [row["rank"] for row in scored] == list(range(1, len(scored) + 1))
    assert chances == sorted(chances, reverse=True)
    assert 0 < chances[-1] < 0.1 < 0.5 < chances[0] <= 1
    assert "lead time" in scored[0]["drivers"]


def test_too_few_ended_parts_never_give_a_probability(simulation):
    result = functions.EOS_RISK(simulation.order_rows(), None, simulation.ended_rows()[:25])
    assert {(row[2], row[4]) for row in result[1:]} == {(None, "borrowed"), (None, "not scored")}


def test_parts_that_cannot_be_scored_come_last_with_the_reason():
    lines = [HEADER, line("once", 0), line("once", 50, None), line("odd", 5, -3), line("A", 0), line("A", 90)]
    assert [row[:2] + row[4:] for row in functions.EOS_RISK(lines)[2:]] == [
        ["odd", None, "not scored", "delivered before it was ordered (1 line)"],
        ["once", None, "not scored", "single purchase (1 line); no delivery date by the as-of date (1 line)"],
    ]
    assert functions.EOS_RISK(lines[:2])[1][4] == "not scored"


def test_too_many_lines_are_refused(monkeypatch):
    monkeypatch.setattr(eos, "MOST_LINES", 1)
    with pytest.raises(InputError, match="xlspares eos") as refusal:
        functions.EOS_RISK([HEADER, line("A", 0), line("A", 9)])
    assert refusal.value.code == "#NUM!"
