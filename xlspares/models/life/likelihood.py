"""The likelihood of a parametric life model, in the form in which it is concave.

Every row has w = shape·log(age) + intercept + Σ coef·z, with a shape and an intercept for each stratum.
Parameters are ordered shapes, intercepts, coefficients. Log ages and covariates are centred and scaled.

A survivor gives S(time), a failure f(time), and a failure between two inspections S(last_working) − S(time).
Each is divided by S(entry).
"""

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.life.data import LifeData
from xlspares.models.life.families import Family

_CELLS_AT_ONCE = 2_000_000


class Likelihood:
    """Every row's time is above 0."""

    def __init__(self, data: LifeData, family: Family, shape: float | None = None) -> None:
        self.data, self.family = data, family
        self.shape = 1.0 if family.fixed_shape else shape
        """None if it is fitted."""
        self.strata = len(data.strata)
        self.stratum_failures = np.bincount(data.stratum, data.count * data.failed, self.strata)
        self.assumed_failures = (self.stratum_failures == 0).astype(float)
        """Weibayes: a stratum without failures is fitted as if one were imminent."""
        # Centred on the failures, where the information is; a few wild survivors then do no harm.
        weights = data.count * data.failed if data.failures else data.count
        self.log_age_centre = float(np.average(np.log(data.time), weights=weights))
        self.centre = weights @ data.covariates / weights.sum()
        self.spread = data.covariates.std(axis=0)

        interval = data.in_interval
        known, late, between = data.take(~interval), data.take(data.entry > 0), data.take(interval)
        self.at_exit, self.exact = self._design(known.time, known), known.failed
        """The rows of known age, and which of them failed."""
        self.at_entry = self._design(late.entry, late)
        since = between.time if between.last_working is None else between.last_working
        self.seen_working = since > 0
        self.at_finding = self._design(between.time, between)
        self.at_last_working = self._design(np.where(self.seen_working, since, between.time), between)
        self._counts, self._late_counts, self._interval_counts = known.count, late.count, between.count
        self._failures = known.count * known.failed
        self.exact_failures = np.bincount(known.stratum, self._failures, self.strata)
        self._constant = -float(self._failures @ np.log(known.time))
        self.free = np.ones(self.at_exit.shape[1], bool)
        self.free[: self.strata] = self.shape is None

    def start(self) -> Floats:
        """The Weibull life of the fixed shape, or else the exponential, without covariates."""
        data, shape, longest = self.data, self.shape or 1.0, self.data.time.max()
        run = data.count * ((data.time / longest) ** shape - (data.entry / longest) ** shape)
        exposure = np.maximum(np.bincount(data.stratum, run, self.strata), 1e-300)
        intercepts = np.log((self.stratum_failures + self.assumed_failures) / exposure)
        intercepts += shape * (self.log_age_centre - np.log(longest))
        return np.concatenate([np.full(self.strata, shape), intercepts, np.zeros(len(self.centre))])

    def values(self, points: Floats) -> Floats:
        """The log-likelihood at each row of `points`; minus infinity where it is undefined."""
        batch = max(1, _CELLS_AT_ONCE // len(self.data))
        with np.errstate(all="ignore"):
            values = np.concatenate([self._values(points[i : i + batch]) for i in range(0, len(points), batch)])
        return np.where(np.isfinite(values), values, -np.inf)

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        """The gradient and the observed information."""
        gradient, information = self._interval_derivatives(point)
        ends = (self.at_exit, self._counts, self._failures), (self.at_entry, -self._late_counts, 0.0)
        for design, survivors, failures in ends[: 1 + bool(len(self.at_entry))]:
            log_hazard, slope, curvature = self.family.log_hazard(design @ point)
            hazard = np.exp(log_hazard)
            gradient += (failures * slope - survivors * hazard) @ design
            information += (design.T * (survivors * hazard * slope - failures * curvature)) @ design
        shapes = slice(self.strata)
        gradient[shapes] += self.exact_failures / point[shapes]
        gradient[self.strata : 2 * self.strata] += self.assumed_failures
        information[shapes, shapes] += np.diag(self.exact_failures / point[shapes] ** 2)
        return gradient, information

    def restated(self, points: Floats, other: "Likelihood") -> Floats:
        """Points of a likelihood that is centred and scaled otherwise, as points of this one."""
        shapes, intercepts, effects = np.split(points, [self.strata, 2 * self.strata], axis=1)
        effects = effects / other.spread
        shift = shapes * (self.log_age_centre - other.log_age_centre) + effects @ (self.centre - other.centre)[:, None]
        return np.hstack([shapes, intercepts + shift, effects * self.spread])

    def _interval_derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        information, scores = np.zeros((len(point), len(point))), np.zeros(self.at_finding.shape)
        if not len(scores):
            return np.zeros(len(point)), information
        log_chance = self._log_interval_chances(point[None])[0]
        for design, sign in (self.at_finding, 1.0), (self.at_last_working, -1.0 * self.seen_working):
            w = np.minimum(design @ point, 500)
            log_hazard, slope, _ = self.family.log_hazard(w)
            density = sign * np.exp(log_hazard + self.family.log_survival(w) - log_chance)
            scores += density[:, None] * design
            information -= (design.T * (self._interval_counts * density * (slope - np.exp(log_hazard)))) @ design
        return self._interval_counts @ scores, information + (scores.T * self._interval_counts) @ scores

    def _log_interval_chances(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            before = np.where(self.seen_working, self.family.log_survival(points @ self.at_last_working.T), 0)
            chances: Floats = before + np.log(-np.expm1(self.family.log_survival(points @ self.at_finding.T) - before))
        return chances

    def _values(self, points: Floats) -> Floats:
        w = points @ self.at_exit.T
        values: Floats = (
            self.family.log_hazard(w[:, self.exact])[0] @ self._counts[self.exact]
            + self.family.log_survival(w) @ self._counts
            + np.log(points[:, : self.strata]) @ self.exact_failures
            + points[:, self.strata : 2 * self.strata] @ self.assumed_failures
        )
        if len(self.at_entry):
            values -= self.family.log_survival(points @ self.at_entry.T) @ self._late_counts
        if len(self.at_finding):
            values += self._log_interval_chances(points) @ self._interval_counts
        return values + self._constant

    def _design(self, ages: Floats, data: LifeData) -> Floats:
        if not len(ages):
            return np.empty((0, 2 * self.strata + len(self.centre)))
        member = np.eye(self.strata)[data.stratum]
        log_ages = np.log(ages) - self.log_age_centre
        return np.hstack([member * log_ages[:, None], member, (data.covariates - self.centre) / self.spread])
