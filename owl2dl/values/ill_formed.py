"""Literals that have a known datatype and are no value of it, such as "twelve"^^xsd:integer."""

from __future__ import annotations

from collections.abc import Iterable

from owl2dl.load.model.axioms import Axiom, DataPropertyAssertion
from owl2dl.load.model.draft import STRING, plain
from owl2dl.load.syntaxes.rdf.triples import spelt, term_text
from owl2dl.values.lexical import value_of
from owl2dl.values.ranges import DATATYPES


def is_ill_formed(literal: str) -> bool:
    """The literal is spelt as in N-Triples."""
    return literal.rpartition('"^^<')[2][:-1] in DATATYPES and value_of(literal) is None


def ill_formed_warning(count: int, example: str) -> str:
    found = "1 triple has" if count == 1 else f"{count:,} triples have"
    return f"{found} a literal that is not well formed for its datatype, such as {example[:300]}"


def literal_warnings(axioms: Iterable[Axiom]) -> list[str]:
    facts = [axiom for axiom in axioms if type(axiom) is DataPropertyAssertion and axiom.value.datatype != STRING]
    found = [fact for fact in facts if is_ill_formed(term_text(plain(fact.value)))]
    if not found:
        return []
    example = spelt((plain(found[0].subject), found[0].property.iri, plain(found[0].value)))
    return [ill_formed_warning(len(found), " ".join(example))]
