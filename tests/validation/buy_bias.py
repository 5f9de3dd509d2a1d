"""How well a known forecast bias is recovered from simulated past buys, some of which ran out."""

import datetime as dt

import numpy as np
from scipy import stats

from xlspares import functions

AS_OF = dt.date(2025, 1, 1)
BUYS, HISTORIES = 181, 300
TRUTHS = {
    "lognormal, mean 0.90": stats.lognorm(0.3, scale=0.9 * np.exp(-(0.3**2) / 2)),
    "lognormal, mean 1.20": stats.lognorm(0.3, scale=1.2 * np.exp(-(0.3**2) / 2)),
    "gamma, mean 1.20": stats.gamma(9, scale=1.2 / 9),
}


def history(truth, buys, seed, due=lambda time: time):
    """Buffers of 15 % or 25 %. About half the buys are still running."""
    random = np.random.RandomState(seed)
    rows = [["buy_date", "planned_end", "status", "forecast", "bought", "consumed"]]
    for ratio in truth.rvs(buys, random_state=random):
        age, planned = random.randint(200, 2400), random.randint(700, 1800)
        start, bought = AS_OF - dt.timedelta(age), random.choice([11_500, 12_500])
        demand = round(10_000 * ratio * due(min(1, age / planned)))
        status = "finished" if age >= planned else "running"
        rows.append([start, start + dt.timedelta(planned), status, 10_000, int(bought), int(min(demand, bought))])
    return rows


if __name__ == "__main__":
    for name, truth in TRUTHS.items():
        found = []
        for seed in range(HISTORIES):
            rows = history(truth, BUYS, seed)
            fit = dict(functions.LTB_BIAS(rows, AS_OF))
            naive = np.mean([row[4] for row in functions.LTB_PACE(rows, AS_OF)[1:]]) - 1
            covered = fit["bias_low"] < truth.mean() - 1 < fit["bias_high"]
            found.append([fit["ran_out"] / BUYS, fit["bias"], naive, covered])
        print(
            "{}: ran out {:.0%}, bias {:+.1%}, ignoring run-outs {:+.1%}, covered {:.0%}".format(
                name, *np.mean(found, 0)
            )
        )
