"""What a user can say to settle an input that is ambiguous."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """Each is worked out from the data when left as None."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    """Either "point" or "comma"."""
    date_order: str | None = None
    """Either "day first" or "month first"."""


AUTOMATIC = ReadOptions()
