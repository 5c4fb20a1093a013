"""The frames of Manchester syntax, with Protégé's additions: rules, and frames about expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from owl2dl.errors import InputError
from owl2dl.load.bytes import limits
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import Draft, MalformedError, legal_iri, plain
from owl2dl.load.syntaxes.manchester_expressions import ExpressionParser
from owl2dl.signature import RDFS

_KINDS: dict[str, type] = {
    "Class:": ex.Class,
    "Datatype:": ex.Datatype,
    "ObjectProperty:": ex.ObjectProperty,
    "DataProperty:": ex.DataProperty,
    "AnnotationProperty:": ex.AnnotationProperty,
    "Individual:": ex.NamedIndividual,
}
_CHARACTERISTICS = (
    *("Functional", "InverseFunctional", "Reflexive", "Irreflexive"),
    *("Symmetric", "Asymmetric", "Transitive"),
)
_OF_DATA: dict[str, type] = {
    "Functional": ax.FunctionalDataProperty,
    "InverseFunctional": ax.InverseFunctionalObjectProperty,
}
_OF_ANNOTATIONS = {"Domain:": RDFS + "domain", "Range:": RDFS + "range", "SubPropertyOf:": RDFS + "subPropertyOf"}
_BUILT_INS = "http://www.w3.org/2003/11/swrlb#"
_VARIABLES = "urn:swrl:var#"


def read_manchester(text: str, draft: Draft) -> Callable[[], None]:
    """Read the header and the declarations. Call the result to read the axioms, once the imports are declared too."""
    parser = _FrameParser(text, draft)
    parser.read_header()
    return parser.read_frames


class _FrameParser(ExpressionParser):
    @contextmanager
    def _placing_errors(self) -> Iterator[None]:
        try:
            yield
        except MalformedError as error:
            hint = "The file was read as Manchester syntax."
            raise InputError(str(error), file=self.draft.name, line=self.line(), hint=hint) from None

    def read_header(self) -> None:
        with self._placing_errors():
            while self.accept("Prefix:"):
                self._prefix()
            if self.accept("Ontology:"):
                self._ontology()
            start, prefixes = self.position, dict(self.draft.prefixes)
            for position in range(start, len(self.tokens) - 3):
                token = self.tokens[position]
                if token == "Prefix:":
                    self.position = position + 1
                    self._prefix()
                elif token == "Import:":
                    self.position = position + 1
                    self.draft.imports.append(self.iri())
                elif token in _KINDS:
                    self.position = position + 1
                    whole = self.peek(1)[-1:] in (":", "")
                    if whole and self.at_name() and not self.peek().startswith("_:"):
                        self.draft.names.declare(_KINDS[token], self.iri())
            self.position, self.draft.prefixes = start, prefixes
            self.iris.clear()

    def _ontology(self) -> None:
        """A file that was pasted together from several repeats its header. The first one names it."""
        iri, version = (self.iri() if self.at_name() else "" for _ in range(2))
        if not self.draft.iri:
            self.draft.iri, self.draft.version = iri, version

    def _prefix(self) -> None:
        """As in Protégé, a prefix may be declared between frames, and holds from there on."""
        if not self.peek().endswith(":") or not self.peek(1).startswith("<"):
            raise self.unexpected("a prefix and its IRI, such as ex: <http://example.org/>")
        self.draft.prefixes[self.peek()[:-1]] = legal_iri(self.peek(1)[1:-1])
        self.position += 2
        self.iris.clear()

    def read_frames(self) -> None:
        frames = self._frames()
        alone = self._statements()
        with self._placing_errors():
            while keyword := self.peek():
                if keyword not in frames and keyword not in alone:
                    raise self.unexpected("a keyword that may stand here, such as Class:")
                self.position += 1
                if keyword in frames:
                    read_subject, sections = frames[keyword]
                    self._frame(read_subject(), sections)
                elif keyword == "Annotations:":
                    self._annotations(self.draft.iri or None)
                else:
                    self._skip_annotations()
                    self._add(alone[keyword]())

    def _frame(self, subject: Any, sections: dict[str, Callable[[Any], Any]]) -> None:
        while True:
            if self.accept("Annotations:"):
                node = plain(subject)
                self._annotations(node if isinstance(node, str) else None)
            elif read := sections.get(self.peek()):
                self.position += 1
                while True:
                    self._skip_annotations()
                    self._add(read(subject))
                    if not self.accept(","):
                        break
            else:
                return

    def _add(self, axiom: Any) -> None:
        if axiom is not None and not isinstance(axiom, str):
            self.draft.axioms.append(axiom)

    def _skip_annotations(self, depth: int = 0) -> None:
        while self.accept("Annotations:"):
            if depth > limits.NESTING:
                raise limits.too_deep(self.draft.name, self.line())
            self._annotations(None, depth + 1)

    def _annotations(self, subject: str | None, depth: int = 0) -> None:
        while True:
            self._skip_annotations(depth)
            name = self.iri()
            if self.at_literal():
                value = plain(self.literal())
            elif self.peek().startswith("_:"):
                value = plain(self.individual())
            elif self.at_name():
                value = self.iri()
            else:
                raise self.unexpected("the value of an annotation")
            if subject:
                self.draft.annotate(subject, name, value)
            if not self.accept(","):
                return

    def _frames(self) -> dict[str, tuple[Callable[[], Any], dict[str, Callable[[Any], Any]]]]:
        """For each frame, how to read its subject and one item of each of its sections."""
        concept, role, attribute = self.class_expression, self.object_property, self.data_property
        classes: dict[str, Callable[[Any], Any]] = {
            "SubClassOf:": lambda it: ax.SubClassOf(it, concept()),
            "SuperClassOf:": lambda it: ax.SubClassOf(concept(), it),
            "EquivalentTo:": lambda it: ax.EquivalentClasses((it, concept())),
            "DisjointWith:": lambda it: ax.DisjointClasses((it, concept())),
            "DisjointUnionOf:": self._disjoint_union,
            "HasKey:": self._key,
        }
        roles: dict[str, Callable[[Any], Any]] = {
            "Domain:": lambda it: ax.ObjectPropertyDomain(it, concept()),
            "Range:": lambda it: ax.ObjectPropertyRange(it, concept()),
            "Characteristics:": lambda it: getattr(ax, f"{self._one_of(_CHARACTERISTICS)}ObjectProperty")(it),
            "SubPropertyOf:": lambda it: ax.SubObjectPropertyOf((it,), role()),
            "SuperPropertyOf:": lambda it: ax.SubObjectPropertyOf((role(),), it),
            "EquivalentTo:": lambda it: ax.EquivalentObjectProperties((it, role())),
            "DisjointWith:": lambda it: ax.DisjointObjectProperties((it, role())),
            "InverseOf:": lambda it: ax.InverseObjectProperties(it, role()),
            "SubPropertyChain:": lambda it: ax.SubObjectPropertyOf(self.several(role, "o"), it),
        }
        attributes: dict[str, Callable[[Any], Any]] = {
            "Domain:": lambda it: ax.DataPropertyDomain(it, concept()),
            "Range:": lambda it: ax.DataPropertyRange(it, self.data_range()),
            "Characteristics:": lambda it: _OF_DATA[self._one_of(tuple(_OF_DATA))](it),
            "SubPropertyOf:": lambda it: ax.SubDataPropertyOf(it, attribute()),
            "EquivalentTo:": lambda it: ax.EquivalentDataProperties((it, attribute())),
            "DisjointWith:": lambda it: ax.DisjointDataProperties((it, attribute())),
        }
        individuals: dict[str, Callable[[Any], Any]] = {
            "Types:": lambda it: ax.ClassAssertion(concept(), it),
            "Facts:": self._fact,
            "SameAs:": lambda it: ax.SameIndividual((it, self.individual())),
            "DifferentFrom:": lambda it: ax.DifferentIndividuals((it, self.individual())),
        }
        return {
            "Class:": (concept, classes),
            "ObjectProperty:": (role, roles),
            "DataProperty:": (attribute, attributes),
            "Individual:": (self.individual, individuals),
            "Datatype:": (
                lambda: self.named(ex.Datatype),
                {"EquivalentTo:": lambda it: ax.DatatypeDefinition(it, self.data_range())},
            ),
            "AnnotationProperty:": (
                lambda: self.named(ex.AnnotationProperty),
                {section: partial(self._annotation_axiom, name) for section, name in _OF_ANNOTATIONS.items()},
            ),
        }

    def _annotation_axiom(self, name: str, subject: ex.AnnotationProperty) -> None:
        self.draft.annotate(subject.iri, name, self.iri())

    def _statements(self) -> dict[str, Callable[[], Any]]:
        return {
            "Annotations:": lambda: None,
            "Import:": self.iri,
            "Prefix:": self._prefix,
            "Ontology:": self._ontology,
            "EquivalentClasses:": lambda: ax.EquivalentClasses(self.several(self.class_expression)),
            "DisjointClasses:": lambda: ax.DisjointClasses(self.several(self.class_expression)),
            "EquivalentProperties:": lambda: self._among(ax.EquivalentObjectProperties, ax.EquivalentDataProperties),
            "DisjointProperties:": lambda: self._among(ax.DisjointObjectProperties, ax.DisjointDataProperties),
            "SameIndividual:": lambda: ax.SameIndividual(self.several(self.individual)),
            "DifferentIndividuals:": lambda: ax.DifferentIndividuals(self.several(self.individual)),
            "Rule:": self._rule,
        }

    def _one_of(self, words: tuple[str, ...]) -> str:
        if self.peek() not in words:
            raise self.unexpected(" or ".join(words))
        self.position += 1
        return self.peek(-1)

    def _among(self, of_objects: type, of_data: type) -> Any:
        if self.at_data_property():
            return of_data(self.several(self.data_property))
        return of_objects(self.several(self.object_property))

    def _disjoint_union(self, union: Any) -> ax.Axiom:
        if not isinstance(union, ex.Class):
            raise MalformedError("only a named class can be a disjoint union")
        return ax.DisjointUnion(union, self.several(self.class_expression))

    def _key(self, keyed: Any) -> ax.Axiom:
        objects: list[Any] = []
        data: list[Any] = []
        while self.at_name() or not (objects or data):
            if self.at_data_property():
                data.append(self.data_property())
            else:
                objects.append(self.object_property())
            self.accept(",")
        return ax.HasKey(keyed, tuple(objects), tuple(data))

    def _fact(self, subject: Any) -> ax.Axiom:
        negative = self.accept("not")
        if self.at_literal(1):
            of_data = ax.NegativeDataPropertyAssertion if negative else ax.DataPropertyAssertion
            return of_data(self.data_property(), subject, self.literal())
        of_objects = ax.NegativeObjectPropertyAssertion if negative else ax.ObjectPropertyAssertion
        return of_objects(self.object_property(), subject, self.individual())

    def _rule(self) -> ax.Axiom:
        body = () if self.peek() == "->" else self.several(self._atom)
        self.expect("->")
        return ax.DLSafeRule(body, self.several(self._atom) if self.peek()[-1:] not in (":", "") else ())

    def _atom(self) -> Any:
        for word, kind in (("SameAs", ax.SameIndividualAtom), ("DifferentFrom", ax.DifferentIndividualsAtom)):
            if self.accept(word) or self.accept(word[0].lower() + word[1:]):
                return kind(*self._arguments(2))
        if self.peek() in ("inverse", "inv"):
            return ax.ObjectPropertyAtom(self.object_property(), *self._arguments(2))
        if self.at_data(0):
            return ax.DataRangeAtom(self.data_primary(), *self._arguments(1, data_from=0))
        if not self.at_name():
            return ax.ClassAtom(self.class_primary(), *self._arguments(1))
        is_data = self.at_data_property()
        token, iri = self.peek(), self.iri()
        known = any(iri in self.entities[kind] for kind in (ex.Class, ex.ObjectProperty, ex.DataProperty))
        if not known and iri != ex.OWL_THING.iri and iri != ex.OWL_NOTHING.iri:
            if ":" in token and not iri.startswith((_BUILT_INS, "http://swrl.stanford.edu/", "http://sqwrl.")):
                raise MalformedError(f"{token} is used in a rule, and is neither declared nor a SWRL built-in")
            return ax.BuiltInAtom(iri if ":" in token else _BUILT_INS + token, self._arguments(None, data_from=0))
        if is_data:
            return ax.DataPropertyAtom(self.entities[ex.DataProperty][iri], *self._arguments(2, data_from=1))
        arguments = self._arguments(None)
        if len(arguments) > 2:
            raise MalformedError(f"{token} has too many arguments")
        if len(arguments) == 1:
            return ax.ClassAtom(self.entities[ex.Class][iri], *arguments)
        return ax.ObjectPropertyAtom(self.entities[ex.ObjectProperty][iri], *arguments)

    def _arguments(self, count: int | None, data_from: int | None = None) -> tuple[Any, ...]:
        """Variables, or else individuals up to the position `data_from` and literals from there on."""
        self.expect("(")
        found: list[Any] = []
        while not found or self.accept(","):
            if self.accept("?"):
                plain = self.at_name() and ":" not in self.peek()
                found.append(ax.Variable(_VARIABLES + legal_iri(self.peek()) if plain else self.iri()))
                self.position += plain
            else:
                found.append(self.individual() if data_from is None or len(found) < data_from else self.literal())
        if count not in (None, len(found)):
            raise MalformedError(f"expected {count} arguments, found {len(found)}")
        self.expect(")")
        return tuple(found)
