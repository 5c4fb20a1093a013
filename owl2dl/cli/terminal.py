"""Standard output for results, and standard error for everything else."""

from __future__ import annotations

import os
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from owl2dl.cli import PIPE_CLOSED
from owl2dl.errors import OutputError
from owl2dl.files import replacing

if TYPE_CHECKING:
    from owl2dl.budget import Budget
    from owl2dl.context import Context
    from owl2dl.options import Options

STYLES = {"red": "31", "green": "32", "yellow": "33", "bold": "1"}
CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
STEPS = {
    "load": "Reading the ontology",
    "data": "Reading the data",
    "normalise": "Simplifying the axioms",
    "skolem": "Turning the axioms into rules",
    "close": "Closing the predicates",
    "ddlog": "Working out what the axioms imply",
    "translate": "Translating the axioms",
    "rewrite": "Turning choices into datalog",
    "emit": "Writing the program",
    "keep": "Writing the stage files",
    "assertions": "Testing the ontology's own facts",
    "run": "Deriving facts",
    "chase": "Running the rules",
    "query": "Answering the query",
    "explain": "Looking for a short explanation",
    "check": "Finding what stands in the way",
    "advice": "Trying what would help",
    "classify": "Finding the hierarchy",
    "page": "Drawing the page",
    "papers": "Running the published tests",
}
"""A user's words for the stages."""
_SECONDS_BEFORE_PROGRESS = 0.5
_quiet = False


def is_fancy() -> bool:
    return sys.stderr.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def keep_quiet(wanted: bool) -> None:
    global _quiet
    _quiet = wanted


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


class _Status:
    """The line beside the spinner. It is drawn anew several times a second, so the passes need not report."""

    def __init__(self) -> None:
        self._step, self._detail, self._since = "", "", time.monotonic()
        self._budgets: list[tuple[int, Budget]] = []

    def __call__(self, text: str) -> None:
        """The name of a stage starts a step, and any other text tells how far that is."""
        if text in STEPS or not self._step:
            self._step, self._detail, self._since, self._budgets = STEPS.get(text, text), "", time.monotonic(), []
        else:
            self._detail = text

    def watch(self, budget: Budget) -> None:
        # A smaller budget only asks whether there is time left.
        if budget.left >= 100:
            self._budgets.append((budget.left, budget))

    def __str__(self) -> str:
        parts = [f"{self._step}: {self._detail}" if self._detail else self._step]
        if seconds := int(time.monotonic() - self._since):
            parts.append(f"{seconds} s")
        used = max((100 * (steps - budget.left) // steps for steps, budget in self._budgets), default=0)
        if used > 0:
            parts.append(f"{min(used, 100)}% of the allowed work")
        return printable(" · ".join(parts))

    def __rich__(self) -> object:
        from rich.text import Text

        return Text(str(self), no_wrap=True, overflow="ellipsis")


@contextmanager
def spinner() -> Iterator[_Status]:
    """Shows what is going on, on a terminal only. A short run ends before the display is even imported."""
    status = _Status()
    if _quiet or not is_fancy():
        yield status
        return
    done = threading.Event()

    def show() -> None:
        if not done.wait(_SECONDS_BEFORE_PROGRESS):
            from rich.console import Console
            from rich.live import Live
            from rich.spinner import Spinner

            with Live(Spinner("dots", status), console=Console(stderr=True), transient=True, redirect_stdout=False):  # type: ignore[arg-type]
                done.wait()

    (display := threading.Thread(target=show, daemon=True)).start()
    try:
        yield status
    finally:
        done.set()
        display.join()


@contextmanager
def working(options: Options) -> Iterator[Context]:
    """The context of a command, with its progress and warnings on the terminal."""
    from owl2dl.context import Context

    with spinner() as status:
        yield Context(options, status, warn, status.watch)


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
