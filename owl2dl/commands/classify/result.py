"""What `classify` returns."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, BinaryIO

from owl2dl.commands.classify.root_causes import Unsatisfiable
from owl2dl.commands.classify.tree import draw, list_unsatisfiable
from owl2dl.errors import UsageError
from owl2dl.files import replacing
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.ontology import Ontology
from owl2dl.lookup import STANDARD_PREFIXES, display_name, find_predicates
from owl2dl.notes import Notes
from owl2dl.phrases import counted
from owl2dl.report import Report
from owl2dl.run.formats import Format, choose_format
from owl2dl.run.hierarchy.result import VOCABULARY, Hierarchy, Triple
from owl2dl.signature import Kind

if TYPE_CHECKING:
    import rdflib


class Classification:
    """A hierarchy. `str` draws it as a tree.

    Methods take an IRI, a prefixed name or a label, and give IRIs. A name is exact in the `report` if all that are
    above it are known.
    """

    def __init__(
        self,
        hierarchies: Sequence[Hierarchy],
        unsatisfiable: Sequence[Unsatisfiable],
        ontology: Ontology | None,
        notes: Notes,
        report: Report,
    ) -> None:
        self.report = report
        self.unsatisfiable = [one.iri for one in unsatisfiable]
        """The classes that can have no instance, the root causes first. They have no other place in the hierarchy."""
        self._hierarchies = hierarchies
        self._causes = unsatisfiable
        self._ontology = ontology
        self._notes = notes

    def parents(self, name: str) -> list[str]:
        hierarchy, iri = self._find(name)
        return hierarchy.parents(iri)

    def children(self, name: str) -> list[str]:
        hierarchy, iri = self._find(name)
        return hierarchy.children(iri)

    def ancestors(self, name: str) -> list[str]:
        """All that are strictly above it, but for owl:Thing."""
        hierarchy, iri = self._find(name)
        return hierarchy.ancestors(iri)

    def equivalents(self, name: str) -> list[str]:
        hierarchy, iri = self._find(name)
        return hierarchy.equivalents(iri)

    def triples(self, *, all: bool = False, new_only: bool = False) -> Iterator[Triple]:
        """The direct links, or `all`, spelt as in N-Triples. `new_only` leaves out those that an axiom states."""
        stated = set(self._stated()) if new_only else ()
        return (one for tree in self._hierarchies for one in tree.triples(direct=not all) if one not in stated)

    def to_graph(self, *, all: bool = False, new_only: bool = False) -> rdflib.Graph:
        import rdflib

        graph = rdflib.Graph()
        for prefix, namespace in self._notes.prefixes.items():
            graph.bind(prefix, namespace)
        for triple in self.triples(all=all, new_only=new_only):
            subject, predicate, value = (rdflib.URIRef(term[1:-1]) for term in triple)
            graph.add((subject, predicate, value))
        return graph

    def write(
        self,
        path: str | os.PathLike[str] | BinaryIO,
        *,
        format: str | None = None,
        all: bool = False,
        new_only: bool = False,
    ) -> int:
        """In the formats of `Materialisation.write`, by default that of the extension. Returns the number of links."""
        if isinstance(path, str | os.PathLike):
            format = choose_format(format, Path(path))
            with replacing(Path(path)) as draft, draft.open("wb") as stream:
                return self.write(stream, format=format, all=all, new_only=new_only)
        if (chosen := choose_format(format, None)) is not Format.NTRIPLES:
            return self._convert(path, chosen, all, new_only)
        count = 0
        for subject, predicate, value in self.triples(all=all, new_only=new_only):
            path.write(f"{subject} {predicate} {value} .\n".encode())
            count += 1
        return count

    def __str__(self) -> str:
        notes = self._notes
        parts = ["\n".join(draw(hierarchy, notes)) for hierarchy in self._hierarchies]
        empty = list(list_unsatisfiable(self._causes, notes))
        empty += (display_name(name, notes) for other in self._hierarchies[1:] for name in sorted(other.unsatisfiable))
        if empty:
            parts.append("\n  ".join(["Unsatisfiable", *empty]))
        return "\n\n".join(filter(None, parts))

    def __repr__(self) -> str:
        names = counted(sum(len(hierarchy.names) for hierarchy in self._hierarchies), "name")
        guarantee = "exact" if self.report.exact else "sound"
        return f"<Classification of {names}, {len(self.unsatisfiable):,} unsatisfiable, {guarantee}>"

    def _find(self, name: str) -> tuple[Hierarchy, str]:
        if name in self._hierarchies[0]:
            return self._hierarchies[0], name
        found = min(find_predicates([name], self._notes))
        return self._hierarchies[0 if found.kind is Kind.CLASS else 1], found.name

    def _convert(self, stream: BinaryIO, format: Format, all: bool, new_only: bool) -> int:
        from owl2dl.run.horn.dataset import Dataset
        from owl2dl.run.output import write_triples

        prefixes = {**{name: STANDARD_PREFIXES[name] for name in ("owl", "rdfs")}, **self._notes.prefixes}
        with TemporaryDirectory(prefix="owl2dl-") as folder:
            count = self.write(file := Path(folder, "hierarchy.nt"), all=all, new_only=new_only)
            with Dataset([file]) as dataset:
                write_triples(dataset.database, "SELECT * FROM triple", stream, format, prefixes, dataset.scratch)
        return count

    def _stated(self) -> Iterator[Triple]:
        if self._ontology is None:
            raise UsageError("a compiled file does not say which links are stated", hint="Pass the OWL file.")
        classes, properties = VOCABULARY[Kind.CLASS], VOCABULARY[Kind.OBJECT_PROPERTY]
        for axiom in self._ontology.axioms:
            match axiom:
                case ax.SubClassOf(ex.Class(sub), ex.Class(sup)):
                    yield f"<{sub}>", classes.below, f"<{sup}>"
                case ax.SubObjectPropertyOf((ex.ObjectProperty(sub),), ex.ObjectProperty(sup)):
                    yield f"<{sub}>", properties.below, f"<{sup}>"
                case ax.SubDataPropertyOf(ex.DataProperty(sub), ex.DataProperty(sup)):
                    yield f"<{sub}>", properties.below, f"<{sup}>"
                case (
                    ax.EquivalentClasses(names)
                    | ax.EquivalentObjectProperties(names)
                    | ax.EquivalentDataProperties(names)
                ):
                    words = classes if isinstance(axiom, ax.EquivalentClasses) else properties
                    named = [f"<{one.iri}>" for one in names if isinstance(one, ex.Entity)]
                    for one, other in permutations(named, 2):
                        yield from ((one, words.equivalent, other), (one, words.below, other))
