"""When parts can be had from a set of suppliers, year by year. Tables here are years by runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import and_

import numpy as np

from xlspares.models.arrays import Flags, Floats, Ints
from xlspares.models.ownership.spells import NO_SPELLS, Spells, repeats


@dataclass(frozen=True)
class Pieces:
    """Outages cut at year ends, with times counted from the start of their year."""

    year: Ints
    run: Ints
    start: Floats
    end: Floats
    continued: Flags
    """The outage began in an earlier year."""

    def where(self, kept: Ints) -> "Pieces":
        return Pieces(self.year[kept], self.run[kept], self.start[kept], self.end[kept], self.continued[kept])


@dataclass(frozen=True)
class Supply:
    years: int
    supplier_ends: Floats
    """Suppliers by runs."""
    last_buy: Flags
    outages: Spells
    """While no supplier delivers, up to the end of supply."""

    @cached_property
    def end(self) -> Floats:
        """When the last supplier stops; infinite if support stops first."""
        end = self.supplier_ends.max(axis=0)
        return np.where(end < self.years, end, np.inf)

    @cached_property
    def ending(self) -> Flags:
        """True in the year that supply ends. An end at time 10 belongs to year 10."""
        return np.maximum(np.ceil(self.end) - 1, 0) == self._starts

    @cached_property
    def open_share(self) -> Floats:
        """The share of the year before supply ends."""
        return np.clip(self.end - self._starts, 0, 1)

    @cached_property
    def uptime(self) -> Floats:
        pieces, shape = self.pieces, self.open_share.shape
        down = np.bincount(pieces.year * shape[1] + pieces.run, pieces.end - pieces.start, self.open_share.size)
        return self.open_share - down.reshape(shape)

    @cached_property
    def bar(self) -> Floats:
        """At each of the times 0 to `years`: 0 if an order can be filled, else minus infinity.

        Added to the level that stock is to be raised to, it lets one `maximum` serve every run.
        """
        bar = np.where(self.end > np.arange(self.years + 1.0)[:, None], 0.0, -np.inf)
        pieces = self.pieces
        bar[pieces.year[pieces.continued], pieces.run[pieces.continued]] = -np.inf
        final = self.outages.end > self.years
        bar[-1, self.outages.run[final]] = -np.inf
        return bar

    @cached_property
    def further_sources(self) -> Floats:
        """How many suppliers beyond the first still make the part as the year starts."""
        live = sum((end > self._starts for end in self.supplier_ends), np.zeros(1))
        return np.maximum(live - 1, 0)

    @cached_property
    def pieces(self) -> Pieces:
        outages = self.outages
        first = outages.start.astype(np.int64)
        spell, later = repeats(np.minimum(np.ceil(outages.end).astype(np.int64), self.years) - first)
        year = first[spell] + later
        start, end = np.maximum(outages.start[spell] - year, 0), np.minimum(outages.end[spell] - year, 1)
        return Pieces(year, outages.run[spell], start, end, later > 0)

    @cached_property
    def pieces_by_year(self) -> list[Pieces]:
        return [self.pieces.where(np.flatnonzero(self.pieces.year == year)) for year in range(self.years)]

    @property
    def _starts(self) -> Floats:
        return np.arange(self.years, dtype=float)[:, None]


def joint_supply(years: int, ends: Floats, last_buy: Flags, disruptions: Sequence[Spells], common: Spells) -> Supply:
    """Supply stops while every supplier is down or gone, and while the common cause lasts."""
    end = ends.max(axis=0)
    outages = common
    if any(len(spells.run) for spells in disruptions):
        away = (spells | _after(own_end, years) for spells, own_end in zip(disruptions, ends, strict=True))
        outages = reduce(and_, away) | common
    offered = (last_buy & (ends == end)).any(axis=0)
    return Supply(years, ends, offered, outages.until(np.where(end < years, end, np.inf)))


def no_supply(years: int, runs: int) -> Supply:
    return Supply(years, np.zeros((1, runs)), np.zeros(runs, bool), NO_SPELLS)


def _after(end: Floats, years: int) -> Spells:
    gone = np.flatnonzero(end < years)
    return Spells(gone, end[gone], np.full(len(gone), years + 1.0))
