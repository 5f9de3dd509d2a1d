"""The Paper sheet: the bucket-teeth study's Tables 1 to 8 beside our values."""

from xlspares.report.blocks import Sheet
from xlspares.studies.provisioning.paper_fit import fit_tables
from xlspares.studies.provisioning.paper_spares import spares_tables


def paper_sheet() -> Sheet:
    subtitle = (
        "Nouri Qarahasanlou, ShakorShahabi and Fallahnejad, Assessment of Spare Parts Requirement by Reliability: "
        "A Case Study. Its failure log is not published, so Tables 1 to 5 stand beside the template's simulated "
        "example and are not expected to match. This sheet does not follow your inputs."
    )
    return Sheet("Paper", "The published tables", [*fit_tables(), *spares_tables()], subtitle, role="reference")
