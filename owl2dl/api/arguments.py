"""From the arguments of the public functions to stages, a context and a dataset."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypedDict

from owl2dl.context import Context
from owl2dl.errors import InputError, UsageError
from owl2dl.inputs import is_from
from owl2dl.load.tables import is_table
from owl2dl.options import Options
from owl2dl.pipeline import Stages, load

if TYPE_CHECKING:
    import owlready2
    import rdflib

    from owl2dl.run.horn.dataset import Dataset, Triple

Source: TypeAlias = "str | os.PathLike[str] | rdflib.Graph | owlready2.Ontology | owlready2.World"
Data: TypeAlias = "Source | Table"
_SPELLING = "Give a list of triples, each of three strings spelt as in N-Triples, or pass an rdflib Graph."
_KEPT_BLANK = "<urn:owl2dl:blank:"


class Table(Protocol):
    """An Arrow table, or a data frame of pandas or polars, with the columns s, p and o."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


class SharedOptions(TypedDict, total=False):
    """Each means what the command line's option of that name means."""

    unique_names: bool
    ignore_missing_imports: bool
    fetch_imports: bool
    catalog: str | os.PathLike[str] | None
    check: bool
    rdfs: bool
    effort: float
    timeout: float | None


def loaded(ontology: Any, shared: Mapping[str, Any], *, runs: bool = False, **own: Any) -> tuple[Stages, Context]:
    """`runs` is for the calls that materialise, since only they can apply RDFS."""
    if shared.get("rdfs") and not runs:
        raise UsageError("this call cannot apply rdfs", hint="Use it with materialise, query or a drop-in.")
    if unknown := sorted(shared.keys() - SharedOptions.__optional_keys__):
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    fields = {**shared, **own}
    if fields.get("catalog") is not None:
        fields["catalog"] = Path(fields["catalog"])
    options = Options(**fields)
    if not 0 <= options.effort <= 1e9 or not (options.timeout is None or options.timeout >= 0):
        raise UsageError("effort must lie between 0 and 1e9, and timeout must not be negative")
    context = Context(options)
    return load(several(ontology), context), context


def several(values: Any) -> tuple[Any, ...]:
    """A lone string, graph or table is iterable too, but it stands for itself."""
    is_graph = is_from(values, "rdflib") or is_from(values, "owlready2")
    is_one = isinstance(values, str | os.PathLike) or is_graph or is_table(values) or not isinstance(values, Iterable)
    return (values,) if is_one else tuple(values)


def paths_among(sources: Iterable[Any]) -> list[Path]:
    return [Path(source) for source in sources if isinstance(source, str | os.PathLike)]


def open_dataset(
    data: Sequence[Data], context: Context, memory_limit: str | None = None, *, skip_bad_lines: bool = False
) -> Dataset:
    from owl2dl.run.horn.dataset import Dataset

    if any(source is None for source in data):
        raise UsageError("cannot read data from None", hint="Pass paths, graphs or tables.")
    with context.stage("data"):
        sources = [Path(source) if isinstance(source, str | os.PathLike) else source for source in data]
        return Dataset(sources, memory_limit=memory_limit, skip_bad_lines=skip_bad_lines)


def read_triples(data: Sequence[Data | Iterable[Triple]], context: Context, blank_prefix: str) -> list[Triple]:
    """The triples of a change. Blank nodes keep their labels in a list of triples, and elsewhere get the prefix."""
    listed = [source for source in data if isinstance(source, list | tuple | set | frozenset | Iterator)]
    others = [source for source in data if not any(source is one for one in listed)]
    lines = [_as_line(triple) for source in listed for triple in source]
    with TemporaryDirectory(prefix="owl2dl-") as folder:
        file = Path(folder, "triples.nt")
        if lines:
            others.append(file)
            file.write_text("".join(lines), "utf-8", "surrogatepass")
        try:
            dataset = open_dataset(others, context)
        except InputError as error:
            if not lines or str(error.file) != str(file):
                raise
            line = lines[min(error.line or 1, len(lines)) - 1].removesuffix(" .\n")
            raise InputError(f"cannot read the triple {line[:200]}: {error.cause}", hint=_SPELLING) from None
        with dataset:
            if ontologies := [feed.name for feed in dataset.feeds if feed.found.ontology]:
                raise UsageError("this is an ontology, and no RDF data", file=ontologies[0], hint="Start a new run.")
            context.warnings.extend(dataset.warnings)
            triples = list(dataset.triples())

    def named(term: str) -> str:
        if term.startswith(_KEPT_BLANK):
            return f"_:{term[len(_KEPT_BLANK) : -1]}"
        return f"_:{blank_prefix}{term[2:]}" if term[0] == "_" else term

    return [(named(s), p, named(o)) for s, p, o in triples]


def _as_line(triple: Any) -> str:
    """The reader checks the terms and spells them canonically. It would rename blank nodes, so they pass as IRIs."""
    terms = triple if isinstance(triple, tuple | list) else ()
    if len(terms) != 3 or not all(type(term) is str and "\n" not in term and "\r" not in term for term in terms):
        raise UsageError(f"{triple!r:.200} is not a triple", hint=_SPELLING)
    return " ".join(f"{_KEPT_BLANK}{term[2:]}>" if term.startswith("_:") else term for term in terms) + " .\n"
