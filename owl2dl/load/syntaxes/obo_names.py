"""The IRIs of OBO's identifiers, as Protégé gives them, and the annotations that its tags stand for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from owl2dl.load.model.draft import LABEL, STANDARD_PREFIXES, STRING, legal_iri
from owl2dl.load.model.parts import Triple
from owl2dl.load.syntaxes.obo_stanzas import Clause, Stanza, stanzas_of
from owl2dl.signature import OWL, RDFS, XSD

OBO = "http://purl.obolibrary.org/obo/"
IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
DEFINITION = OBO + "IAO_0000115"
WEB = ("http:", "https:", "ftp:", "urn:", "file:")
TRUE = ("true", XSD + "boolean", "")

_TEXTS = {
    "name": LABEL,
    "comment": RDFS + "comment",
    "remark": RDFS + "comment",
    "namespace": IN_OWL + "hasOBONamespace",
    "alt_id": IN_OWL + "hasAlternativeId",
    "format-version": IN_OWL + "hasOBOFormatVersion",
}
_LINKS = {"subset": IN_OWL + "inSubset", "replaced_by": OBO + "IAO_0100001"}
_SCOPES = ("EXACT", "NARROW", "BROAD", "RELATED")
ANNOTATION_TAGS = (
    *("synonym", "xref", "def", "property_value", "namespace", "subset", "alt_id", "comment", "created_by"),
    *("creation_date", "is_obsolete", "consider", "replaced_by", "is_anonymous", "builtin", "use_term"),
    *("xref_analog", "xref_unknown", *(f"{scope.lower()}_synonym" for scope in _SCOPES)),
)
"""Those of any stanza but `id` and `name`, the commonest first."""
LOGICAL_TAGS = {
    "Term": frozenset({"is_a", "relationship", "equivalent_to", "disjoint_from", "intersection_of", "union_of"}),
    "Typedef": frozenset(
        {"is_a", "inverse_of", "equivalent_to", "disjoint_from", "transitive_over", "domain", "range"}
        | {"holds_over_chain", "equivalent_to_chain", "intersection_of", "union_of", "disjoint_over"}
        | {"is_transitive", "is_symmetric", "is_asymmetric", "is_reflexive", "is_functional", "is_inverse_functional"}
    ),
    "Instance": frozenset({"instance_of", "relationship"}),
}
_REGULAR = re.compile(r"[A-Za-z]++:[0-9A-Za-z]++")


@dataclass(frozen=True, slots=True)
class Identifiers:
    ontology: str
    spaces: Mapping[str, str]
    shorthands: Mapping[str, str] = field(default_factory=dict)
    """A relation with a short name, such as part_of, stands for the one that its xref gives."""
    metadata: frozenset[str] = frozenset()
    """The relations that are annotation properties."""

    def iri(self, name: str) -> str:
        name = self.shorthands.get(name, name)
        space, colon, local = name.partition(":")
        namespace = self.spaces.get(space) or STANDARD_PREFIXES.get(space)
        if name.startswith(WEB):
            return legal_iri(name)
        if not namespace and _REGULAR.fullmatch(name):
            return f"{OBO}{space}_{local}"
        if not colon:
            base = self.ontology if self.ontology.startswith(WEB) else OBO + self.ontology
            return legal_iri(f"{base}#{name}")
        if namespace:
            return legal_iri(namespace + local)
        return legal_iri(f"{OBO}{space}#_{local}" if "_" in local else f"{OBO}{space}_{local}")

    def annotations(self, text: str) -> Iterator[Triple]:
        """Those of the terms of a file."""
        for stanza in stanzas_of("Term", text):
            yield from self.annotations_of(self.iri(stanza.word("id")), stanza)

    def annotations_of(self, subject: str, stanza: Stanza) -> Iterator[Triple]:
        logical = LOGICAL_TAGS.get(stanza.kind, frozenset({"owl-axioms", "import", "ontology", "idspace"}))
        for clause in stanza.clauses:
            words = clause.words()
            is_metadata = clause.tag == "relationship" and bool(self.metadata.intersection(words[:1]))
            if words and (is_metadata or clause.tag not in logical):
                yield (subject, *self._annotation(clause, words))

    def _annotation(self, clause: Clause, words: list[str]) -> tuple[str, object]:
        tag, first = clause.tag, _string(words[0])
        if tag in ("property_value", "relationship") and len(words) > 1:
            if len(words) == 2 and not words[1].startswith('"'):
                return self.iri(words[0]), self.iri(words[1])
            return self.iri(words[0]), (_string(words[1])[0], self.iri(words[2]) if len(words) > 2 else STRING, "")
        if tag.endswith("synonym"):
            scope = next((word for word in (tag.partition("_")[0].upper(), *words[1:2]) if word in _SCOPES), "RELATED")
            return f"{IN_OWL}has{scope.title()}Synonym", first
        if tag in _LINKS:
            return _LINKS[tag], self.iri(words[0])
        if tag == "def":
            return DEFINITION, first
        if tag.startswith("xref"):
            return IN_OWL + "hasDbXref", first
        if tag == "is_obsolete":
            return OWL + "deprecated", (words[0], XSD + "boolean", "")
        return _TEXTS.get(tag, legal_iri(IN_OWL + tag)), (clause.text(), STRING, "")


def _string(word: str) -> tuple[str, str, str]:
    return (word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word, STRING, "")
