"""A Weibull life for each month of the year, from rows that each belong to one month."""

from dataclasses import dataclass, replace

import numpy as np

from xlspares.models.arrays import Floats, Ints
from xlspares.models.life.cox import CoxFit
from xlspares.models.life.data import LifeData, drop_redundant_terms
from xlspares.models.life.families import Life
from xlspares.models.life.parametric import LifeFit, fit_life
from xlspares.models.life.stepwise import Selection, fit_without_separated, select_cox
from xlspares.studies.declaration import Inputs
from xlspares.studies.log_fields import read_thresholds
from xlspares.studies.seasonal.year import Year
from xlspares.tables.life_dates import MONTHS


@dataclass(frozen=True)
class MonthlyModel:
    selection: Selection[CoxFit] | None
    cox: CoxFit
    fit: LifeFit
    lives: list[Life]
    multipliers: Floats
    """For each month, exp(Σ coef·z): its failure rate over its season's baseline."""
    dropped: dict[str, str]
    """Conditions left out as redundant, each with its reason."""


def fit_months(rows: LifeData, month: Ints, year: Year, inputs: Inputs, effects: str = "stepwise") -> MonthlyModel:
    """Each season is a stratum. Conditions are always kept, and `effects` says which months are."""
    added = [*year.conditions, *MONTHS]
    by_month = np.column_stack([*year.conditions.values(), np.eye(12)])
    seasons, season = np.unique(year.seasons, return_inverse=True)
    data = replace(
        rows,
        covariates=np.hstack([rows.covariates, by_month[month]]),
        terms=(*rows.terms, *added),
        sources=(*rows.sources, *added),
        stratum=season[month],
        strata=tuple(seasons.tolist()),
    )
    conditions, dropped = drop_redundant_terms(data.with_terms(data.terms[:-12]))
    terms, selection = [*conditions.terms, *(MONTHS if effects != "none" else ())], None
    if effects == "stepwise":
        keep = fit_without_separated(conditions, inputs["ties"])[0].data.columns
        selection = select_cox(data.with_terms(terms), "forward", *read_thresholds(inputs), inputs["ties"], keep)
        terms = [*conditions.terms, *(name for name in MONTHS if name in selection.sources)]
    fit = fit_life(drop_redundant_terms(data.with_terms(terms))[0])
    cox = selection.fit if selection else fit_without_separated(fit.data, inputs["ties"])[0]
    planned = np.hstack([year.planned_terms, by_month])[:, [data.terms.index(term) for term in fit.data.terms]]
    lives = [fit.life(values, stratum) for values, stratum in zip(planned, season, strict=True)]
    with np.errstate(over="ignore"):
        return MonthlyModel(selection, cox, fit, lives, np.exp(planned @ fit.coefficients), dropped)
