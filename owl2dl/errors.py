"""The errors that a user can cause. Any other exception is a bug."""


class Owl2dlError(Exception):
    """A failure with a stable code, a cause, a place and what to do about it."""

    code = "error"

    def __init__(self, cause: str, *, hint: str = "", file: object = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.hint = hint
        self.file = None if file is None else str(file)
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        message = f"{place}: {self.cause}" if place else self.cause
        return f"{message}\n{self.hint}" if self.hint else message


class InputError(Owl2dlError):
    """A file is unreadable, malformed, or not what the command takes."""

    code = "bad-input"


class LimitError(InputError):
    """An input is past a stated limit on size, nesting or expansion."""

    code = "limit"


class UsageError(Owl2dlError):
    """An option has a value that makes no sense for this input."""

    code = "usage"


class UnsupportedError(Owl2dlError):
    """The method or target that was asked for cannot handle this input."""

    code = "unsupported"


class OutputError(Owl2dlError):
    """A result could not be written."""

    code = "output"
