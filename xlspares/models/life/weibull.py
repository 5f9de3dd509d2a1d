"""Closed forms of the Weibull life with scale `eta` and shape `beta`. Arrays broadcast."""

import numpy as np
from scipy.special import gamma, gammaincc, gammaln

from xlspares.models.arrays import Numbers

_ASYMPTOTIC_HAZARD = 500


def scale_under(eta0: Numbers, beta: Numbers, log_hazard_ratio: Numbers) -> Numbers:
    """eta0·exp(Σ coef·z)^(−1/beta): under proportional hazards, conditions move the scale alone."""
    with np.errstate(over="ignore"):
        return eta0 * np.exp(-log_hazard_ratio / beta)


def reliability(time: Numbers, eta: Numbers, beta: Numbers) -> Numbers:
    with np.errstate(all="ignore"):
        return np.exp(-np.power(np.divide(time, eta), beta))


def hazard(time: Numbers, eta: Numbers, beta: Numbers) -> Numbers:
    with np.errstate(all="ignore"):
        return np.divide(beta, eta) * np.power(np.divide(time, eta), beta - 1)


def mean(eta: Numbers, beta: Numbers) -> Numbers:
    return eta * gamma(1 + 1 / beta)


def variation(beta: Numbers) -> Numbers:
    """Standard deviation over mean, the papers' ζ."""
    return np.sqrt(np.expm1(gammaln(1 + 2 / beta) - 2 * gammaln(1 + 1 / beta)))


def remaining_life(eta: Numbers, beta: Numbers, age: Numbers) -> Numbers:
    """The mean further life of a part that has reached `age`: eta/beta·exp(H)·Γ(1/beta, H)."""
    order = 1 / beta
    with np.errstate(all="ignore"):
        used = np.power(age / eta, beta)
        direct = gamma(order) * gammaincc(order, used) * np.exp(used)
        # Far past its scale exp(H) overflows, but there the asymptotic series converges at once.
        term = series = np.power(used, order - 1)
        for step in range(1, 12):
            term = term * (order - step) / used
            series = series + term
    return eta * order * np.where(used < _ASYMPTOTIC_HAZARD, direct, series)
