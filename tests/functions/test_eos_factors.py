"""The factors against hand calculations."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.order_books import HEADER, line, on, records
from xlspares import InputError, functions


def factors(*lines, as_of=1000, ended=None, inflation=0, keep=None):
    ended = [["part", "end_date"], ["A", on(ended)]] if ended else None
    found = records(functions.EOS_FACTORS([HEADER, *lines], on(as_of), ended, None, inflation, keep))["A"]
    del found["part"]
    return found


FOUR = [line("A", 0, 20, 10, 100), line("A", 100, 80, 20, 110), line("A", 330, 30, 23, 120), line("A", 730, 40, 8, 144)]


def test_all_thirteen():
    assert factors(*FOUR) == approx(
        {
            "PRC": 0.44,
            "PRCT": 0.44 / 730,
            "PRAI": 0.2,
            "CTA": 730 / 3,
            "CTC": 3,
            "OILP": 270 / 365,
            "TPA": (0.2 + 0.1 + 0.02) / 3,
            "TPC": -0.9,
            "LTA": 42.5,
            "LTC": 1,
            "LTCT": 1 / 730,
            "LTLvL": 1,
            "LTLvLT": 1 / 630,
        }
    )


def test_prices_are_deflated_by_two_percent_unless_told_otherwise():
    found = factors(*FOUR, inflation=None)
    assert (found["PRC"], found["PRAI"]) == approx((1.44 / 1.02**2 - 1, 1.2 / 1.02 - 1))


def test_an_ended_part_is_measured_at_its_end_and_later_orders_are_dropped():
    found = factors(*FOUR, ended=403)
    assert (found["OILP"], found["CTA"], found["PRC"]) == approx((0.2, 165, 0.2))
    kept = factors(*FOUR, ended=403, keep="after_end")
    assert (kept["OILP"], kept["PRC"]) == approx((0, 0.44))


def test_lines_of_one_day_are_one_purchase_weighted_by_quantity():
    found = factors(
        line("A", 0, 10, 1, 100), line("A", 0, 30, 3, 200), line("A", 50, 50, 5, 350), line("A", 50, 50, 5, 350)
    )
    assert (found["CTA"], found["TPA"], found["PRC"], found["LTA"], found["LTC"]) == approx((50, 0.2, 1, 37.5, 1))


def test_two_orders_show_no_change_in_cycle_or_throughput():
    found = factors(line("A", 0), line("A", 200, quantity=50))
    assert (found["CTC"], found["TPC"], found["TPA"]) == (0, 0, 0.25)


def test_a_lead_time_of_zero_counts_as_a_day_in_ratios_only():
    found = factors(line("A", 0, 0), line("A", 100, 9), line("A", 200, 0))
    assert (found["LTA"], found["LTC"], found["LTLvL"], found["LTLvLT"]) == approx((3, 0, 8, 0.08))


def test_the_longest_lead_time_being_the_last_gives_zero():
    found = factors(line("A", 0, 10), line("A", 100, 30))
    assert (found["LTLvL"], found["LTLvLT"]) == (0, 0)


def test_of_equal_longest_lead_times_the_latest_counts():
    assert factors(line("A", 0, 30), line("A", 100, 30), line("A", 150, 10))["LTLvLT"] == approx(2 / 50)


def test_an_annual_increase_that_overflows_is_capped():
    assert factors(line("A", 0, price=0.01), line("A", 1, price=5000))["PRAI"] == approx(1e6)


@pytest.mark.parametrize("price", [None, 0, -5])
def test_a_line_without_a_price_still_counts_for_the_rest(price):
    found = factors(line("A", 0, price=price), line("A", 100, price=50), line("A", 300, price=75))
    assert (found["PRC"], found["PRCT"], found["CTA"]) == approx((0.5, 0.5 / 200, 150))


@pytest.mark.parametrize("lead", [None, 400])
def test_an_order_not_delivered_by_the_as_of_date(lead):
    lines = line("A", 0, 10), line("A", 100, 30), line("A", 700, lead)
    assert factors(*lines) == factors(*lines[:2])
    kept = factors(*lines, keep="no delivery")
    assert (kept["CTA"], kept["OILP"], kept["LTA"], kept["LTCT"]) == approx((350, 300 / 365, 20, 0.02))


def test_a_single_purchase_is_scored_only_on_request():
    with pytest.raises(InputError, match=r"No part has two usable purchases.*Single purchase"):
        factors(line("A", 600))
    found = factors(line("A", 600, 15, 8), keep="single_purchase")
    assert {name: value for name, value in found.items() if value} == approx(
        {"CTA": 400, "OILP": 400 / 365, "TPA": 0.02, "LTA": 15}
    )


def test_an_unknown_exclusion_is_refused():
    with pytest.raises(InputError, match=r"keep is 'late'.*no_delivery"):
        factors(*FOUR, keep="late")


LINES = st.lists(
    st.builds(
        line,
        st.sampled_from("AB"),
        st.integers(0, 12) | st.integers(0, 900),
        st.none() | st.integers(-2, 300),
        st.sampled_from([None, -1, 0, 1e-6, 3, 1e9]),
        st.sampled_from([None, 0, 1e-6, 2.5, 1e12]),
    ),
    max_size=12,
)


@given(LINES, st.sampled_from([None, "no_delivery, single_purchase"]), st.randoms())
def test_factors_are_finite_and_ignore_the_order_of_rows(lines, keep, random):
    lines = [*FOUR[:2], *lines]
    found = factors(*lines, keep=keep)
    assert all(map(math.isfinite, found.values()))
    assert factors(*random.sample(lines, len(lines)), keep=keep) == approx(found)
