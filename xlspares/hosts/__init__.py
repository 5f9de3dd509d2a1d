"""The spreadsheet programs that the functions and studies live in."""
