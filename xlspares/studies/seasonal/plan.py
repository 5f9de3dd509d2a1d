"""The study's steps: fit the calendar model and the paper's two, then count spares month by month."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlspares.errors import NumberError
from xlspares.models.life.families import Life
from xlspares.models.life.month_split import SplitLives
from xlspares.models.life.residuals import cox_snell
from xlspares.models.spares.calendar import Period, PeriodCounts, calendar_replacements
from xlspares.models.spares.formulas import asymptotic_stock
from xlspares.models.spares.renewal import Fleet
from xlspares.progress import Progress
from xlspares.report.formats import counted
from xlspares.report.group_checks import group_checks
from xlspares.report.life_blocks import listed
from xlspares.report.life_checks import RESIDUALS, Check, proportionality_check, residual_check
from xlspares.report.trend_checks import SERIAL, TREND, trend_checks
from xlspares.studies.declaration import Inputs
from xlspares.studies.log_fields import read_fleet
from xlspares.studies.seasonal.dated_log import DatedLog, read_dated_log
from xlspares.studies.seasonal.monthly_model import MonthlyModel, fit_months
from xlspares.studies.seasonal.year import Year
from xlspares.tables.life_dates import MONTHS

STRATIFIED, PLAIN = "Stratified", "Plain PHM"
METHOD_KEYS = {STRATIFIED: "stratified", PLAIN: "plain"}
_FEW_FAILURES = 30


@dataclass(frozen=True)
class Month:
    label: str
    of_year: int
    counts: PeriodCounts
    stock: int
    stock_so_far: int


@dataclass(frozen=True)
class Plan:
    inputs: Inputs
    year: Year
    fleet: Fleet
    time_unit: str
    split: SplitLives
    model: MonthlyModel
    published: dict[str, MonthlyModel]
    """The paper's two models, as far as they can be fitted."""
    months: list[Month]
    checks: list[Check]
    warnings: list[str]

    @property
    def peak(self) -> Month:
        return max(self.months, key=lambda month: month.counts.alone.mean)

    def nt(self, life: Life, month: int) -> float | None:
        """For one position. None where the formula is negative."""
        nt = float(asymptotic_stock(life.mean, life.variation, self.year.operating_time[month], self.inputs["service"]))
        return nt if nt >= 0 and self.year.operating_time[month] else None

    def nt_stock(self, method: str, month: int) -> int | None:
        nt = self.nt(self.published[method].lives[month], month) if method in self.published else None
        return None if nt is None else math.ceil(nt * self.fleet.positions)


def make_plan(inputs: Inputs, progress: Progress) -> Plan:
    progress(0, "Fitting the life models")
    dated, fleet = read_dated_log(inputs), read_fleet(inputs)
    log, year, split = dated.log, dated.year, dated.split
    model = fit_months(split.data, split.month, year, inputs, inputs["month_effects"])
    published, refusals = published_models(dated, inputs)
    checks = _checks(dated, model)
    warnings = [*_cautions(model, split, year, checks), *refusals, *log.notes, *year.notes]
    months = _months(model, year, fleet, inputs, progress)
    return Plan(inputs, year, fleet, log.time_unit, split, model, published, months, checks, warnings)


def published_models(dated: DatedLog, inputs: Inputs) -> tuple[dict[str, MonthlyModel], list[str]]:
    """The paper's two models, on the month of failure, and why any cannot be fitted."""
    models, refusals = {}, []
    for name, seasons in ((STRATIFIED, dated.year.seasons), (PLAIN, np.full(12, "all year"))):
        year = replace(dated.year, seasons=seasons, conditions={})
        try:
            models[name] = fit_months(dated.lives, dated.last_month, year, inputs)
        except NumberError as error:
            refusals.append(f"The published method's {name} model is left blank. {error}")
    return models, refusals


def _months(model: MonthlyModel, year: Year, fleet: Fleet, inputs: Inputs, progress: Progress) -> list[Month]:
    numbers = MONTHS.index(inputs["first_month"]) + np.arange(inputs["months"])
    periods = [Period(model.lives[number % 12], year.operating_time[number % 12]) for number in numbers]
    months: list[Month] = []
    for number, counts in zip(numbers.tolist(), calendar_replacements(periods, fleet), strict=True):
        label = MONTHS[number % 12] + (f", year {1 + len(months) // 12}" if len(numbers) > 12 else "")
        stocks = (count.stock(inputs["service"]) for count in (counts.alone, counts.so_far))
        months.append(Month(label, number % 12, counts, *stocks))
        progress(0.3 + 0.7 * len(months) / len(numbers), f"Counting spares: {label}")
    return months


def _checks(dated: DatedLog, model: MonthlyModel) -> list[Check]:
    log, lives, split = dated.log, dated.lives, dated.split
    data, unit = model.fit.data, log.time_unit
    residuals = np.bincount(split.life, cox_snell(model.cox).time, len(lives)).astype(float)
    by_season = group_checks(data, "season", data.stratum, data.strata, unit) if len(data.strata) > 1 else []
    # Seasons have curves of their own, so curves that are not parallel are no fault of this model.
    by_season = [replace(check, outcome="for information") for check in by_season]
    checks = trend_checks(lives, residuals, log.order, unit)
    return [*checks, *by_season, proportionality_check(model.cox, unit), residual_check(model.fit)]


def _cautions(model: MonthlyModel, split: SplitLives, year: Year, checks: list[Check]) -> list[str]:
    data = model.fit.data
    found = [c.verdict for c in checks if c.outcome == "fails" and c.name in (TREND, SERIAL, RESIDUALS)]
    for season, failures in zip(data.strata, np.bincount(data.stratum, data.count * data.failed), strict=True):
        if failures < _FEW_FAILURES:
            found.append(f"Season '{season}' rests on {counted(failures, 'failure')}, so its figures are rough.")
    if unseen := [name for i, name in enumerate(MONTHS) if year.operating_time[i] and i not in split.month]:
        found.append(f"The log covers no part of {listed(unseen)}. Each is planned like the rest of its season.")
    if model.selection and model.selection.separated:
        found.append(
            f"Separation: {listed(model.selection.separated)} has no finite effect, as when a month has no "
            "failures, so it is planned like the rest of its season."
        )
    return found + [f"'{term}' is left out of the model: {reason}." for term, reason in model.dropped.items()]
