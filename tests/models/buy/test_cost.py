import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from xlspares.errors import NumberError
from xlspares.models.buy.cost import Costs, LifeCycleCost
from xlspares.models.buy.lots import Lots

money = st.floats(0, 5)
any_costs = st.builds(
    Costs,
    price=st.floats(5, 10),
    shortage=st.floats(0, 80),
    holding=money,
    discount=st.floats(0, 0.3),
    disposal=money,
    salvage=money,
    loss=st.floats(0, 0.3),
)


def ledger(path, length, stock, costs):
    """One future, kept period by period as a storekeeper would."""
    total = 0.0
    for period, demand in enumerate(path[: math.ceil(length)]):
        lived = min(1, length - period)
        short, stock = max(0, demand - stock), max(0, stock - demand)
        total += (costs.shortage * short + costs.holding * lived * stock) / (1 + costs.discount) ** (period + lived)
        stock *= (1 - costs.loss) ** lived
    return total + (costs.disposal - costs.salvage) * stock / (1 + costs.discount) ** length


def futures(seed, uncertain_length):
    random = np.random.default_rng(seed)
    lengths = random.uniform(0, 4, 12) if uncertain_length else np.full(12, 4.0)
    return random.poisson(2, (12, 4)) * np.clip(lengths[:, None] - np.arange(4), 0, 1), lengths


def test_a_case_worked_by_hand():
    # 10 in stock: 6 left after period 1, 3 survive, 2 short in period 2.
    model = LifeCycleCost([[4, 5]], Costs(price=3, shortage=20, holding=1, discount=0.25, loss=0.5), on_hand=2)
    parts = model.breakdown(8)
    assert (parts.purchase, parts.holding, parts.shortage, parts.leftover) == pytest.approx((24, 4.8, 25.6, 0))


@given(any_costs, st.integers(0, 99), st.booleans(), st.integers(0, 15))
def test_each_sample_costs_what_a_ledger_says(costs, seed, uncertain_length, quantity):
    demand, lengths = futures(seed, uncertain_length)
    model = LifeCycleCost(demand, costs, 2, lengths if uncertain_length else None)
    expected = [
        costs.price * quantity + ledger(*future, quantity + 2, costs) for future in zip(demand, lengths, strict=True)
    ]
    assert model.per_sample(quantity) == pytest.approx(expected, abs=1e-9)
    assert model.breakdown(quantity).total == pytest.approx(np.mean(expected), abs=1e-9)


@given(any_costs, st.integers(0, 99), st.booleans(), st.integers(0, 9), st.integers(1, 4))
def test_the_cheapest_order_matches_a_search_of_all(costs, seed, uncertain_length, minimum, pack):
    demand, lengths = futures(seed, uncertain_length)
    model = LifeCycleCost(demand, costs, 1, lengths)
    orders = [q for q in range(0, 60, pack) if q == 0 or q >= minimum]
    cheapest = model.cheapest(Lots(minimum, pack))
    assert cheapest in orders
    assert model.expected(cheapest) == pytest.approx(min(map(model.expected, orders)), abs=1e-8)


@pytest.mark.parametrize("law", [stats.norm(1000, 200), stats.poisson(3), stats.uniform(50, 400)])
def test_one_period_gives_the_newsvendor_quantile(law):
    demand = law.ppf((np.arange(20_000) + 0.5) / 20_000)[:, None]
    costs = Costs(price=10, shortage=45, holding=1, disposal=0.5, salvage=3)
    critical_ratio = (45 - 10) / (45 + 1 + 0.5 - 3)
    assert LifeCycleCost(demand, costs).cheapest() == round(law.ppf(critical_ratio))


def test_nothing_is_bought_when_a_shortage_is_cheaper_or_stock_suffices():
    demand = np.array([[3, 1], [0, 2]], dtype=np.int8)
    assert LifeCycleCost(demand, Costs(10, 9)).cheapest() == 0
    assert LifeCycleCost(demand, Costs(10, 900), on_hand=5).cheapest() == 0
    assert LifeCycleCost(demand, Costs(10, 900), on_hand=1).cheapest() == 3


def test_costs_without_an_optimum_are_refused():
    with pytest.raises(NumberError, match="Salvage is above the price"):
        Costs(10, 50, salvage=11)
    with pytest.raises(NumberError, match="leaves almost nothing"):
        LifeCycleCost(np.ones((1, 100)), Costs(10, 50, loss=0.5))


def test_orders_are_whole_packs_from_the_minimum_up():
    lots, wanted = Lots(minimum=25, pack=10), np.array([-3, 0, 0.5, 29, 30 + 1e-9, 31])
    assert lots.round_up(wanted).tolist() == [0, 0, 30, 30, 30, 40]
    assert lots.round_down(wanted).tolist() == [0, 0, 0, 0, 30, 30]
