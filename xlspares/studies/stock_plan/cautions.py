"""What the reader should know of the plan as a whole, and of each part."""

import numpy as np

from xlspares.cautions import Grave, Minor
from xlspares.domains.demand.fields import STOCK
from xlspares.models.arrays import Flags
from xlspares.report.formats import counted, in_words
from xlspares.studies.stock_plan.backtest import FEWEST_PERIODS
from xlspares.studies.stock_plan.compute import DEAD_AFTER_YEARS, StockPlan
from xlspares.tables.time_units import days_in_one

_FEW_ISSUES, _FEW_PARTS = 2, 20
_OUTSIZE = 20
"""Times the mean of a part's other sizes."""
_MANY_FIRST_ISSUES, _NOTABLE_FILL_RATE = 0.1, 0.02


def percent(share: float) -> str:
    return f"{min(100 * share, 99.9 if share < 1 else 100):.1f} %".replace(".0 ", " ")


def backtest_verdict(plan: StockPlan) -> str:
    test, period = plan.backtest, plan.store.history.period
    if test is None:
        return (
            f"The promise could not be tested: that takes {FEWEST_PERIODS} {period}s of history or more, with demand "
            "before and in the last third."
        )
    ours = test.records[0]
    text = (
        f"your last {counted(test.held_out, period).removeprefix('1 ')}, a promised {test.measure} of "
        f"{percent(ours.promised)} "
        f"achieved {percent(ours.achieved.share)}"
    )
    if test.failed:
        return f"The promise failed its test: on {text}."
    return f"Tested on {text}." if test.kept else f"Tested on {text}. That is short, but could be chance."


def cautions(plan: StockPlan) -> list[str]:
    return [*plan.store.cautions, *_on_evidence(plan), *_on_target(plan), *_on_gaps(plan)]


def _on_evidence(plan: StockPlan) -> list[str]:
    found: list[str] = []
    store, test = plan.store, plan.backtest
    periods, period = store.demand.shape[1], store.history.period
    if test and test.failed:
        found.append(
            Grave(
                f"{backtest_verdict(plan)} Demand may be rising, or changing faster than its history shows. Expect "
                "less than is promised, or raise the target."
            )
        )
    if periods < store.history.periods_a_year - 1 or periods < FEWEST_PERIODS:
        text = (
            f"The history is only {counted(periods, period)} long, so the levels lean on what is usual for the list, "
            "and no season can show. Run the plan again as the history grows."
        )
        found.append(text if test else Grave(text))
    if store.history.periods_a_year < 12:
        text = (
            f"The history is by {period}, which hides how demand falls within one. Levels allow for all of a "
            f"{period}'s "
            "demand coming at once, and are far too high for a part in steady use. Give monthly figures if you can."
        )
        found.append(Grave(text))
    if len(store.parts) < _FEW_PARTS:
        found.append(
            Minor(
                f"With {counted(len(store.parts), 'part')} there is little to learn from the rest of the "
                "list. Give the whole store if you can."
            )
        )
    if test and test.first_issue_share >= _MANY_FIRST_ISSUES:
        found.append(
            f"In the last {counted(test.held_out, period).removeprefix('1 ')}, "
            f"{percent(test.first_issue_share)} of the units "
            "went to parts "
            "never issued before. No history foresees those, and the fill rate does not count on them."
        )
    if len(outsize := np.flatnonzero(_has_outsize_period(plan))):
        found.append(
            Minor(
                f"One {period} is over {_OUTSIZE} times the usual size for {counted(len(outsize), 'part')}, such as "
                f"{store.parts[outsize[0]]}, and raises the level. If it was a slip or will not recur, take it out."
            )
        )
    return found


def _on_target(plan: StockPlan) -> list[str]:
    found: list[str] = []
    asked, target = plan.asked, plan.target
    if asked != target:
        critical = f", and that of critical parts to {percent(target.critical_service)}"
        lowered = target.critical_service < asked.critical_service and bool(plan.store.critical.any())
        found.append(
            Grave(
                "The budget does not cover the floors. The floor of service is lowered to "
                f"{percent(target.floor)}{critical * lowered}."
            )
        )
    if target.kind == "fill rate" and plan.list_fill_rate < target.amount - 1e-9:
        found.append(
            Grave(f"No sensible stock reaches a fill rate of {target.amount:.2%}. This plan comes as near as it can.")
        )
    if target.kind != "service" and not target.floor and plan.store.priced:
        found.append(
            "With no floor, stock goes to cheap parts used in bulk, and dear parts may get none. "
            f"{percent(plan.requests_met)} of requests are met in full."
        )
    if plan.present and plan.present[1] > plan.list_fill_rate + _NOTABLE_FILL_RATE:
        advice = "One service level leaves out the rare large lumps, which are cheap to cover in cheap parts. "
        found.append(
            f"Today's min and max meet more units than this plan: {percent(plan.present[1])} against "
            f"{percent(plan.list_fill_rate)}. {advice * (target.kind == 'service')}To keep today's fill rate with the "
            "least stock, make it the target (--fill-rate)."
        )
    if target.kind == "budget" and plan.value_of(plan.level) < 0.9 * target.amount:
        found.append(
            Minor(
                f"The budget is not all spent: no part is raised past a service of {100 * target.highest_service:g} %."
            )
        )
    if target.kind == "budget" and (at_max := plan.value_of(plan.maximum)) > target.amount:
        found.append(
            Minor(
                f"The budget holds the levels. With order quantities, the maxes come to {plan.money.words(at_max)}. "
                "An order cost of 0 brings them as near to the levels as packs allow."
            )
        )
    return found


