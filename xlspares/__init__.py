"""Spares, end-of-supply risk, sourcing and last buys for long-lived equipment."""

from xlspares.errors import FileError, InputError

__version__ = "0.1.0"
__all__ = ["FileError", "InputError", "__version__"]
