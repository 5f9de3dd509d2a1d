"""The first sheet: the stock to hold, whether that promise has held, and what more or less stock would buy."""

import numpy as np

from xlspares.report.blocks import Chart, Figure, Figures, Series, Sheet, Text
from xlspares.report.formats import CHANCE, PERCENT, WHOLE, WHOLE_PERCENT, counted, percent_in_words
from xlspares.studies.stock_plan.cautions import backtest_verdict, percent
from xlspares.studies.stock_plan.compute import LIKELY_TO_RUN_OUT, StockPlan

_CHART_REACH = 1.6
"""Times the dearest point marked."""


def summary_sheet(plan: StockPlan) -> Sheet:
    labels, period = plan.store.history.labels, plan.store.history.period
    subtitle = f"On {counted(len(labels), period)} of history, from {labels[0]} to {labels[-1]}."
    figures = Figures("summary", [*_on_the_plan(plan), *_on_today(plan)])
    return Sheet(
        "Summary", "Stock levels for the store", [Text(_answer(plan), "answer"), figures, _chart(plan)], subtitle
    )


def _answer(plan: StockPlan) -> str:
    stocked, parts, target = int((plan.level > 0).sum()), len(plan.level), plan.target
    amount = (
        f"stock worth {plan.money.words(round(plan.value_of(plan.level)))}"
        if plan.store.priced
        else counted(plan.level.sum(), "unit")
    )
    over = counted(parts, "part") if stocked == parts else f"{stocked:,} of the {parts:,} parts"
    aim = (
        f"a service of {percent_in_words(target.amount)}"
        if target.kind == "service"
        else f"a fill rate of {percent(plan.list_fill_rate)}"
    )
    text = f"Hold {amount} in {over}, for {aim}." if stocked else f"No stock is needed for {aim}."
    if plan.today:
        ordered = int((plan.today.order_now > 0).sum())
        cost = f", for {plan.money.words(round(plan.value_of(plan.today.order_now)))}" if plan.store.priced else ""
        text += f" Order {counted(ordered, 'part')} now{cost}." if ordered else " Nothing needs ordering now."
    return f"{text} {backtest_verdict(plan) if plan.backtest else 'The history is too thin to test that on.'}"


def _on_the_plan(plan: StockPlan) -> list[Figure]:
    money, test, priced = plan.money, plan.backtest, plan.store.priced
    at_max = (
        f"On hand and on order. At max it is {money.words(round(plan.value_of(plan.maximum)))}."
        if priced
        else "No part has a price."
    )
    tested = (
        f"The {test.measure}, against {percent(test.records[0].promised)} promised."
        if test
        else "No test was possible."
    )
    figures = [
        Figure("parts", "Parts", len(plan.level), WHOLE, f"{(plan.level > 0).sum():,} are to be stocked."),
        Figure("value", "Value of the levels", plan.value_of(plan.level), money.whole, at_max),
        Figure(
            "service",
            "Service",
            plan.service.mean(),
            CHANCE,
            "The mean chance that a part does not run short. Whole units lift it.",
        ),
        Figure("fill_rate", "Fill rate", plan.list_fill_rate, CHANCE, "The share of units met from stock."),
        Figure(
            "requests_met",
            "Requests met in full",
            plan.requests_met,
            CHANCE,
            f"A request is one part's demand in one {plan.store.history.period}.",
        ),
        Figure("achieved", "Achieved in the backtest", test and test.records[0].achieved.share, PERCENT, tested),
    ]
    if priced and plan.target.kind == "service" and plan.value_if_shared < 0.98 * plan.value_of(plan.level):
        note = f"With a fill rate as the target, and a floor of {percent(plan.target.floor)} service."
        figures.append(
            Figure("value_if_shared", "Same fill rate, shared by price", plan.value_if_shared, money.whole, note)
        )
    if plan.present:
        value, fill_rate = plan.present
        note = f"Midway between them, stock is worth {money.words(round(value))}." if priced else ""
        figures.append(Figure("present_fill_rate", "Fill rate of today's min and max", fill_rate, CHANCE, note))
    return figures


def _on_today(plan: StockPlan) -> list[Figure]:
    if (today := plan.today) is None:
        return [
            Figure(
                "order_value", "To order now", None, note="Give each part's stock to see orders, excess and dead stock."
            )
        ]

    def worth(key: str, label: str, units: np.ndarray, sheet: str) -> Figure:
        note = f"{counted(int((units > 0).sum()), 'part')}, on the sheet '{sheet}'."
        if plan.store.priced:
            return Figure(f"{key}_value", label, plan.value_of(units), plan.money.whole, note)
        return Figure(f"{key}_units", f"{label}, in units", units.sum(), WHOLE, note)

    running_out = int((today.run_out >= LIKELY_TO_RUN_OUT).sum())
    return [
        worth("order", "To order now", today.order_now, "Order now"),
        Figure(
            "running_out",
            "Parts that may run out",
            running_out,
            WHOLE,
            "Before an order could arrive; on the sheet 'Running out'.",
        ),
        worth("excess", "Stock in excess", today.excess, "Excess"),
        worth("dead", "Dead stock", today.on_hand * today.dead, "Dead stock"),
    ]


def _chart(plan: StockPlan) -> Chart:
    priced = plan.store.priced
    points = {"This plan": (plan.value_of(plan.level) if priced else plan.level.sum(), plan.list_fill_rate)}
    if plan.present:
        points["Today's min and max"] = plan.present
    reach = _CHART_REACH * max(value for value, _ in points.values())
    lowest = np.floor(10 * min(0.7, *(fill_rate - 0.02 for _, fill_rate in points.values()))) / 10
    series = []
    for curve in plan.curves:
        first = int(np.searchsorted(curve.fill_rate, lowest))
        shown = slice(min(first, len(curve.value) - 1), max(int(np.searchsorted(curve.value, reach)) + 1, first + 2))
        name = f"Best, with a floor of {percent(curve.floor)}" if curve.floor else "Best, with no floor"
        series.append(
            Series(name, curve.value[shown], curve.fill_rate[shown], "line" if curve is plan.curves[0] else "dashed")
        )
    series += [Series(name, [value], [fill_rate], "points") for name, (value, fill_rate) in points.items()]
    return Chart(
        "What stock buys",
        "Value of the levels" if priced else "Units of stock",
        "Fill rate",
        series,
        x_format=plan.money.whole if priced else WHOLE,
        y_format=WHOLE_PERCENT,
        x_range=(0, None),
        y_range=(max(lowest, 0), 1),
    )
