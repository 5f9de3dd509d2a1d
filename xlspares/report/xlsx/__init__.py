"""The one renderer: every workbook, from the command line or the ribbon, is written here."""

from xlspares.report.xlsx.workbook import RESULT_MARK, write_xlsx

__all__ = ["RESULT_MARK", "write_xlsx"]
