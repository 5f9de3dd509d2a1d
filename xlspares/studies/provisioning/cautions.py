"""What a planner should know before spending money on a plan."""

from xlspares.report.formats import counted, in_words
from xlspares.studies.provisioning.fields import ASSUMED
from xlspares.studies.provisioning.plan import MOST_YEARS, Plan
from xlspares.studies.provisioning.scenarios import outside_log

_CLEARLY_BETTER_AIC = 4
_FEW_FAILURES = 30
_UNSEEN_SHARE = 0.25


def cautions(plan: Plan) -> list[str]:
    found = [_few_failures(plan), _better_model(plan), _unseen_ages(plan), _assumed_ordering(plan)]
    for planned in plan.scenarios:
        name = planned.scenario.name
        if how := outside_log(planned.scenario, plan.log):
            found.append(
                f"Scenario '{name}' lies outside the logged conditions: {how}. Its figures are an extrapolation."
            )
        if planned.why_not_cautious:
            found.append(
                f"No stock that allows for the fit's uncertainty can be given: {planned.why_not_cautious}. "
                "Cross-check with SPARES_FROM_HISTORY."
            )
    if plan.chosen.years[-1].end < plan.inputs["horizon"] * (1 - 1e-9):
        found.append(f"The tables by year stop at year {MOST_YEARS}. Check the operating time a year.")
    return [*filter(None, found), *plan.notes]


def _few_failures(plan: Plan) -> str:
    failures, chosen = plan.log.data.failures, plan.chosen
    if failures >= _FEW_FAILURES:
        return ""
    text = f"The life model rests on {counted(failures, 'failure')}."
    if chosen.cautious_stock in (None, chosen.stock.exact):
        return f"{text} Refit it as more come in."
    return f"{text} Where a shortage is costly, hold the stock that allows for this: {chosen.cautious_stock:,}."


def _better_model(plan: Plan) -> str:
    best = plan.rivals[0]
    if plan.fit.aic - best.aic < _CLEARLY_BETTER_AIC:
        return ""
    return (
        f"The {best.family.label} distribution fits this log clearly better than the {plan.fit.family.label} "
        f"(AIC {best.aic:.1f} against {plan.fit.aic:.1f}). To plan with it, set Distribution (--distribution) "
        f"to {best.family.name}."
    )


def _unseen_ages(plan: Plan) -> str:
    longest = plan.log.data.time.max()
    reached = plan.fleet.ages.max() + plan.inputs["horizon"]
    if reached <= longest * 1.1 or plan.chosen.life.survival(longest) < _UNSEEN_SHARE:
        return ""
    return (
        f"The log has no part older than {in_words(longest)} {plan.time_unit}, yet many will pass that age "
        "within the horizon. How they fail then is an extrapolation of the fitted curve."
    )


def _assumed_ordering(plan: Plan) -> str:
    wording = {
        "use_per_year": f"{{}} {plan.time_unit} of operation a year",
        "lead_time": "a lead time of {} days",
        "order_cost": "an order cost of {}",
        "holding_cost": "a holding cost of {} a part a year",
    }
    missing = [name for name in ASSUMED if plan.inputs[name] is None]
    if not missing:
        return ""
    assumed = ", ".join(wording[name].replace("{}", in_words(ASSUMED[name]), 1) for name in missing)
    options = [plan.inputs.subjects[name] for name in missing if plan.inputs.subjects[name].startswith("--")]
    where = f"with {', '.join(options)}" if options else "on the Inputs sheet"
    return f"The order quantity and reorder point assume {assumed}. Give your own {where}."
