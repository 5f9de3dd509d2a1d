"""A plain simulation of a fleet's replacements, which shares no code with the product."""

import numpy as np


def simulate_weibull_fleet(eta, beta, horizon, ages, runs, random):
    """Replacements in each run."""
    ages = np.tile(np.asarray(ages, float), runs)
    run = np.arange(len(ages)) // (len(ages) // runs)
    clock = eta * ((ages / eta) ** beta + random.standard_exponential(len(ages))) ** (1 / beta) - ages
    counts = np.zeros(runs, int)
    while (failing := clock <= horizon).any():
        run, clock = run[failing], clock[failing]
        counts += np.bincount(run, minlength=runs)
        clock += eta * random.weibull(beta, len(clock))
    return counts
