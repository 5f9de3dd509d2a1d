"""The parts used in a span of time, as a count known by its mean and variance.

It is negative binomial where the variance is above the mean, Poisson where they are equal, and binomial below. For
all three, with v = variance / mean, d = mean − k and T = ((v − 1)·k + mean)·P(D = k):

    E[(D − k)⁺] = T + d·P(D > k)        E[(D − k)⁺²] = T·(d + v) + (variance + d²)·P(D > k)

A stock of 1 against a Poisson count of mean 2 falls short by 2·0.2707 + 1·0.5940 = 1.135.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import betainc, gammaln, ndtri, pdtrc

from xlspares.models.arrays import Floats
from xlspares.models.plan.batch import first_where

_TINY = 1e-12
_POISSON_SHAPE = 1e7
"""Above this shape a count is taken as Poisson, since the logarithms of the gamma function lose their digits."""
_SUMMED_UP_TO, _LEAST_RATIO_SUMMED, _MOST_MEAN_SUMMED = 64, 0.1, 200
_AS_POISSON, _AS_WIDER, _AS_NARROWER, _OUT_OF_REACH = range(_SUMMED_UP_TO + 1, _SUMMED_UP_TO + 5)
_FEW = 300
_CELLS_AT_ONCE = 48_000
"""Few enough to stay in the processor's cache."""


@dataclass(frozen=True)
class Usage:
    """Arrays of one shape."""

    mean: Floats
    variance: Floats

    def exceeds(self, stock: Floats) -> Floats:
        """The chance of using more than so many whole parts."""
        return _tail(*np.broadcast_arrays(self.mean, self.variance, stock))[0]

    def shortfall(self, stock: Floats) -> Floats:
        """The mean number by which a stock falls short. A stock of 1.25 is 1 or 2, with 2 a quarter of the time."""
        whole = np.floor(stock)
        above, edge = _tail(*np.broadcast_arrays(self.mean, self.variance, whole))
        return np.maximum(edge + (self.mean - stock) * above, 0)

    def mean_shortfall(self, lowest: Floats, levels: Floats) -> Floats:
        """The same for a stock that is as likely to be any of so many `levels`, from `lowest` up. No levels give 0."""
        arrays = np.broadcast_arrays(self.mean, self.variance, lowest, levels)
        found = np.zeros(arrays[0].shape)
        flat = [one.ravel() for one in (*arrays, found)]
        for start in range(0, found.size, _CELLS_AT_ONCE):
            _fill_shortfalls(*(one[start : start + _CELLS_AT_ONCE] for one in flat))
        return found

    def from_on(self, count: Floats) -> tuple[Floats, Floats, Floats]:
        """P(D ≥ count), E[D; D ≥ count] and E[D²; D ≥ count]."""
        mean, variance, below = np.broadcast_arrays(self.mean, self.variance, count - 1)
        above, edge = _tail(mean, variance, below)
        squared = (variance + mean**2) * above + edge * (below + mean + variance / np.maximum(mean, _TINY))
        return above, mean * above + edge, squared

    def stock(self, service: float | Floats) -> Floats:
        """The smallest stock that lasts with that chance."""
        deviation, odds = np.sqrt(self.variance), np.sqrt(service / (1 - service))
        # Cantelli's inequality bounds it.
        low, high = np.maximum(np.floor(self.mean - deviation / odds), 0), np.ceil(self.mean + deviation * odds)
        mean, variance, risk = (
            np.broadcast_to(one, high.shape).ravel() for one in (self.mean, self.variance, 1 - service)
        )
        score, skew = ndtri(service), 2 * self.variance / np.maximum(self.mean, _TINY) - 1
        guess = np.round(self.mean + score * deviation + (score**2 - 1) * skew / 6)  # Cornish and Fisher's.
        return first_where(lambda stock, at: _tail(mean[at], variance[at], stock)[0] <= risk[at], low, high, guess)


def _fill_shortfalls(mean: Floats, variance: Floats, lowest: Floats, levels: Floats, found: Floats) -> None:
    """One level needs the tail at one stock, and several need it at two. All are asked for in one call."""
    one, many = np.flatnonzero(levels == 1), np.flatnonzero(levels > 1)
    places, levels = np.concatenate([one, many, many]), levels[many]
    mean, variance, stock = mean[places], variance[places], lowest[places]
    single, edges = slice(len(one)), slice(len(one), None)
    stock[edges] += np.concatenate([0 * levels, levels]) - 1
    above, edge = _tail(mean, variance, np.floor(stock))
    found[one] = np.maximum(edge[single] + (mean[single] - stock[single]) * above[single], 0)
    summed = _shortfalls_above(mean[edges], variance[edges], stock[edges], above[edges], edge[edges])
    found[many] = np.maximum((summed[: len(many)] - summed[len(many) :]) / levels, 0)


