"""The template's example: bucket teeth, simulated from the paper's fitted model."""

from functools import cache

import numpy as np

from xlspares.models.life import weibull
from xlspares.studies.declaration import Example
from xlspares.tables.cells import Cell

ETA0, BETA, TEMPERATURE_COEFFICIENT = 238.766, 1.344, 0.031
# The paper prints neither; both follow from its Tables 6 and 7.
HOURS_PER_YEAR, MEAN_TEMPERATURE = 2556, 15.454
COLD, HOT = -7, 20
LEAD_TIME_DAYS, ORDER_COST, HOLDING_COST, SERVICE = 5, 2, 2, 0.95

SHIFTS = ("morning", "afternoon", "night")
ROCKS = ("high-grade bauxite", "low-grade bauxite", "kaolin bauxite", "Chile bauxite", "tailings", "dolomite")
_ROWS = 120


@cache
def example() -> Example:
    settings = {
        "part": "Bucket tooth",
        "horizon": 5 * HOURS_PER_YEAR,
        "service": SERVICE,
        "positions": 5,
        "on_hand": 2,
        "use_per_year": HOURS_PER_YEAR,
        "lead_time": LEAD_TIME_DAYS,
        "order_cost": ORDER_COST,
        "holding_cost": HOLDING_COST,
        "covariates": "all",
        "stratify": "yes",
        "select": "backward",
        "distribution": "best",
    }
    return Example(
        settings,
        {
            "log": _simulated_log(),
            "scenarios": [["Scenario", "Temperature"], ["normal", MEAN_TEMPERATURE], ["cold", COLD], ["hot", HOT]],
            "fleet": [["Age", "Positions"], [0, 1], [40, 2], [110, 1], [190, 1]],
        },
    )


def _simulated_log() -> list[list[Cell]]:
    """Only temperature affects life. About a quarter of the teeth come off before they fail."""
    random = np.random.RandomState(1)  # Its stream is frozen, so the template is the same on any numpy.
    temperature = np.round(random.triangular(-14, 26, 34, _ROWS))
    life = weibull.scale_under(ETA0, BETA, TEMPERATURE_COEFFICIENT * temperature) * random.weibull(BETA, _ROWS)
    removed = random.uniform(20, 650, _ROWS)
    columns = {
        "TBF (h)": np.ceil(np.minimum(life, removed)).astype(int),
        "Status": (life <= removed).astype(int),
        "Shift": random.choice(SHIFTS, _ROWS),
        "Rock kind": random.choice(ROCKS, _ROWS),
        "Shovel": random.choice(["DT1", "DT2", "DT3", "DT4"], _ROWS),
        "Temperature": temperature.astype(int),
        "Humidity": random.randint(20, 81, _ROWS),
    }
    return [list(columns), *map(list, zip(*(column.tolist() for column in columns.values()), strict=True))]
