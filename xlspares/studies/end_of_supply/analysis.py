"""Everything that the end-of-supply sheets show, worked out once."""

import datetime as dt
from dataclasses import dataclass

from xlspares.errors import InputError, NumberError
from xlspares.models.supply.backtest import Record, backtest
from xlspares.models.supply.cross_validation import CrossValidation, cross_validate
from xlspares.models.supply.history import EXCLUSIONS, Rules, day_of
from xlspares.models.supply.paper_model import PaperModel, PaperSample, fit_paper_model, paper_sample
from xlspares.models.supply.ranking import Ranking, Snapshot, rank
from xlspares.progress import Progress, part_of
from xlspares.report.formats import counted
from xlspares.studies.declaration import Inputs
from xlspares.studies.end_of_supply.fields import NAMED_COLUMNS
from xlspares.tables.order_lines import OrderOptions
from xlspares.tables.supply_risk import SupplyRisk, assess_supply

_LOOK_BACK = dt.timedelta(weeks=13)


@dataclass(frozen=True)
class PaperMethod:
    sample: PaperSample
    model: PaperModel
    validation: CrossValidation

    @classmethod
    def of(cls, now: Snapshot) -> "PaperMethod":
        sample = paper_sample(now.history, now.purchases, now.all_factors)
        model = fit_paper_model(sample.lives)
        return cls(sample, model, cross_validate(sample, model.significant))


@dataclass(frozen=True)
class Analysis:
    inputs: Inputs
    risk: SupplyRisk
    since: dt.date
    earlier: Ranking
    surveyed: Ranking
    records: dict[str, Record]
    method: PaperMethod | str
    """Or why the paper's method cannot be applied."""

    @property
    def watched(self) -> list[int]:
        parts: list[int] = self.risk.ranking.parts[: self.inputs["top"]].tolist()
        return parts

    @property
    def record(self) -> Record | None:
        """The backtest of the model in use."""
        return self.records.get(self.risk.ranking.model)

    @property
    def horizon(self) -> str:
        return counted(self.inputs["horizon"], "year")


def make_analysis(inputs: Inputs, progress: Progress) -> Analysis:
    progress(0, "Scoring the parts")
    lines, horizon = inputs.tables["orders"], inputs["horizon"]
    risk = assess_supply(lines, inputs.tables.get("ended"), inputs["as_of"], horizon, _options(inputs), inputs["model"])
    as_of = risk.orders.as_of
    if not len(risk.ranking.parts):
        raise InputError(
            f"No part in {lines.source} is still supplied and has two usable purchases by {as_of}, so there is "
            f"nothing to rank. Add earlier orders, or switch an exclusion off. {lines.left_out_summary()}"
        )
    progress(0.35, "Comparing with the earlier date")
    since = inputs["since"] or as_of - _LOOK_BACK
    earlier, surveyed = (
        _rank_on(since, "since", inputs, risk),
        _rank_on(inputs["survey_date"], "survey_date", inputs, risk),
    )
    records = backtest(risk.now.history, risk.now.as_of, horizon, part_of(progress, 0.45, 0.85))
    progress(0.85, "Applying the paper's method")
    method: PaperMethod | str
    try:
        method = PaperMethod.of(risk.now)
    except NumberError as error:
        method = str(error).rstrip(".")
    progress(0.9, "Wording the reasons")
    return Analysis(inputs, risk, since, earlier, surveyed, records, method)


def _options(inputs: Inputs) -> OrderOptions:
    return OrderOptions(
        Rules(frozenset(name for name in EXCLUSIONS if inputs[f"exclude_{name}"]), inputs["inflation"]),
        {column.name: inputs[f"{column.name}_column"] for column in NAMED_COLUMNS},
        {mark: inputs[f"{mark}_words"] for mark in ("cancelled", "internal")},
        inputs.tables.get("rates"),
    )


def _rank_on(date: dt.date | None, setting: str, inputs: Inputs, risk: SupplyRisk) -> Ranking:
    """By today's model, if it could have been fitted then."""
    if date is None or date == risk.orders.as_of:
        return risk.ranking
    if date > risk.orders.as_of:
        raise inputs.error(setting, f"is {date}, after the as-of date {risk.orders.as_of}. Give an earlier date.")
    then = Snapshot(risk.now.history, day_of(date))
    try:
        return rank(then, inputs["horizon"], risk.ranking.model)
    except NumberError:
        return rank(then, inputs["horizon"])
