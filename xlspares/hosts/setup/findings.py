"""What a check of the installation says."""

from dataclasses import dataclass
from typing import Literal

REINSTALL = "Close Excel and LibreOffice, and run the installer again."


@dataclass(frozen=True)
class Finding:
    """A check that finds nothing amiss returns none."""

    cause: str
    remedy: str
    level: Literal["Problem", "Note"] = "Problem"
    """A problem stops xlspares from working, and a note may."""
