"""The paper's Tables 6 to 8, which follow from its printed model."""

import math
from collections.abc import Mapping, Sequence

from xlspares.models.life import weibull
from xlspares.models.life.families import Life
from xlspares.models.spares.formulas import asymptotic_stock, economic_order_quantity
from xlspares.models.spares.ordering import DAYS_PER_YEAR, OrderingTerms, rule_for
from xlspares.models.spares.renewal import Fleet, expected_replacements, lead_time_demand, replacements
from xlspares.report.blocks import Column, ResultTable
from xlspares.report.formats import THREE_DECIMALS, TWO_DECIMALS, WHOLE
from xlspares.studies.provisioning.example import (
    BETA,
    COLD,
    ETA0,
    HOLDING_COST,
    HOT,
    HOURS_PER_YEAR,
    LEAD_TIME_DAYS,
    MEAN_TEMPERATURE,
    ORDER_COST,
    SERVICE,
    TEMPERATURE_COEFFICIENT,
)

_WITH, _WITHOUT = "With covariates", "Without covariates"
_TEMPERATURES = {_WITH: MEAN_TEMPERATURE, _WITHOUT: 0, "Cold": COLD, "Hot": HOT}
_TABLE_6 = {_WITH: (21.49, 40.24, 58.51, 76.52, 94.37), _WITHOUT: (15.67, 29.09, 42.09, 54.89, 67.55)}
_TABLE_7 = {"Cold": (13.60, 25.14, 36.31, 47.28, 58.12), "Hot": (23.60, 44.31, 64.50, 84.43, 104.19)}
_TABLE_8 = {
    _WITH: ((6.56, 3.04), (8.97, 4.44), (10.82, 5.56), (12.37, 6.54), (13.74, 7.44)),
    _WITHOUT: ((5.60, 2.51), (7.63, 3.65), (9.18, 4.56), (10.48, 5.35), (11.62, 6.07)),
}
_CASE, _YEAR = Column("case", "Case"), Column("year", "Year", WHOLE)


def spares_tables() -> list[ResultTable]:
    return [
        _nt_table(
            6,
            "Spares with and without covariates",
            _TABLE_6,
            f"One position, at 95 %. Two unprinted inputs were recovered from the tables: {HOURS_PER_YEAR:,} "
            f"operating hours a year and a mean temperature of {MEAN_TEMPERATURE} °C. 'Without' is 0 °C; the "
            "paper's text swaps the two cases. Differences are rounding.",
        ),
        _nt_table(
            7, "Spares in cold and hot weather", _TABLE_7, f"At {COLD} °C and {HOT} °C. Differences are rounding."
        ),
        _ordering_table(),
    ]


def _life(case: str) -> Life:
    return Life(float(weibull.scale_under(ETA0, BETA, TEMPERATURE_COEFFICIENT * _TEMPERATURES[case])), BETA)


def _nt(life: Life, year: int) -> float:
    return float(asymptotic_stock(life.mean, life.variation, year * HOURS_PER_YEAR, SERVICE))


def _nt_table(number: int, title: str, printed: Mapping[str, Sequence[float]], note: str) -> ResultTable:
    rows = []
    for case, values in printed.items():
        life = _life(case)
        for year, value in enumerate(values, start=1):
            exact = replacements(life, year * HOURS_PER_YEAR, Fleet.of()).stock(SERVICE)
            rows.append([case, year, value, _nt(life, year), _nt(life, year) - value, exact])
    columns = [
        _CASE,
        _YEAR,
        Column("printed", "Printed Nt", TWO_DECIMALS),
        Column("ours", "Our Nt", TWO_DECIMALS),
        Column("difference", "Difference", THREE_DECIMALS),
        Column("exact", "Exact stock", WHOLE),
    ]
    return ResultTable(f"paper_table_{number}", f"Table {number}. {title}", columns, rows, note)


def _ordering_table() -> ResultTable:
    terms = OrderingTerms(HOURS_PER_YEAR, LEAD_TIME_DAYS, ORDER_COST, HOLDING_COST)
    lead_years = LEAD_TIME_DAYS / DAYS_PER_YEAR
    rows = []
    for case, printed in _TABLE_8.items():
        life = _life(case)
        used = [expected_replacements(life, year * HOURS_PER_YEAR, Fleet.of()) for year in range(len(printed) + 1)]
        for year, (quantity, point) in enumerate(printed, start=1):
            nt = _nt(life, year)
            its_point = nt * lead_years + 1.96 * math.sqrt(year * HOURS_PER_YEAR / life.mean) * lead_years**0.25
            its_quantity = economic_order_quantity(nt, ORDER_COST, HOLDING_COST)
            rule = rule_for(lead_time_demand(life, terms.lead_time, 1), used[year] - used[year - 1], terms, SERVICE)
            rows.append(
                [case, year, quantity, its_quantity, rule.economic_quantity, point, its_point, rule.reorder_point]
            )
    columns = [
        _CASE,
        _YEAR,
        Column("printed_eoq", "Printed EOQ", TWO_DECIMALS),
        Column("reproduced_eoq", "EOQ, the paper's way", TWO_DECIMALS),
        Column("eoq", "EOQ on the year's demand", TWO_DECIMALS),
        Column("printed_reorder_point", "Printed reorder point", TWO_DECIMALS),
        Column("reproduced_reorder_point", "Reorder point, the paper's way", TWO_DECIMALS),
        Column("reorder_point", "Exact reorder point", WHOLE),
    ]
    note = (
        "The paper puts the cumulative Nt where the EOQ needs one year's demand, so its EOQ grows each year. Its "
        "reorder points take the root of the lead time twice: Equation 14 as written gives 1.23, not 3.04."
    )
    return ResultTable("paper_table_8", "Table 8. Order quantity and reorder point", columns, rows, note)
