"""Reading OWL/XML. Its elements are the keywords of functional syntax, so the two share a builder."""

from __future__ import annotations

from functools import partial
from typing import Any
from xml.parsers import expat

from owl2dl.errors import InputError
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.xml_guard import XmlGuard
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.building import Annotation, Builder, Group
from owl2dl.load.model.draft import (
    ENTITY_KINDS,
    SCHEME,
    STRING,
    Draft,
    MalformedError,
    Memo,
    absolute_iri,
    legal_iri,
    literal,
)
from owl2dl.load.syntaxes.functional_reader import cardinality, expand
from owl2dl.load.syntaxes.rdf.triples import tagged

_ENTITIES = {kind.__name__: kind for kind in ENTITY_KINDS}
_LEAVES = frozenset({*_ENTITIES, "Literal", "IRI", "AbbreviatedIRI", "AnonymousIndividual", "Prefix", "Import"})


def read_owl_xml(text: str, draft: Draft) -> None:
    _Reader(draft).read("".join(XmlGuard(draft.name).checked(iter([text]))))


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.builder = Builder(draft)
        self.tables: Memo[str, Memo[str, str]] = Memo(lambda base: Memo(partial(_resolve, base, draft.base)))
        self.iris = self.tables[draft.base]
        """What references stand for under the base of the element that has just ended."""
        self.text: list[str] = []
        self.stack: list[tuple[dict[str, str], list[Any], int, str]] = [({}, [], 1, draft.base)]
        self.parser = expat.ParserCreate("utf-8")

    def read(self, text: str) -> None:
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.Parse(text, True)

    def _start(self, _tag: str, attributes: dict[str, str]) -> None:
        base = self.stack[-1][-1]
        if "xml:base" in attributes:
            stated = attributes["xml:base"]
            base = stated if SCHEME.match(stated) else _joined(base, stated)
        elif len(self.stack) == 1:
            base = attributes.get("ontologyIRI", base)
        if len(self.stack) > limits.NESTING + 3:
            raise limits.too_deep(self.draft.name, self.parser.CurrentLineNumber)
        self.text.clear()
        self.stack.append((attributes, [], self.parser.CurrentLineNumber, base))

    def _end(self, tag: str) -> None:
        attributes, children, line, base = self.stack.pop()
        self.iris = self.tables[base]
        try:
            self.stack[-1][1].extend(self._element(tag.rpartition(":")[2], attributes, children))
        except (MalformedError, KeyError) as error:
            cause = f"{tag} lacks the attribute {error}" if isinstance(error, KeyError) else str(error)
            raise InputError(cause, file=self.draft.name, line=line, hint="The file was read as OWL/XML.") from None

    def _element(self, keyword: str, attributes: dict[str, str], children: list[Any]) -> list[Any]:
        """What the element adds to the arguments of its parent."""
        if children and keyword in _LEAVES:
            raise MalformedError(f"{keyword} cannot hold other elements")
        if keyword in _ENTITIES:
            return [self.draft.names.entities[_ENTITIES[keyword]][self._named(attributes)]]
        text = "".join(self.text)
        match keyword:
            case "Literal" if attributes.get("xml:lang"):
                value = literal(*tagged(text, attributes["xml:lang"]))
                if not value.language:
                    self.draft.warnings.append(
                        f"{self.draft.name}: the malformed language tag {attributes['xml:lang']!r} was dropped"
                    )
                return [value]
            case "Literal":
                datatype = self.iris[attributes.get("datatypeIRI", STRING)]
                # Here the language of an rdf:PlainLiteral is an attribute, never a suffix of the text.
                return [ex.Literal(text, STRING if datatype.endswith("-ns#PlainLiteral") else datatype)]
            case "IRI":
                return [self.iris[text.strip()]]
            case "AbbreviatedIRI":
                return [self._expand(text.strip())]
            case "AnonymousIndividual":
                return [self.draft.anonymous[attributes["nodeID"].removeprefix("_:")]]
            case "Prefix":
                self.draft.prefixes[attributes["name"]] = legal_iri(attributes["IRI"])
                return []
            case "FacetRestriction":
                return [self.iris[attributes["facet"]], *children]
            case "Import":
                children = [self.iris[text.strip()]]
            case "Variable" | "BuiltInAtom":
                children.insert(0, self._named(attributes))
            case "Ontology":
                children[:0] = [
                    legal_iri(attributes[name]) for name in ("ontologyIRI", "versionIRI") if name in attributes
                ]
            case "HasKey":
                parts = [child for child in children if not isinstance(child, Annotation)]
                data = [part for part in parts[1:] if isinstance(part, ex.DataProperty)]
                children = [*parts[:1], Group("", [part for part in parts[1:] if part not in data]), Group("", data)]
            case _ if keyword.endswith("Cardinality"):
                children.insert(0, cardinality(attributes["cardinality"]))
        return [self.builder.build(keyword, children)]

    def _named(self, attributes: dict[str, str]) -> str:
        if "abbreviatedIRI" in attributes:
            return self._expand(attributes["abbreviatedIRI"])
        return self.iris[attributes["IRI"]]

    def _expand(self, name: str) -> str:
        return expand(name if ":" in name else f":{name}", self.draft)


def _joined(base: str, reference: str) -> str:
    try:
        return absolute_iri(reference, base)
    except MalformedError:
        return reference


def _resolve(base: str, location: str, reference: str) -> str:
    if ":" not in reference.partition("#")[0].partition("/")[0]:
        # Protégé shortens an IRI by cutting the base off its front, and reads it back by joining the two.
        if reference.startswith("#"):
            reference = base.partition("#")[0] + reference
        elif reference.startswith(("./", "../")):
            reference = absolute_iri(reference, base)
        else:
            reference = base + reference
    return absolute_iri(reference, location)
