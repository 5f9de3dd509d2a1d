"""The Life model sheet: the estimates, the rival distributions, and the charts that show the fit."""

import math
from dataclasses import astuple

import numpy as np

from xlspares.models.life.families import EXPONENTIAL, WEIBULL
from xlspares.models.life.parametric import LifeFit
from xlspares.models.life.probability_plot import plot_points
from xlspares.report.blocks import Block, Chart, Column, ResultTable, Series, Sheet, Text
from xlspares.report.formats import P_VALUE, TWO_DECIMALS, WHOLE, WHOLE_PERCENT, counted
from xlspares.studies.provisioning.plan import Plan

_MOST_PLOTTED_POINTS = 400
_MOST_PLOTTED_CURVES = 8


def model_sheet(plan: Plan) -> Sheet:
    data = plan.log.data
    subtitle = (
        f"A {plan.fit.family.label} life, fitted by maximum likelihood to {counted(data.count.sum(), 'part')}, "
        f"of which {data.failures:,.0f} failed."
    )
    blocks: list[Block] = [
        Text(_reading(plan.fit)),
        _estimates(plan.fit),
        _rivals(plan),
        _reliability(plan),
        _probability_plot(plan),
    ]
    return Sheet("Life model", "How long the part lasts", blocks, subtitle)


def _reading(fit: LifeFit) -> str:
    """The estimates in plain words."""
    estimates, sentences = fit.estimates(), []
    if fit.family is WEIBULL and len(fit.data.strata) == 1:
        shape = estimates[1]
        sentences.append(
            "The part wears out: it fails more often as it ages."
            if shape.lower > 1
            else "The part fails early: it fails less often as it ages."
            if shape.upper < 1
            else "The log does not show whether the part fails more or less often as it ages."
        )
    for effect in estimates[2 * len(fit.data.strata) :]:
        if effect.p >= 0.05:
            sentences.append(f"The log does not show that '{effect.term}' affects life.")
        else:
            subject = f"A higher '{effect.term}'" if effect.term in fit.data.sources else f"'{effect.term}'"
            sentences.append(f"{subject} {'shortens' if effect.estimate > 0 else 'lengthens'} life.")
    return " ".join(sentences)


def _estimates(fit: LifeFit) -> ResultTable:
    columns = [
        Column("term", "Term"),
        Column("estimate", "Estimate"),
        Column("se", "Standard error"),
        Column("lower", "95 % from"),
        Column("upper", "95 % to"),
        Column("z", "z", TWO_DECIMALS),
        Column("p", "p", P_VALUE),
    ]
    note = "eta is the scale with every condition at zero, and beta is tested against 1. "
    if fit.family in (WEIBULL, EXPONENTIAL):
        note += "One more unit of a condition multiplies the failure rate by exp(estimate)."
    else:
        note += "Here eta is the median life, and one more unit of a condition multiplies it by exp(−estimate/beta)."
    return ResultTable("life_model", "Estimates", columns, [astuple(row) for row in fit.estimates()], note)


def _rivals(plan: Plan) -> ResultTable:
    columns = [
        Column("distribution", "Distribution"),
        Column("parameters", "Parameters", WHOLE),
        Column("log_likelihood", "Log-likelihood", TWO_DECIMALS),
        Column("aic", "AIC", TWO_DECIMALS),
        Column("bic", "BIC", TWO_DECIMALS),
    ]
    rows = [[fit.family.label, fit.parameters, fit.log_likelihood, fit.aic, fit.bic] for fit in plan.rivals]
    used = [index for index, fit in enumerate(plan.rivals) if fit.family is plan.fit.family]
    note = "Lower is better, and a gap under 4 says little. The plan uses the highlighted one."
    return ResultTable("distributions", "Other distributions", columns, rows, note, used)


def _reliability(plan: Plan) -> Chart:
    shown = plan.scenarios[:_MOST_PLOTTED_CURVES]
    ages = np.linspace(0, max(planned.life.quantile(0.97) for planned in shown), 81)
    series = [Series(planned.scenario.name, ages, planned.life.survival(ages)) for planned in shown]
    age_format = WHOLE if ages[-1] > 10 else "General"
    x_title = f"Age ({plan.time_unit})"
    return Chart(
        "Reliability by scenario", x_title, "Share still working", series, age_format, WHOLE_PERCENT, (0, None), (0, 1)
    )


def _probability_plot(plan: Plan) -> Chart:
    scenario, life = plan.chosen.scenario, plan.chosen.life
    points = plot_points(plan.fit, scenario.terms, scenario.stratum)
    shown = np.unique(np.linspace(0, len(points.ages) - 1, _MOST_PLOTTED_POINTS).round().astype(int))
    ages = points.ages[shown]
    low, high = 10.0 ** math.floor(math.log10(ages[0])), 10.0 ** math.ceil(math.log10(ages[-1]) + 1e-9)
    ends = np.array([max(low, ages[0] / 1.3), min(high, ages[-1] * 1.3)])
    scales = {"lognormal": "Normal score of share failed", "loglogistic": "Log odds of having failed"}
    return Chart(
        "Probability plot: failures near the line support the model",
        f"Age in scenario '{scenario.name}' ({plan.time_unit})",
        scales.get(life.family.name, "ln(−ln(share still working))"),
        [
            Series("Logged failures", ages, life.family.quantile(points.share_failed[shown]), "points"),
            Series(f"Fitted {life.family.label}", ends, life.shape * np.log(ends / life.scale)),
        ],
        x_format=WHOLE if low >= 1 else "General",
        x_range=(low, high),
        log_x=True,
    )
