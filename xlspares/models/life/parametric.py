"""Maximum-likelihood fits of the four life distributions, with covariates and strata.

Conditions move the scale: eta = eta0·exp(−Σ coef·z / beta). For a Weibull or an exponential that is
proportional hazards, and the coefficients are log hazard ratios.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life.data import LifeData
from xlspares.models.life.estimability import check_failures, check_finite_optimum
from xlspares.models.life.families import FAMILIES, WEIBULL, Family, Life
from xlspares.models.life.likelihood import Likelihood

_MOST_STEPS = 200
_LOG_SCALE_LIMIT = 700


@dataclass(frozen=True)
class Estimate:
    """Wald inference. For eta and beta it is on the log scale, and beta is tested against 1."""

    term: str
    estimate: float
    se: float
    lower: float
    upper: float
    z: float
    p: float


@dataclass(frozen=True)
class LifeFit:
    likelihood: Likelihood
    point: Floats
    """The optimum, in the likelihood's own parameters."""
    covariance: Floats
    log_likelihood: float
    data: LifeData
    """As given. The likelihood's own rows lack the ages of 0, and count from the location."""
    dead_share: float = 0.0
    location: float = 0.0
    profile: tuple["LifeFit", ...] = ()
    """If the location was fitted, the fits at every plausible one: from the latest back, at even ratios of the gap to
    the first failure."""
    by_mode: Mapping[str, "LifeFit"] = field(default_factory=dict)
    """If failure modes were fitted apart. The likelihood, point and covariance are then the first mode's."""

    @property
    def family(self) -> Family:
        return self.likelihood.family

    @property
    def fixed_shape(self) -> float | None:
        """The shape, if the user gave it."""
        return None if self.family.fixed_shape else self.likelihood.shape

    @property
    def is_bound(self) -> bool:
        """Without a failure there is no estimate, and eta is a 63 % lower bound."""
        return bool(self.likelihood.assumed_failures.any())

    @property
    def other_modes(self) -> list["LifeFit"]:
        return list(self.by_mode.values())[1:]

    @property
    def label(self) -> str:
        name = f"three-parameter {self.family.label}" if self.profile else self.family.label
        name += f" of shape {self.fixed_shape:g}" if self.fixed_shape else ""
        return f"{name} for each of {len(self.by_mode)} failure modes" if self.by_mode else name

    @property
    def parameters(self) -> int:
        return int(self.likelihood.free.sum()) + bool(self.profile) + sum(fit.parameters for fit in self.other_modes)

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """With n the number of parts, so that counts and repeated rows agree."""
        return math.log(self.data.count.sum()) * self.parameters - 2 * self.log_likelihood

    @property
    def coefficients(self) -> Floats:
        return self.point[2 * self.likelihood.strata :] / self.likelihood.spread

    def life(self, conditions: Numbers = (), stratum: int = 0) -> Life:
        """The life at one value of each term."""
        log_scale, shape = self.log_scale_and_shape(self.point, conditions, stratum)
        if abs(log_scale) > _LOG_SCALE_LIMIT:
            raise NumberError("The conditions are too far from those logged to give a life. Check their units.")
        others = tuple(fit.life(conditions, stratum) for fit in self.other_modes)
        return Life(math.exp(log_scale), float(shape), self.family, self.location, others, self.dead_share)

    def log_scale_and_shape(self, points: Floats, conditions: Numbers, stratum: int) -> tuple[Numbers, Numbers]:
        """At one point of the parameters and one set of conditions. Either may instead have a row for each of many."""
        model = self.likelihood
        standard = (np.asarray(conditions, float) - model.centre) / model.spread
        shift = points[..., model.strata + stratum] + points[..., 2 * model.strata :] @ standard.T
        return model.log_age_centre - shift / points[..., stratum], points[..., stratum]

    def log_age_error(self, w: float, conditions: Numbers, stratum: int) -> tuple[float, float]:
        """The log of the age at which the standard law is at `w`, and its standard error. At w = 0 that age is eta."""
        model = self.likelihood
        log_scale, shape = self.log_scale_and_shape(self.point, conditions, stratum)
        log_age, slope = log_scale + w / shape, np.zeros(len(self.point))
        slope[stratum], slope[model.strata + stratum] = model.log_age_centre - log_age, -1
        slope[2 * model.strata :] = (model.centre - conditions) / model.spread
        return log_age, math.sqrt(slope @ self.covariance @ slope) / shape

    def nudged(self, step: float) -> Iterator[tuple["LifeFit", float]]:
        """The fit moved along each independent direction of its uncertainty, and by how many standard errors."""
        variances, axes = np.linalg.eigh(self.covariance)
        for move in (axes * np.sqrt(np.abs(variances))).T[variances > 0]:
            yield replace(self, point=self.point + step * move), step
        for name, mode in list(self.by_mode.items())[1:]:
            yield from ((replace(self, by_mode={**self.by_mode, name: fit}), size) for fit, size in mode.nudged(step))
        if self.dead_share:
            error = math.sqrt(self.dead_share * (1 - self.dead_share) / self.data.arrivals)
            yield replace(self, dead_share=self.dead_share + step * error), step
        if earlier := [fit for fit in self.profile if fit.location < self.location]:
            yield min(earlier, key=lambda fit: abs(self._deviance(fit) - 1)), 1.0

    def estimates(self, confidence: float = 0.95) -> list[Estimate]:
        """Each stratum's eta (at covariates zero) and beta, then each coefficient. Modes follow one another.

        The location and the share dead on arrival come last, if there are any.
        """
        reach = float(ndtri((1 + confidence) / 2))
        if self.by_mode:
            rows = [
                replace(row, term=f"{row.term} [{name}]")
                for name, fit in self.by_mode.items()
                for row in fit.estimates(confidence)
            ]
        else:
            rows = self._over_locations(reach) if self.profile else self._wald(reach)
        if self.dead_share:
            dead, tails = self.data.dead_on_arrival, np.array([1 - confidence, 1 + confidence]) / 2
            lower, upper = betaincinv(dead + 0.5, self.data.arrivals - dead + 0.5, tails)
            rows.append(Estimate("dead_on_arrival", self.dead_share, math.nan, lower, upper, math.nan, math.nan))
        return rows

    def _deviance(self, other: "LifeFit") -> float:
        return max(2 * (self.log_likelihood - other.log_likelihood), 0)

    def _over_locations(self, reach: float) -> list[Estimate]:
        """Errors at one location are far too small, so the bounds span every location that the likelihood allows."""
        allowed = [fit for fit in (self, *self.profile) if self._deviance(fit) < reach**2]
        tables = [fit._wald(math.sqrt(reach**2 - self._deviance(fit))) for fit in allowed]
        spans = [
            (rows[0].term, rows[0].estimate, min(row.lower for row in rows), max(row.upper for row in rows))
            for rows in zip(*tables, strict=True)
        ]
        locations = [fit.location for fit in allowed]
        for pair in pairwise(self.profile):
            near, far = sorted((math.sqrt(self._deviance(fit)), fit.location) for fit in pair)
            if near[0] < reach <= far[0]:
                locations.append(float(np.interp(reach, [near[0], far[0]], [near[1], far[1]])))
        spans.append(("location", self.location, min(locations), max(locations)))
        return [
            Estimate(term, value, math.nan, lower, upper, math.nan, math.nan) for term, value, lower, upper in spans
        ]

    def _wald(self, reach: float) -> list[Estimate]:
        model, rows = self.likelihood, []
        for stratum, name in enumerate(self.data.strata):
            suffix = f" [{name}]" if model.strata > 1 else ""
            shape = self.point[stratum]
            log_scale, log_se = self.log_age_error(0, np.zeros(len(model.centre)), stratum)
            eta = _positive(f"eta{suffix}", log_scale, log_se, reach, tested=False)
            if model.assumed_failures[stratum]:
                # The chance of no failure, exp(−Σ (age/eta)^beta), is that of the interval's tail.
                lower = eta.estimate * (-math.log(ndtr(-reach))) ** (-1 / shape)
                eta = replace(eta, se=math.nan, lower=lower, upper=math.nan)
            rows.append(eta)
            log_se = math.sqrt(self.covariance[stratum, stratum]) / shape
            rows.append(_positive(f"beta{suffix}", math.log(shape), log_se, reach, tested=log_se > 0))
        errors = np.sqrt(np.diag(self.covariance))[2 * model.strata :] / model.spread
        for term, value, se in zip(self.data.terms, self.coefficients, errors, strict=True):
            z = value / se
            rows.append(Estimate(term, value, se, value - reach * se, value + reach * se, z, 2 * ndtr(-abs(z))))
        return rows