def _on_gaps(plan: StockPlan) -> list[str]:
    store, settings, found = plan.store, plan.inputs.settings, []
    missing, days = int(np.isnan(store.listed.lead_time).sum()), counted(round(store.usual_lead_time), "day")
    if settings.lead_time is None and missing == len(store.parts):
        found.append(
            f"No lead time is given, so every part is taken to arrive in {days}. Levels depend on it: give "
            "the Lead time setting (--lead-time), or a column."
        )
    elif settings.lead_time is None and missing:
        found.append(f"There is no lead time for {counted(missing, 'part')}, so the list's median of {days} is used.")
    elif settings.lead_time is not None and not missing:
        found.append("The Lead time setting is not used, since every part has a lead time of its own.")
    review = plan.parts.review * days_in_one("years") / store.history.periods_a_year
    if not 0.8 < settings.review / review < 1.25:
        found.append(
            f"The review is taken as {counted(round(review), 'day')}, in whole periods of the history. For a shorter "
            "one, give weekly figures, or a list of movements with the Period setting at week (--period)."
        )
    if instant := int((store.listed.lead_time == 0).sum()):
        found.append(
            f"The lead time is 0 for {counted(instant, 'part')}, whose level then covers one review only. If "
            "0 means not known, clear it."
        )
    unpriced = int((~(store.price > 0)).sum())
    if store.priced and unpriced:
        shared = "" if plan.target.kind == "service" else " Stock is shared out as if they had the median price."
        found.append(
            f"The price is 0 or missing for {counted(unpriced, 'part')}, so the values leave them out.{shared}"
        )
    elif unpriced and plan.target.kind != "service":
        found.append("No part has a price, so stock is shared out as if all cost the same.")
    if plan.today and (blank := int(np.isnan(store.listed.stock).sum())):
        found.append(
            f"No stock is given for {counted(blank, 'part')}, so it is taken as 0. Check those before you order."
        )
    headed = any(STOCK.name in table.taken for table in plan.inputs.tables.given.values())
    if headed and not plan.today and not plan.inputs.from_template:
        found.append("The column of stock is empty, so nothing is ordered. Enter 0 for a part that you have none of.")
    return found


def part_notes(plan: StockPlan) -> list[str]:
    store, listed, period = plan.store, plan.store.listed, plan.store.history.period
    issues, recorded = (store.demand > 0).sum(axis=1), (store.demand >= 0).sum(axis=1)
    a_year = store.history.periods_a_year
    remarks: dict[str, Flags] = {
        "Critical.": store.critical,
        "No record.": recorded == 0,
        "Never issued: taken to go in ones, and rarely.": (issues == 0) & (recorded > 0) & (store.used == 0),
        f"Not issued for {DEAD_AFTER_YEARS} years.": (issues > 0) & (plan.idle >= np.floor(DEAD_AFTER_YEARS * a_year)),
        "Under a year of history.": (recorded > 0) & (recorded < np.floor(a_year)),
        "Few issues: leans on the list.": (store.used > 0) & (issues <= _FEW_ISSUES),
        f"No record of the latest {period}.": np.isnan(store.demand[:, -1]) & (recorded > 0),
        f"One {period} is far above the rest.": _has_outsize_period(plan),
        "The level is over five years' forecast.": (plan.level > 5 * a_year * plan.parts.model.mean)
        & (plan.level > np.maximum(store.used, 2)),
        "Price is 0.": store.price == 0,
        "No price.": np.isnan(store.price) & store.priced,
        f"Lead time taken as {in_words(round(store.usual_lead_time))} days.": np.isnan(listed.lead_time)
        & ~np.isnan(listed.lead_time).all(),
        "Lead time is 0.": listed.lead_time == 0,
        "Stock taken as 0.": np.isnan(listed.stock) & (plan.today is not None),
        "Stock is negative.": listed.stock < 0,
        "More is reserved than is in stock.": listed.reserved > np.fmax(listed.stock, 0),
        "An order lasts over two years.": (plan.maximum - plan.level > 2 * a_year * plan.parts.model.mean)
        & (plan.level > 0),
        "The only part: no list to learn from.": np.full(len(issues), len(issues) == 1),
    }
    kinds, places = np.unique(
        sum(flags.astype(np.int64) << bit for bit, flags in enumerate(remarks.values())), return_inverse=True
    )
    texts = [" ".join(text for bit, text in enumerate(remarks) if kind >> bit & 1) for kind in kinds.tolist()]
    return [texts[place] for place in places.tolist()]


def _has_outsize_period(plan: StockPlan) -> Flags:
    demand = plan.store.demand
    others, largest = (demand > 0).sum(axis=1) - 1, np.fmax.reduce(demand, axis=1)
    flags: Flags = (others >= 3) & (largest * others > _OUTSIZE * (plan.store.used - largest))
    return flags
