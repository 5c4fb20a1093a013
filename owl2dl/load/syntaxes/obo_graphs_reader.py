"""OBO Graphs JSON to axioms: the reverse of the mapping by which the OBO Foundry writes it."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from owl2dl.errors import InputError
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import LABEL, STRING, Draft, MalformedError, Memo, legal_iri
from owl2dl.load.syntaxes.obo_names import DEFINITION, IN_OWL, OBO, TRUE, WEB, Identifiers
from owl2dl.load.syntaxes.rdf.vocabulary import states_fact
from owl2dl.signature import OWL, RDF, RDFS

_KINDS: dict[str, type] = {
    "CLASS": ex.Class,
    "INDIVIDUAL": ex.NamedIndividual,
    "PROPERTY": ex.ObjectProperty,
    "OBJECT": ex.ObjectProperty,
    "DATA": ex.DataProperty,
    "ANNOTATION": ex.AnnotationProperty,
}
_PREDICATES = {
    "is_a": RDFS + "subClassOf",
    "subClassOf": RDFS + "subClassOf",
    "subPropertyOf": RDFS + "subPropertyOf",
    "inverseOf": OWL + "inverseOf",
    "type": RDF + "type",
}
_FIELDS = {
    "edges": {"sub", "pred", "obj"},
    "equivalentNodesSets": {"nodeIds", "representativeNodeId"},
    "logicalDefinitionAxioms": {"definedClassId", "genusIds", "restrictions"},
    "domainRangeAxioms": {"predicateId", "domainClassIds", "rangeClassIds", "allValuesFromEdges"},
    "propertyChainAxioms": {"predicateId", "chainPredicateIds"},
}
_QUALIFIERS = ("gci_relation", "gci_filler", "ardinality", "all_only")
_HINT = "The file was read as OBO Graphs JSON."


def read_obo_graphs(text: str, draft: Draft) -> None:
    try:
        document = json.loads(text)
        for graph in document["graphs"]:
            _Reader(graph, {**_prefixes(document), **_prefixes(graph)}, draft).read()
    except json.JSONDecodeError as error:
        raise InputError(f"malformed JSON: {error.msg}", file=draft.name, line=error.lineno, hint=_HINT) from None
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError, MalformedError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else f"a value has the wrong form: {error}"
        raise InputError(cause, file=draft.name, hint=_HINT) from None


def _prefixes(holder: Any) -> dict[str, str]:
    found = {}
    for declared in (holder.get("@context"), holder.get("prefixes")):
        if isinstance(declared, dict):
            found.update({prefix: iri for prefix, iri in declared.items() if isinstance(iri, str)})
    return found


def _items(holder: Any, key: str) -> list[Any]:
    items = holder.get(key) or []
    if not isinstance(items, list):
        raise MalformedError(f"{key} must be an array")
    return items


class _Reader:
    def __init__(self, graph: Any, prefixes: dict[str, str], draft: Draft) -> None:
        self.graph = graph
        self.draft = draft
        self.entities = draft.names.entities
        self.iris: Memo[str, str] = Memo(Identifiers(graph.get("id") or "TEMP", prefixes).iri)
        draft.prefixes.update({"obo": OBO, **prefixes})

    def read(self) -> None:
        graph, draft = self.graph, self.draft
        if name := graph.get("id"):
            iri = legal_iri(name if name.startswith(WEB) else f"{OBO}{name}.owl")
            draft.iri = draft.iri or iri
            draft.version = draft.version or legal_iri((graph.get("meta") or {}).get("version") or "")
            draft.headers.add(iri)
            self._annotate(iri, graph)
        for node in _items(graph, "nodes"):
            self._node(node)
        for edge in _items(graph, "edges"):
            if self._predicate(edge) == RDF + "type":
                self._individual(edge["sub"])
        readers = (self._edge, self._equivalence, self._definition, self._domain_and_range, self._chain)
        for (key, fields), read in zip(_FIELDS.items(), readers, strict=True):
            for item in _items(graph, key):
                try:
                    _check(item, fields)
                    draft.axioms += list(read(item))
                except MalformedError as error:
                    draft.leave(json.dumps(item)[:300], str(error))
        for key in sorted(graph.keys() - {"id", "lbl", "meta", "nodes", "prefixes", "@context", *_FIELDS}):
            if graph[key]:
                draft.leave(f"{key}: {json.dumps(graph[key])[:300]}", "OBO Graphs has no such key")

    def _node(self, node: Any) -> None:
        iri, kind = self.iris[node["id"]], node.get("propertyType") or node.get("type")
        if kind in _KINDS and not node["id"].startswith("_:"):
            self.draft.names.declare(_KINDS[kind], iri)
        if kind != "INDIVIDUAL":
            self.draft.schema_nodes.add(iri)
        self._annotate(iri, node)

    def _annotate(self, iri: str, node: Any) -> None:
        meta, annotate = node.get("meta") or {}, self.draft.annotate
        texts = [(LABEL, node.get("lbl")), (DEFINITION, (meta.get("definition") or {}).get("val"))]
        texts += [(RDFS + "comment", comment) for comment in _items(meta, "comments")]
        texts += [(IN_OWL + "hasDbXref", one["val"] if isinstance(one, dict) else one) for one in _items(meta, "xrefs")]
        for one in _items(meta, "synonyms"):
            name = one.get("pred") or "hasRelatedSynonym"
            texts.append((self.iris[name] if ":" in name else legal_iri(IN_OWL + name), one.get("val")))
        texts += [(self.iris[one["pred"]], one.get("val")) for one in _items(meta, "basicPropertyValues")]
        for name, text in texts:
            if text:
                annotate(iri, name, (str(text), STRING, ""))
        for subset in _items(meta, "subsets"):
            annotate(iri, IN_OWL + "inSubset", self.iris[subset])
        if meta.get("deprecated"):
            annotate(iri, OWL + "deprecated", TRUE)

    def _is(self, kind: type, name: str) -> bool:
        return self.iris[name] in self.entities[kind]

    def _class(self, name: str) -> Any:
        return self.entities[ex.Class][self.iris[name]]

    def _role(self, name: str) -> Any:
        if self._is(ex.DataProperty, name) or self._is(ex.AnnotationProperty, name):
            raise MalformedError(f"{name} is used as an object property, and is not one")
        return self.entities[ex.ObjectProperty][self.iris[name]]

    def _individual(self, name: str) -> Any:
        if name.startswith("_:"):
            return self.draft.anonymous[name[2:]]
        return self.entities[ex.NamedIndividual][self.iris[name]]

    def _is_individual(self, name: str) -> bool:
        return name.startswith("_:") or (self._is(ex.NamedIndividual, name) and not self._is(ex.Class, name))

    def _predicate(self, edge: Any) -> str:
        return _PREDICATES.get(edge["pred"]) or self.iris[edge["pred"]]

    def _edge(self, edge: Any) -> Iterator[ax.Axiom]:
        """Between classes, an edge with a relation says that each member has some such neighbour."""
        sub, predicate, target = edge["sub"], self._predicate(edge), edge["obj"]
        if predicate == RDFS + "subClassOf" and any(
            self._is(kind, sub) for kind in (ex.ObjectProperty, ex.DataProperty, ex.AnnotationProperty)
        ):
            predicate = RDFS + "subPropertyOf"
        if predicate in self.entities[ex.AnnotationProperty] or (
            predicate == RDFS + "subPropertyOf" and self._is(ex.AnnotationProperty, sub)
        ):
            self.draft.annotate(self.iris[sub], predicate, self.iris[target])
        elif predicate == RDFS + "subClassOf":
            yield ax.SubClassOf(self._class(sub), self._class(target))
        elif predicate == RDFS + "subPropertyOf" and self._is(ex.DataProperty, sub):
            yield ax.SubDataPropertyOf(*(self.entities[ex.DataProperty][self.iris[name]] for name in (sub, target)))
        elif predicate == RDFS + "subPropertyOf":
            yield ax.SubObjectPropertyOf((self._role(sub),), self._role(target))
        elif predicate == OWL + "inverseOf":
            yield ax.InverseObjectProperties(self._role(sub), self._role(target))
        elif predicate == RDF + "type" and states_fact(self.iris[target], is_class=True):
            yield ax.ClassAssertion(self._class(target), self._individual(sub))
        elif predicate.startswith((RDF, RDFS, OWL)):
            raise MalformedError("OBO Graphs gives such an edge no meaning")
        elif self._is_individual(sub):
            yield ax.ObjectPropertyAssertion(self._role(edge["pred"]), self._individual(sub), self._individual(target))
        elif self._is_individual(target):
            yield ax.SubClassOf(self._class(sub), ex.ObjectHasValue(self._role(edge["pred"]), self._individual(target)))
        else:
            yield ax.SubClassOf(
                self._class(sub), ex.ObjectSomeValuesFrom(self._role(edge["pred"]), self._class(target))
            )

    def _equivalence(self, item: Any) -> Iterator[ax.Axiom]:
        names = _items(item, "nodeIds")
        if names and all(map(self._is_individual, names)):
            yield ax.SameIndividual(tuple(map(self._individual, names)))
        elif names and all(self._is(ex.ObjectProperty, name) for name in names):
            yield ax.EquivalentObjectProperties(tuple(map(self._role, names)))
        elif names:
            yield ax.EquivalentClasses(tuple(map(self._class, names)))

    def _definition(self, item: Any) -> Iterator[ax.Axiom]:
        operands = [self._class(name) for name in _items(item, "genusIds")]
        for restriction in _items(item, "restrictions"):
            if not (restriction and restriction.get("propertyId") and restriction.get("fillerId")):
                raise MalformedError("one of the definition's restrictions was lost when the file was written")
            _check(restriction, {"propertyId", "fillerId"})
            operands.append(
                ex.ObjectSomeValuesFrom(self._role(restriction["propertyId"]), self._class(restriction["fillerId"]))
            )
        if not operands:
            raise MalformedError("the definition is empty")
        definition = ex.ObjectIntersectionOf(tuple(operands)) if len(operands) > 1 else operands[0]
        yield ax.EquivalentClasses((self._class(item["definedClassId"]), definition))

    def _domain_and_range(self, item: Any) -> Iterator[ax.Axiom]:
        role = self._role(item["predicateId"])
        yield from (ax.ObjectPropertyDomain(role, self._class(name)) for name in _items(item, "domainClassIds"))
        yield from (ax.ObjectPropertyRange(role, self._class(name)) for name in _items(item, "rangeClassIds"))
        for edge in _items(item, "allValuesFromEdges"):
            _check(edge, _FIELDS["edges"])
            if self._predicate(edge) != role.iri:
                raise MalformedError("an edge of allValuesFromEdges has another property")
            yield ax.SubClassOf(self._class(edge["sub"]), ex.ObjectAllValuesFrom(role, self._class(edge["obj"])))

    def _chain(self, item: Any) -> Iterator[ax.Axiom]:
        if not (chain := tuple(map(self._role, _items(item, "chainPredicateIds")))):
            raise MalformedError("the chain is empty")
        yield ax.SubObjectPropertyOf(chain, self._role(item["predicateId"]))


def _check(item: Any, fields: set[str]) -> None:
    """Read without its qualifier, an item might say too much."""
    unknown = [key for key in item if key not in fields and key != "meta" and item[key]]
    values = _items(item.get("meta") or {}, "basicPropertyValues")
    if unknown := unknown + [value["pred"] for value in values if value["pred"].endswith(_QUALIFIERS)]:
        raise MalformedError(f"OBO Graphs gives {unknown[0]} no meaning here")
