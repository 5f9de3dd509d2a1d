"""How much a period's demand is: the part's latest size again, or lognormal with moments drawn towards the list's."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtr

from xlspares.models.arrays import Floats
from xlspares.models.demand.learning import Cut, busy_share, fading, most_probable, recent_spans, shares

_LEAST_VARIANCE, _MOST_VARIANCE = 1e-3, 3.0
_SHIFT_VARIANCE = 1.0
"""Of the logarithm of the factor by which a size shifts, when it does."""
_SIZES_THAT_SHOW_A_SHIFT = 2
_MOST_SIZES_SCORED = 4_000
"""At each cut-off."""
_SURPRISE = 1e-4
"""The least chance that a size is given, so that one mistyped quantity cannot bend the constants."""
_TINY = 1e-100


class SizeConstants(NamedTuple):
    """Of the logarithm of a size. All but the means and slopes are themselves logarithms."""

    mean: float
    price_slope: float
    """Dear parts go in ones."""
    busy_slope: float
    """Parts that are issued in most periods go in larger numbers."""
    between: float
    """The variance of parts' means about the list's."""
    within: float
    """The variance of one part's sizes, if it goes in ones."""
    within_slope: float
    """How that grows for parts that go in larger numbers."""
    strength: float
    """How many of a part's own sizes that variance is worth."""
    half_life: float
    inflation: float
    """Scales the variance, since the usual size will drift."""
    shift: float
    """The odds that a part's usual size changed outright at each of a few recent times."""
    trend: float
    """The change in every part's mean, where the whole list is growing or shrinking."""
    habit: float
    """The odds that a part whose sizes have all been alike repeats that size, as one fitted in sets does."""
    habit_slope: float
    """Dear parts keep to their size more."""


class SizeForecast(NamedTuple):
    mean: Floats
    variance: Floats
    shared: Floats
    """The share of the variance that is doubt about the mean."""
    lot: Floats
    repeat: Floats
    """The chance that a size is `lot`, the latest, and not drawn from the lognormal."""


class _Faded(NamedTuple):
    """A part's log sizes, weighted by age. `counts` and `sums` are of all periods, and then of each recent span."""

    counts: Floats
    sums: Floats
    scatter: Floats
    freedom: Floats
    in_lots: Floats
    """The share of sizes that equal the latest."""


