"""Spells of downtime in many runs at once: how they are drawn, and how they overlap."""

from dataclasses import dataclass

import numpy as np

from xlspares.models.arrays import Floats, Ints


@dataclass(frozen=True)
class Duration:
    """A three-parameter Weibull time, in years. With no scale it is always `location`."""

    location: float
    shape: float = 1.0
    scale: float = 0.0

    def draw(self, random: np.random.RandomState, runs: int) -> Floats:
        if not self.scale:
            return np.full(runs, float(self.location))
        return self.location + self.scale * random.standard_exponential(runs) ** (1 / self.shape)

    def times(self, factor: float) -> "Duration":
        return Duration(self.location * factor, self.shape, self.scale * factor)


@dataclass(frozen=True)
class Spells:
    """Sorted by run and then by time. Spells of one run do not overlap, and all times are finite and at least 0."""

    run: Ints
    start: Floats
    end: Floats

    def until(self, limit: Floats) -> "Spells":
        """Cut off at each run's `limit`."""
        return _without_empty(self.run, self.start, np.minimum(self.end, limit[self.run]))

    def __and__(self, other: "Spells") -> "Spells":
        """The times in both."""
        (start, end), (other_start, other_end) = _on_one_axis(self, other)
        first = np.searchsorted(other_end, start, side="right")
        mine, offset = repeats(np.maximum(np.searchsorted(other_start, end) - first, 0))
        theirs = first[mine] + offset
        return _without_empty(
            self.run[mine],
            np.maximum(self.start[mine], other.start[theirs]),
            np.minimum(self.end[mine], other.end[theirs]),
        )

    def __or__(self, other: "Spells") -> "Spells":
        """The times in either."""
        if not (len(self.run) and len(other.run)):
            return self if len(self.run) else other
        start, end = np.concatenate(_on_one_axis(self, other), axis=1)
        order = np.argsort(start, kind="stable")
        reach = np.maximum.accumulate(end[order])
        heads = np.flatnonzero(np.append(True, start[order][1:] > reach[:-1]))
        return Spells(
            np.append(self.run, other.run)[order[heads]],
            np.append(self.start, other.start)[order[heads]],
            np.maximum.reduceat(np.append(self.end, other.end)[order], heads),
        )


NO_SPELLS = Spells(np.empty(0, np.int64), np.empty(0), np.empty(0))


@dataclass(frozen=True)
class Disruptions:
    """Up for an `interval`, down for a `length`, and so on, from the start of the run-in."""

    interval: Duration
    length: Duration

    def count_in(self, years: float) -> float:
        """Roughly how many spells one run has, to judge the work."""
        return 1 + years / sum(time.location + time.scale for time in (self.interval, self.length))

    def draw(self, random: np.random.RandomState, runs: int, years: int, run_in: float) -> Spells:
        # One cycle of every run at a time, so that a changed input meets the same random numbers.
        clock = np.full(runs, -float(run_in))
        starts, ends = [], []
        while clock.min() < years:
            start = clock + self.interval.draw(random, runs)
            clock = start + self.length.draw(random, runs)
            if clock.max() > 0:
                starts.append(start)
                ends.append(clock)
        start, end = np.stack(starts, axis=1).ravel(), np.stack(ends, axis=1).ravel()
        inside = np.flatnonzero((end > 0) & (start < years))
        return Spells(inside // len(starts), np.maximum(start[inside], 0), np.minimum(end[inside], years + 1))


def repeats(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count, and which repeat it is: [2, 0, 1] gives [0, 0, 2] and [0, 1, 0]."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - (np.cumsum(counts) - counts)[index]


def _on_one_axis(*both: Spells) -> list[tuple[Floats, Floats]]:
    """Starts and ends with the runs laid end to end, so that one search or sort serves them all."""
    stride = 1 + max(spells.end.max(initial=0) for spells in both)
    return [(spells.run * stride + spells.start, spells.run * stride + spells.end) for spells in both]


def _without_empty(run: Ints, start: Floats, end: Floats) -> Spells:
    kept = np.flatnonzero(end > start)
    return Spells(run[kept], start[kept], end[kept])
