"""The end-of-supply study's settings and tables."""

from xlspares.models.supply.history import EXCLUSIONS
from xlspares.models.supply.ranking import AUTOMATIC, MODELS
from xlspares.studies.declaration import InputTable
from xlspares.tables.fields import Field, Rule, in_section
from xlspares.tables.order_fields import END_DATE, INFLATION, ORDER_COLUMNS, PART, RATE_COLUMNS
from xlspares.tables.order_lines import REASONS
from xlspares.tables.supply_risk import HORIZON
from xlspares.tables.survey import ANSWERS

NAMED_COLUMNS = (*ORDER_COLUMNS, END_DATE)
EXCLUSION_HELP = {
    "cancelled": "Lines with a status such as Cancelled or Void.",
    "internal": "Lines with a status or supplier such as Internal.",
    "once_only_supplier": "Lines from a supplier that was ordered from on one day only.",
    "no_delivery": "Lines not delivered by the as-of date. The landmark model still sees them as open orders.",
    "single_purchase": "Parts with only one purchase left after the other exclusions.",
    "after_end": "Lines ordered after the part's supply ended.",
}


def _date(name: str, label: str, text: str) -> Field:
    return Field(name, text, kind="date", optional=True, label=label)


def _text(name: str, text: str, label: str = "") -> Field:
    return Field(name, text, kind="text", optional=True, label=label)


SETTINGS = (
    *in_section(
        "The watch list",
        _date("as_of", "As-of date", "Only what was known then is used. Blank takes the latest date, up to today."),
        HORIZON,
        Field("top", "How many parts to watch.", Rule(1, 1000, whole=True), default=25, label="Length", unit="parts"),
        _date("since", "Show changes since", "An earlier as-of date. Blank looks back 13 weeks."),
        Field(
            "model",
            "automatic takes landmark if enough ended parts are known, and otherwise borrowed.",
            kind="choice",
            choices=MODELS,
            default=AUTOMATIC,
        ),
        INFLATION,
    ),
    *in_section(
        "Leave out",
        *(
            Field(f"exclude_{name}", EXCLUSION_HELP[name], kind="flag", default=True, label=REASONS[name])
            for name in EXCLUSIONS
        ),
        _text("cancelled_words", "Your own statuses that mean cancelled, separated by commas."),
        _text("internal_words", "Your own statuses or suppliers that mean internal, separated by commas."),
    ),
    *in_section(
        "The survey",
        Field(
            "survey_size",
            "How many high-risk parts to draw, and as many low-risk ones.",
            Rule(2, 200, whole=True),
            default=30,
            unit="parts",
        ),
        _date("survey_date", "Survey drawn on", "The as-of date of the survey that you sent out. Blank is this one."),
    ),
    *in_section(
        "The columns, if their headers are unusual",
        *(
            _text(f"{column.name}_column", "Its header, or 'none'." if column.optional else "Its header.")
            for column in NAMED_COLUMNS
        ),
    ),
)

TABLES = (
    InputTable(
        "orders",
        "Order lines",
        "One row for each order line. Supplier, cluster, currency and status are optional.",
        ORDER_COLUMNS,
        simulated=True,
    ),
    InputTable(
        "ended",
        "Ended parts",
        "Every part whose supply is known to have ended. With 30 or more, each part gets a probability.",
        (PART, END_DATE),
        required=False,
        simulated=True,
    ),
    InputTable(
        "rates",
        "Rates",
        "For orders in several currencies. Give your own a rate of 1.",
        RATE_COLUMNS,
        required=False,
    ),
    InputTable(
        "survey",
        "Survey answers",
        "Buyers' answers to the Survey sheet, 1 to 7: a row for each part and buyer. The template's are simulated.",
        (PART, *ANSWERS),
        required=False,
    ),
)
