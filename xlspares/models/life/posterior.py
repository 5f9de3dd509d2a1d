"""The parameter values that a log leaves plausible, as weighted draws.

The prior is flat in log scale, in each covariate's effect on log life, and in log shape. For complete
samples that prior makes predictive limits hold at exactly their stated frequency.
"""

from dataclasses import dataclass

import numpy as np

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats
from xlspares.models.life.parametric import LifeFit

_DRAWS, _PILOT_DRAWS, _FEWEST_EFFECTIVE = 12_000, 2_000, 200
_MOST_EVALUATIONS = 200_000_000
_FAILURES_PER_PARAMETER_FOR_NORMAL = 200
_LOWEST_SHAPE = 0.1
"""With entry ages the likelihood stays flat as the shape nears 0, so the prior must end somewhere."""


@dataclass(frozen=True)
class Posterior:
    fit: LifeFit
    points: Floats
    weights: Floats


def sample_posterior(fit: LifeFit, seed: int = 1) -> Posterior:
    """Importance sampling from a Student t, which a pilot run centres and shapes."""
    if fit.data.failures < fit.parameters:
        raise _too_few(fit)
    random = np.random.default_rng(seed)
    free, strata = fit.likelihood.free, fit.likelihood.strata
    stretch = np.concatenate([1 / fit.point[:strata], np.ones(len(free) - strata)])
    centre = np.concatenate([np.log(fit.point[:strata]), fit.point[strata:]])
    covariance = (fit.covariance * stretch * stretch[:, None])[np.ix_(free, free)]
    if fit.likelihood.stratum_failures.min() >= _FAILURES_PER_PARAMETER_FOR_NORMAL * fit.parameters:
        logged, _ = _propose(random, centre, covariance, fit, _DRAWS, freedom=1e9)
        return Posterior(fit, _unlog(logged, strata), np.full(_DRAWS, 1 / _DRAWS))
    affordable = max(_PILOT_DRAWS, _MOST_EVALUATIONS // len(fit.data))
    for draws in (_PILOT_DRAWS, min(_DRAWS, affordable)):
        logged, log_density = _propose(random, centre, covariance, fit, draws, freedom=max(4, fit.parameters))
        log_weights = _log_posterior(fit, logged) - log_density
        weights = np.exp(log_weights - log_weights.max())
        weights /= weights.sum()
        effective = 1 / (weights @ weights)
        if effective > 10 * fit.parameters:
            centre = weights @ logged
            covariance = np.atleast_2d(np.cov(logged[:, free].T, aweights=weights))
    if not effective >= _FEWEST_EFFECTIVE:
        raise _too_few(fit)
    kept = weights > 1e-12
    return Posterior(fit, _unlog(logged[kept], strata), weights[kept] / weights[kept].sum())


def _propose(
    random: np.random.Generator, centre: Floats, covariance: Floats, fit: LifeFit, draws: int, freedom: float
) -> tuple[Floats, Floats]:
    """Points with their shapes logged, and their log density up to a constant."""
    half = random.standard_normal((draws // 2 + 1, fit.parameters))
    half /= np.sqrt(random.chisquare(freedom, (len(half), 1)) / freedom)
    standard = np.vstack([half, -half])[:draws]
    logged = np.tile(centre, (draws, 1))
    logged[:, fit.likelihood.free] += standard @ np.linalg.cholesky(covariance).T
    return logged, -(freedom + fit.parameters) / 2 * np.log1p((standard**2).sum(axis=1) / freedom)


def _log_posterior(fit: LifeFit, logged: Floats) -> Floats:
    model = fit.likelihood
    log_shapes = logged[:, : model.strata]
    # The likelihood's intercepts and coefficients are those of log life times the shape.
    powers = 1 + len(fit.data.terms) * model.stratum_failures / fit.data.failures
    allowed = (log_shapes > np.log(np.minimum(_LOWEST_SHAPE, fit.point[: model.strata] / 2))).all(axis=1)
    return np.where(allowed, model.values(_unlog(logged, model.strata)) - log_shapes @ powers, -np.inf)


def _unlog(logged: Floats, strata: int) -> Floats:
    return np.hstack([np.exp(np.minimum(logged[:, :strata], 50)), logged[:, strata:]])


def _too_few(fit: LifeFit) -> NumberError:
    return NumberError(
        f"the log's failures ({fit.data.failures:g}) are too few to bound the model's {fit.parameters} parameters"
    )
