"""Standard output for results, and standard error for everything else."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import BinaryIO

from owl2dl.cli import PIPE_CLOSED
from owl2dl.errors import OutputError
from owl2dl.files import replacing

STYLES = {"red": "31", "green": "32", "yellow": "33", "bold": "1"}
CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def is_fancy() -> bool:
    return sys.stderr.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def printable(text: str) -> str:
    """A label must not be able to drive the terminal."""
    return CONTROLS.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def say(text: str, style: str = "") -> None:
    text = printable(text)
    print(f"\x1b[{STYLES[style]}m{text}\x1b[0m" if style and is_fancy() else text, file=sys.stderr)


@cache
def warn(text: str) -> None:
    """A warning that was shown early is not shown again with the summary."""
    say(f"warning: {text}", "yellow")


@contextmanager
def spinner() -> Iterator[Callable[[str], None]]:
    """Shows what is going on, on a terminal only."""
    if not is_fancy():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda text: status.update(Text(printable(text)))


@contextmanager
def result_stream(path: Path | None) -> Iterator[BinaryIO]:
    """A file that is replaced only once it is whole, or standard output."""
    try:
        if path is None or str(path) == "-":
            try:
                yield sys.stdout.buffer
                sys.stdout.buffer.flush()
            except OSError as error:
                # Python would otherwise flush again at exit, and print the failure.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                if isinstance(error, BrokenPipeError):
                    raise
                raise OutputError(f"cannot write to standard output: {error.strerror}") from None
        else:
            with replacing(path) as draft, draft.open("wb") as stream:
                yield stream
    except BrokenPipeError:
        sys.exit(PIPE_CLOSED)


def write_result(path: Path | None, text: str) -> None:
    with result_stream(path) as stream:
        stream.write(text.encode())
