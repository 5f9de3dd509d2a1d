"""Our two files in a LibreOffice user profile, and our one line in its list of Basic modules.

Cells see only the library called Standard, which also holds the user's own macros.
"""

import re
from importlib.resources import files
from pathlib import Path

import xlspares
from xlspares.errors import FileError
from xlspares.files import atomic_write
from xlspares.hosts.libreoffice.basic import MODULE, module_xml

_INDEX = "user/basic/Standard/script.xlb"
_MODULE = f"user/basic/Standard/{MODULE}.xba"
_BRIDGE = "user/Scripts/python/xlspares_bridge.py"
_ENTRY = re.compile(rf'[ \t]*<library:element\s+library:name="{MODULE}"\s*/>\r?\n?'.encode())


def is_ready(profile: Path) -> bool:
    """LibreOffice has filled it. Its first start would overwrite whatever was put there earlier."""
    return (profile / _INDEX).is_file()


def is_installed(profile: Path) -> bool:
    return (profile / _BRIDGE).is_file()


def is_current(profile: Path, interpreter: Path) -> bool:
    """All is in place, for this release's functions and this interpreter."""
    try:
        module, bridge = ((profile / name).read_text(encoding="utf-8") for name in (_MODULE, _BRIDGE))
        listed = _ENTRY.search((profile / _INDEX).read_bytes())
    except (OSError, ValueError):
        return False
    return bool(listed) and _code(module) == _code(module_xml()) and bridge == _bridge(interpreter)


def install(profile: Path, interpreter: Path) -> None:
    index = _with_entry(profile / _INDEX)
    if (profile / _MODULE).exists() and not _is_ours(profile / _MODULE):
        raise FileError(f"You have a Basic module of your own called {MODULE}, in My Macros > Standard. Rename it.")
    _write(profile / _BRIDGE, _bridge(interpreter).encode())
    _write(profile / _MODULE, module_xml().encode())
    _write(profile / _INDEX, index)


def uninstall(profile: Path) -> list[Path]:
    """Returns the files removed."""
    removed = [profile / _BRIDGE] if is_installed(profile) else []
    if _is_ours(profile / _MODULE):
        removed.append(profile / _MODULE)
        if is_ready(profile):
            _write(profile / _INDEX, _ENTRY.sub(b"", (profile / _INDEX).read_bytes()))
    for path in removed:
        path.unlink()
    return removed


def _with_entry(index: Path) -> bytes:
    """Edited as text, so that every other byte stays."""
    listing = _ENTRY.sub(b"", index.read_bytes())
    end = b"</library:library>"
    listing = re.sub(rb"(<library:library\s[^>]*)/>", rb"\1>\n" + end, listing)
    if listing.count(end) != 1:
        raise FileError(
            f"LibreOffice's list of macros, {index}, is damaged. Mend it with Help > Restart in Safe Mode, "
            "then install again."
        )
    return listing.replace(end, f' <library:element library:name="{MODULE}"/>\n'.encode() + end)


def _bridge(interpreter: Path) -> str:
    source = files(__package__).joinpath("bridge.py").read_text(encoding="utf-8")
    settings = {"INTERPRETER": interpreter, "PACKAGE_FOLDER": Path(xlspares.__file__).parents[1]}
    for name, path in settings.items():
        source = source.replace(f'{name} = ""', f"{name} = {str(path)!a}")
    return source


def _is_ours(module: Path) -> bool:
    return module.is_file() and b"Function XlsparesCall(" in module.read_bytes()


def _code(module: str) -> list[str]:
    """The functions' first lines, which stay the same when LibreOffice saves the module in its own way."""
    return re.findall(r"^Function .*", module, re.MULTILINE)


def _write(path: Path, content: bytes) -> None:
    with atomic_write(path) as scratch:
        scratch.write_bytes(content)
