"""Stepwise choice of covariates. The terms of one column enter and leave together.

A column enters a Cox model on its score test and leaves on its Wald test, as in SPSS and SAS. Both are
robust if the data has clusters. A parametric model uses the Wald test both ways.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

import numpy as np

from xlspares.errors import NumberError
from xlspares.models.life.chi_square import ChiSquare
from xlspares.models.life.cox import CoxFit, SeparationError, Ties, fit_cox
from xlspares.models.life.data import LifeData
from xlspares.models.life.families import Family
from xlspares.models.life.parametric import LifeFit, fit_life
from xlspares.models.life.partial_likelihood import PartialLikelihood

Direction = Literal["forward", "backward"]
Fit = TypeVar("Fit", CoxFit, LifeFit)


@dataclass(frozen=True)
class Step(Generic[Fit]):
    action: Literal["start", "enter", "remove"]
    source: str
    test: ChiSquare | None
    fit: Fit
    """The model after the step."""


@dataclass(frozen=True)
class Selection(Generic[Fit]):
    direction: Direction
    enter: float
    remove: float
    steps: tuple[Step[Fit], ...]
    """The first is the starting model."""
    separated: tuple[str, ...]
    """Columns set aside because their effect has no finite estimate. They may matter a great deal."""

    @property
    def fit(self) -> Fit:
        return self.steps[-1].fit

    @property
    def sources(self) -> list[str]:
        return self.fit.data.columns


def select_cox(
    data: LifeData,
    direction: Direction = "forward",
    enter: float = 0.05,
    remove: float = 0.10,
    ties: Ties = "efron",
    keep: Sequence[str] = (),
    start: Sequence[str] | None = None,
) -> Selection[CoxFit]:
    """Columns enter at p < `enter`, leave at p > `remove`, and may return. Those in `keep` always stay.

    `start` gives the columns of the first model, in place of none (forward) or all (backward).
    """
    everything = PartialLikelihood.of(data, ties)

    def fit(sources: Sequence[str]) -> CoxFit:
        return fit_cox(data.with_sources(sources), ties)

    def entry_tests(current: CoxFit, candidates: Sequence[str]) -> dict[str, ChiSquare]:
        return _score_tests(data, everything, current, candidates)

    return _select(data, fit, entry_tests, direction, enter, remove, keep, start)


def select_life(
    data: LifeData, family: Family, direction: Direction = "backward", enter: float = 0.05, remove: float = 0.10
) -> Selection[LifeFit]:
    """The same for a parametric life. Redundant terms must have been dropped."""

    def fit(sources: Sequence[str]) -> LifeFit:
        return fit_life(data.with_sources(sources), family)

    def entry_tests(current: LifeFit, candidates: Sequence[str]) -> dict[str, ChiSquare]:
        return {source: _wald(fit([*current.data.columns, source]), source) for source in candidates}

    return _select(data, fit, entry_tests, direction, enter, remove, (), None)


def fit_without_separated(data: LifeData, ties: Ties = "efron") -> tuple[CoxFit, list[str]]:
    """The Cox fit of every column that has a finite estimate, and the columns that have none."""
    return _first_fit(data, lambda sources: fit_cox(data.with_sources(sources), ties), data.columns, ())


def _select(
    data: LifeData,
    fit: Callable[[Sequence[str]], Fit],
    entry_tests: Callable[[Fit, Sequence[str]], dict[str, ChiSquare]],
    direction: Direction,
    enter: float,
    remove: float,
    keep: Sequence[str],
    start: Sequence[str] | None,
) -> Selection[Fit]:
    if enter > remove:
        raise NumberError("The p to enter is above the p to remove, so a column would leave as it enters. Lower it.")
    opening = {*keep, *(start if start is not None else data.columns if direction == "backward" else ())}
    separated: list[str]
    first, separated = _first_fit(data, fit, [name for name in data.columns if name in opening], keep)
    steps = [Step("start", "", None, first)]
    while True:
        current = steps[-1].fit
        inside: list[str] = current.data.columns
        seen = [set(step.fit.data.columns) for step in steps]
        tests = {source: _wald(current, source) for source in inside if source not in keep}
        weakest = max(tests, key=lambda source: tests[source].p, default=None)
        if weakest is not None and tests[weakest].p > remove:
            steps.append(Step("remove", weakest, tests[weakest], fit([s for s in inside if s != weakest])))
            continue
        # Never entering into an earlier model rules out a cycle.
        outside = [s for s in data.columns if s not in (*inside, *separated) and {*inside, s} not in seen]
        tests = {source: test for source, test in entry_tests(current, outside).items() if test.p < enter}
        if not tests:
            return Selection(direction, enter, remove, tuple(steps), tuple(separated))
        strongest = min(tests, key=lambda source: (tests[source].p, -tests[source].statistic))
        try:
            larger = fit([*inside, strongest])
        except SeparationError:
            separated.append(strongest)
            continue
        if set(larger.data.columns) in seen:  # The newcomer proved a duplicate.
            data = data.with_sources([source for source in data.columns if source != strongest])
        else:
            steps.append(Step("enter", strongest, tests[strongest], larger))


def _first_fit(
    data: LifeData, fit: Callable[[Sequence[str]], Fit], sources: Sequence[str], keep: Sequence[str]
) -> tuple[Fit, list[str]]:
    separated: list[str] = []
    while True:
        try:
            return fit([source for source in sources if source not in separated]), separated
        except SeparationError as error:
            culprits = [source for source in data.with_terms(error.terms).columns if source not in keep]
            if not culprits:
                raise
            separated.append(culprits[-1])


def _wald(fit: CoxFit | LifeFit, source: str) -> ChiSquare:
    if isinstance(fit, CoxFit):
        return fit.wald(source)
    own = fit.data.indices(source) + 2 * len(fit.data.strata)
    return ChiSquare.of(fit.point[own], fit.covariance[np.ix_(own, own)])


def _score_tests(
    data: LifeData, everything: PartialLikelihood, current: CoxFit, candidates: Sequence[str]
) -> dict[str, ChiSquare]:
    """All candidates are tested from one pass over the rows, without a fit for each."""
    if not candidates:
        return {}
    inside = [data.terms.index(term) for term in current.terms]
    coefficients = np.zeros(len(data.terms))
    coefficients[inside] = current.coefficients
    here = everything.at(coefficients)
    gradient, information = here.gradient, here.information()
    # Each term, less the part of it that the model's own terms explain.
    unexplained = np.eye(len(data.terms))
    unexplained[:, inside] -= information[:, inside] @ current.model_covariance
    variance = unexplained @ information @ unexplained.T
    informative = np.diag(variance) > 1e-9 * here.sums_of_squares
    if data.cluster is not None:
        scores = unexplained @ here.cluster_scores(data.cluster)
        variance = scores @ scores.T
    terms = {source: [i for i in data.indices(source) if informative[i]] for source in candidates}
    return {source: ChiSquare.of(gradient[own], variance[np.ix_(own, own)]) for source, own in terms.items() if own}
