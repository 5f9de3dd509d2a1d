import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

from xlspares import InputError
from xlspares import functions as f


def test_weibull_closed_forms_agree_with_scipy():
    peer = stats.weibull_min(1.7, scale=300 * math.exp(-(0.03 * 20 - 0.5 * 1) / 1.7))
    eta, conditions = f.WEIBULL_PHM_ETA(300, 1.7, [0.03, -0.5], [[20, 1]]), ([[0.03, -0.5]], [20, 1])
    assert (f.WEIBULL_MEAN(eta, 1.7), f.WEIBULL_SD(eta, 1.7)) == approx((peer.mean(), peer.std()))
    assert f.WEIBULL_PHM_RELIABILITY(150, 300, 1.7, *conditions) == approx(peer.sf(150))
    assert f.WEIBULL_PHM_HAZARD(150, 300, 1.7, *conditions) == approx(peer.pdf(150) / peer.sf(150))


@given(st.floats(0.6, 6), st.floats(0, 8))
def test_remaining_life_is_the_integral_of_conditional_survival(beta, age):
    unit = 1 / (1 + beta * age ** max(beta - 1, 0))  # The integrand's own scale, so that quad finds it.
    area = unit * integrate.quad(lambda u: math.exp(age**beta - (age + u * unit) ** beta), 0, math.inf)[0]
    assert f.WEIBULL_REMAINING_LIFE(100, beta, 100 * age) == approx(100 * area, rel=1e-5)


def test_rows_of_conditions_spill():
    assert f.WEIBULL_PHM_ETA(100, 1, [1, 2], [[0, 0], [1, 0], [0, 1]]) == [
        [approx(100 * math.exp(-k))] for k in range(3)
    ]
    assert f.WEIBULL_PHM_ETA(100, 1, 1, [0, 1]) == [[100], [approx(100 / math.e)]]


def test_hand_calculations():
    assert f.SPARES_NT(100, 1, 400, 0.975) == approx(4 + 2 * 1.959964)
    assert f.SPARES_EOQ(1000, 10, 0.5) == approx(200)
    assert f.SPARES_ROP(20, 5, 4, 0.975) == approx(80 + 19.59964)
    assert f.SPARES_SERVICE(100, 1, 100, 1.9, 2) == approx(3 * math.exp(-2))
    assert (f.SPARES_EXACT(100, 2, 0, 0.95), f.SPARES_EXPECTED(100, 2, 0)) == (0, 0)
    assert f.SPARES_ROP_EXACT(238.766, 1.344, 35, 0.95, [1, 20]) == [[1], [6]]
    assert f.SPARES_FROM_HISTORY(20000, 4, 30000, 0.95) == 14


@given(st.floats(1, 1e5), st.integers(0, 500), st.floats(0.01, 100), st.floats(0.5, 0.999))
def test_stock_from_history_is_the_negative_binomial_quantile(hours, failures, ratio, p):
    assert f.SPARES_FROM_HISTORY(hours, failures, hours * ratio, p) == stats.nbinom.ppf(
        p, failures + 0.5, 1 / (1 + ratio)
    )


def test_ages_may_end_in_blanks_but_not_hold_gaps():
    assert f.SPARES_EXPECTED(1000, 3, 200, None, [0, 300, 600, 900, 1200, None, ""]) == approx(1.4509, abs=1e-4)
    with pytest.raises(InputError, match=r"ages \(item 2\) is blank"):
        f.SPARES_EXPECTED(1000, 3, 200, None, [0, None, 600])


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        (lambda: f.SPARES_NT(1000, 3, 20, 0.95), "#NUM!", r"-0\.32.*SPARES_EXACT"),
        (lambda: f.SPARES_NT(1000, 3, 2000, 95), "#NUM!", r"For 95 %, enter 0\.95"),
        (lambda: f.SPARES_NT(1000, 3, -1, 0.9), "#NUM!", "t is -1"),
        (lambda: f.SPARES_NT(1000, True, 1, 0.9), "#VALUE!", "beta"),
        (lambda: f.SPARES_NT(1000, 0.001, 1, 0.9), "#NUM!", "no finite result"),
        (lambda: f.SPARES_NT(math.inf, 2, 1, 0.9), "#NUM!", "eta"),
        (lambda: f.SPARES_EXACT(1000, 3, 200, 0.9, 2.5), "#NUM!", "whole number"),
        (lambda: f.WEIBULL_PHM_HAZARD(0, 100, 0.5), "#NUM!", "no finite result"),
        (lambda: f.WEIBULL_PHM_ETA(100, 2, [1, 2], [1, 2, 3]), "#VALUE!", "needs 2 values"),
        (lambda: f.WEIBULL_PHM_RELIABILITY(1, 100, 2, [1, 2]), "#VALUE!", "go together"),
        (lambda: f.WEIBULL_PHM_RELIABILITY([1, 2], 100, 2, 1, [1, 2, 3]), "#VALUE!", "line up"),
    ],
)
def test_bad_input(call, code, message):
    with pytest.raises(InputError, match=message) as refusal:
        call()
    assert refusal.value.code == code


@given(
    st.sampled_from(["SPARES_NT", "SPARES_EXACT", "SPARES_ROP_EXACT", "SPARES_FROM_HISTORY", "SPARES_ROP"]),
    st.lists(st.floats(0, 1e300), min_size=3, max_size=3),
    st.floats(0, 1),
)
def test_any_numbers_give_a_finite_result_or_a_clear_error(name, numbers, p):
    try:
        assert math.isfinite(getattr(f, name)(*numbers, p))
    except InputError as refusal:
        assert refusal.code == "#NUM!"


def test_weibull_fit_names_what_it_left_out():
    log = [["Hours", "Status", "site"], *([time, 1, 7] for time in range(1, 6)), *[[6, 0, 7]] * 100, [None, 1, 7]]
    header, eta, beta, site = f.WEIBULL_FIT(log, None, None, "site")
    assert header[:3] == ["term", "estimate", "se"]
    assert (eta[:2], beta[:2]) == (["eta", approx(71.832225)], ["beta", approx(1.2155449)])
    assert "row 107" in eta[-1]
    assert (site[:2], site[-1]) == (["site", None], "Left out: it is constant.")
