"""The survey check: do buyers who have not seen the ranking agree with it?"""

import numpy as np

from xlspares.models.arrays import Floats, Ints
from xlspares.models.supply.purchases import weighted_means

TOPICS = {
    "IC": ("Made specially for us", 3),
    "TU": ("Changing technology", 3),
    "II": ("Importance of the part", 3),
    "MT": ("Few other sources", 3),
    "PSD": ("Chance of a break in supply", 3),
    "MSD": ("Harm from a break in supply", 3),
    "ODR": ("Overall risk", 1),
    "SAS": ("Looking for another source", 1),
}
"""The eight topics of Ellis, Henry and Shockley, each with its number of items."""
ITEMS = tuple(f"{topic}{number + 1}" for topic, (_, items) in TOPICS.items() for number in range(items))
REVERSED = ("IC3", "II3", "MT1", "PSD1", "ODR1")
"""Agreeing with these means low risk."""


def blind_sample(ranked: Ints, size: int) -> Ints:
    """`size` drawn from the 2·`size` riskiest and as many from the safest, in an order that hides which is which."""
    pool = min(2 * size, len(ranked) // 2)
    random = np.random.RandomState(0)
    drawn = [random.permutation(group)[:size] for group in (ranked[:pool], ranked[len(ranked) - pool :])]
    return np.sort(np.concatenate(drawn))


def topic_scores(answers: Floats) -> Floats:
    """From rows of ITEMS, 1 to 7 or NaN, to each row's mean for each topic. High always means risky."""
    coded = np.where(np.isin(ITEMS, REVERSED), 8 - answers, answers)
    starts = np.array([ITEMS.index(f"{topic}1") for topic in TOPICS])
    return np.array([weighted_means(row, 1.0, starts) for row in coded]).reshape(-1, len(TOPICS))
