"""The arguments and options that several commands share."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from owl2dl.cli.terminal import keep_quiet
from owl2dl.files import check_outputs
from owl2dl.options import Options

STANDARD_INPUT, STANDARD_OUTPUT = Path("/dev/stdin"), Path("/dev/stdout")


class Target(StrEnum):
    SOUFFLE = "souffle"
    RDFOX = "rdfox"
    TEXT = "text"
    NEMO = "nemo"
    CLINGO = "clingo"
    SQL = "sql"


Input = Annotated[Path, Argument(metavar="ONTOLOGY", help="An ontology in any syntax, a stage file or a text program.")]
Inputs = Annotated[
    list[Path], Argument(metavar="ONTOLOGY...", help="Ontologies in any syntax, or one stage file or text program.")
]
Data = Annotated[
    list[Path] | None, Argument(metavar="[DATA]...", help="RDF files, or more ontologies; - is standard input.")
]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="FILE", help="Where to write; by default standard output.")
]
ReportFile = Annotated[Path | None, Option("--report", metavar="FILE", help="Write the full report, as JSON.")]
RequireExact = Annotated[bool, Option("--require-exact", help="Exit with status 3 unless the result is exact.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print no summary and no progress.")]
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
    "check": Annotated[
        bool, Option("--check/--no-check", help="The program also outputs `unsure`: what may lack facts on its data.")
    ],
    "rdfs": Annotated[
        bool, Option("--rdfs", help="Also apply RDFS to annotation properties, lists, containers and metaclasses.")
    ],
    "ignore_missing_imports": Annotated[
        bool, Option("--ignore-missing-imports", help="Give guarantees about the axioms that were found.")
    ],
    "fetch_imports": Annotated[bool, Option("--fetch-imports", help="Download missing imports into a cache.")],
    "catalog": Annotated[Path | None, Option(metavar="FILE", help="An XML catalog that locates imports.")],
    "effort": Annotated[float, Option(min=0, max=1e9, metavar="FACTOR", help="Scale every budget of steps.")],
    "timeout": Annotated[float | None, Option(min=0, metavar="SECONDS", help="Then stop searching, and stay sound.")],
}
_ONLY_FOR = {"check": ("compile", "materialise", "query"), "rdfs": ("materialise", "query")}
_READ = {"ontology", "ontologies", "data", "rules", "source", "root", "sparql", "catalog"}
"""The parameters that name inputs. Any other path is taken for an output, which is the safe mistake."""


def with_options(*without: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command `-q`, and a flag for each field of `Options` but these. It gets their values as `options`.

    Before the command starts, its outputs are checked against its inputs.
    """

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        title = command.__name__.removesuffix("_command")
        names = [name for name in SHARED if name not in without and title in _ONLY_FOR.get(name, (title,))]
        if "closed" in without:
            names.remove("close_entailed")
        defaults, taken = Options(), inspect.signature(command, eval_str=True).parameters

        @functools.wraps(command)
        def run(**values: Any) -> None:
            outputs = guard_files(values)
            keep_quiet(values["quiet"] if "quiet" in taken else values.pop("quiet"))
            given = {name: value for name in names if (value := values.pop(name)) is not None}
            fields: dict[str, Any] = {name: tuple(v) if isinstance(v, list) else v for name, v in given.items()}
            command(**values, options=Options(**fields, outputs=outputs))

        own = [parameter for parameter in taken.values() if parameter.name != "options"]
        if "quiet" not in taken:
            own.append(inspect.Parameter("quiet", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=Quiet))
        for name in names:
            default = None if getattr(defaults, name) == () else getattr(defaults, name)
            own.append(
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=SHARED[name])
            )
        run.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own}
        return run

    return decorate


def guard_files(values: Mapping[str, Any]) -> tuple[Path, ...]:
    """The outputs among a command's arguments. Raises OutputError if one would replace an input or another."""
    inputs, outputs = [], [STANDARD_OUTPUT] if values.get("output") is None else []
    for name, value in values.items():
        for path in value if isinstance(value, list | tuple) else [value]:
            if name in _READ and isinstance(path, str | Path):
                inputs.append(STANDARD_INPUT if str(path) == "-" else Path(path))
            elif isinstance(path, Path):
                outputs.append(STANDARD_OUTPUT if str(path) == "-" else path)
    check_outputs(outputs, inputs)
    return tuple(outputs)


def data_sources(paths: list[Path] | None) -> list[Path | None]:
    return [None if str(path) == "-" else path for path in paths or ()]
