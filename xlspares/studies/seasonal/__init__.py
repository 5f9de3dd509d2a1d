"""Spares month by month, where the time of year changes how long a part lasts."""

from xlspares.progress import Progress
from xlspares.report.blocks import Report
from xlspares.report.log_checks import checks_sheet
from xlspares.studies.declaration import Inputs, Study
from xlspares.studies.seasonal.example import example
from xlspares.studies.seasonal.fields import SETTINGS, TABLES
from xlspares.studies.seasonal.method_sheets import method_sheet, model_sheet
from xlspares.studies.seasonal.paper import paper_sheet
from xlspares.studies.seasonal.plan import make_plan
from xlspares.studies.seasonal.plan_sheets import live_sheet, months_sheet, summary_sheet


def analyse(inputs: Inputs, progress: Progress) -> Report:
    plan = make_plan(inputs, progress)
    sheets = [summary_sheet(plan), months_sheet(plan), model_sheet(plan), method_sheet(plan)]
    return Report([*sheets, checks_sheet(plan.checks), live_sheet(plan)], plan.warnings)


STUDY = Study(
    name="seasonal",
    title="Seasonal spares",
    question="How many spares do we need in each month, when the seasons change how fast parts fail?",
    position=2,
    settings=SETTINGS,
    tables=TABLES,
    example=example,
    analyse=analyse,
    paper=paper_sheet,
)
