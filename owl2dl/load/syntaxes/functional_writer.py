"""Writing functional syntax: single axioms for people to read, and the ontology as a stage file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from owl2dl.load.bytes.limits import deep_recursion
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import building as structure
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import ENTITY_KINDS, LABEL, STANDARD_PREFIXES, STRING, Memo
from owl2dl.load.model.ontology import Ontology
from owl2dl.load.model.parts import TRIPLE_TERM
from owl2dl.load.syntaxes.functional_reader import FORMAT, HEADER
from owl2dl.signature import OWL, RDF

_LOCAL_NAME = re.compile(r"\w(?:[\w.-]*[\w-])?")
_LINE_BREAKING = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_IS_INDIVIDUAL = [RDF + "type", OWL + "NamedIndividual"]
_CARDINALITIES = (
    *(ex.ObjectMinCardinality, ex.ObjectMaxCardinality, ex.ObjectExactCardinality),
    *(ex.DataMinCardinality, ex.DataMaxCardinality, ex.DataExactCardinality),
)


class Writer:
    """Writes any part of the model, and remembers how it shortened each IRI."""

    def __init__(self, prefixes: Mapping[str, str], *, standard_prefixes: bool = True) -> None:
        self._arguments = (prefixes, standard_prefixes)
        usable = {**STANDARD_PREFIXES, **prefixes} if standard_prefixes else prefixes
        self._namespaces = sorted(usable.items(), key=lambda item: (-len(item[1]), item[0]))
        self._iris = iris = Memo(self._shorten)
        self._writers: Memo[type, Callable[[Any], str]] = Memo(self._regular)
        self._writers.update(dict.fromkeys(ENTITY_KINDS, lambda entity: iris[entity.iri]))
        self._writers.update(dict.fromkeys(_CARDINALITIES, self._cardinality))
        self._writers.update(
            {
                str: iris.__getitem__,
                tuple: self._all,
                ex.Literal: self._literal,
                ex.AnonymousIndividual: lambda individual: f"_:{individual.label}",
                ax.SubObjectPropertyOf: self._subproperty,
                ax.HasKey: lambda key: (
                    f"HasKey({self.exact(key.keyed)} ({self._all(key.object_properties)}) "
                    f"({self._all(key.data_properties)}))"
                ),
                ax.DLSafeRule: lambda rule: f"DLSafeRule(Body({self._all(rule.body)}) Head({self._all(rule.head)}))",
            }
        )

    def __reduce__(self) -> tuple[Any, ...]:
        prefixes, standard = self._arguments
        return partial(Writer, standard_prefixes=standard), (dict(prefixes),)

    def axiom(self, part: object) -> str:
        """An axiom or expression on one line: control characters in literals are shown as escapes."""
        text = self.exact(part)
        return text if text.isprintable() else _LINE_BREAKING.sub(lambda found: ascii(found[0])[1:-1], text)

    def exact(self, part: object) -> str:
        """Legal functional syntax, which has no escape for a line break."""
        return self._writers[type(part)](part)

    def iri(self, iri: str) -> str:
        return self._iris[iri]

    def term(self, term: Any) -> str:
        """A term of a plain triple."""
        if isinstance(term, tuple):
            return self._literal(ex.Literal(*term))
        return str(term) if term.startswith("_:") else self._iris[term]

    def _shorten(self, iri: str) -> str:
        for prefix, namespace in self._namespaces:
            if iri.startswith(namespace) and _LOCAL_NAME.fullmatch(iri, len(namespace)):
                return f"{prefix}:{iri[len(namespace) :]}"
        return f"<{iri}>"

    def _all(self, parts: Iterable[object]) -> str:
        writers = self._writers
        return " ".join([writers[type(part)](part) for part in parts])

    def _regular(self, kind: Any) -> Callable[[Any], str]:
        keyword, fields, writers = kind.__name__, kind.__match_args__, self._writers

        def write(part: Any) -> str:
            texts = []
            for name in fields:
                value = getattr(part, name)
                texts.append(writers[type(value)](value))
            return f"{keyword}({' '.join(texts)})"

        return write

    def _literal(self, literal: ex.Literal) -> str:
        if literal.language:
            return f"{_quote(literal.lexical)}@{literal.language}"
        return _quote(literal.lexical) + ("" if literal.datatype == STRING else f"^^{self.iri(literal.datatype)}")

    def _cardinality(self, restriction: Any) -> str:
        filler = "" if restriction.filler in (ex.OWL_THING, ex.RDFS_LITERAL) else f" {self.exact(restriction.filler)}"
        return f"{type(restriction).__name__}({restriction.cardinality} {self.exact(restriction.property)}{filler})"

    def _subproperty(self, axiom: ax.SubObjectPropertyOf) -> str:
        sub = self._all(axiom.chain) if len(axiom.chain) == 1 else f"ObjectPropertyChain({self._all(axiom.chain)})"
        return f"SubObjectPropertyOf({sub} {self.exact(axiom.super)})"


def _quote(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def write_axiom(axiom: ax.Axiom, prefixes: Mapping[str, str]) -> str:
    """One line, for a comment or a report. For many axioms, keep one `Writer`.

    >>> write_axiom(ax.SubClassOf(ex.Class("http://example.org/Cat"), ex.OWL_THING), {"": "http://example.org/"})
    'SubClassOf(:Cat owl:Thing)'
    """
    return Writer(prefixes).axiom(axiom)


def write_ontology(ontology: Ontology) -> str:
    """The first stage file. What loading could not find or use is kept as ontology annotations."""
    # The standard lets owl: and its like go undeclared, but some parsers do not.
    writer = Writer(ontology.prefixes, standard_prefixes=False)
    lines = [f"{HEADER}{FORMAT}"]
    lines += [f"Prefix({prefix}:=<{namespace}>)" for prefix, namespace in ontology.prefixes.items()]
    lines.append(f"Ontology(<{ontology.iri}>" if ontology.iri else "Ontology(")
    lines += [f"Annotation(<{structure.MISSING_IMPORT}> {_quote(iri)})" for iri in ontology.missing_imports]
    lines += [
        f"Annotation(Annotation(<{structure.UNREAD_FILE}> {_quote(unread.file)}) "
        f"Annotation(<{structure.UNREAD_CAUSE}> {_quote(unread.cause)}) "
        f"Annotation(<{structure.UNREAD_ASSERTS}> {_quote(unread.asserts)}) "
        f"<{structure.UNREAD if unread.logical else structure.UNREAD_ANNOTATION}> {_quote(unread.text)})"
        for unread in ontology.unread
    ]
    declared = {subject for subject, *rest in ontology.about_individuals if rest == _IS_INDIVIDUAL}
    lines += [
        f"Declaration({type(entity).__name__}({writer.iri(entity.iri)}))"
        for entity in ontology.entities
        if not (ontology.origin and type(entity) is ex.NamedIndividual and entity.iri not in declared)
    ]
    kept = [
        (subject, name, value)
        for subject, name, value in ontology.about_individuals
        if name != RDF + "type" and (isinstance(value, str) or value[1] != TRIPLE_TERM)
    ]
    described = {subject for subject, _, _ in kept}
    kept += [(iri, LABEL, (label, STRING, "")) for iri, label in ontology.labels.items() if iri not in described]
    lines += [f"AnnotationAssertion({writer.iri(p)} {writer.term(s)} {writer.term(o)})" for s, p, o in kept]
    with deep_recursion():
        lines += map(writer.exact, ontology.axioms)
    return "\n".join([*lines, ")", ""])
