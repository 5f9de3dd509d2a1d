"""Values from the models as the plain types that the writers know."""

import datetime as dt
import math

import numpy as np

from xlspares.report.blocks import Value

Plain = None | bool | int | float | str | dt.date


def plain(value: Value) -> Plain:
    if type(value) is float:  # The commonest kinds first: a result may have millions of cells.
        return value if math.isfinite(value) else None
    if type(value) in (str, int):
        return value
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, bool | int | str | dt.date):
        return value
    return str(value)


def worded(value: Value) -> Plain:
    """For people to read: a flag is yes or no."""
    value = plain(value)
    return ("yes" if value else "no") if isinstance(value, bool) else value
