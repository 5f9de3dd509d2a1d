"""Separation: a direction in which every failure outranks its risk set, so the Cox likelihood has no maximum."""

from collections.abc import Sequence

import numpy as np

from xlspares.errors import NumberError
from xlspares.models.arrays import Floats, Ints
from xlspares.models.life.partial_likelihood import PartialLikelihood

_MOST_ROUNDS = 100
_CUTS_A_ROUND = 200


class SeparationError(NumberError):
    """The effect of `terms` is infinite. Fit again without them."""

    def __init__(self, terms: Sequence[str]) -> None:
        self.terms = tuple(terms)
        names = " and ".join(f"'{term}'" for term in terms)
        super().__init__(
            f"Separation: the order of the failures follows {names} without exception, so the effect grows "
            "without end and has no finite estimate. Leave that out, merge a level that has no failures with a "
            "like one, or add more failures."
        )


def separating_terms(model: PartialLikelihood) -> list[int]:
    """Every term that separates alone, or else a few that do so together. Empty if the maximum is finite."""
    runs, failed = model.sets.runs, model.sets.failed
    slot = runs.last[failed] - 1
    alone = [
        term
        for term, values in enumerate(model.z)
        if any((signed[failed] >= runs.highest(signed)[slot]).all() for signed in (values, -values))
    ]
    return alone or (_separating_together(model) if len(model.z) > 1 else [])


def _separating_together(model: PartialLikelihood) -> list[int]:
    """A linear programme for the sparsest such direction. Only the pairs of rows that contradict it are added."""
    from scipy.optimize import linprog

    size = np.array([np.median(np.abs(values[values != 0])) for values in model.z])
    z, terms = model.z / size[:, None], len(size)
    slope = model.at(np.zeros(terms)).gradient / size
    if not slope.any():
        return []
    cuts = -slope[None] / np.abs(slope).max()
    for _ in range(_MOST_ROUNDS):
        best = linprog(np.ones(2 * terms), np.hstack([cuts, -cuts]), -np.eye(1, len(cuts))[0])
        if not best.success:
            break
        direction = best.x[:terms] - best.x[terms:]
        failing, rivals = _strongest_rivals(model, direction @ z)
        gaps = (z[:, rivals] - z[:, failing]).T
        gaps /= np.abs(gaps).max(axis=1, keepdims=True) + 1e-300
        excess = gaps @ direction
        if excess.max() <= 1e-7 * np.abs(direction).max():
            return np.flatnonzero(np.abs(direction) > 1e-7 * np.abs(direction).max()).tolist()
        cuts = np.vstack([cuts, gaps[np.argsort(-excess)[:_CUTS_A_ROUND]]])
    return []


def _strongest_rivals(model: PartialLikelihood, scores: Floats) -> tuple[Ints, Ints]:
    """Each failing row, and the row with the highest score in its risk set."""
    order, failing = np.argsort(scores), np.flatnonzero(model.sets.failed)
    ranks = np.empty(len(order))
    ranks[order] = np.arange(len(order))
    runs = model.sets.runs
    return failing, order[runs.highest(ranks)[runs.last[failing] - 1].astype(np.int64)]