def _shortfalls_above(mean: Floats, variance: Floats, stock: Floats, above: Floats, edge: Floats) -> Floats:
    """The shortfalls of stock + 1, stock + 2 and so on, added up, from the tail at its whole part."""
    whole = np.floor(stock)
    excess = mean - whole
    shortfall = edge + excess * above
    squared = edge * (excess + variance / np.maximum(mean, _TINY)) + (variance + excess**2) * above
    total: Floats = (squared - shortfall) / 2 - (stock - whole) * (shortfall - above)
    return total


def _tail(mean: Floats, variance: Floats, stock: Floats) -> tuple[Floats, Floats]:
    """P(D > k) and T. They are worked out only where the stock is within reach of the count."""
    shape, mean, variance, stock = mean.shape, mean.ravel(), variance.ravel(), stock.ravel()
    ratio, reach = variance / np.maximum(mean, _TINY), 5 * np.sqrt(variance)
    below, weight = stock < np.maximum(mean - reach - 1e-9, 0), (ratio - 1) * stock + mean
    near = ~below & (stock < mean + reach + 10 * ratio) & (mean > _TINY) & (weight > 1e-9)
    # One sort gathers the cells of each formula, and puts those to be summed in rising order.
    kinds = np.maximum(stock.clip(0, _AS_POISSON).astype(np.uint8), ~near * np.uint8(_OUT_OF_REACH))
    too_long = (stock > _SUMMED_UP_TO) | (ratio < _LEAST_RATIO_SUMMED) | (mean >= _MOST_MEAN_SUMMED)
    if len(large := np.flatnonzero(near & too_long)):
        excess, least = (ratio[large] - 1) * _POISSON_SHAPE, mean[large]
        kinds[large] = np.where(np.abs(excess) < least, _AS_POISSON, np.where(excess > 0, _AS_WIDER, _AS_NARROWER))
    order = np.argsort(kinds, kind="stable")
    edges = [0, *np.searchsorted(kinds[order], np.arange(_AS_POISSON, _OUT_OF_REACH + 1, dtype=np.uint8)).tolist()]
    above, exactly = below.astype(float), np.zeros(len(mean))
    for formula, (start, end) in zip((_summed, _poisson, _negative_binomial, _binomial), pairwise(edges), strict=True):
        if len(some := order[start:end]):
            above[some], exactly[some] = formula(mean[some], np.maximum(ratio[some], _TINY), stock[some])
    return above.reshape(shape), (weight * exactly).reshape(shape)


# Each of these gives P(D > k) and P(D = k).


def _summed(mean: Floats, ratio: Floats, stock: Floats) -> tuple[Floats, Floats]:
    """For small stocks in rising order, adding up the chances is several times as fast as the beta function."""
    extra = ratio - 1
    extra[extra == 0] = _TINY
    chance = np.exp(-mean * np.log1p(extra) / extra)
    total, growth, step = chance.copy(), (mean - extra) / (1 + extra), extra / (1 + extra)
    if len(stock) <= _FEW:  # The same sums in the same order, without a call for each count.
        counts, last = np.arange(1, stock[-1] + 1)[:, None], (stock.astype(np.intp), np.arange(len(stock)))
        chances = np.concatenate([chance[None], growth / counts + step]).cumprod(axis=0)
        return np.maximum(1 - chances.cumsum(axis=0)[last], 0), chances[last]
    for count, start in enumerate(np.searchsorted(stock, np.arange(1, stock[-1] + 1)).tolist(), 1):
        own = chance[start:]
        own *= growth[start:] / count + step[start:]
        total[start:] += own
    return np.maximum(1 - total, 0), chance


def _poisson(mean: Floats, ratio: Floats, stock: Floats) -> tuple[Floats, Floats]:
    return pdtrc(stock, mean), np.exp(stock * np.log(mean) - mean - gammaln(stock + 1))


def _negative_binomial(mean: Floats, ratio: Floats, stock: Floats) -> tuple[Floats, Floats]:
    shape, share = mean / (ratio - 1), (ratio - 1) / ratio
    ways = gammaln(shape + stock) - gammaln(shape) - gammaln(stock + 1)
    return betainc(stock + 1, shape, share), np.exp(ways + stock * np.log(share) - shape * np.log(ratio))


def _binomial(mean: Floats, ratio: Floats, stock: Floats) -> tuple[Floats, Floats]:
    trials, share = mean / (1 - ratio), 1 - ratio
    ways = gammaln(trials + 1) - gammaln(trials - stock + 1) - gammaln(stock + 1)
    chance = np.exp(ways + stock * np.log(share) + (trials - stock) * np.log(ratio))
    return betainc(stock + 1, trials - stock, share), chance
