"""The four life distributions. In each, w = shape·log(age/scale) follows one fixed standard law."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_ndtr, logit, ndtri

from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life import weibull

Curve = tuple[Floats, Floats, Floats]
"""A function of w, with its first and second derivative."""


@dataclass(frozen=True)
class Family:
    name: str
    label: str
    log_survival: Callable[[Numbers], Numbers]
    quantile: Callable[[Numbers], Numbers]
    """The w by which a given share has failed."""
    log_hazard: Callable[[Floats], Curve]
    mean: Callable[[float], float]
    """At scale 1 and the given shape."""
    variation: Callable[[float], float]
    fixed_shape: bool = False


def _extreme_value_hazard(w: Floats) -> Curve:
    return w, np.ones_like(w), np.zeros_like(w)


def _normal_hazard(w: Floats) -> Curve:
    log_hazard = -(w**2 + math.log(2 * math.pi)) / 2 - log_ndtr(-w)
    hazard = np.exp(log_hazard)
    return log_hazard, hazard - w, hazard * (hazard - w) - 1


def _logistic_hazard(w: Floats) -> Curve:
    return -np.logaddexp(0, -w), expit(-w), -expit(w) * expit(-w)


def _weibull_family(name: str, label: str, fixed_shape: bool) -> Family:
    return Family(
        name,
        label,
        log_survival=lambda w: -np.exp(w),
        quantile=lambda share: np.log(-np.log1p(-share)),
        log_hazard=_extreme_value_hazard,
        mean=lambda shape: weibull.mean(1.0, shape),
        variation=weibull.variation,
        fixed_shape=fixed_shape,
    )


WEIBULL = _weibull_family("weibull", "Weibull", fixed_shape=False)
EXPONENTIAL = _weibull_family("exponential", "exponential", fixed_shape=True)
LOGNORMAL = Family(
    "lognormal",
    "lognormal",
    log_survival=lambda w: log_ndtr(-w),
    quantile=ndtri,
    log_hazard=_normal_hazard,
    mean=lambda shape: np.exp(shape**-2 / 2),
    variation=lambda shape: np.sqrt(np.expm1(shape**-2)),
)
LOGLOGISTIC = Family(
    "loglogistic",
    "log-logistic",
    log_survival=lambda w: -np.logaddexp(0, w),
    quantile=logit,
    log_hazard=_logistic_hazard,
    mean=lambda shape: 1 / np.sinc(1 / shape) if shape > 1 else math.inf,
    variation=lambda shape: math.sqrt(math.tan(math.pi / shape) * shape / math.pi - 1) if shape > 2 else math.inf,
)
FAMILIES = {family.name: family for family in (WEIBULL, EXPONENTIAL, LOGNORMAL, LOGLOGISTIC)}


@dataclass(frozen=True)
class Life:
    """The life of one part under fixed conditions. For a Weibull, `scale` is eta and `shape` is beta."""

    scale: float
    shape: float
    family: Family = WEIBULL

    def log_survival(self, age: Numbers) -> Numbers:
        with np.errstate(divide="ignore", over="ignore"):
            return self.family.log_survival(self.shape * np.log(age / self.scale))

    def survival(self, age: Numbers) -> Numbers:
        return np.exp(self.log_survival(age))

    def fails_within(self, time: Numbers, age: Numbers = 0.0) -> Numbers:
        """The probability that a part which has reached `age` fails in the next `time`."""
        with np.errstate(invalid="ignore"):
            change = self.log_survival(age + time) - self.log_survival(age)
        # Both logarithms overflow for a part absurdly far past its life, which fails at once.
        return -np.expm1(np.where(np.isnan(change), -np.inf, change))

    def quantile(self, share: Numbers) -> Numbers:
        with np.errstate(over="ignore"):
            return self.scale * np.exp(self.family.quantile(share) / self.shape)

    @property
    def mean(self) -> float:
        """Infinite for a log-logistic of shape 1 or less."""
        with np.errstate(over="ignore"):
            return float(self.scale * self.family.mean(self.shape))

    @property
    def variation(self) -> float:
        """Standard deviation over mean."""
        with np.errstate(over="ignore"):
            return float(self.family.variation(self.shape))
