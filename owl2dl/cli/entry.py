"""Where the command starts, and where an error becomes a message and an exit status."""

from __future__ import annotations

import gc
import os
import signal
import sys
from typing import NoReturn

from owl2dl.cli import BAD_INPUT, BUG, INTERRUPTED
from owl2dl.errors import Owl2dlError


def main() -> None:
    # Unwinding removes the drafts and scratch folders that dying at once would leave.
    for name in ("SIGTERM", "SIGHUP"):
        # Windows has no SIGHUP, and under nohup it stays ignored.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) is not signal.SIG_IGN:
            signal.signal(getattr(signal, name), _terminate)
    # A command makes millions of small objects and few cycles, so collecting would only cost.
    gc.disable()
    try:
        run(sys.argv[1:])
    except SystemExit as ending:
        # Freeing those objects one by one takes seconds. The traceback holds them, and a frozen cycle holds that.
        cycle: list[object] = [ending]
        cycle.append(cycle)
        gc.freeze()
        raise


def run(arguments: list[str]) -> None:
    """Ends in SystemExit."""
    from owl2dl.cli.app import app
    from owl2dl.cli.terminal import say

    try:
        app(arguments, prog_name="owl2dl")
    except Owl2dlError as error:
        say(f"error: {error}", style="red")
        sys.exit(BAD_INPUT)
    except MemoryError:
        say("error: out of memory\nTry a lower --effort, or --memory-limit for large data.", style="red")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        if os.environ.get("OWL2DL_TRACEBACK"):
            raise
        say(f"internal error: {type(error).__name__}: {error}", style="red")
        say("This is a bug in owl2dl. Please report it, with the output of a run under OWL2DL_TRACEBACK=1.")
        sys.exit(BUG)


def _terminate(number: int, _: object) -> NoReturn:
    sys.exit(128 + number)
