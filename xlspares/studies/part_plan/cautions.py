"""What a planner should know before spending money on the plan."""

from xlspares.report.formats import counted, in_words
from xlspares.studies.part_plan.portfolio import Portfolio

_GAP_WORTH_STATING = 1e-4


def cautions(portfolio: Portfolio) -> list[str]:
    plans = [line.plan for line in portfolio.lines]
    counts = {
        "Could not plan {}. The Gaps sheet gives each reason.": len(portfolio.unplanned),
        "Nothing gives a chance of supply ending for {}, so that risk is not priced and the saving from acting is "
        "understated. Enter your own figure, for each part or on the Inputs sheet.": sum(
            plan.ending.probability is None for plan in plans
        ),
        "No age is given for {} with a wear-out life. They are taken as new, which understates early demand.": sum(
            plan.taken_as_new for plan in plans
        ),
        "No other sheet has a match for {}. The Gaps sheet lists them.": len(portfolio.unmatched),
    }
    found = [text.format(counted(count, "part")) for text, count in counts.items() if count]
    if portfolio.gap > _GAP_WORTH_STATING * portfolio.saving:
        found.append(
            f"Another choice within the budget could save more, but by no more than {in_words(portfolio.gap)}."
        )
    return found
