"""What a user can ask of a compilation."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    method: str = "auto"
    unique_names: bool = False
    queries: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    close_entailed: bool = False
    """What follows with nothing closed counts as listed."""
    bounds: bool = False
    check: bool = True
    """A datalog program also finds out, as it runs, which predicates may lack facts."""
    rdfs: bool = False
    ignore_missing_imports: bool = False
    fetch_imports: bool = False
    catalog: Path | None = None
    effort: float = 1.0
    """Scales every budget of steps."""
    timeout: float | None = None
    """Seconds after which the budgets count as spent."""
    outputs: tuple[Path, ...] = ()
    """The files that the command will write, none of which may turn out to be an import."""
