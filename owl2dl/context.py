"""What travels beside the passes: the options, the clock, and the ways to the user."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from owl2dl.budget import Budget
from owl2dl.load.bytes.limits import deep_recursion, shared
from owl2dl.options import Options


@dataclass(frozen=True)
class Context:
    """One command's run. It holds no result of a pass, so the same stages can go on under a new context."""

    options: Options = field(default_factory=Options)
    progress: Callable[[str], None] = lambda _: None
    alert: Callable[[str], None] = lambda _: None
    """Shows a warning at once."""
    watch: Callable[[Budget], None] = lambda _: None
    """Hears of each budget, and so can tell how far a stage is."""
    started: float = field(default_factory=time.monotonic)
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def budget(self, steps: int) -> Budget:
        timeout = self.options.timeout
        budget = Budget(int(steps * self.options.effort), None if timeout is None else self.started + timeout)
        self.watch(budget)
        return budget

    def warn(self, text: str) -> None:
        """For what the user should know before the work starts."""
        self.warnings.append(text)
        self.alert(text)

    def aside(self, options: Options) -> Context:
        """For a side compilation, which shares the deadline and leaves no trace in the report."""
        return Context(options, started=self.started)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Time a stage."""
        self.progress(name)
        start = time.monotonic()
        try:
            with _without_collecting(), deep_recursion():
                yield
        finally:
            self.seconds[name] = self.seconds.get(name, 0) + time.monotonic() - start


@shared
def _without_collecting() -> Iterator[None]:
    """Passes make millions of small objects and few cycles, so collecting would only cost."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()
