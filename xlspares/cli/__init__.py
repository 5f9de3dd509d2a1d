"""The `xlspares` command. Each module here adds its commands to `app`."""

import importlib
import io
import pkgutil
import sys
from collections.abc import Sequence

from xlspares.cli.app import app
from xlspares.errors import InputError


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page lacks some of users' letters.
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    try:
        app(arguments, prog_name="xlspares")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
