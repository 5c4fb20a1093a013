"""Limits on work. A spent budget costs completeness, never soundness."""

from __future__ import annotations

import time


class Budget:
    """A number of steps, and optionally a deadline on the monotonic clock.

    >>> budget = Budget(3)
    >>> budget.spend(2), budget.spend(2), budget.exhausted
    (True, False, True)
    """

    __slots__ = ("deadline", "left")

    def __init__(self, steps: int, deadline: float | None = None) -> None:
        self.left = steps
        self.deadline = deadline

    def spend(self, steps: int = 1) -> bool:
        """Count the steps, and say whether work may go on."""
        self.left -= steps
        if self.deadline is not None and time.monotonic() > self.deadline:
            self.left = -1
        return self.left >= 0

    @property
    def exhausted(self) -> bool:
        return self.left < 0
