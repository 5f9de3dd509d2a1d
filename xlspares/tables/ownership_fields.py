"""The inputs of the ownership cost model, shared by its template and by TCO_COMPARE."""

import re

from xlspares.tables.fields import COUNT, SHARE, Field, Rule, in_section

MOST_RUNS, MOST_YEARS, MOST_SUPPLIERS, MOST_HOARDS = 1_000_000, 100, 20, 12
CURVE = ("total_volume", "shape", "scale")
AMOUNT = Rule(low=0, high=1e12)
WEEKS = Rule(low=0, high=52 * MOST_YEARS)
_YEARS = Rule(low=0, high=1000)
_ABOVE_ZERO = Rule(low=0, high=1e12, open_low=True)
_MONEY = "#,##0.00##"


def other_time_unit(name: str, field: Field) -> str:
    """The field's unit of time, if the user's name for it gives another; else "". A rate is for a year."""
    named, own = (
        re.search(r"\b(hour|day|week|month|quarter|year)s?\b", text.casefold()) for text in (name, field.unit)
    )
    unit = own[1] if own else "year"
    return f"{unit}s" if named and named[1] != unit else ""


def _cost(name: str, label: str, unit: str, text: str, *aliases: str, default: float | None = 0.0) -> Field:
    return Field(name, text, AMOUNT, default=default, label=label, unit=unit, format=_MONEY, aliases=aliases)


def _share(name: str, label: str, text: str, rule: Rule, *aliases: str) -> Field:
    return Field(name, text, rule, default=0.0, label=label, aliases=aliases)


def _optional(name: str, label: str, unit: str, text: str, rule: Rule, *aliases: str) -> Field:
    return Field(name, text, rule, optional=True, label=label, unit=unit, aliases=aliases)


def _choice(name: str, label: str, text: str, *choices: str) -> Field:
    return Field(name, text, kind="choice", choices=choices, default=choices[0], label=label)


