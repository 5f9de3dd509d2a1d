"""From a failure log to the spares to hold, the quantity to order, and the moment to order it."""

from xlspares.progress import Progress
from xlspares.report.blocks import Report
from xlspares.report.log_checks import checks_sheet
from xlspares.studies.declaration import Inputs, Study
from xlspares.studies.provisioning.cautions import cautions, example_settings
from xlspares.studies.provisioning.example import example
from xlspares.studies.provisioning.fields import SETTINGS, TABLES
from xlspares.studies.provisioning.live_sheet import live_sheet
from xlspares.studies.provisioning.model_sheet import conditions_sheet, model_sheet
from xlspares.studies.provisioning.paper import paper_sheet
from xlspares.studies.provisioning.plan import make_plan
from xlspares.studies.provisioning.plan_sheets import ordering_sheet, stock_sheet, summary_sheet


def analyse(inputs: Inputs, progress: Progress) -> Report:
    plan = make_plan(inputs, progress)
    sheets = [summary_sheet(plan), stock_sheet(plan), ordering_sheet(plan), model_sheet(plan)]
    if plan.model.screen.terms or plan.model.unscreened:
        sheets.append(conditions_sheet(plan))
    sheets += [checks_sheet(plan.model.checks), live_sheet(plan)]
    return Report(sheets, [*example_settings(STUDY, inputs), *cautions(plan)])


STUDY = Study(
    name="provisioning",
    title="Spares provisioning",
    question="How many spares do we need under our operating conditions, and when do we reorder?",
    position=1,
    settings=SETTINGS,
    tables=TABLES,
    example=example,
    analyse=analyse,
    paper=paper_sheet,
)