def fit_life(data: LifeData, family: Family = WEIBULL, shape: float | None = None, location: float = 0.0) -> LifeFit:
    """Fit with censoring, inspections, counts and entry ages. Redundant terms must have been dropped.

    With a Weibull's `shape` fixed (Weibayes), eta = (Σ age^shape / failures)^(1/shape). Without a failure, one is
    assumed, which makes eta a 63 % lower bound. `location` is a known failure-free period, before the first failure.

    >>> round(fit_life(LifeData.of([300, 400], [False, False]), shape=2).life().scale)
    500
    """
    if shape is not None and family is not WEIBULL:
        raise NumberError(f"A fixed beta is a Weibull's shape, and does not suit the {family.label}. Leave one out.")
    running = data.counted_from(location)
    check_failures(running, shape, data.dead_on_arrival)
    likelihood = Likelihood(running, family, shape)
    check_finite_optimum(likelihood)
    dead_share = data.dead_on_arrival and data.dead_on_arrival / data.arrivals
    if dead_share == 1:
        raise NumberError("Every part that was watched from new failed at age 0. Check the ages and the entry ages.")
    point, free = likelihood.start(), likelihood.free
    value, both_free = likelihood.values(point[None])[0], np.ix_(free, free)
    for _ in range(_MOST_STEPS):
        gradient, information = likelihood.derivatives(point)
        information = information[both_free]
        step = np.zeros(len(point))
        step[free], concave = _ascent(gradient[free], information)
        if concave and (np.abs(step) <= 1e-9 * (1 + np.abs(point))).all():
            covariance = np.zeros((len(point), len(point)))
            covariance[both_free] = np.linalg.inv(information)
            value -= likelihood.assumed_failures @ point[likelihood.strata : 2 * likelihood.strata]
            return LifeFit(likelihood, point + step, covariance, float(value), data, dead_share, location)
        for _ in range(60):
            # The slack lets the last steps through, whose gain is below rounding error.
            trial = likelihood.values((point + step)[None])[0]
            if trial >= value - 1e-12 * (abs(value) + data.failures):
                point, value = point + step, trial
                break
            step /= 2
        if data.inspected and point[: likelihood.strata].min() < 1e-6:
            raise NumberError(
                "The share found failed does not rise with age, so no shape can be fitted. Check the inspection ages, "
                "or fix the shape: a beta of 1 is a constant failure rate."
            )
    raise NumberError(
        f"The {family.label} fit does not settle on a finite optimum, so no result is given. Use fewer "
        "covariates, check the entry ages, or plan from the failure count with SPARES_FROM_HISTORY."
    )


