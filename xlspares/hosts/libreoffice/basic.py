"""The Basic module: one wrapper for each declared function."""

from importlib.resources import files
from xml.sax.saxutils import escape

from xlspares.functions import all_functions
from xlspares.functions.registry import WorksheetFunction

MODULE = "xlspares"


def module_xml() -> str:
    shared = files(__package__).joinpath("shared.bas").read_text(encoding="utf-8")
    source = "\n".join([shared, *map(_wrapper, all_functions().values())])
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{MODULE}" '
        f'script:language="StarBasic">{escape(source)}</script:module>\n'
    )


def _wrapper(function: WorksheetFunction) -> str:
    """Every argument is optional, as a Basic error would open the editor. One more catches a surplus."""
    names = [f"arg_{field.name}" for field in function.arguments] + ["surplus"]
    lines = [
        f"' {function.help}",
        f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})",
        f"    Dim given({len(names) - 1})",
        *(f"    If Not IsMissing({name}) Then given({index}) = {name}" for index, name in enumerate(names)),
        f'    {function.name} = XlsparesCall("{function.name}", given)',
        "End Function\n",
    ]
    return "\n".join(lines)
