"""The errors that a user can mend. Each message says what is wrong, where, and the remedy."""

EXCEL_ERRORS = frozenset(
    {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!"}
    | {"#GETTING_DATA", "#CONNECT!", "#BLOCKED!", "#UNKNOWN!", "#FIELD!", "#BUSY!"}
)


class InputError(ValueError):
    """Input that cannot be used. `code` is the error that a cell shows for it."""

    code = "#VALUE!"

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        if code is not None:
            self.code = code


class NumberError(InputError):
    """Well-formed numbers that have no answer: out of range, past a limit, or beyond fitting."""

    code = "#NUM!"


class FileError(InputError):
    """A file that cannot be read or written."""
