"""Tests of proportional hazards: does a covariate's effect stay the same as the part ages?"""

from dataclasses import astuple, dataclass

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.life.chi_square import ChiSquare
from xlspares.models.life.correlation import Correlation
from xlspares.models.life.cox import CoxFit
from xlspares.models.life.data import LifeData
from xlspares.models.life.kaplan_meier import kaplan_meier

LEVEL = 0.05


@dataclass(frozen=True)
class Proportionality:
    by_source: dict[str, ChiSquare]
    overall: ChiSquare
    """Grambsch and Therneau's score tests, as in R's cox.zph with its Kaplan-Meier time scale."""
    correlations: dict[str, Correlation]
    """Harrell and Lee's, by term: Schoenfeld residuals against the rank of the failure age."""
    ages: Floats
    effects: Floats
    """Terms by failures, youngest first: scaled residuals, whose local mean is the coefficient at that age."""
    counts: Floats

    @property
    def failing(self) -> list[str]:
        """Worst first. The level is shared among the columns, since one of many would often fail by chance."""
        failing = [source for source, test in self.by_source.items() if test.p * len(self.by_source) < LEVEL]
        return sorted(failing, key=lambda source: self.by_source[source].p)

    def rows(self, data: LifeData) -> list[list[str | float | None]]:
        """Name, chi-square, df, p, correlation, its p and verdict: for each column, its levels, and the whole."""
        rows: list[list[str | float | None]] = []
        for source, test in self.by_source.items():
            terms = {data.terms[i]: self.correlations[data.terms[i]] for i in data.indices(source)}
            own = astuple(terms.popitem()[1]) if len(terms) == 1 else (None, None)
            rows.append([source, test.statistic, test.df, test.p, *own, self.verdict(source)])
            rows += [[term, None, None, None, level.r, level.p, None] for term, level in terms.items()]
        whole = self.overall
        verdict = "cannot be tested" if not whole.df else "fails" if whole.p < LEVEL else "holds"
        return [*rows, ["global", whole.statistic, whole.df, whole.p, None, None, verdict]]

    def verdict(self, source: str) -> str:
        if not self.by_source[source].df:
            return "cannot be tested"
        return "fails" if source in self.failing else "doubtful" if self.by_source[source].p < LEVEL else "holds"


def check_proportionality(fit: CoxFit) -> Proportionality:
    """The tests take the rows as independent, whether or not the fit has clusters."""
    data, sets, optimum = fit.data, fit.likelihood.sets, fit.optimum
    clock = 1 - kaplan_meier(data).survival_before(sets.age)
    clock -= np.average(clock, weights=sets.failures)
    residuals, counts = optimum.schoenfeld_residuals(), data.count[sets.failed]
    score = residuals @ (counts * clock[sets.runs.last[sets.failed] - 1])
    cross = optimum.information(clock)
    variance = optimum.information(clock**2) - cross @ fit.model_covariance @ cross
    # With all of a term's information at one age, what is left is rounding error.
    variance *= np.diag(variance) * np.diag(fit.model_covariance) > 1e-12
    terms = {source: data.indices(source) for source in data.columns}
    by_source = {source: ChiSquare.of(score[own], variance[np.ix_(own, own)]) for source, own in terms.items()}

    ages = data.time[sets.failed]
    _, position = np.unique(ages, return_inverse=True)
    tied = np.bincount(position, counts)
    ranks = (np.cumsum(tied) - (tied - 1) / 2)[position]
    correlations = {term: Correlation.of(row, ranks, counts) for term, row in zip(data.terms, residuals, strict=True)}
    effects = fit.coefficients[:, None] + data.failures * fit.model_covariance @ residuals
    order = np.argsort(ages, kind="stable")
    overall = ChiSquare.of(score, variance)
    return Proportionality(by_source, overall, correlations, ages[order], effects[:, order], counts[order])
