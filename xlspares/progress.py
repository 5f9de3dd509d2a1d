"""How a long calculation tells its host (a terminal bar, Excel's status bar) how far it is."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share done, 0 to 1, and a few words on the current step."""


def silent(done: float, step: str) -> None:
    """Report to nobody."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Map a step's own 0 to 1 onto its stretch of the whole run."""
    return lambda done, step: progress(start + done * (end - start), step)
