"""The Excel add-in: its VBA, its build, and the Python that its functions and buttons call."""
