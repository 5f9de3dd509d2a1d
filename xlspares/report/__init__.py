"""A report as plain data, and its writers."""
