"""From a buyer's own order lines to the suppliers to call this week."""

from xlspares.progress import Progress
from xlspares.report.blocks import Report
from xlspares.studies.declaration import Inputs, Study
from xlspares.studies.end_of_supply.analysis import make_analysis
from xlspares.studies.end_of_supply.cautions import cautions
from xlspares.studies.end_of_supply.evidence_sheets import backtest_sheet, model_sheet
from xlspares.studies.end_of_supply.example import example
from xlspares.studies.end_of_supply.fields import SETTINGS, TABLES
from xlspares.studies.end_of_supply.list_sheets import exclusions_sheet, factors_sheet, ranking_sheet, whole_lists
from xlspares.studies.end_of_supply.live_sheet import live_sheet
from xlspares.studies.end_of_supply.method_sheets import method_sheets
from xlspares.studies.end_of_supply.paper import paper_sheet
from xlspares.studies.end_of_supply.summary_sheet import summary_sheet
from xlspares.studies.end_of_supply.survey_sheets import survey_sheets
from xlspares.studies.end_of_supply.watch_sheets import dropped_sheet, suppliers_sheet, watch_sheet


def analyse(inputs: Inputs, progress: Progress) -> Report:
    analysis = make_analysis(inputs, progress)
    sheets = [make(analysis) for make in (summary_sheet, watch_sheet, suppliers_sheet, dropped_sheet, ranking_sheet)]
    sheets += [backtest_sheet(analysis), model_sheet(analysis), factors_sheet(analysis)]
    sheets += [*method_sheets(analysis), *survey_sheets(analysis), exclusions_sheet(analysis), live_sheet(analysis)]
    return Report(sheets, cautions(analysis), whole_lists(analysis))


STUDY = Study(
    name="end_of_supply",
    title="End-of-supply risk",
    question="Which parts are about to lose their supply, and which suppliers should we call?",
    position=3,
    settings=SETTINGS,
    tables=TABLES,
    example=example,
    analyse=analyse,
    paper=paper_sheet,
)
