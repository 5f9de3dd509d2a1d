"""The study's calculations for one part, from its inputs."""

from dataclasses import dataclass

from xlspares.errors import NumberError
from xlspares.models.buy.cost import LifeCycleCost
from xlspares.models.buy.distributions import Duration, Fixed
from xlspares.models.buy.forecast_error import Empirical, ForecastError, PiecewiseFit, Steps, fit_piecewise
from xlspares.models.buy.lots import Lots
from xlspares.models.buy.need import Need
from xlspares.models.buy.policies import Policy, compare, flat_buffers
from xlspares.models.buy.simulation import Forecast, Futures, Horizon, simulate
from xlspares.report.formats import percent_in_words
from xlspares.studies.declaration import Inputs
from xlspares.studies.lifetime_buy.fields import NOT_APPLIED
from xlspares.tables.buy_forecast import check_reach, duration, read_forecast
from xlspares.tables.buy_history import History, read_history
from xlspares.tables.buy_terms import costs_of


@dataclass(frozen=True)
class Past:
    history: History
    steps: Steps
    fit: PiecewiseFit | None
    no_fit: str = ""
    """Why there is no fit."""


@dataclass(frozen=True)
class Costing:
    model: LifeCycleCost
    policies: list[Policy]
    """The cheapest, then the buy for the confidence level, then the others."""


@dataclass(frozen=True)
class Plan:
    inputs: Inputs
    forecast: Forecast
    horizon: Horizon
    lots: Lots
    futures: Futures
    need: Need
    buy: int
    """For the confidence level."""
    rivals: dict[str, int]
    """That buy, the flat buffers and the user's own, by name."""
    other_buy: int | None
    """For the confidence level, with the past forecast error switched the other way."""
    past: Past | None
    cost: Costing | None

    @property
    def mined(self) -> bool:
        return bool(self.inputs["mined_error"] != NOT_APPLIED)

    @property
    def stock(self) -> int:
        return int(self.buy + self.inputs["on_hand"])

    @property
    def raw_forecast(self) -> float:
        return self.forecast.total(self.horizon.length.mode)

    @property
    def margin(self) -> float:
        return float(self.inputs["margin"] or max(1, round(float(f"{self.need.mean / 10:.1g}"))))


def make_plan(inputs: Inputs) -> Plan:
    forecast = read_forecast(inputs.tables["demand"])
    horizon = Horizon(_duration(inputs, "length"), _duration(inputs, "redesign"))
    longest = "length" if inputs["length_high"] is None else "length_high"
    check_reach(horizon, forecast, inputs.subjects[longest], inputs.subjects["redesign_high"])
    past = _mine(inputs)
    error = _chosen_error(inputs, past)
    confidence, on_hand, lots = inputs["confidence"], inputs["on_hand"], Lots(inputs["minimum"], inputs["pack"])
    futures = simulate(forecast, horizon, error, inputs["samples"])
    need = futures.need(inputs["loss"])
    buy, other_buy = int(need.buy(confidence, on_hand, lots)), None
    if past and past.fit:
        other = simulate(forecast, horizon, None if error else past.fit.error, inputs["samples"])
        other_buy = int(other.need(inputs["loss"]).buy(confidence, on_hand, lots))
    rivals = {confidence_name(confidence): buy} | flat_buffers(forecast.total(horizon.length.mode), on_hand, lots)
    if inputs["test_buy"] is not None:
        rivals["Your buy to test"] = inputs["test_buy"]
    cost = None
    if inputs["price"] is not None and inputs["shortage"] is not None:
        costs = costs_of(inputs.settings, inputs.subjects["salvage"])
        model = LifeCycleCost(futures.demand, costs, on_hand, futures.lengths)
        cost = Costing(model, compare(model, need, lots, rivals))
    return Plan(inputs, forecast, horizon, lots, futures, need, buy, rivals, other_buy, past, cost)


def confidence_name(confidence: float) -> str:
    return f"{percent_in_words(confidence)} confidence"


def _duration(inputs: Inputs, name: str) -> Duration:
    names = (f"{name}_low", name, f"{name}_high")
    if inputs[name] is None:
        if any(inputs[end] is not None for end in names):
            raise inputs.error(name, "is blank, but its low or high is given. Enter its planned duration.")
        return Fixed(0)
    values = [inputs[name] if inputs[end] is None else inputs[end] for end in names]
    return duration(values, [inputs.subjects[name if inputs[end] is None else end] for end in names])


def _mine(inputs: Inputs) -> Past | None:
    if "history" not in inputs.tables:
        return None
    history = read_history(inputs.tables["history"], inputs["as_of"], inputs["profile"])
    ratios, censored = history.buys.ratios, history.buys.censored
    steps = Steps.of(ratios, censored)
    try:
        return Past(history, steps, fit_piecewise(ratios, censored))
    except NumberError as refusal:
        return Past(history, steps, None, str(refusal))


def _chosen_error(inputs: Inputs, past: Past | None) -> ForecastError | None:
    choice = inputs["mined_error"]
    if choice == NOT_APPLIED:
        return None
    if past is None or past.fit is None:
        reason = past.no_fit if past else "The sheet 'Past buys' is empty. Fill it, or choose 'no'."
        raise inputs.error("mined_error", f"is '{choice}', but there is no error to apply. {reason}")
    return past.fit.error if choice == "fitted" else Empirical(past.steps, past.fit.error)