class SizeRecord:
    def __init__(self, history: Floats, dearness: Floats, usual_share: float, periods_a_year: float) -> None:
        """`dearness` is the logarithm of the price, less the list's mean of that."""
        self.busy = (history > 0).astype(float)
        self.logs = np.log(np.where(history > 0, history, 1))
        self.squares = self.logs**2
        self.dearness = dearness
        latest = history[np.arange(len(history)), -1 - (history[:, ::-1] > 0).argmax(axis=1)]
        self.lot = np.where(latest > 0, latest, 1)
        self.in_lots = (history == self.lot[:, None]).astype(float)
        self.busyness = (self.busy.sum(axis=1) + usual_share) / ((history >= 0).sum(axis=1) + 1) - usual_share
        self.recent = recent_spans(history.shape[1], periods_a_year)
        recent, every = self.busy @ self.recent, self.busy.sum(axis=1, keepdims=True)
        possible = np.minimum(recent, every - recent) >= _SIZES_THAT_SHOW_A_SHIFT
        self.can_shift = np.flatnonzero(possible.any(axis=1))
        self.possible = possible[self.can_shift]
        # Learning changes one constant at a time, which leaves most of the work as it was.
        self._faded: dict[float, _Faded] = {}
        self._moments: dict[SizeConstants, tuple[Floats, Floats, Floats]] = {}

    def forecast(self, constants: SizeConstants) -> SizeForecast:
        if constants.half_life not in self._faded:
            self._faded[constants.half_life] = self._fade(constants.half_life)
        faded = self._faded[constants.half_life]
        pooling = constants._replace(inflation=0, trend=0, habit=0, habit_slope=0)  # These four play no part in it.
        if pooling not in self._moments:
            self._moments[pooling] = self._pool(faded, pooling)
        mean, within, doubt = self._moments[pooling]
        variance = np.clip(np.exp(constants.inflation) * (within + doubt), _LEAST_VARIANCE, _MOST_VARIANCE)
        repeat = expit(constants.habit + constants.habit_slope * self.dearness) * faded.in_lots**2
        return SizeForecast(mean + constants.trend, variance, doubt / (within + doubt), self.lot, repeat)

    def _fade(self, half_life: float) -> _Faded:
        weights = fading(self.busy.shape[1], np.exp(half_life))
        spans = np.column_stack([weights, weights[:, None] * self.recent])
        counts, sums = self.busy @ spans + _TINY, self.logs @ spans
        count = counts[:, 0]
        scatter = np.maximum(self.squares @ weights - sums[:, 0] ** 2 / count, 0)
        freedom = np.maximum(count - (self.busy @ weights**2) / count, 0)
        return _Faded(counts, sums, scatter, freedom, self.in_lots @ weights / count)

    def _pool(self, faded: _Faded, constants: SizeConstants) -> tuple[Floats, Floats, Floats]:
        """Each part's mean, the variance of its sizes, and the doubt about its mean, drawn towards the list's."""
        counts, sums = faded.counts, faded.sums
        count, own = counts[:, 0], sums[:, 0] / counts[:, 0]
        listed = constants.mean + constants.price_slope * self.dearness + constants.busy_slope * self.busyness
        own = np.where(count > 2 * _TINY, own, listed)
        strength = np.exp(constants.strength)
        usual = np.exp(constants.within + constants.within_slope * np.tanh(np.abs(own)))
        scatter, freedom = strength * usual + faded.scatter, strength + faded.freedom
        within = scatter / freedom
        # A part far from the list's mean is of another kind, and is drawn towards it less.
        doubt = 1 / (1 / (np.exp(constants.between) + (own - listed) ** 2 / 4) + count / within)
        mean = listed + (own - listed) * doubt * count / within
        rows = self.can_shift
        odds, *shifted = _if_shifted(counts[rows], sums[rows], scatter[rows, None], freedom[rows, None])
        share = shares(np.where(self.possible, constants.shift + odds, -np.inf))
        means, withins, doubts = map(
            np.column_stack, zip((mean[rows], within[rows], doubt[rows]), shifted, strict=True)
        )
        mean[rows], within[rows] = (share * means).sum(axis=1), (share * withins).sum(axis=1)
        doubt[rows] = (share * (doubts + (means - mean[rows, None]) ** 2)).sum(axis=1)
        return mean, within, doubt


def _if_shifted(counts: Floats, sums: Floats, scatter: Floats, freedom: Floats) -> tuple[Floats, ...]:
    """For each recent span: the log evidence that the mean shifted at its start, and then the mean and variances."""
    recent, older = np.maximum(counts[:, 1:], 1e-9), np.maximum(counts[:, :1] - counts[:, 1:], 1e-9)
    latest = sums[:, 1:] / recent
    step, noise = latest - (sums[:, :1] - sums[:, 1:]) / older, 1 / recent + 1 / older
    left = np.maximum(scatter - step**2 / noise, 1e-9)
    room = noise + _SHIFT_VARIANCE * freedom / left
    within = (left + step**2 / room) / freedom
    evidence = (freedom * np.log(scatter / freedom / within) - np.log(room / noise)) / 2
    return evidence, latest - step / recent / room, within, within / recent


