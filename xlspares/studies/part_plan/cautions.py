"""What a planner should know before spending money on the plan."""

import numpy as np

from xlspares.cautions import Grave, Minor
from xlspares.models.plan.actions import LIFE_BUY
from xlspares.report.formats import counted, percent_in_words
from xlspares.studies.part_plan.compute import Portfolio
from xlspares.studies.part_plan.endings import BY_DEFAULT
from xlspares.studies.part_plan.forecasts import OWN_FIGURE
from xlspares.studies.part_plan.meanings import ENDED

_GAP_WORTH_STATING = 1e-4


def cautions(portfolio: Portfolio) -> list[str]:
    case, deliveries = portfolio.case, portfolio.case.deliveries
    counts = {
        Grave("Could not plan {}. The Gaps sheet gives each reason."): len(case.unplanned),
        Grave(
            "The order lines show open orders for {}. In this workbook Stock includes what is on order, so they are "
            "not added. If it does not, add a column 'On order'."
        ): (deliveries.uncounted > 0).sum(),
        Grave(
            "The latest order's price is far from the list's for {}. If the orders count boxes and the list single "
            "parts, demand and open orders are far off. Each part's note says so."
        ): deliveries.other_unit.sum(),
        "Stock is below 0, or below what is reserved, for {}. The plan takes the difference as owed, and buys for it "
        "too. If it is only a booking error, enter the true stock.": (case.parts.stock < 0).sum(),
        "An order is overdue for {}. The plan does not count on it; each part's note gives the quantity.": (
            deliveries.overdue > 0
        ).sum(),
        "Deliveries took far longer or shorter than the listed lead time for {}. The plan takes the longer.": (
            deliveries.far_from_listed.sum()
        ),
        "Nothing gives a chance of supply ending for {}, so that risk is not priced and no buy for life is advised. "
        "Enter your own figure, for each part or on the Inputs sheet (--end-probability).": np.isnan(
            case.endings.probability
        ).sum(),
        "The chance of supply ending for {} is the default on the Inputs sheet. Check that it is your own.": sum(
            basis.startswith(BY_DEFAULT) for basis in case.endings.basis
        ),
        "No age is given for {} with a wear-out life. They are taken as new, which understates early demand.": (
            case.forecasts.taken_as_new.sum()
        ),
        "The buy for life rests on an annual demand that is taken to hold for all the years, for {}. Check it, or give "
        "an issue history.": ((portfolio.kind == LIFE_BUY) & (case.forecasts.basis == OWN_FIGURE)).sum(),
        "No recent order or issue is on record for {}. No action is advised until you enter an annual demand. "
        "Check that before you place a routine order.": (case.forecasts.dormant.sum()),
        "The list shows a last-time buy or end of life, but no date, for {}. The plan takes it that one more order can "
        "be placed, today. Check that with the supplier.": (
            (case.endings.last_order == 0) & np.isnan(case.parts.last_order_day)
        ).sum(),
        "The list says obsolete, yet gives a last-time buy date still to come, for {}. The plan goes by the date. "
        "If it only stands for none, clear it.": ((case.parts.stage == ENDED) & ~case.endings.ended).sum(),
        "The lead time is 0 for {}, so an order is taken to arrive at once. If it was never filled in, clear it.": (
            deliveries.lead_time == 0
        ).sum(),
        Minor("No other sheet has a match for {}. The Gaps sheet lists them."): len(case.unmatched),
    }
    found = [type(text)(text.format(counted(int(count), "part"))) for text, count in counts.items() if count]
    due = (portfolio.last_buy * case.parts.price)[(case.endings.last_order <= 1) & (portfolio.last_buy > 0)]
    if len(due):
        found.append(
            f"A last buy falls due within a year for {counted(len(due), 'part')}. That takes about "
            f"{portfolio.in_money(due.sum())}, which is in the costs, but not in the cash needed now or the budget."
        )
    saving, largest = portfolio.saving.sum(), int(portfolio.saving.argmax())
    if len(case.names) > 1 and portfolio.saving[largest] > saving / 2:
        share = percent_in_words(round(portfolio.saving[largest] / saving, 2))
        found.append(f"One part, {case.names[largest]}, is {share} of the saving. Check its figures first.")
    if portfolio.gap > _GAP_WORTH_STATING * saving:
        more = portfolio.in_money(portfolio.gap)
        found.append(Minor(f"Another choice within the budget could save more, but by no more than {more}."))
    return found
