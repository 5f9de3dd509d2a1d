"""The worksheet functions in LibreOffice Calc.

A cell calls a Basic wrapper, which calls `bridge` in LibreOffice's own Python, which asks `worker` in ours.
Basic, because Calc 7.4 does not bind the plain names in an xlsx to a UNO add-in.
"""
