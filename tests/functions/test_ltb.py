from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.validation.buy_bias import AS_OF, TRUTHS, history
from xlspares import InputError
from xlspares.functions import LTB_BIAS, LTB_OPTIMAL, LTB_PACE, LTB_QUANTITY, LTB_SHORTAGE, LTB_SURPLUS

HEADER = ["period", "distribution", "mode", "sd", "low", "high", "correlation"]
NORMAL = [1, "normal", 1000, 200, None, None, None]
COSTS = [["price", 10], ["shortage", 50]]


def second(*cells):
    return [HEADER, NORMAL, [2, *cells, *[None] * (6 - len(cells))]]


@pytest.mark.parametrize(
    "demand",
    [
        [100, 200, 300],
        ["Demand", 100, 200, 300, None, None],
        [[100, 200, 300]],
        [["Year", "Forecast"], [2030, 100], [2031, 200], [2032, 300]],
        [HEADER, *([n, "None", 100 * n, None, None, None, 0.5] for n in (1, 2, 3))],
    ],
)
def test_every_form_of_a_fixed_forecast(demand):
    assert LTB_QUANTITY(demand, 2.5, 0.9) == 450


@given(st.lists(st.integers(0, 1000), min_size=2, max_size=6), st.integers(0, 8))
def test_a_fixed_forecast_needs_its_whole_periods_and_a_share_of_the_next(demand, eighths):
    length = len(demand) - 1 + eighths / 8
    assert LTB_QUANTITY(demand, length, 0.5, samples=1000) == np.ceil(sum(demand[:-1]) + demand[-1] * eighths / 8)


def test_a_triple_may_be_a_row_or_a_column():
    expected = pytest.approx(1000 * stats.triang(0.25, 1, 4).ppf(0.9), rel=0.003)
    for triple in ([[1, 2, 5]], [[1], [2], [5]]):
        assert LTB_QUANTITY([1000] * 5, triple, 0.9) == expected
        assert LTB_QUANTITY([1000] * 5, 2, 0.9, triple) == expected
    assert LTB_QUANTITY([1000] * 5, 2, 0.9, 4) == 2000


def test_stock_minimum_and_pack():
    assert LTB_QUANTITY([100], 1, 0.9, None, [0, 30, 95, 100], 40, 25) == [[100], [75], [50], [0]]


def test_a_blank_distribution_goes_by_the_cells_filled():
    for name, cells in {"normal": [9, 2], "uniform": [None, None, 1, 90], "triangular": [9, None, 1, 90]}.items():
        assert LTB_QUANTITY(second(None, *cells), 2, 0.9) == LTB_QUANTITY(second(name, *cells), 2, 0.9)


def test_over_and_under():
    demand = [HEADER, NORMAL]
    assert LTB_SURPLUS(demand, 1, 1100, 300, None, 100) == pytest.approx(stats.norm.cdf(-0.5), abs=0.005)
    assert LTB_SHORTAGE(demand, 1, 1100, 100) == pytest.approx(stats.norm.sf(1), abs=0.005)
    assert LTB_SURPLUS([100], 1, 110, [10, 11]) == LTB_SHORTAGE([100], 1, 90, [10, 11]) == [[1], [0]]


def test_the_optimum_is_the_newsvendor_quantile():
    costs = [["Name", "Value"], ["Unit price", 10], ["Shortage penalty", 50], ["salvage", 4], [None, None]]
    _, cheapest, *buffers = LTB_OPTIMAL([HEADER, NORMAL], 1, costs)
    score = stats.norm.ppf(40 / 46)
    assert cheapest[1:3] == pytest.approx([1000 + 200 * score, 10_000 + 46 * 200 * stats.norm.pdf(score)], rel=0.003)
    assert [row[:2] for row in buffers] == [["Forecast + 15 %", 1150], ["Forecast + 25 %", 1250]]


