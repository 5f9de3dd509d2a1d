"""Random disruptions and demand, against renewal theory."""

import math
from dataclasses import replace

import numpy as np
import pytest

from xlspares.models.ownership.draws import Risks, Supplier, draw
from xlspares.models.ownership.spells import Disruptions, Duration

FORECAST = np.full(40, 100.0)
FIRST = Disruptions(Duration(0.5, 2, 1.5), Duration(0.1, 0.8, 0.4))
SECOND = Disruptions(Duration(0, 1, 2), Duration(0.75))
COMMON = Disruptions(Duration(0, 1, 8), Duration(0.5))


def share_down(cause):
    """The renewal formula: mean length over mean cycle."""
    up, down = (time.location + time.scale * math.gamma(1 + 1 / time.shape) for time in (cause.interval, cause.length))
    return down / (up + down)


@pytest.mark.parametrize(
    ("sources", "common", "expected"),
    [
        (1, None, share_down(FIRST)),
        (2, None, share_down(FIRST) * share_down(SECOND)),
        (3, None, share_down(FIRST) ** 2 * share_down(SECOND)),
        (2, COMMON, 1 - (1 - share_down(FIRST) * share_down(SECOND)) * (1 - share_down(COMMON))),
    ],
)
def test_long_run_downtime_matches_the_renewal_formula(sources, common, expected):
    risks = Risks((Supplier(FIRST), Supplier(SECOND), Supplier(FIRST)), run_in=30, common=common)
    down = 1 - draw(FORECAST, risks, 4000).supply(sources).uptime.mean(axis=0)
    assert down.mean() == pytest.approx(expected, abs=4 * down.std() / math.sqrt(len(down)))


def test_the_run_in_shifts_fixed_spells():
    risks = Risks((Supplier(Disruptions(Duration(2), Duration(1))),), run_in=2.5)
    assert draw(np.ones(5), risks, 1).supply(1).uptime[:, 0].tolist() == [0.5, 1, 0.5, 0.5, 1]


def test_demand_uncertainty_is_relative_and_demand_never_negative():
    demand = draw(np.array([100.0, 1000]), Risks((Supplier(),), 0.25), 20_000).demand
    assert demand.mean(axis=0) == pytest.approx([100, 1000], rel=0.01)
    assert demand.std(axis=0) == pytest.approx([25, 250], rel=0.02)
    assert draw(FORECAST, Risks((Supplier(),), 2), 100).demand.min() == 0


def test_another_supplier_changes_no_other_draw():
    alone = Risks((Supplier(FIRST, Duration(5, 2, 9)),), 0.25, common=COMMON)
    one, two = (draw(FORECAST, risks, 50) for risks in (alone, replace(alone, suppliers=alone.suppliers * 2)))
    assert np.array_equal(one.demand, two.demand)
    assert np.array_equal(one.supply(1).uptime, two.supply(1).uptime)
    assert not np.array_equal(*two.supply_ends)