# Aliases are the paper's own labels, and common short names.
# fmt: off
SETTINGS = (
    *in_section(
        "The part",
        Field("part", "Its name or number, for the report's title.", kind="text", optional=True),
        _optional("support_life", "Support life", "years", "Blank takes every year on the Demand sheet.",
                  Rule(1, MOST_YEARS, whole=True), "product support life"),
        _cost("price", "Price", "a part", "In the first year, from every supplier.", "initial part price",
              default=None),
        _share("price_change", "Price change", "Each year.", Rule(-0.8, 1, share=True)),
        _cost("holding_cost", "Holding cost", "a part a year", "On the stock at each year's end.", default=None),
        _cost("backorder_penalty", "Backorder penalty", "a part a year", "Charged in every year that a part waits.",
              "penalty", "base penalty cost", "base penalty cost, B_P", default=None),
        _cost("shortage_cost", "Shortage cost", "a part", "Charged once for a part that is not there when needed."),
        _cost("assembly_cost", "Assembly cost", "a part", "For each part demanded."),
        _cost("field_cost", "Field-use cost", "a part a year", "Each year, for each part demanded so far."),
        Field("opening_stock", "On hand now, and already paid for.", AMOUNT, default=0.0, unit="parts"),
        _share("discount_rate", "Discount rate", "Each year.", SHARE, "discount rate on money"),
        _optional("base_year", "Base year", "", "Whose money the costs are in. Blank is the year before the first.",
                  Rule(-100, 9999), "base year for money"),
    ),
    *in_section(
        "Support of one source",
        _cost("qualification", "Supplier qualification", "once", "In the first year.", "psl qualification"),
        _cost("initial_approval", "Initial approval", "once", "Of the part, in the first year."),
        _cost("design_approval", "Product-specific approval", "a design", "For each product design, as it is added."),
        _cost("data_management", "Part data management", "a year", "Every year.", "annual part data management"),
        _cost("production_support", "Production support", "a year", "Every year with a product design.",
              "annual production support"),
        _cost("purchasing", "Purchasing", "a year", "Every year until supply ends.", "annual purchasing"),
        Field("k", "The share of these costs that each further source repeats: 1 is all of them.",
              Rule(0, 5, share=True), default=1.0, label="Ratio K", format="0.00"),
    ),
    *in_section(
        "Supply",
        _optional("procurement_life", "Procurement life", "years",
                  "For suppliers without a life of their own. Blank is no end.", _YEARS, "effective procurement life"),
        _cost("resolution_cost", "Obsolescence resolution", "once", "If supply ends before support does.",
              "obsolescence case resolution"),
        Field("last_buy", "Whether a lifetime buy is possible when supply ends.", kind="flag", default=True,
              label="Lifetime buy"),
        _share("overbuy", "Overbuy", "The lifetime buy's margin over the remaining forecast.", Rule(0, 2, share=True),
               "lifetime buy overbuy"),
        Field("run_in", "Disruptions are simulated from this long ago. At 0, each supplier has just recovered.",
              _YEARS, default=0.0, label="Run-in time", unit="years", aliases=("analysis run-in time",)),
        _optional("common_interval", "Common cause: mean interval", "years",
                  "Between random events that stop all suppliers at once. Blank is never.", _ABOVE_ZERO),
        _optional("common_length", "Common cause: length", "weeks", "How long each such event lasts.", _ABOVE_ZERO),
    ),
    *in_section(
        "Demand",
        _share("demand_uncertainty", "Demand uncertainty", "A year's standard deviation, as a share of its forecast.",
               Rule(0, 2, share=True)),
        _optional("part_sites", "Part sites", "", "Divides the total cost. Blank takes the sum of the forecast.",
                  _ABOVE_ZERO),
        _choice("forecast_from", "Forecast from", "The Demand sheet, or the Weibull curve below.", "sheet", "curve"),
        _optional("total_volume", "Curve: total volume", "parts", "Used only if the forecast is from the curve.",
                  _ABOVE_ZERO, "total part volume"),
        _optional("shape", "Curve: shape", "", "Above 1, demand rises and then falls.", Rule(0, 100, open_low=True)),
        _optional("scale", "Curve: scale", "years", "By when 63 % of the volume is used.", Rule(0.01, 1000)),
    ),
    *in_section(
        "The comparison",
        Field("hoard_weeks", "Buffers to compare, as weeks of forecast demand, separated by commas.", kind="text",
              default="0, 20", label="Hoards to compare", unit="weeks",
              aliases=("hoarding durations", "hoarding durations, T_H", "hoards")),
        _choice("review", "Review", "Annual fixes each year's order ahead. Continuous reorders at any time.",
                "annual", "continuous"),
        _choice("objective", "Optimise", "The mean cost, or the tail: the mean of the worst 5 % of runs.",
                "mean", "tail"),
        Field("longest_hoard", "The search for the best hoard stops here.", Rule(0, WEEKS.high, whole=True),
              default=156, unit="weeks"),
        Field("runs", f"Simulated futures, at most {MOST_RUNS:,}.", Rule(2, MOST_RUNS, whole=True), default=10_000,
              format="#,##0", aliases=("sample runs",)),
        Field("seed", "Another seed gives other random numbers.", Rule(0, 1e9, whole=True), default=1),
    ),
)

YEAR = _optional("year", "Year", "", "1, 2, 3 and so on, or calendar years.", Rule(0, 9999, whole=True), "period")
DESIGNS = Field("designs", "How many products use the part in that year.", COUNT, optional=True,
                label="Product designs", aliases=("products",))
FORECAST = Field("forecast", "Parts needed in that year, for production and repair.", AMOUNT, label="Forecast demand",
                 aliases=("demand", "forecasted part demand", "quantity", "parts"))
# fmt: on
DEMAND_COLUMNS = (YEAR, DESIGNS, FORECAST)


def _weibull_columns(name: str, unit: str, what: str, remark: str, *aliases: str) -> tuple[Field, Field, Field]:
    title, shortest = name.capitalize(), f"The shortest {what}. {remark}"
    extra = f"The usual extra beyond the shortest {what}. Blank or 0 makes it fixed."
    shape = "Weibull shape. Blank is 1, which is purely random."
    return (
        _optional(f"{name}_location", f"{title} location ({unit})", unit, shortest, AMOUNT, name, *aliases),
        _optional(f"{name}_shape", f"{title} shape", "", shape, Rule(0, 100)),
        _optional(f"{name}_scale", f"{title} scale ({unit})", unit, extra, AMOUNT),
    )


SUPPLIER = Field("supplier", "Its name.", kind="text", optional=True, aliases=("name", "source", "vendor"))
INTERVAL = _weibull_columns("interval", "years", "time between disruptions", "No interval or length means none.")
LENGTH = _weibull_columns("length", "weeks", "disruption", "A year is 52 weeks.")
LIFE = _weibull_columns(
    "life", "years", "procurement life", "Blank takes it from Inputs.", "procurement life", "part procurement life"
)
SUPPLIER_COLUMNS = (SUPPLIER, *INTERVAL, *LENGTH, *LIFE)
