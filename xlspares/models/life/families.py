"""The four life distributions. In each, w = shape·log(age/scale) follows one fixed standard law."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import expit, log_ndtr, logit, ndtri

from xlspares.models.arrays import Floats, Numbers
from xlspares.models.life import weibull

Curve = tuple[Floats, Floats, Floats]
"""A function of w, with its first and second derivative."""

SAME_MOMENT = 1e-9
"""Times that differ by less than this share of the change age are one, whatever their rounding error."""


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
    return w, np.ones(np.shape(w)), np.zeros(np.shape(w))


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


def _is_set(value: Numbers) -> bool:
    """`np.any` is slow on a plain number, and a parts list asks this many thousand times."""
    return bool(value.any() if isinstance(value, np.ndarray) else value)


@dataclass(frozen=True)
class Life:
    """The time from fitting a part to its removal, under fixed conditions. All ages are in one unit.

    For a Weibull, `scale` is eta and `shape` is beta. Before the change age, the share still in place is
    (1 − dead_share)·Π exp(−((age − location)/eta)^beta), with one factor for each failure mode.

    >>> float(Life(1000, 2).changed_at(500).survival(499.0).round(3))
    0.78
    """

    scale: float
    shape: float
    family: Family = WEIBULL
    location: float = 0.0
    """A failure-free period."""
    other_modes: tuple["Life", ...] = ()
    """Further ways of failing, each a plain life. The first to strike ends the life."""
    dead_share: float = 0.0
    """Of new parts, dead on arrival. A part of age 0 has yet to show that it works."""
    change_at: float = math.inf
    """The age at which a working part is changed."""

    @property
    def plain(self) -> bool:
        """Whether the scale and the shape describe it in full."""
        more = _is_set(self.location) or self.other_modes or _is_set(self.dead_share)
        return not more and math.isinf(self.change_at)

    @property
    def modes(self) -> tuple["Life", ...]:
        if self.plain:
            return (self,)
        return Life(self.scale, self.shape, self.family), *self.other_modes

    @property
    def working(self) -> "Life":
        """The life of a part that was not dead on arrival."""
        return replace(self, dead_share=0.0) if _is_set(self.dead_share) else self

    def changed_at(self, age: float | None) -> "Life":
        """None is running to failure."""
        return replace(self, change_at=math.inf if age is None else age)

    def log_survival(self, age: Numbers) -> Numbers:
        exposed = np.maximum(age - self.location, 0) if _is_set(self.location) else age
        with np.errstate(divide="ignore", over="ignore"):
            value = self.family.log_survival(self.shape * np.log(exposed / self.scale))
        for mode in self.other_modes:
            value = value + mode.log_survival(exposed)
        if _is_set(self.dead_share):
            value = value + (age > 0) * np.log1p(-self.dead_share)
        if math.isinf(self.change_at):
            return value
        return np.where(age >= self.change_at * (1 - SAME_MOMENT), -np.inf, value)

    def survival(self, age: Numbers) -> Numbers:
        return np.exp(self.log_survival(age))

    def fails_within(self, time: Numbers, age: Numbers = 0.0) -> Numbers:
        """The probability that a part which has reached `age` is removed in the next `time`."""
        with np.errstate(invalid="ignore"):
            change = self.log_survival(age + time) - self.log_survival(age)
        # Both logarithms are infinite for a part past its change age, or absurdly far past its life. It goes at once.
        return -np.expm1(np.where(np.isnan(change), -np.inf, change))

    def quantile(self, share: Numbers) -> Numbers:
        if _is_set(self.dead_share):
            later = (share - self.dead_share) / (1 - self.dead_share)
            return np.where(later > 0, self.working.quantile(np.maximum(later, 1e-300)), 0.0)
        with np.errstate(over="ignore"):
            age = self.scale * np.exp(self.family.quantile(share) / self.shape)
        if self.other_modes:
            age = _first_of_modes(self.modes, share)
        return np.minimum(self.location + age, self.change_at)

    @cached_property
    def quartiles(self) -> tuple[float, ...]:
        return tuple(np.asarray(self.quantile(np.array([0.25, 0.5, 0.75]))).tolist())

    @cached_property
    def mean(self) -> float:
        """Infinite for a log-logistic of shape 1 or less."""
        if self.other_modes or self.change_at < math.inf:
            return self._moment(1)
        with np.errstate(over="ignore"):
            return float((1 - self.dead_share) * (self.location + self.scale * self.family.mean(self.shape)))

    @property
    def variation(self) -> float:
        """Standard deviation over mean."""
        if not self.plain:
            return math.sqrt(max(self._moment(2) / self.mean**2 - 1, 0)) if self.mean < math.inf else math.inf
        with np.errstate(over="ignore"):
            return float(self.family.variation(self.shape))

    def _moment(self, order: int) -> float:
        """∫ order·age^(order − 1)·survival, by Gauss's rule between quantiles of every mode."""
        modes, room = self.modes, self.change_at - self.location
        if self.family is LOGLOGISTIC and math.isinf(room) and sum(mode.shape for mode in modes) <= order:
            return math.inf
        total = min(self.location, self.change_at) ** order
        if room > 0:
            logs = np.concatenate([math.log(mode.scale) + _STANDARD_EDGES / mode.shape for mode in modes])
            logs = np.unique(np.minimum(logs, min(math.log(room), 300)))
            ages = np.exp(logs[:-1, None] + np.diff(logs)[:, None] * (_NODES + 1) / 2)
            rates = order * (self.location + ages) ** (order - 1) * self.working.survival(self.location + ages)
            total = (self.location + math.exp(logs[0])) ** order + np.diff(logs) @ (rates * ages) @ _WEIGHTS / 2
        return float((1 - self.dead_share) * total)


_STANDARD_EDGES = np.concatenate([np.arange(-36, 12, 0.5), np.geomspace(12, 600, 40)])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def _first_of_modes(modes: tuple[Life, ...], share: Numbers) -> Numbers:
    """Newton's method on the log of the summed hazard, from the earliest of the modes' own quantiles."""
    share = np.clip(share, 1e-300, 1 - 1e-16)
    target = np.log(-np.log1p(-share))
    log_age = np.min([np.log(mode.scale) + mode.family.quantile(share) / mode.shape for mode in modes], axis=0)
    for _ in range(50):
        hazard = slope = np.zeros_like(log_age)
        for mode in modes:
            w = mode.shape * (log_age - np.log(mode.scale))
            hazard = hazard - mode.family.log_survival(w)
            slope = slope + mode.shape * np.exp(mode.family.log_hazard(w)[0])
        step = (np.log(hazard) - target) * hazard / slope
        log_age = log_age - step
        if np.abs(step).max(initial=0) < 1e-7:
            break
    return np.exp(np.minimum(log_age, 700))
