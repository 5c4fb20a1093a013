"""Rules over triples, named as in RDF 1.1 Semantics and in the OWL 2 RL profile."""

from __future__ import annotations

from typing import NamedTuple

from owl2dl.signature import OWL, RDF, RDFS
from owl2dl.sql.triples import TYPE

PRIVATE = "urn:owl2dl:rdfs:"
"""The namespace of the properties with which rules walk lists. Their triples are never shown."""
_NAMESPACES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "": PRIVATE}


class TripleRule(NamedTuple):
    """A term is an IRI in angle brackets, or else a variable. The body is joined from left to right."""

    head: tuple[str, ...]
    body: tuple[tuple[str, ...], ...]


def _rules(text: str) -> tuple[TripleRule, ...]:
    def term(word: str) -> str:
        prefix, colon, local = word.partition(":")
        if colon:
            return f"<{_NAMESPACES[prefix]}{local}>"
        return TYPE if word == "a" else word

    def triples(part: str) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(map(term, triple.split())) for triple in part.split(","))

    lines = (line.split(maxsplit=1)[1].split("→") for line in text.strip().splitlines())
    return tuple(TripleRule(head, triples(body)) for body, heads in lines for head in triples(heads))


RDFS_FACTS = _rules("""
    rdfs2     p rdfs:domain c, x p y → x a c
    rdfs3     p rdfs:range c, x p y → y a c
    rdfs7     p rdfs:subPropertyOf q, x p y → x q y
    rdfs9     c rdfs:subClassOf d, x a c → x a d
    rdfs12    p a rdfs:ContainerMembershipProperty, x p y → x rdfs:member y
""")

RDFS_SCHEMA = _rules("""
    rdfs5     p rdfs:subPropertyOf q, q rdfs:subPropertyOf r → p rdfs:subPropertyOf r
    rdfs11    c rdfs:subClassOf d, d rdfs:subClassOf e → c rdfs:subClassOf e
""")

OWL_FACTS = _rules("""
    eq-sym    x owl:sameAs y → y owl:sameAs x
    eq-rep-s  x owl:sameAs z, x p y → z p y
    eq-rep-p  p owl:sameAs q, x p y → x q y
    eq-rep-o  y owl:sameAs z, x p y → x p z
    cax-eqc1  c owl:equivalentClass d, x a c → x a d
    cax-eqc2  c owl:equivalentClass d, x a d → x a c
    prp-eqp1  p owl:equivalentProperty q, x p y → x q y
    prp-eqp2  p owl:equivalentProperty q, x q y → x p y
    prp-inv1  p owl:inverseOf q, x p y → y q x
    prp-inv2  p owl:inverseOf q, x q y → y p x
    prp-symp  p a owl:SymmetricProperty, x p y → y p x
    prp-trp   p a owl:TransitiveProperty, x p y, y p z → x p z
    prp-fp    p a owl:FunctionalProperty, x p y, x p z → y owl:sameAs z
    prp-ifp   p a owl:InverseFunctionalProperty, x p z, y p z → x owl:sameAs y
""")

OWL_SCHEMA = _rules("""
    scm-cls   c a owl:Class → c rdfs:subClassOf c, c rdfs:subClassOf owl:Thing
    scm-op    p a owl:ObjectProperty → p rdfs:subPropertyOf p
    scm-dp    p a owl:DatatypeProperty → p rdfs:subPropertyOf p
    scm-eqc1  c owl:equivalentClass d → c rdfs:subClassOf d, d rdfs:subClassOf c
    scm-eqc2  c rdfs:subClassOf d, d rdfs:subClassOf c → c owl:equivalentClass d
    scm-eqp1  p owl:equivalentProperty q → p rdfs:subPropertyOf q, q rdfs:subPropertyOf p
    scm-eqp2  p rdfs:subPropertyOf q, q rdfs:subPropertyOf p → p owl:equivalentProperty q
    scm-dom1  p rdfs:domain c, c rdfs:subClassOf d → p rdfs:domain d
    scm-dom2  q rdfs:domain c, p rdfs:subPropertyOf q → p rdfs:domain c
    scm-rng1  p rdfs:range c, c rdfs:subClassOf d → p rdfs:range d
    scm-rng2  q rdfs:range c, p rdfs:subPropertyOf q → p rdfs:range c
""")

CLASS_EXPRESSIONS = _rules("""
    lists     c owl:intersectionOf l → c :all l
    lists     c owl:unionOf l → c :any l
    lists     c owl:oneOf l → c :among l
    lists     c :all l, l rdf:rest m → c :all m
    lists     c :any l, l rdf:rest m → c :any m
    lists     c :among l, l rdf:rest m → c :among m
    cls-int1  c :all l, l rdf:rest rdf:nil, l rdf:first d, x a d → x :in l
    cls-int1  x :in m, l rdf:rest m, l rdf:first d, x a d → x :in l
    cls-int1  c owl:intersectionOf l, x :in l → x a c
    cls-oo    c :among l, l rdf:first x → x a c
    cls-svf1  c owl:someValuesFrom d, c owl:onProperty p, x p y, y a d → x a c
    cls-svf2  c owl:someValuesFrom owl:Thing, c owl:onProperty p, x p y → x a c
    cls-avf   c owl:allValuesFrom d, c owl:onProperty p, x a c, x p y → y a d
    cls-hv1   c owl:hasValue y, c owl:onProperty p, x a c → x p y
    cls-hv2   c owl:hasValue y, c owl:onProperty p, x p y → x a c
    scm-int   c :all l, l rdf:first d → c rdfs:subClassOf d
    scm-uni   c :any l, l rdf:first d → d rdfs:subClassOf c
    scm-hv    c owl:hasValue y, d owl:hasValue y, c owl:onProperty p, d owl:onProperty q, p rdfs:subPropertyOf q \
              → c rdfs:subClassOf d
    scm-svf1  c owl:someValuesFrom e, e rdfs:subClassOf f, d owl:someValuesFrom f, c owl:onProperty p, \
              d owl:onProperty p → c rdfs:subClassOf d
    scm-svf2  c owl:someValuesFrom e, d owl:someValuesFrom e, c owl:onProperty p, d owl:onProperty q, \
              p rdfs:subPropertyOf q → c rdfs:subClassOf d
    scm-avf1  c owl:allValuesFrom e, e rdfs:subClassOf f, d owl:allValuesFrom f, c owl:onProperty p, \
              d owl:onProperty p → c rdfs:subClassOf d
    scm-avf2  c owl:allValuesFrom e, d owl:allValuesFrom e, c owl:onProperty p, d owl:onProperty q, \
              p rdfs:subPropertyOf q → d rdfs:subClassOf c
""")
"""They put individuals and classes into the blank nodes that stand for class expressions."""
