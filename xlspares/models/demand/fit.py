"""From a list's history to each part's demand model."""

import numpy as np

from xlspares.models.arrays import Floats
from xlspares.models.demand.learning import busy_share, cuts_of, spread_sample
from xlspares.models.demand.model import DemandModel
from xlspares.models.demand.occurrence import BusyRecord, first_issue_chance, learn_occurrence
from xlspares.models.demand.sizes import SizeRecord, learn_sizes

_MOST_PARTS_LEARNT_FROM = 3_000
_PARTS_AT_ONCE = 20_000
_FINEST_GRAIN = 1e-6
_VARIANCE_OF_ONES = 0.01


def fit_demand(history: Floats, periods_a_year: float = 12, prices: Floats | None = None) -> DemandModel:
    """`history` has a row a part and a column a period, oldest first: none negative, and NaN where there is no record.

    Parts borrow strength from each other, so fit the whole list at once. A price that is NaN or 0 is not known.
    """
    history = np.asarray(history, float)
    dearness = _dearness(np.full(len(history), np.nan) if prices is None else np.asarray(prices, float))
    blocks = [slice(start, start + _PARTS_AT_ONCE) for start in range(0, len(history), _PARTS_AT_ONCE)]
    grain = np.concatenate([_grain(history[rows]) for rows in blocks])
    issued = (history > 0).any(axis=1)
    cuts = cuts_of(history.shape[1], periods_a_year)
    sample = np.flatnonzero(issued)[spread_sample(history[issued], _MOST_PARTS_LEARNT_FROM, dearness[issued])]
    occurrence = learn_occurrence(history[sample], cuts, periods_a_year)
    sizes, drift = learn_sizes(history[sample], dearness[sample], grain[sample], cuts, periods_a_year)
    busy, idle = np.hstack([BusyRecord(history[rows], periods_a_year).posterior(occurrence) for rows in blocks])
    usual_share = busy_share(history[sample])
    records = (SizeRecord(history[rows], dearness[rows], usual_share, periods_a_year) for rows in blocks)
    mean, variance, shared, lot, repeat = np.hstack([record.forecast(sizes) for record in records])
    if not issued.all():
        # Nothing tells the size of a part never issued, or even its unit, so it is taken to go in ones.
        mean[~issued], variance[~issued] = 0, _VARIANCE_OF_ONES
        (hits,), (misses,) = BusyRecord(np.zeros((1, history.shape[1])), periods_a_year).posterior(occurrence)
        chance = min(hits / (hits + misses), first_issue_chance(history, cuts, hits / (hits + misses)))
        busy[~issued], idle[~issued] = chance * (hits + misses), (1 - chance) * (hits + misses)
    lot = np.maximum(np.rint(lot / grain), 1)
    return DemandModel(busy, idle, mean, variance, shared + drift * (1 - shared), grain, lot, repeat)


def _dearness(prices: Floats) -> Floats:
    known = prices > 0
    logs = np.log(np.where(known, prices, 1))
    return np.where(known, logs - logs[known].mean(), 0) if known.any() else logs


def _grain(history: Floats) -> Floats:
    """For a part issued in fractions, a power of ten that is a tenth of its mean size or less."""
    grain = np.ones(len(history))
    fractional = (np.abs(history - np.rint(history)) > 1e-9).any(axis=1)
    rows = history[fractional]
    size = np.nansum(rows, axis=1) / (rows > 0).sum(axis=1)
    grain[fractional] = np.clip(10 ** np.floor(np.log10(size / 10)), _FINEST_GRAIN, 1)
    return grain
