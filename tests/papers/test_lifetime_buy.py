"""Sandborn, Prabhakar and Feng's example. The references are from an independent two million samples."""

import pytest

from xlspares import functions
from xlspares.studies.lifetime_buy.example import DEMAND


def test_the_printed_inputs_give_71_900():
    assert functions.LTB_QUANTITY(DEMAND, 6, 0.9, [0, 6, 7.5]) == pytest.approx(71_900, rel=0.005)


def test_a_later_redesign_gives_the_printed_buy_but_not_its_chance_of_a_surplus():
    assert functions.LTB_QUANTITY(DEMAND, 6, 0.9, [5, 6, 7.5]) == pytest.approx(78_700, rel=0.005)
    assert functions.LTB_SURPLUS(DEMAND, 6, 78_661, 5000, [5, 6, 7.5]) == pytest.approx(0.77, abs=0.01)
