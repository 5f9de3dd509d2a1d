"""From a part's demand, costs and suppliers to the number of sources and the buffer stock that cost least."""

from xlspares.progress import Progress
from xlspares.report.blocks import Report
from xlspares.studies.declaration import Inputs, InputTable, Study
from xlspares.studies.ownership_cost.analysis import analysis_of
from xlspares.studies.ownership_cost.cost_sheets import categories_sheet, strategies_sheet, years_sheet
from xlspares.studies.ownership_cost.example import example
from xlspares.studies.ownership_cost.live_sheet import live_sheet
from xlspares.studies.ownership_cost.optimum_sheets import optimum_sheet, sensitivity_sheet
from xlspares.studies.ownership_cost.paper import paper_sheet
from xlspares.studies.ownership_cost.summary import cautions, summary_sheet
from xlspares.tables.ownership_fields import DEMAND_COLUMNS, SETTINGS, SUPPLIER_COLUMNS


def analyse(inputs: Inputs, progress: Progress) -> Report:
    analysis = analysis_of(inputs, progress)
    sheets = (
        summary_sheet,
        strategies_sheet,
        optimum_sheet,
        sensitivity_sheet,
        categories_sheet,
        years_sheet,
        live_sheet,
    )
    return Report([sheet(analysis) for sheet in sheets], cautions(analysis))


STUDY = Study(
    name="ownership_cost",
    title="Ownership cost",
    question="Which costs least over the part's life: a second source, buffer stock, or both?",
    position=4,
    settings=SETTINGS,
    tables=(
        InputTable(
            "demand",
            "Demand",
            "One row for each year of support, in order. The forecast is not read if Inputs takes it from the curve.",
            DEMAND_COLUMNS,
        ),
        InputTable(
            "suppliers",
            "Suppliers",
            "One row for each supplier, in order of preference: two sources means the first two. The interval "
            "between disruptions, their length and the procurement life are each a shortest time (location) plus a "
            "random Weibull extra (shape and scale). A blank life takes the one on the Inputs sheet.",
            SUPPLIER_COLUMNS,
        ),
    ),
    example=example,
    analyse=analyse,
    paper=paper_sheet,
)
