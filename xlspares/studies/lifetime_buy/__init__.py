"""From a demand forecast and a last-order notice to the quantity to buy."""

from xlspares.progress import Progress, part_of
from xlspares.report.blocks import Report
from xlspares.studies.declaration import Inputs, Study
from xlspares.studies.lifetime_buy.cautions import cautions
from xlspares.studies.lifetime_buy.cost_sheet import cost_sheet
from xlspares.studies.lifetime_buy.demand_sheet import demand_sheet
from xlspares.studies.lifetime_buy.example import example
from xlspares.studies.lifetime_buy.fields import SETTINGS, TABLES
from xlspares.studies.lifetime_buy.history_sheets import error_sheet, pace_sheet
from xlspares.studies.lifetime_buy.joint_plan import make_joint_plan
from xlspares.studies.lifetime_buy.joint_sheet import joint_sheet
from xlspares.studies.lifetime_buy.live_sheet import live_sheet
from xlspares.studies.lifetime_buy.paper import paper_sheet
from xlspares.studies.lifetime_buy.plan import make_plan
from xlspares.studies.lifetime_buy.quantity_sheet import quantity_sheet
from xlspares.studies.lifetime_buy.summary_sheet import summary_sheet


def analyse(inputs: Inputs, progress: Progress) -> Report:
    progress(0, "Simulating demand")
    plan = make_plan(inputs)
    joint = make_joint_plan(plan, part_of(progress, 0.3, 0.8)) if "parts" in inputs.tables else None
    progress(0.8, "Laying out the results")
    sheets = [summary_sheet(plan, joint), quantity_sheet(plan)]
    if plan.cost:
        sheets.append(cost_sheet(plan, plan.cost))
    if joint:
        sheets.append(joint_sheet(joint))
    if plan.past:
        sheets += [error_sheet(plan, plan.past), pace_sheet(plan.past)]
    return Report([*sheets, demand_sheet(plan), live_sheet(plan)], cautions(plan))


STUDY = Study(
    name="lifetime_buy",
    title="Lifetime buy",
    question="We have one last chance to order this part. How many do we buy?",
    position=5,
    settings=SETTINGS,
    tables=TABLES,
    example=example,
    analyse=analyse,
    paper=paper_sheet,
)
