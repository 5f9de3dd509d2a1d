"""Passes calls from Basic to the worker. A copy runs in LibreOffice's own Python, so it imports nothing of ours."""

from __future__ import annotations

import json
import struct
import subprocess
from typing import Any

INTERPRETER = ""
PACKAGE_FOLDER = ""

# Calc holds an error as a NaN whose low bits are its number.
_ERROR_NUMBERS = {"#NUM!": 503, "#VALUE!": 519, "#NULL!": 521, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532}
_ERROR_NUMBERS["#N/A"] = 0x7FFF
_ERROR_CODES = {number: code for code, number in _ERROR_NUMBERS.items()}
_QUIET_NAN = 0x7FF8 << 48

_worker: Any = None


def call(name: str, values: Any, date1904: bool) -> tuple[Any, str]:
    """The rows to show, and the message behind the first error among them."""
    try:
        rows, message = _ask([name, _encode(values), date1904])
    except (OSError, ValueError) as error:
        _stop_worker()
        rows = [[{"error": "#VALUE!"}]]
        message = f"xlspares did not answer from {INTERPRETER}. Run the installer again. {error}"
    return tuple(tuple(map(_decode, row)) for row in rows), message


def _ask(request: list[Any]) -> Any:
    global _worker
    if _worker is None or _worker.poll() is not None:
        # -E keeps LibreOffice's PYTHONHOME out, and the fixed folder keeps a workbook's folder off the import path.
        _worker = subprocess.Popen(
            [INTERPRETER, "-E", "-m", "xlspares.hosts.libreoffice.worker"],
            cwd=PACKAGE_FOLDER,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    _worker.stdin.write(json.dumps(request).encode() + b"\n")
    _worker.stdin.flush()
    return json.loads(_worker.stdout.readline())


def _stop_worker() -> None:
    """A worker that failed midway could give this call's answer to the next one."""
    global _worker
    if _worker is not None:
        _worker.kill()
    _worker = None


def _encode(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_encode, value))
    if value != value:
        (bits,) = struct.unpack("<Q", struct.pack("<d", value))
        return {"error": _ERROR_CODES.get(bits & 0xFFFF, "#VALUE!")}
    return value


def _decode(cell: Any) -> Any:
    if not isinstance(cell, dict):
        return cell
    number = _ERROR_NUMBERS.get(cell["error"], _ERROR_NUMBERS["#VALUE!"])
    return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | number))[0]


g_exportedScripts = (call,)
