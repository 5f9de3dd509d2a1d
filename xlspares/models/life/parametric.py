"""Maximum-likelihood fits of the four life distributions, with covariates and strata.

Conditions move the scale: eta = eta0·exp(−Σ coef·z / beta). For a Weibull or an exponential that is
proportional hazards, and the coefficients are log hazard ratios.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life.data import LifeData
from xlspares.models.life.families import FAMILIES, WEIBULL, Family, Life
from xlspares.models.life.likelihood import Likelihood

MOST_STRATA = 50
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

    @property
    def family(self) -> Family:
        return self.likelihood.family

    @property
    def data(self) -> LifeData:
        return self.likelihood.data

    @property
    def parameters(self) -> int:
        return int(self.likelihood.free.sum())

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
        return Life(math.exp(log_scale), float(shape), self.family)

    def log_scale_and_shape(self, points: Floats, conditions: Numbers, stratum: int) -> tuple[Numbers, Numbers]:
        """At one point of the parameters, or at each row of several."""
        model = self.likelihood
        standard = (np.asarray(conditions, float) - model.centre) / model.spread
        shift = points[..., model.strata + stratum] + points[..., 2 * model.strata :] @ standard
        return model.log_age_centre - shift / points[..., stratum], points[..., stratum]

    def estimates(self, confidence: float = 0.95) -> list[Estimate]:
        """Each stratum's eta (at covariates zero) and beta, then each coefficient."""
        model, reach = self.likelihood, float(ndtri((1 + confidence) / 2))
        rows = []
        for stratum, name in enumerate(self.data.strata):
            suffix = f" [{name}]" if model.strata > 1 else ""
            log_scale, shape = self.log_scale_and_shape(self.point, np.zeros(len(model.centre)), stratum)
            slope = np.zeros(len(self.point))
            slope[stratum], slope[model.strata + stratum] = model.log_age_centre - log_scale, -1
            slope[2 * model.strata :] = model.centre / model.spread
            log_se = math.sqrt(slope @ self.covariance @ slope) / shape
            rows.append(_positive(f"eta{suffix}", log_scale, log_se, reach, tested=False))
            log_se = math.sqrt(self.covariance[stratum, stratum]) / shape
            rows.append(_positive(f"beta{suffix}", math.log(shape), log_se, reach, tested=log_se > 0))
        errors = np.sqrt(np.diag(self.covariance))[2 * model.strata :] / model.spread
        for term, value, se in zip(self.data.terms, self.coefficients, errors, strict=True):
            z = value / se
            rows.append(Estimate(term, value, se, value - reach * se, value + reach * se, z, 2 * ndtr(-abs(z))))
        return rows


def fit_life(data: LifeData, family: Family = WEIBULL) -> LifeFit:
    """Fit with censoring, counts and entry ages. Redundant terms must have been dropped."""
    _check_failures(data)
    likelihood = Likelihood(data, family)
    _check_finite_optimum(likelihood)
    point, free = likelihood.start(), likelihood.free
    value = likelihood.values(point[None])[0]
    for _ in range(_MOST_STEPS):
        gradient, information = likelihood.derivatives(point)
        information = information[np.ix_(free, free)]
        step = np.zeros(len(point))
        step[free], concave = _ascent(gradient[free], information)
        if concave and (np.abs(step) <= 1e-9 * (1 + np.abs(point))).all():
            covariance = np.zeros((len(point), len(point)))
            covariance[np.ix_(free, free)] = np.linalg.inv(information)
            return LifeFit(likelihood, point + step, covariance, float(value))
        for _ in range(60):
            # The slack lets the last steps through, whose gain is below rounding error.
            trial = likelihood.values((point + step)[None])[0]
            if trial >= value - 1e-12 * (abs(value) + data.failures):
                point, value = point + step, trial
                break
            step /= 2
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
    size = np.sqrt(np.abs(np.diag(information))) + 1e-150
    curvatures, axes = np.linalg.eigh(information / size / size[:, None])
    step = axes @ (axes.T @ (gradient / size) / np.maximum(np.abs(curvatures), 1e-14)) / size
    return step, bool(curvatures[0] > 1e-13)


def _positive(term: str, log_value: float, log_se: float, reach: float, tested: bool) -> Estimate:
    logs = log_value + np.array([0, -reach, reach]) * log_se
    value, lower, upper = np.exp(np.where(np.abs(logs) < _LOG_SCALE_LIMIT, logs, np.nan))
    z = log_value / log_se if tested else math.nan
    return Estimate(term, value, value * log_se, lower, upper, z, 2 * ndtr(-abs(z)))


def _check_failures(data: LifeData) -> None:
    if not data.failures:
        raise NumberError(
            "The log holds no failures, so no life can be fitted. Check the status column, or plan from the "
            "hours run with SPARES_FROM_HISTORY, which allows zero failures."
        )
    if len(data.strata) > MOST_STRATA:
        raise NumberError(f"There are {len(data.strata):,} strata, and the limit is {MOST_STRATA}. Group them.")
    failures = np.bincount(data.stratum, data.count * data.failed, len(data.strata))
    if not failures.all():
        raise NumberError(
            f"Stratum '{data.strata[int(failures.argmin())]}' holds no failures, so it has no life of its own. "
            "Merge it with a like stratum, or do not stratify."
        )


def _check_finite_optimum(likelihood: Likelihood) -> None:
    """The optimum is infinite if some direction leaves every failure's w alone and lowers survivors'."""
    design, failed = likelihood.at_exit[:, likelihood.free], likelihood.data.failed
    _, sizes, axes = np.linalg.svd(np.asarray(np.linalg.qr(design[failed], mode="r")))
    directions = axes[int((sizes > 1e-11 * sizes[0]).sum()) :].T
    if not directions.size:
        return
    from scipy.optimize import linprog

    shapes = 0 if likelihood.family.fixed_shape else likelihood.strata
    falls = np.unique(np.vstack([design[~failed] @ directions, -directions[:shapes]]).round(10), axis=0)
    best = linprog(falls.sum(axis=0), falls, np.zeros(len(falls)), bounds=(-1, 1))
    if not best.success or best.fun > -1e-7:
        return
    direction = np.abs(directions @ best.x)
    if direction[:shapes].sum() > 1e-7:
        raise NumberError(
            "The fit has no finite optimum: the failures are too few or too alike, and no survivor outlasts "
            "them, so the shape grows without end. Add failures, use fewer covariates, or plan from the "
            "failure count with SPARES_FROM_HISTORY."
        )
    moved = direction[shapes + likelihood.strata :] > 1e-7
    terms = ", ".join(f"'{term}'" for term, moves in zip(likelihood.data.terms, moved, strict=True) if moves)
    raise NumberError(
        f"The fit has no finite optimum: {terms} separates the failures from some of the survivors, so its "
        "effect grows without end. Leave it out, or merge a level that has no failures with a like one."
    )
