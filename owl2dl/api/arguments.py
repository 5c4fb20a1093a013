"""From the arguments of the public functions to stages, a context and a dataset."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from owl2dl.context import Context
from owl2dl.errors import UsageError
from owl2dl.inputs import is_from
from owl2dl.load.syntaxes.rdf.triples import Triple, term_text
from owl2dl.options import Options
from owl2dl.pipeline import Stages, load

if TYPE_CHECKING:
    import owlready2
    import rdflib

    from owl2dl.run.horn.dataset import Dataset

Source: TypeAlias = "str | os.PathLike[str] | rdflib.Graph | owlready2.Ontology | owlready2.World"


class SharedOptions(TypedDict, total=False):
    """Each means what the command line's option of that name means."""

    unique_names: bool
    ignore_missing_imports: bool
    fetch_imports: bool
    catalog: str | os.PathLike[str] | None
    effort: float
    timeout: float | None


def loaded(ontology: Any, shared: Mapping[str, Any], **own: Any) -> tuple[Stages, Context]:
    if unknown := sorted(shared.keys() - SharedOptions.__optional_keys__):
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    fields = {**shared, **own}
    if fields.get("catalog") is not None:
        fields["catalog"] = Path(fields["catalog"])
    options = Options(**fields)
    if not 0 <= options.effort <= 1e9 or not (options.timeout is None or options.timeout >= 0):
        raise UsageError("effort must lie between 0 and 1e9, and timeout must not be negative")
    context = Context(options)
    return load([ontology], context), context


def several(values: Any) -> tuple[Any, ...]:
    """A lone string or graph is iterable too, but it stands for itself."""
    is_one = isinstance(values, str | os.PathLike) or is_from(values, "rdflib") or is_from(values, "owlready2")
    return (values,) if is_one else tuple(values)


def open_dataset(data: Sequence[Source], context: Context, memory_limit: str | None = None) -> Dataset:
    from owl2dl.run.horn.dataset import Dataset

    with context.stage("data"), TemporaryDirectory(prefix="owl2dl-") as folder:
        files = [_as_file(source, Path(folder, f"graph-{number}.nt")) for number, source in enumerate(data)]
        return Dataset(files, memory_limit=memory_limit)


def _as_file(source: Any, spare: Path) -> Path:
    if isinstance(source, str | os.PathLike):
        return Path(source)
    with spare.open("w", encoding="utf-8", errors="surrogatepass", newline="") as stream:
        stream.writelines(f"{term_text(s)} <{p}> {term_text(o)} .\n" for s, p, o in _triples_of(source))
    return spare


def _triples_of(source: Any) -> Iterable[Triple]:
    if is_from(source, "rdflib"):
        from owl2dl.load.syntaxes.rdf.rdflib_bridge import graph_triples

        return graph_triples(source, "<graph>")
    if is_from(source, "owlready2"):
        from owl2dl.load.syntaxes.rdf.owlready_bridge import owlready_triples

        return owlready_triples(source)[0]
    hint = "Pass paths or rdflib Graphs, each as an argument of its own."
    raise UsageError(f"cannot read data from a {type(source).__name__}", hint=hint)
