"""A stand-in for Excel. The built VBA and xlwings itself run unchanged on pyopenvba's model of a workbook."""
