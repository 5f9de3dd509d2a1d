"""One plan for a whole parts list: what to do about each part, and what that saves."""

from xlspares.progress import Progress
from xlspares.report.blocks import Report
from xlspares.studies.declaration import Inputs, Study
from xlspares.studies.part_plan.cautions import cautions
from xlspares.studies.part_plan.example import example
from xlspares.studies.part_plan.list_sheets import list_sheets
from xlspares.studies.part_plan.live_sheet import live_sheet
from xlspares.studies.part_plan.portfolio import make_portfolio
from xlspares.studies.part_plan.settings import SETTINGS
from xlspares.studies.part_plan.summary_sheet import summary_sheet
from xlspares.studies.part_plan.tables import TABLES


def analyse(inputs: Inputs, progress: Progress) -> Report:
    portfolio = make_portfolio(inputs, progress)
    return Report([summary_sheet(portfolio), *list_sheets(portfolio), live_sheet(portfolio)], cautions(portfolio))


STUDY = Study(
    name="part_plan",
    title="Plan for every part",
    question="For each part on our list, should we carry on, hold a buffer, add a source or buy for life?",
    position=6,
    settings=SETTINGS,
    tables=TABLES,
    example=example,
    analyse=analyse,
)
