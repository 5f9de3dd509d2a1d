"""Cells and files to typed tables: the only place that cleans input."""
