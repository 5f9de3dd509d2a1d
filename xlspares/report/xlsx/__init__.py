"""The one renderer: every workbook, from the command line or the ribbon, is written here."""

from xlspares.report.xlsx.charts import CHART_PREFIX
from xlspares.report.xlsx.workbook import RESULT_MARK, RESULT_NAME, write_xlsx

__all__ = ["CHART_PREFIX", "RESULT_MARK", "RESULT_NAME", "write_xlsx"]
