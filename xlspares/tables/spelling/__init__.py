"""Numbers and dates as people and programs write them in text."""
