"""OBO 1.2 and 1.4 to axioms, by the OBO format's own mapping to OWL and with the IRIs that Protégé gives."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from owl2dl.errors import InputError
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import LABEL, Draft, MalformedError, Memo, legal_iri
from owl2dl.load.syntaxes.functional_reader import cardinality, read_functional
from owl2dl.load.syntaxes.obo_names import ANNOTATION_TAGS, LOGICAL_TAGS, OBO, WEB, Identifiers
from owl2dl.load.syntaxes.obo_stanzas import (
    REST_OF_STANZA,
    Clause,
    OboError,
    Stanza,
    read_clauses,
    read_header,
    read_stanza,
    stanzas_of,
    unescape,
)
from owl2dl.signature import RDFS

_CHARACTERISTICS: dict[str, type] = {
    "is_transitive": ax.TransitiveObjectProperty,
    "is_symmetric": ax.SymmetricObjectProperty,
    "is_asymmetric": ax.AsymmetricObjectProperty,
    "is_reflexive": ax.ReflexiveObjectProperty,
    "is_functional": ax.FunctionalObjectProperty,
    "is_inverse_functional": ax.InverseFunctionalObjectProperty,
}
_OF_METADATA = {"is_a": RDFS + "subPropertyOf", "domain": RDFS + "domain", "range": RDFS + "range"}
_BOUNDS = ("cardinality", "minCardinality", "maxCardinality")
_LOGICAL_QUALIFIER = re.compile(r"card[io]nality|^all_(?:only|some)$", re.IGNORECASE)
_KNOWN_TAGS = frozenset(
    {"id", "name", "is_metadata_tag", "is_class_level", "is_cyclic", "relationship", *ANNOTATION_TAGS}
)
_MEANT_AS_AXIOMS = frozenset(
    tag.replace("_", "")
    for tags in (*LOGICAL_TAGS.values(), ("complement_of", "transitive_under", "is_irreflexive", "subclass_of"))
    for tag in tags
)
_UNAPPLIED_IN_HEADER = ("treat-xrefs-as-", "id-mapping", "default-relationship-id-prefix", "relax-unique-")

_ID = r'[^\s!{"\\]++'
_END = r"[ \t]*+(?:![^\n]*+)?\n"


def read_obo(text: str, draft: Draft) -> None:
    try:
        _Reader(text, draft).read()
    except OboError as error:
        line = text.count("\n", 0, error.offset) + 1
        raise InputError(str(error), file=draft.name, line=line, hint="The file was read as OBO.") from None


def _lines_that_matter(metadata: frozenset[str]) -> re.Pattern[str]:
    """Each match skips annotations, and takes a line in one of the commonest forms, or any other line or stanza."""
    skipped = [f"{tag}:" for tag in ANNOTATION_TAGS]
    if metadata:
        skipped.insert(0, f"relationship: (?:{'|'.join(map(re.escape, sorted(metadata)))}) ")
    return re.compile(
        rf"(?:\n|(?:{'|'.join(skipped)})[^\n]*+)*+(?:"
        rf"is_a: (?P<parent>{_ID}){_END}"
        rf"|\[Term\]\nid: (?P<term>{_ID}){_END}(?:name: (?P<name>[^\n!{{\\]*+)\n)?"
        rf"|relationship: (?P<relation>{_ID} {_ID}){_END}"
        rf"|intersection_of: (?P<conjunct>{_ID}(?: {_ID})?){_END}"
        rf"|(?P<stanza>[ \t]*+\[{REST_OF_STANZA})"
        r"|(?P<line>[^\n]*+))"
    )


class _Reader:
    def __init__(self, text: str, draft: Draft) -> None:
        self.text = text
        self.draft = draft
        self.add = draft.axioms.append
        self.header, self.start = read_header(text)
        self.typedefs: dict[str, Stanza] = {}
        for stanza in stanzas_of("Typedef", text):
            self.typedefs.setdefault(stanza.word("id"), Stanza("Typedef", stanza.offset)).clauses += stanza.clauses
        self.class_level = self._typedefs_with("is_class_level")
        self.names = Identifiers(
            self.header.word("ontology").removesuffix(".obo") or "TEMP",
            {words[0]: words[1] for clause in self.header.tagged("idspace") if len(words := clause.words()) > 1},
            {name: _cross_reference(name, stanza) for name, stanza in self.typedefs.items() if ":" not in name},
            self._typedefs_with("is_metadata_tag"),
        )
        self.classes, self.roles, self.individuals = (
            _entities(draft.names.entities[kind], self.names)
            for kind in (ex.Class, ex.ObjectProperty, ex.NamedIndividual)
        )
        self.operands: dict[str, dict[str, list[Any]]] = {"intersection_of": {}, "union_of": {}}
        """By the identifier of the term, since stanzas with one identifier are one frame."""
        self.unapplied: Counter[str] = Counter()

    def _typedefs_with(self, tag: str) -> frozenset[str]:
        return frozenset(name for name, stanza in self.typedefs.items() if any(map(Clause.is_true, stanza.tagged(tag))))

    def read(self) -> None:
        draft = self.draft
        self._read_header()
        self._read_stanzas()
        for tag, kind in (("intersection_of", ex.ObjectIntersectionOf), ("union_of", ex.ObjectUnionOf)):
            for name, operands in self.operands[tag].items():
                if not any(operand is None for operand in operands):
                    self.add(
                        ax.EquivalentClasses(
                            (self.classes[name], kind(tuple(operands)) if operands[1:] else operands[0])
                        )
                    )
        if view := self.header.word("logical-definition-view-relation"):
            draft.axioms[:] = [_seen_through(self.roles[view], axiom) for axiom in draft.axioms]
        draft.late_annotations = partial(self.names.annotations, self.text)
        for what, count in self.unapplied.items():
            draft.leave(f"{what} ({count:,})", "OBO's mapping to OWL makes no axiom of this", logical=False)
        if self.unapplied:
            draft.warnings.append(
                f"{draft.name}: read as annotations, as in Protégé: {', '.join(list(self.unapplied)[:10])}"
            )

    def _read_header(self) -> None:
        draft, header, ontology = self.draft, self.header, self.names.ontology
        for clause in header.tagged("owl-axioms"):
            inner = Draft(draft.name, draft.syntax, draft.names, imports=draft.imports, axioms=draft.axioms)
            try:
                read_functional(unescape(clause.raw), inner)
            except InputError as error:
                raise OboError(f"in owl-axioms: {error.cause}", clause.offset) from None
            draft.annotations += inner.annotations
        if header.tagged("ontology"):
            draft.iri = _ontology_iri(ontology)
            draft.annotations += self.names.annotations_of(draft.iri, header)
            if version := header.word("data-version"):
                draft.version = legal_iri(f"{OBO}{ontology}/{version}/{ontology}.owl")
        for clause in header.clauses:
            if clause.tag == "import":
                (name,) = clause.words(1)
                draft.imports.append(
                    name if name.endswith((".obo", ".owl")) and ":" not in name else _ontology_iri(name)
                )
            elif clause.tag.startswith(_UNAPPLIED_IN_HEADER):
                self.unapplied[clause.tag] += 1
            elif _is_meant_as_axiom(clause.tag):
                self._leave("", clause, "this tag stands outside any stanza")
        draft.prefixes = {"obo": OBO, "": self.names.iri(""), **self.names.spaces}

    def _read_stanzas(self) -> None:
        add, classes, conjuncts, names = self.add, self.classes, self.operands["intersection_of"], self.draft.names
        declare, label = names.declared[ex.Class].add, names.label
        plain = _plain_operands(classes, self.roles, self.individuals, self.class_level)
        name, term = "", ex.OWL_THING
        for line in _lines_that_matter(self.names.metadata).finditer(self.text, self.start):
            form = line.lastgroup
            if form == "parent":
                add(ax.SubClassOf(term, classes[line[form]]))
            elif form in ("name", "term"):
                name = line["term"]
                term = classes[name]
                declare(term.iri)
                if form == "name":
                    label(term.iri, LABEL, line[form].strip(), "")
            elif form == "relation":
                add(ax.SubClassOf(term, plain[line[form]]))
            elif form == "conjunct":
                conjuncts.setdefault(name, []).append(plain[line[form]])
            elif form == "stanza":
                self._stanza(read_stanza(line[form], line.start(form)))
            else:
                for clause in read_clauses(line["line"], line.start("line")):
                    self._clause("Term", name, clause)

    def _stanza(self, stanza: Stanza) -> None:
        name = stanza.word("id")
        if stanza.kind not in LOGICAL_TAGS:
            self.draft.leave(f"[{stanza.kind}] {name}", "OBO has no such stanza")
            return
        if not name:
            raise OboError("this stanza has no id", stanza.offset)
        kinds = {"Term": ex.Class, "Instance": ex.NamedIndividual, "Typedef": ex.ObjectProperty}
        is_metadata = stanza.kind == "Typedef" and name in self.names.metadata
        entity = self.draft.names.declare(
            ex.AnnotationProperty if is_metadata else kinds[stanza.kind], self.names.iri(name)
        )
        for clause in stanza.clauses:
            self._clause(stanza.kind, name, clause)
        if stanza.kind != "Term":
            stanza.clauses = [clause for clause in stanza.clauses if not self._is_fact(stanza.kind, clause)]
            self.draft.annotations += self.names.annotations_of(entity.iri, stanza)

    def _clause(self, kind: str, name: str, clause: Clause) -> None:
        tag = clause.tag
        if tag == "name":
            self.draft.names.label(self.names.iri(name), LABEL, clause.text(), "")
        elif tag == "id" and clause.words() != [name]:
            raise OboError(f"the stanza of {name[:60]} has a second id; its heading may be missing", clause.offset)
        elif tag in LOGICAL_TAGS[kind] or self._is_fact(kind, clause):
            if tag != "relationship" or not self.names.metadata.intersection(clause.words()[:1]):
                self._axiom(kind, name, clause)
        elif tag not in _KNOWN_TAGS and _is_meant_as_axiom(tag):
            self._leave(name, clause, f"a [{kind}] has no such tag")
        elif tag not in _KNOWN_TAGS:
            self.unapplied[tag] += 1

    def _is_fact(self, kind: str, clause: Clause) -> bool:
        """Whether this is the value of a relation for an instance."""
        relation = clause.words()[:1] if kind == "Instance" and clause.tag == "property_value" else []
        return any(name in self.typedefs and name not in self.names.metadata for name in relation)

    def _axiom(self, kind: str, name: str, clause: Clause) -> None:
        pairs = clause.qualifiers()
        conditions = sorted(pair for pair in pairs if pair[0].startswith("gci_"))
        qualifiers = {key: value for key, value in pairs if _LOGICAL_QUALIFIER.search(key)}
        is_operand = kind == "Term" and clause.tag in self.operands
        if conditions and (kind != "Term" or is_operand or len(conditions) > 2):
            self._leave(name, clause, "OBO gives these gci qualifiers no meaning here")
            if is_operand:
                # A definition that lacks an operand says something else.
                self.operands[clause.tag].setdefault(name, []).append(None)
            return
        if is_operand:
            self.operands[clause.tag].setdefault(name, []).append(self._operand(clause, qualifiers, 1, 2))
        elif kind == "Term":
            subject = self._narrowed(self.classes[name], conditions, clause)
            pair = (subject, self._operand(clause, qualifiers, 2 if clause.tag == "relationship" else 1))
            if clause.tag == "equivalent_to":
                self.add(ax.EquivalentClasses(pair))
            elif clause.tag == "disjoint_from":
                self.add(ax.DisjointClasses(pair))
            else:
                self.add(ax.SubClassOf(*pair))
        elif kind == "Typedef":
            self._of_relation(name, clause)
        else:
            self._of_instance(name, clause)
        self.unapplied.update(f"{{{key}}}" for key in qualifiers)

    def _leave(self, name: str, clause: Clause, cause: str) -> None:
        self.draft.leave(f"{name} {clause.tag}: {clause.raw}".strip(), cause)

    def _narrowed(self, term: ex.Class, conditions: list[tuple[str, str]], clause: Clause) -> Any:
        """Qualifiers can narrow a clause to those members of the term that stand in some relation."""
        match conditions:
            case []:
                return term
            case [("gci_filler", filler), ("gci_relation", relation)]:
                return ex.ObjectIntersectionOf(
                    (term, ex.ObjectSomeValuesFrom(self.roles[relation], self.classes[filler]))
                )
        raise OboError("gci_relation and gci_filler must come together", clause.offset)

    def _operand(self, clause: Clause, qualifiers: dict[str, str], *counts: int) -> Any:
        """The qualifiers that apply are taken out of `qualifiers`."""
        *relation, target = clause.words(*counts)
        if not relation:
            return self.classes[target]
        role, filler = self.roles[relation[0]], self.classes[target]
        try:
            exact, least, most = (cardinality(qualifiers.pop(key)) if key in qualifiers else None for key in _BOUNDS)
        except MalformedError as error:
            raise OboError(str(error), clause.offset) from None
        parts: list[Any] = []
        if exact:
            return ex.ObjectExactCardinality(exact, role, filler)
        if exact == 0 or most == 0:
            return ex.ObjectAllValuesFrom(role, ex.ObjectComplementOf(filler))
        if least is not None:
            parts.append(ex.ObjectMinCardinality(least, role, filler))
        if most is not None:
            parts.append(ex.ObjectMaxCardinality(most, role, filler))
        if not parts:
            only, some = (qualifiers.pop(key, "").lower() == "true" for key in ("all_only", "all_some"))
            if not only and relation[0] in self.class_level:
                return ex.ObjectHasValue(role, self.individuals[target])
            if some or not only:
                parts.append(ex.ObjectSomeValuesFrom(role, filler))
            if only:
                parts.append(ex.ObjectAllValuesFrom(role, filler))
        return ex.ObjectIntersectionOf(tuple(parts)) if len(parts) > 1 else parts[0]

    def _of_relation(self, name: str, clause: Clause) -> None:
        tag = clause.tag
        if name in self.names.metadata:
            if tag in _OF_METADATA:
                self.draft.annotate(self.names.iri(name), _OF_METADATA[tag], self.names.iri(*clause.words(1)))
            else:
                self.unapplied[f"{tag} of a metadata tag"] += 1
            return
        role = self.roles[name]
        with_role: dict[str, Callable[[Any], ax.Axiom]] = {
            "is_a": lambda other: ax.SubObjectPropertyOf((role,), other),
            "inverse_of": lambda other: ax.InverseObjectProperties(role, other),
            "equivalent_to": lambda other: ax.EquivalentObjectProperties((role, other)),
            "disjoint_from": lambda other: ax.DisjointObjectProperties((role, other)),
            "transitive_over": lambda other: ax.SubObjectPropertyOf((role, other), role),
        }
        if tag in with_role:
            self.add(with_role[tag](self.roles[clause.words(1)[0]]))
        elif tag in _CHARACTERISTICS:
            if clause.is_true():
                self.add(_CHARACTERISTICS[tag](role))
        elif tag in ("domain", "range"):
            kind: type = ax.ObjectPropertyDomain if tag == "domain" else ax.ObjectPropertyRange
            self.add(kind(role, self.classes[clause.words(1)[0]]))
        elif tag in ("holds_over_chain", "equivalent_to_chain"):
            self.add(ax.SubObjectPropertyOf(tuple(self.roles[word] for word in clause.words(2)), role))
            if tag == "equivalent_to_chain":
                self.unapplied["the converse of equivalent_to_chain"] += 1
        else:
            self._leave(name, clause, "OWL 2 cannot say this of a relation")

    def _of_instance(self, name: str, clause: Clause) -> None:
        individual = self.individuals[name]
        if clause.tag == "instance_of":
            self.add(ax.ClassAssertion(self.classes[clause.words(1)[0]], individual))
            return
        relation, value, *datatype = clause.words(2, 3)
        if datatype or value.startswith('"'):
            self._leave(name, clause, "a relation has a literal as its value")
        else:
            self.add(ax.ObjectPropertyAssertion(self.roles[relation], individual, self.individuals[value]))


def _entities(table: Memo[str, Any], names: Identifiers) -> Memo[str, Any]:
    return Memo(lambda name: table[names.iri(name)])


def _plain_operands(
    classes: Memo[str, Any], roles: Memo[str, Any], individuals: Memo[str, Any], class_level: frozenset[str]
) -> Memo[str, Any]:
    """What one or two identifiers with no qualifier stand for. Equal ones are one object."""

    def read(words: str) -> Any:
        relation, _, target = words.rpartition(" ")
        if relation in class_level:
            return ex.ObjectHasValue(roles[relation], individuals[target])
        return ex.ObjectSomeValuesFrom(roles[relation], classes[target]) if relation else classes[target]

    return Memo(read)


def _ontology_iri(name: str) -> str:
    return legal_iri(name if name.startswith(WEB) else f"{OBO}{name}.owl")


def _cross_reference(name: str, typedef: Stanza) -> str:
    references = [word for clause in typedef.tagged("xref") for word in clause.words()[:1]]
    return min(references, key=lambda reference: not reference.startswith(("BFO:", "RO:")), default=name)


def _is_meant_as_axiom(tag: str) -> bool:
    return re.sub("[_.-]", "", tag.lower()) in _MEANT_AS_AXIOMS


def _seen_through(view: ex.ObjectProperty, axiom: ax.Axiom) -> ax.Axiom:
    """With a view relation in the header, the definition A ≡ C says A ≡ ∃view.C."""
    if not isinstance(axiom, ax.EquivalentClasses) or [*map(type, axiom.operands)].count(ex.Class) != 1:
        return axiom
    return ax.EquivalentClasses(
        tuple(one if isinstance(one, ex.Class) else ex.ObjectSomeValuesFrom(view, one) for one in axiom.operands)
    )
