"""How far the answer depends on each input: break-even values, and the swings of a tornado chart."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from xlspares.models.ownership.comparison import Objective, Simulation, scores, spread
from xlspares.models.ownership.costing import cost
from xlspares.models.ownership.draws import Draws, Risks, Supplier, draw
from xlspares.models.ownership.spells import Disruptions
from xlspares.models.ownership.terms import AMOUNTS, Part, Strategy, Support

SWING = 0.2


@dataclass(frozen=True)
class BreakEven:
    value: float
    """The measure pays below this. If it is negative, the measure never pays."""
    se: float


@dataclass(frozen=True)
class Swing:
    name: str
    lowered: float
    raised: float
    """The change in cost when the input alone is lowered or raised by `SWING`."""


def break_even(
    part: Part, name: Literal["k", "holding_cost"], measure: Strategy, without: Strategy, draws: Draws
) -> BreakEven | None:
    """The value of an input at which two strategies have one mean cost; None if it adds nothing to the measure's.

    Neither input changes what is bought or held, so cost is linear in each, and two points give the root exactly.
    """
    at_zero, at_one = (
        cost(varied, measure, draws).total - cost(varied, without, draws).total
        for varied in (_with(part, name, 0.0), _with(part, name, 1.0))
    )
    slope = at_one - at_zero
    if slope.mean() <= 1e-9:
        return None
    value = float(-at_zero.mean() / slope.mean())
    return BreakEven(value, spread(at_zero + value * slope).se / float(slope.mean()))


def tornado(simulation: Simulation, strategy: Strategy, objective: Objective) -> list[Swing]:
    """The inputs that move the strategy's cost, widest swing first, on the first batch's random numbers."""
    runs, usual = simulation.batch_runs, next(simulation.batches())

    def score(part: Part, risks: Risks) -> float:
        unchanged = risks == simulation.risks and part.forecast is simulation.part.forecast
        draws = usual if unchanged else draw(part.forecast, risks, runs, simulation.seed)
        return float(scores(cost(part, strategy, draws).total, objective).mean())

    base = score(simulation.part, simulation.risks)
    lowered, raised = (
        {name: score(part, risks) - base for name, part, risks in _varied(simulation.part, simulation.risks, factor)}
        for factor in (1 - SWING, 1 + SWING)
    )
    swings = [Swing(name, lowered[name], raised[name]) for name in lowered]
    return sorted((swing for swing in swings if _width(swing) > 1e-9 * abs(base)), key=_width, reverse=True)


def _width(swing: Swing) -> float:
    return max(swing.lowered, swing.raised, 0) - min(swing.lowered, swing.raised, 0)


def _varied(part: Part, risks: Risks, factor: float) -> Iterator[tuple[str, Part, Risks]]:
    def scaled(holder: Any, name: str) -> Any:
        return _with(holder, name, getattr(holder, name) * factor)

    def stretched(cause: Disruptions | None, name: str) -> Disruptions | None:
        return cause and _with(cause, name, getattr(cause, name).times(factor))

    def each_supplier(change: Callable[[Supplier], Supplier]) -> Risks:
        return replace(risks, suppliers=tuple(map(change, risks.suppliers)))

    for name in (*AMOUNTS, "forecast"):
        yield name, scaled(part, name), risks
    for field in fields(Support):
        yield field.name, replace(part, support=scaled(part.support, field.name)), risks
    for name in ("demand_uncertainty", "run_in"):
        yield name, part, scaled(risks, name)
    yield "procurement_life", part, each_supplier(lambda own: replace(own, life=own.life.times(factor)))
    yield "interval", part, each_supplier(lambda own: replace(own, disruptions=stretched(own.disruptions, "interval")))
    yield "length", part, each_supplier(lambda own: replace(own, disruptions=stretched(own.disruptions, "length")))
    for name in ("interval", "length"):
        yield f"common_{name}", part, replace(risks, common=stretched(risks.common, name))


def _with(holder: Any, name: str, value: Any) -> Any:
    return replace(holder, **{name: value})
