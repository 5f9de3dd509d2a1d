"""What a planner should know before spending money on a plan."""

from dataclasses import astuple

from xlspares.models.life.data import LifeData
from xlspares.models.life.families import EXPONENTIAL, WEIBULL
from xlspares.models.life.proportionality import check_proportionality
from xlspares.report.formats import counted, in_words
from xlspares.report.life_blocks import listed
from xlspares.report.life_checks import RESIDUALS
from xlspares.report.trend_checks import SERIAL, TREND
from xlspares.studies.declaration import Inputs, Study
from xlspares.studies.leftovers import settings_left_as_example, tables_left_as_example
from xlspares.studies.provisioning.fields import ASSUMED
from xlspares.studies.provisioning.plan import MOST_YEARS, Plan
from xlspares.studies.provisioning.procedure import FEWEST_STRATUM_FAILURES, has_mean_life
from xlspares.studies.provisioning.scenarios import outside_log

_CLEARLY_BETTER_AIC = 4
_FEW_FAILURES = 30
_UNSEEN_SHARE = 0.25


def cautions(plan: Plan) -> list[str]:
    found = [_few_failures(plan), _better_model(plan), *_doubts(plan), _unseen_ages(plan), _assumed_ordering(plan)]
    for planned in plan.scenarios:
        name = planned.scenario.name
        if how := outside_log(planned.scenario, plan.model.log):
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


def example_settings(study: Study, inputs: Inputs) -> list[str]:
    """Those left beside the user's own log."""
    if not inputs.from_template or study.tables[0] in tables_left_as_example(study, inputs):
        return []
    own = ("part", "horizon", "positions", "on_hand", *ASSUMED)
    return settings_left_as_example((field for field in study.settings if field.name in own), inputs, study.example())


def _planned_stratum(plan: Plan) -> LifeData:
    data = plan.model.log.data
    return data.take(data.stratum == plan.chosen.scenario.stratum)


def _doubts(plan: Plan) -> list[str]:
    """Failed checks, and what the choice of model had to leave undone."""
    model = plan.model
    doubts = [
        check.verdict for check in model.checks if check.outcome == "fails" and check.name in (TREND, SERIAL, RESIDUALS)
    ]
    if model.inestimable:
        doubts.append(
            f"Separation: {listed(model.inestimable)} is left out, since its effect has no finite estimate. It may "
            "matter greatly. Merge a level that has no failures with a like one, and run again."
        )
    # The other two distributions do not assume proportional hazards.
    if model.fit.family in (WEIBULL, EXPONENTIAL) and model.screen.terms:
        failing = check_proportionality(model.screen).failing
        remedy = "Set Stratify to yes (--stratify), or name it under Strata (--strata)."
        if plan.inputs["stratify"]:
            remedy = (
                f"Automatic strata, which need {FEWEST_STRATUM_FAILURES} failures each, did not mend that. Try another "
                "distribution, or group its values in a new column and name that under Strata (--strata)."
            )
        if failing:
            doubts.append(f"Proportional hazards fails: the effect of {listed(failing)} changes with age. {remedy}")
    return doubts


def _few_failures(plan: Plan) -> str:
    chosen, data = plan.chosen, _planned_stratum(plan)
    failures = data.failures
    if failures >= _FEW_FAILURES:
        return ""
    text = f"The life model rests on {counted(failures, 'failure')}{' in this stratum' * (len(data.strata) > 1)}."
    if chosen.cautious_stock in (None, chosen.stock.exact):
        return f"{text} Refit it as more come in."
    return f"{text} Where a shortage is costly, hold the stock that allows for this: {chosen.cautious_stock:,}."


def _better_model(plan: Plan) -> str:
    best = next(filter(has_mean_life, plan.model.rivals), plan.model.fit)
    if plan.model.fit.aic - best.aic < _CLEARLY_BETTER_AIC:
        return ""
    return (
        f"The {best.family.label} distribution fits this log clearly better than the {plan.model.fit.family.label} "
        f"(AIC {best.aic:.1f} against {plan.model.fit.aic:.1f}). To plan with it, set Distribution (--distribution) "
        f"to {best.family.name}."
    )


def _unseen_ages(plan: Plan) -> str:
    longest = _planned_stratum(plan).time.max()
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
    values = dict(zip(ASSUMED, astuple(plan.terms), strict=True))
    assumed = ", ".join(wording[name].replace("{}", in_words(values[name]), 1) for name in missing)
    options = [plan.inputs.subjects[name] for name in missing if plan.inputs.subjects[name].startswith("--")]
    where = f"with {', '.join(options)}" if options else "on the Inputs sheet"
    return f"The order quantity and reorder point assume {assumed}. Give your own {where}."