class _LaterSizes:
    """The sizes that followed one cut-off, beside the record before it."""

    def __init__(self, earlier: SizeRecord, later: Floats, grain: Floats) -> None:
        self.earlier = earlier
        self.part, period = np.nonzero(later > 0)
        size = later[self.part, period]
        half = np.maximum(grain[self.part] / 2, size / 50)  # Large sizes are scored to 2 %, so one floor serves all.
        self.repeated = size == earlier.lot[self.part]
        self.logs, self.upper = np.log(size), np.log(size + half)
        self.lower = np.log(np.where(size < 3 * half, _TINY, size - half))

    def log_likelihoods(self, constants: SizeConstants) -> Floats:
        forecast = self.earlier.forecast(constants)
        mean, deviation = forecast.mean[self.part], np.sqrt(forecast.variance)[self.part]
        chance = ndtr((self.upper - mean) / deviation) - ndtr((self.lower - mean) / deviation)
        return np.log(chance + forecast.repeat[self.part] * (self.repeated - chance) + _SURPRISE)

    def covariation(self, constants: SizeConstants) -> Floats:
        """Over pairs of one part's sizes: the product of their errors beyond what was expected, and the room for it."""
        mean, variance, shared, *_ = self.earlier.forecast(constants)
        errors = np.clip((self.logs - mean[self.part]) / np.sqrt(variance)[self.part], -3, 3)
        count, total, squares = (np.bincount(self.part, errors**power, len(mean)) for power in range(3))
        weight = 1 / np.maximum(count, 1)
        room = (count - 1) * squares
        return np.array([weight @ (total**2 - squares - shared * room), weight @ ((1 - shared) * room)])


def learn_sizes(
    history: Floats, dearness: Floats, grain: Floats, cuts: list[Cut], periods_a_year: float
) -> tuple[SizeConstants, float]:
    """The constants, and the drift: the share of a size's own variance that the following periods have in common."""
    trials, usual_share = [], busy_share(history)
    for cut in cuts:
        earlier, later = history[:, : cut.start], history[:, cut.start : cut.end]
        rows = np.flatnonzero((earlier > 0).any(axis=1) & (later > 0).any(axis=1))
        rows = rows[:: (later[rows] > 0).sum() // _MOST_SIZES_SCORED + 1]
        record = SizeRecord(earlier[rows], dearness[rows], usual_share, periods_a_year)
        trials.append(_LaterSizes(record, later[rows], grain[rows]))
    prior = _prior(SizeRecord(history, dearness, usual_share, periods_a_year), periods_a_year)
    constants = most_probable(SizeConstants, lambda tried: [trial.log_likelihoods(tried) for trial in trials], prior)
    # The prior is twenty sizes' worth of a drift of 5 %.
    common, room = sum((trial.covariation(constants) for trial in trials), np.array([1.0, 20.0]))
    return constants, float(np.clip(common / room, 0, 0.9))


def _prior(record: SizeRecord, periods_a_year: float) -> dict[str, tuple[float, float]]:
    """Centred on the whole history's own moments where it has them, which matters most to a short list."""
    count = record.busy.sum(axis=1)
    means = record.logs.sum(axis=1) / count
    terms = np.column_stack([np.ones(len(means)), record.dearness, record.busyness])
    usual, weight = np.array([0, -0.2, 0]), np.diag([1e-6, 10, 0.2])
    line = np.linalg.solve(terms.T @ terms + weight, terms.T @ means + weight @ usual)
    # Each variance starts from two observations of a usual value.
    part, period = np.nonzero(record.busy)
    steps = np.diff(record.logs[part, period])[np.diff(part) == 0]  # From size to size, which a trend hardly widens.
    within = (steps @ steps / 2 + 2 * 0.3) / (len(steps) + 2)
    between = (((means - terms @ line) ** 2).sum() + 2 * 0.5) / (len(means) + 2)
    # A size of 1 stands for all that would round to 1 or less, so the line seen is too high and too flat.
    ones = (record.busy * (record.logs == 0)).sum() / max(count.sum(), 1)
    height, (price_slope, busy_slope) = line[0] - ones / 2, line[1:] / (1 - 0.7 * ones)
    reach = float(np.average(np.tanh(np.abs(means)), weights=count)) if len(means) else 0
    return {
        "mean": (height, 0.3),
        "price_slope": (price_slope, 0.1),
        "busy_slope": (busy_slope, 0.7),
        "between": (np.log(between), 0.7),
        "within": (np.log(max(within, 0.05)) - 0.7 * reach, 0.5),
        "within_slope": (0.7, 0.7),
        "strength": (np.log(4), 0.7),
        "half_life": (np.log(2 * periods_a_year), 0.7),
        "inflation": (0, 0.2),
        "shift": (-3.5, 1),
        "trend": (-ones / 4, 0.1),
        "habit": (-np.log(3), 0.7),
        "habit_slope": (0.2, 0.15),
    }
