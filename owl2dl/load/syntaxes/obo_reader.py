"""OBO 1.2 and 1.4 to axioms, by the OBO format's own mapping to OWL and with the IRIs that Protégé gives."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from owl2dl.errors import InputError
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import LABEL, STANDARD_PREFIXES, Draft, MalformedError, Memo, legal_iri
from owl2dl.load.syntaxes.functional_reader import cardinality, read_functional
from owl2dl.load.syntaxes.obo_stanzas import HINT, Clause, Stanza, read_stanzas, unescape

OBO = "http://purl.obolibrary.org/obo/"

_CHARACTERISTICS: dict[str, type] = {
    "is_transitive": ax.TransitiveObjectProperty,
    "is_symmetric": ax.SymmetricObjectProperty,
    "is_asymmetric": ax.AsymmetricObjectProperty,
    "is_reflexive": ax.ReflexiveObjectProperty,
    "is_functional": ax.FunctionalObjectProperty,
    "is_inverse_functional": ax.InverseFunctionalObjectProperty,
}
_WEB = ("http:", "https:", "ftp:", "urn:", "file:")


def read_obo(text: str, draft: Draft) -> None:
    header, *stanzas = read_stanzas(text, draft.name)
    _Reader(header, stanzas, draft).read()


class _Reader:
    def __init__(self, header: Stanza, stanzas: list[Stanza], draft: Draft) -> None:
        self.header = header
        self.stanzas = stanzas
        self.draft = draft
        self.entities = draft.names.entities
        self.ontology = header.word("ontology").removesuffix(".obo") or "TEMP"
        self.spaces = {words[0]: words[1] for clause in header.tagged("idspace") if len(words := clause.words()) > 1}
        self.typedefs = {stanza.word("id"): stanza for stanza in stanzas if stanza.kind == "Typedef"}
        self.metadata = {name for name, stanza in self.typedefs.items() if stanza.word("is_metadata_tag") == "true"}
        self.class_level = {name for name, stanza in self.typedefs.items() if stanza.word("is_class_level") == "true"}
        self.iris: Memo[str, str] = Memo(lambda name: legal_iri(self._expand(self._cross_reference(name))))
        self.line = 1

    def read(self) -> None:
        readers: dict[str, Callable[[str, Stanza], None]] = {
            "Term": self._term,
            "Typedef": self._typedef,
            "Instance": self._instance,
        }
        try:
            self._read_header()
            for stanza in self.stanzas:
                self.line = stanza.line
                name = stanza.word("id")
                if stanza.kind not in readers:
                    self.draft.leave(f"[{stanza.kind}] {name}", "OBO has no such stanza")
                    continue
                if not name:
                    raise MalformedError("this stanza has no id")
                readers[stanza.kind](name, stanza)
                for clause in stanza.tagged("name"):
                    self.draft.names.label(self.iris[name], LABEL, clause.text(), "")
        except MalformedError as error:
            raise InputError(str(error), file=self.draft.name, line=self.line, hint=HINT) from None

    def _read_header(self) -> None:
        draft = self.draft
        for clause in self.header.tagged("owl-axioms"):
            inner = Draft(draft.name, draft.syntax, draft.names, axioms=draft.axioms)
            try:
                read_functional(unescape(clause.raw), inner)
            except InputError as error:
                raise type(error)(f"in owl-axioms: {error.cause}", file=draft.name, line=clause.line) from None
        if self.header.tagged("ontology"):
            draft.iri = self._ontology_iri(self.ontology)
            if version := self.header.word("data-version"):
                draft.version = legal_iri(f"{OBO}{self.ontology}/{version}/{self.ontology}.owl")
        for clause in self.header.tagged("import"):
            (name,) = self._words(clause, 1)
            draft.imports.append(
                name if name.endswith((".obo", ".owl")) and ":" not in name else self._ontology_iri(name)
            )
        draft.prefixes = {"obo": OBO, "": legal_iri(self._expand("")), **self.spaces}

    def _ontology_iri(self, name: str) -> str:
        return legal_iri(name if name.startswith(_WEB) else f"{OBO}{name}.owl")

    def _cross_reference(self, name: str) -> str:
        """A relation with a short name, such as part_of, stands for the one that its xref gives."""
        if ":" in name or name not in self.typedefs:
            return name
        references = [word for clause in self.typedefs[name].tagged("xref") for word in clause.words()[:1]]
        return min(references, key=lambda reference: not reference.startswith(("BFO:", "RO:")), default=name)

    def _expand(self, name: str) -> str:
        space, colon, local = name.partition(":")
        if name.startswith(_WEB):
            return name
        if not colon:
            return f"{self.ontology}#{name}" if self.ontology.startswith(_WEB) else f"{OBO}{self.ontology}#{name}"
        if namespace := self.spaces.get(space, STANDARD_PREFIXES.get(space)):
            return namespace + local
        return f"{OBO}{space}#_{local}" if "_" in local else f"{OBO}{space}_{local}"

    def _words(self, clause: Clause, *counts: int) -> list[str]:
        self.line = clause.line
        words = clause.words()
        if len(words) not in counts:
            raise MalformedError(f"{clause.tag} takes {' or '.join(map(str, counts))} identifiers, found {len(words)}")
        return words

    def _class(self, name: str) -> Any:
        return self.entities[ex.Class][self.iris[name]]

    def _role(self, name: str) -> Any:
        return self.entities[ex.ObjectProperty][self.iris[name]]

    def _individual(self, name: str) -> Any:
        return self.entities[ex.NamedIndividual][self.iris[name]]

    def _term(self, name: str, stanza: Stanza) -> None:
        term = self.draft.names.declare(ex.Class, self.iris[name])
        add = self.draft.axioms.append
        conjuncts, disjuncts = [], []
        for clause in stanza.clauses:
            if clause.tag == "is_a":
                add(ax.SubClassOf(self._subject(term, clause), self._operand(clause, 1)))
            elif clause.tag == "relationship":
                if not self.metadata.intersection(clause.words()[:1]):
                    add(ax.SubClassOf(self._subject(term, clause), self._operand(clause, 2)))
            elif clause.tag == "equivalent_to":
                add(ax.EquivalentClasses((self._subject(term, clause), self._operand(clause, 1))))
            elif clause.tag == "disjoint_from":
                add(ax.DisjointClasses((self._subject(term, clause), self._operand(clause, 1))))
            elif clause.tag == "intersection_of":
                conjuncts.append(self._operand(clause, 1, 2))
            elif clause.tag == "union_of":
                disjuncts.append(self._operand(clause, 1, 2))
        for kind, operands in ((ex.ObjectIntersectionOf, conjuncts), (ex.ObjectUnionOf, disjuncts)):
            if operands:
                add(ax.EquivalentClasses((term, kind(tuple(operands)) if len(operands) > 1 else operands[0])))

    def _subject(self, term: ex.Class, clause: Clause) -> Any:
        """Qualifiers can narrow a clause to those members of the term that stand in some relation."""
        if "gci_" not in clause.raw:
            return term
        self.line = clause.line
        qualifiers = clause.qualifiers()
        if "gci_relation" not in qualifiers or "gci_filler" not in qualifiers:
            raise MalformedError("gci_relation and gci_filler must come together")
        condition = ex.ObjectSomeValuesFrom(
            self._role(qualifiers["gci_relation"]), self._class(qualifiers["gci_filler"])
        )
        return ex.ObjectIntersectionOf((term, condition))

    def _operand(self, clause: Clause, *counts: int) -> Any:
        *relation, target = self._words(clause, *counts)
        if not relation:
            return self._class(target)
        role, filler = self._role(relation[0]), self._class(target)
        qualifiers = clause.qualifiers() if "{" in clause.raw else {}
        exact, least, most = (
            cardinality(qualifiers[key]) if key in qualifiers else None
            for key in ("cardinality", "minCardinality", "maxCardinality")
        )
        parts: list[Any] = []
        if exact:
            return ex.ObjectExactCardinality(exact, role, filler)
        if exact == 0 or most == 0:
            return ex.ObjectAllValuesFrom(role, ex.ObjectComplementOf(filler))
        if least is not None or most is not None:
            parts += [] if least is None else [ex.ObjectMinCardinality(least, role, filler)]
            parts += [] if most is None else [ex.ObjectMaxCardinality(most, role, filler)]
        elif qualifiers.get("all_only") == "true":
            parts += [ex.ObjectSomeValuesFrom(role, filler)] if qualifiers.get("all_some") == "true" else []
            parts.append(ex.ObjectAllValuesFrom(role, filler))
        elif relation[0] in self.class_level:
            return ex.ObjectHasValue(role, self._individual(target))
        else:
            return ex.ObjectSomeValuesFrom(role, filler)
        return ex.ObjectIntersectionOf(tuple(parts)) if len(parts) > 1 else parts[0]

    def _typedef(self, name: str, stanza: Stanza) -> None:
        if name in self.metadata:
            self.draft.names.declare(ex.AnnotationProperty, self.iris[name])
            return
        role = self.draft.names.declare(ex.ObjectProperty, self.iris[name])
        with_role: dict[str, Callable[[Any], ax.Axiom]] = {
            "is_a": lambda other: ax.SubObjectPropertyOf((role,), other),
            "inverse_of": lambda other: ax.InverseObjectProperties(role, other),
            "equivalent_to": lambda other: ax.EquivalentObjectProperties((role, other)),
            "disjoint_from": lambda other: ax.DisjointObjectProperties((role, other)),
            "transitive_over": lambda other: ax.SubObjectPropertyOf((role, other), role),
        }
        add = self.draft.axioms.append
        for clause in stanza.clauses:
            if clause.tag in with_role:
                add(with_role[clause.tag](self._role(*self._words(clause, 1))))
            elif clause.tag in _CHARACTERISTICS and self._words(clause, 1) == ["true"]:
                add(_CHARACTERISTICS[clause.tag](role))
            elif clause.tag in ("domain", "range"):
                kind: type = ax.ObjectPropertyDomain if clause.tag == "domain" else ax.ObjectPropertyRange
                add(kind(role, self._operand(clause, 1)))
            elif clause.tag in ("holds_over_chain", "equivalent_to_chain"):
                add(ax.SubObjectPropertyOf(tuple(map(self._role, self._words(clause, 2))), role))
            elif clause.tag in ("intersection_of", "union_of", "disjoint_over"):
                self.draft.leave(f"{name} {clause.tag}: {clause.raw}", "OWL 2 cannot say this of a relation")

    def _instance(self, name: str, stanza: Stanza) -> None:
        individual = self.draft.names.declare(ex.NamedIndividual, self.iris[name])
        add = self.draft.axioms.append
        for clause in stanza.clauses:
            if clause.tag == "instance_of":
                add(ax.ClassAssertion(self._operand(clause, 1), individual))
            elif clause.tag in ("relationship", "property_value"):
                relation, value, *_ = self._words(clause, 2, 3)
                is_relation = clause.tag == "relationship" or relation in self.typedefs
                if is_relation and relation not in self.metadata and not value.startswith('"'):
                    add(ax.ObjectPropertyAssertion(self._role(relation), individual, self._individual(value)))
                elif is_relation and relation not in self.metadata:
                    self.draft.leave(f"{name} {clause.tag}: {clause.raw}", "a relation has a literal as its value")
