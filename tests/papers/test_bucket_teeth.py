import pytest
from pytest import approx

from xlspares import functions
from xlspares.studies.provisioning.paper_spares import spares_tables

TABLES_6_AND_7 = {
    15.454: [21.49, 40.24, 58.51, 76.52, 94.37],
    0: [15.67, 29.09, 42.09, 54.89, 67.55],
    -7: [13.60, 25.14, 36.31, 47.28, 58.12],
    20: [23.60, 44.31, 64.50, 84.43, 104.19],
}


@pytest.mark.parametrize(("temperature", "printed"), TABLES_6_AND_7.items())
def test_tables_6_and_7(temperature, printed):
    eta = functions.WEIBULL_PHM_ETA(238.766, 1.344, 0.031, temperature)
    spilled = functions.SPARES_NT(eta, 1.344, [2556 * year for year in range(1, 6)], 0.95)
    assert spilled == [[approx(value, abs=0.006)] for value in printed]


def test_the_paper_sheet_reproduces_tables_6_to_8():
    six, seven, eight = spares_tables()
    printed = [value for column in TABLES_6_AND_7.values() for value in column]
    assert [row[3] for row in (*six.rows, *seven.rows)] == approx(printed, abs=0.006)
    assert [row[3] for row in eight.rows] == approx(
        [6.56, 8.97, 10.82, 12.37, 13.74, 5.60, 7.63, 9.18, 10.48, 11.62], abs=0.006
    )
    assert [row[6] for row in eight.rows] == approx(
        [3.04, 4.44, 5.56, 6.54, 7.44, 2.51, 3.65, 4.56, 5.35, 6.07], abs=0.03
    )


def test_reliability_quoted_in_section_5_3():
    reliability = functions.WEIBULL_PHM_RELIABILITY
    assert reliability(100, 238.766, 1.344, 0.031, 20) == approx(0.58, abs=0.02)
    assert reliability(24, 238.766, 1.344, 0.031, 15) == approx(0.93, abs=0.005)
