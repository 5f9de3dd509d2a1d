"""A study that runs in no time, and whose results can be checked by eye."""

import datetime as dt

from xlspares.report.blocks import (
    Chart,
    Column,
    Entry,
    Figure,
    Figures,
    LiveFormula,
    Report,
    ResultTable,
    Series,
    Sheet,
)
from xlspares.studies.declaration import Example, InputTable, Study
from xlspares.studies.what_if import what_if_sheet
from xlspares.tables.fields import POSITIVE, Field

FACTOR = Field("factor", "Multiplies each price.", POSITIVE)
TOTAL = "B4"


def _analyse(inputs, progress):
    progress(0.5, "Adding")
    table = inputs.tables["prices"]
    parts, prices = table.texts("part"), table.numbers("price") * inputs["factor"]
    figures = Figures("figures", [Figure("total", "Total", prices.sum()), Figure("day", "Day", inputs["day"])])
    chart = Chart("Prices", "Part", "Price", [Series("Price", parts, prices, "bars")])
    listing = ResultTable("parts", "", [Column("part", "Part")], [[part] for part in parts])
    entries = [Entry(FACTOR, inputs["factor"]), Entry(Field("beta", "Shape."), 1.0)]
    live = what_if_sheet(entries, [LiveFormula("mean", "Mean life", "WEIBULL_MEAN", ["factor", "beta"])])
    parts_sheet = [Sheet("Parts", "Parts", [listing])] if inputs["listed"] else []
    sheets = [Sheet("Summary", "Total price", [figures, chart]), *parts_sheet, live]
    return Report(sheets, attachments=[listing] if inputs["attached"] else [])


STUDY = Study(
    "small",
    "Small study",
    "What do the parts cost?",
    1,
    (
        FACTOR,
        Field("day", "Any day.", kind="date"),
        Field("listed", "List the parts.", kind="flag", default=True),
        Field("attached", "Attach the list.", kind="flag", default=False),
    ),
    (InputTable("prices", "Prices", "A row a part.", (Field("part", "Its name.", kind="text"), Field("price", "."))),),
    lambda: Example({"factor": 2, "day": dt.date(2024, 3, 31)}, {"prices": [["part", "price"], ["a", 1], ["b", 4]]}),
    _analyse,
)
