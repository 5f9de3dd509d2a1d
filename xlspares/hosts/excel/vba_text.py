"""Text in VBA source, which is stored in a code page and so is kept to ASCII."""

import re
import struct
import unicodedata

_LONGEST_PIECE, _LONGEST_LINE = 200, 700  # VBA refuses a line of over 1,023 characters.

# The reserved identifiers of the VBA language specification, [MS-VBAL] 3.3.5.2.
_RESERVED = """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec
    cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare
    defbool defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar dim
    do doevents double each else elseif empty end endif enum eqv erase event exit false fix for friend function
    get global gosub goto if imp implements in input inputb int integer is lbound len lenb let like lineinput
    local lock long longlong longptr loop lset me mod new next not nothing null on open option optional or
    paramarray preserve print private pset public put raiseevent redim rem resume return rset scale seek select
    set sgn shared single spc static stop string sub tab then to true type typeof ubound unlock until variant
    wend while with withevents write xor
"""
_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "’": "'", "‘": "'", "≤": "<=", "≥": ">="})


def identifier(name: str) -> str:
    return f"{name}_" if name.lower() in _RESERVED.split() else name


def expression(text: str) -> str:
    """An expression whose value is `text`, whatever its letters and length."""
    pieces = []
    for plain, other in re.findall(rf"([ -~]{{1,{_LONGEST_PIECE}}})|(.)", text, re.DOTALL):
        units = struct.iter_unpack(">H", other.encode("utf-16-be", "surrogatepass"))
        pieces += [_quoted(plain)] if plain else [f"ChrW({unit})" for (unit,) in units]
    lines = [pieces[0] if pieces else '""']
    for piece in pieces[1:]:
        if len(lines[-1]) + len(piece) > _LONGEST_LINE:
            lines.append(piece)
        else:
            lines[-1] += f" & {piece}"
    return " & _\n        ".join(lines)


def literal(text: str) -> str:
    """For an attribute, which takes no expression: Greek letters are spelled out, and accents dropped."""
    letters = unicodedata.normalize("NFKD", text).translate(_SIGNS)
    spelled = (
        letter if letter.isascii() else unicodedata.name(letter, "?").split()[-1].lower()
        for letter in letters
        if not unicodedata.combining(letter)
    )
    return _quoted("".join(spelled)[:255])


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
