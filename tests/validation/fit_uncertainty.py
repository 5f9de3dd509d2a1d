"""How often a 95 % plan from a log of 15 failures lasts a fleet of 20. Logs and futures are simulated."""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from tests.fleet_simulation import simulate_weibull_fleet
from xlspares.models.life.data import LifeData
from xlspares.models.life.parametric import fit_life
from xlspares.models.life.posterior import sample_posterior
from xlspares.models.spares.predictive import predict_replacements
from xlspares.models.spares.renewal import Fleet, replacements

FAILURES, POSITIONS, SERVICE, FUTURES = 15, 20, 0.95, 100_000


@dataclass(frozen=True)
class Setting:
    beta: float
    horizon: float
    """In units of the true scale."""
    survivors: int = 0
    """Parts still running at the last failure."""
    covariate: bool = False
    """A standard normal condition with coefficient 0.5; the plan is for the value 1."""


@dataclass(frozen=True)
class Record:
    lasts: float
    error: float
    median_stock: float


SETTINGS = (
    Setting(1.344, 10.7),
    Setting(1.344, 1),
    Setting(0.8, 3),
    Setting(3, 0.5),
    Setting(3, 5),
    Setting(2, 3, survivors=30),
    Setting(2, 3, covariate=True),
)


def measure(setting, logs):
    """The plug-in plan's record, then that of the plan that allows for the fit."""
    random, fleet, parts = np.random.default_rng(1), Fleet.of(POSITIONS), FAILURES + setting.survivors
    at = [1.0] * setting.covariate
    futures = np.sort(simulate_weibull_fleet(1, setting.beta, setting.horizon, [0] * POSITIONS, FUTURES, random))
    stocks = []
    for _ in range(logs):
        z = random.normal(size=(parts, len(at)))
        lives = np.exp(-0.5 * (z - at).sum(axis=1) / setting.beta) * random.weibull(setting.beta, parts)
        end = np.sort(lives)[FAILURES - 1]
        fit = fit_life(LifeData.of(np.minimum(lives, end), lives <= end, z))
        plug_in = replacements(fit.life(at), setting.horizon, fleet)
        cautious = predict_replacements(sample_posterior(fit), at, setting.horizon, fleet)
        stocks.append((plug_in.stock(SERVICE), cautious.stock(SERVICE)))
    lasts = np.searchsorted(futures, stocks, side="right") / FUTURES
    return [Record(*row) for row in zip(lasts.mean(0), lasts.std(0) / logs**0.5, np.median(stocks, 0), strict=True)]


if __name__ == "__main__":
    print("| beta | Horizon / eta | Log | Plug-in lasts | Its median stock | Allowing for the fit | Its median stock |")
    print("|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        measured = pool.map(partial(measure, logs=int(sys.argv[1]) if sys.argv[1:] else 1000), SETTINGS)
        for setting, records in zip(SETTINGS, measured, strict=True):
            log = (
                f"{setting.survivors} survivors"
                if setting.survivors
                else "one covariate"
                if setting.covariate
                else "complete"
            )
            cells = (f"{100 * r.lasts:.1f} ± {100 * r.error:.1f} % | {r.median_stock:.0f}" for r in records)
            print(f"| {setting.beta} | {setting.horizon} | {log} | {' | '.join(cells)} |", flush=True)
