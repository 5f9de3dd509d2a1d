"""The engine beside a plain loop, run by run and category by category."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ownership_loop import future_in, run_cost
from xlspares.models.ownership.costing import CATEGORIES, cost
from xlspares.models.ownership.draws import Draws, Risks, Supplier, draw
from xlspares.models.ownership.spells import Disruptions, Duration
from xlspares.models.ownership.terms import Part, Strategy, Support

RUNS = 6
# Quarters are exact in binary, so events often fall on each other and on year ends.
quarters = st.integers(1, 10).map(lambda count: count / 4)
durations = st.builds(Duration, quarters, st.sampled_from([0.7, 1, 3]), st.sampled_from([0, 0, 0.3, 2]))
causes = st.none() | st.builds(Disruptions, durations, durations)
lives = st.builds(Duration, st.sampled_from([0, 1, 2.5, 4, 30]), st.just(1), st.sampled_from([0, 3]))
risks = st.builds(
    Risks,
    st.lists(st.builds(Supplier, causes, lives), min_size=1, max_size=3).map(tuple),
    st.sampled_from([0, 0.25, 1]),
    st.sampled_from([0, 3.5]),
    causes,
    st.booleans(),
)


@st.composite
def parts(choose):
    years = choose(st.integers(1, 8))
    column = st.lists(st.sampled_from([0, 0.4, 3, 100, 250]), min_size=years, max_size=years).map(np.array)
    return Part(
        choose(column).astype(float),
        price=2,
        holding_cost=0.3,
        backorder_penalty=7,
        shortage_cost=11,
        price_change=0.05,
        discount_rate=0.1,
        base_year=choose(st.integers(0, 1)),
        support=Support(1, 20, 300, 4000, 50_000, 600_000),
        designs=choose(st.none() | column.map(np.floor)),
        k=0.6,
        resolution_cost=900,
        overbuy=0.1,
        assembly_cost=0.5,
        field_cost=0.02,
        opening_stock=choose(st.sampled_from([0, 2, 400])),
        continuous_review=choose(st.booleans()),
        whole_units=choose(st.booleans()),
    )


def assert_agrees(part, strategy, draws):
    ours = cost(part, strategy, draws)
    loop = [run_cost(part, strategy, future_in(draws, run)) for run in range(RUNS)]
    for category, by_year in zip(CATEGORIES, ours.mean_by_year(), strict=True):
        expected = [costs[category] for costs in loop]
        assert ours.by_category[category] == pytest.approx(expected, abs=1e-6), category
        assert by_year.sum() == pytest.approx(np.mean(expected), abs=1e-6), category


@settings(max_examples=120)
@given(parts(), risks, st.sampled_from([0, 13, 52, 130]), st.sampled_from([0, 2]))
def test_any_suppliers_and_hoard(part, risks, weeks, safety_stock):
    draws = draw(part.forecast, risks, RUNS)
    for sources in range(1, len(risks.suppliers) + 1):
        assert_agrees(part, Strategy(sources, weeks, safety_stock), draws)


@given(parts(), st.integers(0, 99), st.sampled_from([Strategy(), Strategy(2, 30), Strategy(buy_once=5)]))
def test_a_callers_own_whole_demand_and_uncertain_last_buy(part, seed, strategy):
    random = np.random.RandomState(seed)
    demand = random.poisson(part.forecast, (RUNS, len(part.forecast)))
    assert_agrees(part, strategy, Draws(demand, random.exponential(4, (2, RUNS)), random.rand(2, RUNS) < 0.5))