def compare_families(data: LifeData) -> list[LifeFit]:
    """Every family that can be fitted, lowest AIC first."""
    fits, refusal = [], None
    for family in FAMILIES.values():
        try:
            fits.append(fit_life(data, family))
        except NumberError as error:
            refusal = refusal or error
    if refusal and not fits:
        raise refusal
    return sorted(fits, key=lambda fit: fit.aic)


def _ascent(gradient: Floats, information: Floats) -> tuple[Floats, bool]:
    """Newton's step. Entry ages can bend the surface the wrong way; the step then still climbs."""
    size = np.sqrt(np.abs(information.diagonal())) + 1e-150
    curvatures, axes = np.linalg.eigh(information / size / size[:, None])
    step = axes @ (axes.T @ (gradient / size) / np.maximum(np.abs(curvatures), 1e-14)) / size
    return step, bool(curvatures[0] > 1e-13)


def _positive(term: str, log_value: float, log_se: float, reach: float, tested: bool) -> Estimate:
    logs = log_value + np.array([0, -reach, reach]) * log_se
    value, lower, upper = np.exp(np.where(np.abs(logs) < _LOG_SCALE_LIMIT, logs, np.nan))
    z = log_value / log_se if tested else math.nan
    return Estimate(term, value, value * log_se, lower, upper, z, 2 * ndtr(-abs(z)))
