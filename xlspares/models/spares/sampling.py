"""Simulated replacements by year, for calculations that need whole futures and not one total."""

import numpy as np

from xlspares.models.arrays import Floats, Ints
from xlspares.models.life.families import Life

_MOST_FAILURES_A_RUN = 300


def sample_replacements(
    life: Life, age: float, year_ends: Floats, retiring: Ints, runs: int, random: np.random.RandomState
) -> Floats:
    """Runs by years. `retiring[y]` positions leave service at `year_ends[y]`, in operating time.

    A fleet with very many failures is simulated in part, and its mean and spread are scaled up.
    """
    failing = life.fails_within(year_ends, age)
    typical_life = life.quantile(np.linspace(0.02, 0.98, 25)).mean()
    rough_failures = float(retiring @ (failing * (1 + year_ends / typical_life)))
    share = min(1.0, _MOST_FAILURES_A_RUN / max(rough_failures, 1))
    simulated = np.ceil(retiring * share).astype(np.int64)
    counts = _simulate(life, age, year_ends, simulated, failing, runs, random)
    if (simulated == retiring).all():
        return counts
    in_service, in_simulation = (np.cumsum(positions[::-1])[::-1] for positions in (retiring, simulated))
    ratio, mean = in_service / np.maximum(in_simulation, 1), counts.mean(axis=0)
    return np.maximum(np.round(ratio * mean + np.sqrt(ratio) * (counts - mean)), 0)


def _simulate(
    life: Life, age: float, year_ends: Floats, retiring: Ints, failing: Floats, runs: int, random: np.random.RandomState
) -> Floats:
    """Only the positions that fail at all are followed."""
    years = len(year_ends)
    cell = np.repeat(np.arange(runs * years), random.binomial(retiring, failing, (runs, years)).ravel())
    run, last_year = np.divmod(cell, years)
    end = year_ends[last_year]
    with np.errstate(divide="ignore"):
        first = life.quantile(1 - life.survival(age) * (1 - random.random_sample(len(cell)) * failing[last_year]))
    # An infinite quantile means a part so far past its life that it fails at once.
    clock = np.clip(np.where(np.isfinite(first), first - age, 0), 0, end)
    failures = [np.empty(0, np.int64)]
    while len(clock):
        failures.append(run * years + np.searchsorted(year_ends, clock))
        clock = clock + life.quantile(random.random_sample(len(clock)))
        going = clock <= end
        run, end, clock = run[going], end[going], clock[going]
    return np.bincount(np.concatenate(failures), minlength=runs * years).reshape(runs, years).astype(float)
