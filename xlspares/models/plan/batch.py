"""Records whose fields are arrays with a row for each part."""

from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from xlspares.models.arrays import Flags, Floats, Ints

Batch = TypeVar("Batch", bound=Any)

_TRIES_NEAR_A_GUESS = 3


def take(batch: Batch, rows: Ints | Flags | slice) -> Batch:
    """The same record for some of its parts. Fields that are not arrays serve every part, and stay."""
    values = (getattr(batch, name) for name in batch.__match_args__)
    some: Batch = type(batch)(
        *(one[rows] if isinstance(one, np.ndarray) else take(one, rows) if is_dataclass(one) else one for one in values)
    )
    return some


def stacked(batches: Iterable[Batch], count: int) -> Batch:
    """One record of `count` parts, filled from its batches as they come, so that they are never all held at once."""
    whole, start = None, 0
    for batch in batches:
        arrays = {field.name: getattr(batch, field.name) for field in fields(batch)}
        whole = whole or replace(batch, **{n: np.empty((count, *a.shape[1:]), a.dtype) for n, a in arrays.items()})
        for name, array in arrays.items():
            getattr(whole, name)[start : start + len(array)] = array
        start += len(array)
    assert whole is not None
    return whole


def first_where(
    holds: Callable[[Floats, Ints], Flags], low: Floats, high: Floats, guess: Floats | None = None
) -> Floats:
    """The least whole number from `low` to `high` at which `holds` turns true, or `high`.

    It is asked only of the cells that are still unsettled, and is given their places in the flattened arrays.
    A whole `guess` and its neighbours are tried first.
    """
    shape, low, high = high.shape, low.flatten(), high.flatten()
    guesses = [] if guess is None else [guess.ravel()] * _TRIES_NEAR_A_GUESS
    while len(places := np.flatnonzero(low < high)):
        least, most = low[places], high[places]
        middle = np.clip(guesses.pop()[places], least, most - 1) if guesses else (least + most) // 2
        found = holds(middle, places)
        low[places[~found]], high[places[found]] = middle[~found] + 1, middle[found]
    return high.reshape(shape)


def gauss(points: int) -> tuple[Floats, Floats]:
    """Places between 0 and 1, and their weights in a mean."""
    places, weights = np.polynomial.legendre.leggauss(points)
    return (places + 1) / 2, weights / 2
