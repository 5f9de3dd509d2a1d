"""The spares functions, as felt in a sheet."""

import math
from functools import partial
from statistics import NormalDist

import numpy as np
from scipy.special import gamma, ndtri

from tests.benchmarks.harness import faster, seconds, within
from tests.fleet_simulation import simulate_weibull_fleet
from xlspares.functions import SPARES_EXACT, SPARES_EXPECTED, SPARES_NT

ETA, BETA, HORIZON = 238.766, 1.344, 2556.0
inverse_normal = NormalDist().inv_cdf


def bare_python(eta, beta, t, p):
    first = math.gamma(1 + 1 / beta)
    variation, lives = math.sqrt(math.gamma(1 + 2 / beta) / first**2 - 1), t / (eta * first)
    return lives + (variation**2 - 1) / 2 + variation * math.sqrt(lives) * inverse_normal(p)


def bare_numpy(eta, beta, column, p):
    first = gamma(1 + 1 / beta)
    variation, lives = np.sqrt(gamma(1 + 2 / beta) / first**2 - 1), np.array(column) / (eta * first)
    return (lives + (variation**2 - 1) / 2 + variation * np.sqrt(lives) * ndtri(p))[:, None].tolist()


def against_relife():
    from relife.lifetime_models import Weibull
    from relife.stochastic_processes import RenewalProcess

    process = RenewalProcess(Weibull(BETA, 1 / ETA))

    def peer(steps):
        return float(np.ravel(process.renewal_function(HORIZON, steps)[1])[-1])

    # This far out, the renewal function equals its asymptote to far better than 1e-5.
    truth = bare_python(ETA, BETA, HORIZON, 0.5)
    assert abs(SPARES_EXPECTED(ETA, BETA, HORIZON) / truth - 1) < 1e-5
    steps = 100
    while abs(peer(steps) / truth - 1) > 1e-5:
        steps = int(steps * 1.2)
    ours = seconds(lambda: SPARES_EXPECTED(ETA, BETA, HORIZON), calls=20)
    return faster("SPARES_EXPECTED to 1e-5", ours, f"relife, {steps:,} steps", seconds(lambda: peer(steps)), 1)


def run():
    one = (ETA, BETA, HORIZON, 0.95)
    ours, peer = (seconds(lambda call=call: call(*one), calls=5000) for call in (SPARES_NT, bare_python))
    yield within("SPARES_NT, one cell", ours, "bare Python", peer, 30)
    many = (ETA, BETA, np.linspace(1000, 9000, 10_000).tolist(), 0.95)
    ours, peer = (seconds(lambda call=call: call(*many), calls=10) for call in (SPARES_NT, bare_numpy))
    yield within("SPARES_NT, 10,000 cells", ours, "bare numpy and lists", peer, 5)
    yield against_relife()
    random = np.random.default_rng(1)
    for eta, beta, horizon, ages in (
        (ETA, BETA, HORIZON, [0]),
        (ETA, BETA, HORIZON, [0] * 5),
        (1000, 3, 200, [900] * 200),
    ):
        ours = seconds(partial(SPARES_EXACT, eta, beta, horizon, 0.95, None, ages), calls=20)
        peer = seconds(partial(simulate_weibull_fleet, eta, beta, horizon, ages, 100_000, random), repeats=3)
        yield faster(f"SPARES_EXACT, fleet of {len(ages)}", ours, "100,000 numpy runs", peer, 20)