@pytest.mark.parametrize(
    ("demand", "length", "redesign", "message"),
    [
        ([1, 2], 2.1, None, r"length lets the buy last 2\.1 periods, but the forecast has only 2"),
        ([1, 2], 2, [0, 1, 2], "redesign lets the buy last 3 periods with the redesign's overrun"),
        ([1, 2], [2, 1, 1], None, "The low of length is 2, above the high"),
        ([1, 2], [1, 2], None, "length has 2 values"),
        ([1, None, 2], 1, None, "item 2 is blank"),
        (["1O0", 2], 1, None, "item 1 is '1O0'"),
        ([1, -2], 1, None, "item 2 is -2"),
        ([1] * 1001, 1, None, "the limit is 1,000"),
        (["Period", 1, 2], 1, None, "only period numbers"),
        (second("uniform", None, None, 9, 5), 1, None, r"row 3 \(column 'low'\) is 9, above the high"),
        (second("triangular", 1, None, 2, 5), 1, None, r"row 3 \(column 'mode'\) is 1, but must lie between"),
        (second("normal", 5, 1, None, None, 1.2), 1, None, r"row 3 \(column 'correlation'\) is 1\.2"),
        (second("normal", 5), 1, None, r"\(column 'sd'\) is blank"),
        (second("normal", 0, 5), 1, None, "cannot vary so much"),
        (second("gamma", 5), 1, None, "must be one of"),
        (second("poisson", 0.05, None, None, None, 0.9), 2, None, r"no further than 0\.4"),
        ([["period", "mode"], [1, 5], [3, 5]], 1, None, "is 3, after 1"),
        ([["mode", "sd"], [5, 1], [None, None], [5, 1]], 1, None, "row 3 is blank"),
        ([["period", "mode"], [date(2031, 1, 1), 5], [date(2030, 1, 1), 5]], 1, None, "is 2030-01-01, after 2031"),
        ([["month", "mode"], *([date(2030, n, 1), 5] for n in (1, 2, 4))], 1, None, "is 2030-04-01, after 2030-02"),
        (second("uniform", 200, None, 8500, 13500), 1, None, r"\(column 'mode'\) is 200, but must lie between"),
        (["Year", 2030, 2031], 1, None, "only period numbers"),
        (["n/a", 5, 6], 1, None, "item 1"),
        ([HEADER], 1, None, "no periods"),
        ([["mode", "scatter"], [5, 1]], 1, None, "'scatter' is not known"),
    ],
)
def test_bad_demand_or_length_is_named(demand, length, redesign, message):
    with pytest.raises(InputError, match=message):
        LTB_QUANTITY(demand, length, 0.9, redesign)


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        (COSTS[:1], "shortage is blank"),
        ([*COSTS, ["holdng", 1]], "'holdng' is not known"),
        ([*COSTS, ["penalty", 1]], "a second time"),
        ([*COSTS, ["discount", 8]], r"enter 0\.08"),
        ([*COSTS, ["salvage", 11]], "salvage is 11"),
        ([10, 50], "two columns"),
    ],
)
def test_bad_costs_are_named(costs, message):
    with pytest.raises(InputError, match=message):
        LTB_OPTIMAL([100], 1, costs)


@pytest.mark.parametrize("truth", TRUTHS.values(), ids=TRUTHS)
def test_a_known_bias_is_recovered_from_censored_histories(truth):
    assert dict(LTB_BIAS(history(truth, 3000, seed=0), AS_OF))["bias"] == pytest.approx(truth.mean() - 1, abs=0.025)


def test_the_mined_error_carries_over_to_a_new_buy():
    truth = TRUTHS["lognormal, mean 1.20"]
    error = LTB_BIAS(history(truth, 3000, seed=1, due=lambda time: time**2), AS_OF, "rising linear")
    assert dict(error)["confidence"] == pytest.approx(truth.cdf([1.15, 1.25]).mean(), abs=0.02)
    assert LTB_QUANTITY([250] * 4, 4, 0.9, error=error) == pytest.approx(1000 * truth.ppf(0.9), rel=0.04)


def test_pace_gives_each_row_its_ratio_or_its_reason():
    rows = [
        ["part", "buy date", "planned end", "forecast", "bought", "consumed"],
        ["A", 40000, 41000, 100, 125, 80],
        ["B", 41990, 43000, 100, 125, 1],
        ["C", 41500, 42500, 100, 125, 125],
    ]
    _, finished, young, short = LTB_PACE(rows, 42000)
    assert finished == ["A", 1, 1, 0.8, 0.8, False, "finished"]
    assert young[4:] == [None, None, "left out: under 10 % of its forecast was due yet"]
    assert short[:6] == ["C", 0.5, 0.5, 1.25, 2.5, True]


@pytest.mark.parametrize("length", [0.25, 1.5])
def test_a_poisson_over_part_of_a_period_is_still_poisson(length):
    stocks = np.arange(12)
    lasts = LTB_SURPLUS([["distribution", "mode"], ["poisson", 4], ["poisson", 4]], length, stocks.tolist(), 0)
    assert np.ravel(lasts) == pytest.approx(stats.poisson.cdf(stocks, 4 * length), abs=0.005)


def test_fiscal_months_of_uneven_length_are_periods():
    ends = [date(2030, 1, 5), date(2030, 2, 2), date(2030, 3, 16), date(2030, 4, 20)]
    assert LTB_QUANTITY([["month", "mode"], *([end, 5] for end in ends)], 4, 0.9) == 20


def test_a_spill_with_a_bad_cell_reads_its_demand_once():
    class Watched(list):
        spelt = 0

        def __repr__(self):
            Watched.spelt += 1
            return super().__repr__()

    assert LTB_QUANTITY.call_from_cell([Watched([[7], [8]]), 2, [*[0.9] * 50, "x"]])[:50] == [[15]] * 50
    assert Watched.spelt == 1


def test_a_demand_that_is_changed_in_place_is_read_again():
    demand, length = [[7], [8]], np.array([2.0])
    assert LTB_QUANTITY(demand, length, 0.9) == 15
    demand[0][0] = 100
    assert LTB_QUANTITY(demand, length, 0.9) == 108


def test_the_bias_of_running_buys_needs_the_date_of_their_count():
    with pytest.raises(InputError, match="as_of is blank"):
        LTB_BIAS(history(TRUTHS["lognormal, mean 1.20"], 60, seed=0))
