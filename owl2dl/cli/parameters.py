"""The arguments and options that several commands share."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from owl2dl.options import Options


class Target(StrEnum):
    SOUFFLE = "souffle"
    RDFOX = "rdfox"
    TEXT = "text"
    NEMO = "nemo"
    CLINGO = "clingo"
    SQL = "sql"


Input = Annotated[Path, Argument(metavar="ONTOLOGY", help="An ontology in any syntax, a stage file or a text program.")]
Data = Annotated[list[Path] | None, Argument(metavar="[DATA]...", help="RDF files; - is standard input.")]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="FILE", help="Where to write; by default standard output.")
]
ReportFile = Annotated[Path | None, Option("--report", metavar="FILE", help="Write the full report, as JSON.")]
RequireExact = Annotated[bool, Option("--require-exact", help="Exit with status 3 unless the result is exact.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print no summary.")]
DatalogOnly = Annotated[bool, Option("--datalog-only", help="Run just the program that `compile` emits.")]
MemoryLimit = Annotated[str | None, Option(metavar="SIZE", help="Spill to disk past this much, such as 2GB.")]

SHARED: dict[str, Any] = {
    "method": Annotated[str, Option(metavar="NAME", help="The rewriting method; a wrong name lists them.")],
    "unique_names": Annotated[bool, Option("--unique-names", help="Assume that different names differ.")],
    "queries": Annotated[
        list[str] | None,
        Option("--query", metavar="PREDICATE", help="Only this class or property matters. Repeatable."),
    ],
    "closed": Annotated[
        list[str] | None, Option("--closed", metavar="PREDICATE", help="The data lists all its instances. Repeatable.")
    ],
    "close_entailed": Annotated[
        bool, Option("--close-entailed", help="With --closed, instances that follow anyway count as listed.")
    ],
    "bounds": Annotated[bool, Option("--bounds", help="Also output the facts that are possible but unproved.")],
    "ignore_missing_imports": Annotated[
        bool, Option("--ignore-missing-imports", help="Give guarantees about the axioms that were found.")
    ],
    "fetch_imports": Annotated[bool, Option("--fetch-imports", help="Download missing imports into a cache.")],
    "catalog": Annotated[Path | None, Option(metavar="FILE", help="An XML catalog that locates imports.")],
    "effort": Annotated[float, Option(min=0, max=1e9, metavar="FACTOR", help="Scale every budget of steps.")],
    "timeout": Annotated[float | None, Option(min=0, metavar="SECONDS", help="Then stop searching, and stay sound.")],
}


def with_options(*without: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command a flag for each field of `Options` but these, and hand it their values as `options`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        names = [name for name in SHARED if name not in without]
        if "closed" in without:
            names.remove("close_entailed")
        defaults = Options()

        @functools.wraps(command)
        def run(**values: Any) -> None:
            given = {name: value for name in names if (value := values.pop(name)) is not None}
            fields: dict[str, Any] = {name: tuple(v) if isinstance(v, list) else v for name, v in given.items()}
            command(**values, options=Options(**fields))

        own = [p for p in inspect.signature(command, eval_str=True).parameters.values() if p.name != "options"]
        for name in names:
            default = None if getattr(defaults, name) == () else getattr(defaults, name)
            own.append(
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=SHARED[name])
            )
        run.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own}
        return run

    return decorate


def data_sources(paths: list[Path] | None) -> list[Path | None]:
    return [None if str(path) == "-" else path for path in paths or ()]
