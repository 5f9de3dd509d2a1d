"""The likelihood of a parametric life model, in the form in which it is concave.

Every row has w = shape·log(age) + intercept + Σ coef·z, with a shape and an intercept for each stratum.
Parameters are ordered shapes, intercepts, coefficients. Log ages and covariates are centred and scaled.
"""

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.life.data import LifeData
from xlspares.models.life.families import Family

_CELLS_AT_ONCE = 2_000_000


class Likelihood:
    def __init__(self, data: LifeData, family: Family) -> None:
        self.data, self.family = data, family
        self.strata = len(data.strata)
        self._failures = data.count * data.failed
        self.stratum_failures = np.bincount(data.stratum, self._failures, self.strata)
        # Centred on the failures, where the information is; a few wild survivors then do no harm.
        self.log_age_centre = float(np.average(np.log(data.time), weights=self._failures))
        self.centre = self._failures @ data.covariates / data.failures
        self.spread = data.covariates.std(axis=0)
        self._late = data.entry > 0
        self.at_exit = self._design(data.time, data)
        self.at_entry = self._design(data.entry[self._late], data.take(self._late))
        self._constant = -float(self._failures @ np.log(data.time))
        self.free = np.ones(self.at_exit.shape[1], bool)
        self.free[: self.strata] = not family.fixed_shape

    def start(self) -> Floats:
        """The exponential life without covariates."""
        exposure = np.bincount(self.data.stratum, self.data.count * (self.data.time - self.data.entry), self.strata)
        intercepts = np.log(self.stratum_failures / exposure) + self.log_age_centre
        return np.concatenate([np.ones(self.strata), intercepts, np.zeros(len(self.centre))])

    def values(self, points: Floats) -> Floats:
        """The log-likelihood at each row of `points`; minus infinity where it is undefined."""
        batch = max(1, _CELLS_AT_ONCE // len(self.data))
        with np.errstate(all="ignore"):
            values = np.concatenate([self._values(points[i : i + batch]) for i in range(0, len(points), batch)])
        return np.where(np.isfinite(values), values, -np.inf)

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        """The gradient and the observed information."""
        gradient, information = np.zeros(len(point)), np.zeros((len(point), len(point)))
        for design, survivors, failures in (
            (self.at_exit, self.data.count, self._failures),
            (self.at_entry, -self.data.count[self._late], 0.0),
        ):
            log_hazard, slope, curvature = self.family.log_hazard(design @ point)
            hazard = np.exp(log_hazard)
            gradient += (failures * slope - survivors * hazard) @ design
            information += (design.T * (survivors * hazard * slope - failures * curvature)) @ design
        shapes = np.arange(self.strata)
        gradient[shapes] += self.stratum_failures / point[shapes]
        information[shapes, shapes] += self.stratum_failures / point[shapes] ** 2
        return gradient, information

    def _values(self, points: Floats) -> Floats:
        w = points @ self.at_exit.T
        failed = self.data.failed
        values: Floats = (
            self.family.log_hazard(w[:, failed])[0] @ self.data.count[failed]
            + self.family.log_survival(w) @ self.data.count
            - self.family.log_survival(points @ self.at_entry.T) @ self.data.count[self._late]
            + np.log(points[:, : self.strata]) @ self.stratum_failures
        )
        return values + self._constant

    def _design(self, ages: Floats, data: LifeData) -> Floats:
        member = np.eye(self.strata)[data.stratum]
        log_ages = np.log(ages) - self.log_age_centre
        return np.hstack([member * log_ages[:, None], member, (data.covariates - self.centre) / self.spread])
