"""Literals in Oxigraph's store, which would turn `"07"^^xsd:int` into `"7"^^xsd:integer`.

A literal that the store would change is masked: its datatype gets a prefix that makes it unknown. An expression
takes the mask off where it needs the value, and the rows lose it at the end.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import pyoxigraph

from owl2dl.signature import XSD
from owl2dl.values.literals import canonical

MASK = "urn:owl2dl:spelt:"
VALUE = "<urn:owl2dl:value>"
"""The function that takes a mask off."""
EXTREMES = {"MIN": "<urn:owl2dl:min>", "MAX": "<urn:owl2dl:max>"}
"""Aggregates that compare by value, and give the literal as it is spelt."""

_INTEGER = f'"^^<{XSD}integer>'
_PLAIN_INTEGER = re.compile(rf'"(?:0|-?[1-9][0-9]*){re.escape(_INTEGER)}')


def is_typed(term: str) -> bool:
    return term[0] == '"' and term[-1] == ">"


def stored_forms(terms: Iterable[str]) -> dict[str, str]:
    """Each typed literal as the store is to hold it.

    >>> stored_forms(['"07"^^<http://www.w3.org/2001/XMLSchema#int>']).popitem()[1]
    '"07"^^<urn:owl2dl:spelt:http://www.w3.org/2001/XMLSchema#int>'
    """
    return {term: term if term == native else _masked(term) for term, native in _native_forms(terms).items()}


@lru_cache(1 << 12)
def stored_form(term: str) -> str:
    if term.startswith("<<("):
        subject, predicate, value = term[4:-4].split(" ", 2)
        return f"<<( {subject} {predicate} {stored_form(value)} )>>"
    return stored_forms([term])[term] if is_typed(term) else term


def _masked(term: str) -> str:
    lexical, _, datatype = term.rpartition("^^<")
    return f"{lexical}^^<{MASK}{datatype}"


def unmasked(term: str) -> str:
    if not is_typed(term):
        return term
    lexical, _, datatype = term.rpartition("^^<")
    return f"{lexical}^^<{datatype.removeprefix(MASK)}"


def _native_forms(terms: Iterable[str]) -> dict[str, str]:
    """Each typed literal as Oxigraph writes it when it has computed it. The store itself is asked."""
    forms = {term: term for term in terms}
    doubtful = [term for term in forms if not _PLAIN_INTEGER.fullmatch(term)]
    lines = "".join(f"<urn:{number}> <urn:is> {as_operand(term)} .\n" for number, term in enumerate(doubtful))
    store = pyoxigraph.Store()
    store.extend(pyoxigraph.parse(lines, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True))
    for quad in store:
        forms[doubtful[int(str(quad.subject)[5:-1])]] = str(quad.object)
    return forms


def as_operand(term: str) -> str:
    """Oxigraph does not know that an xsd:token is a string."""
    if re.search(r"#(?:token|normalizedString|language|Name|NCName|NMTOKEN|PlainLiteral)>\Z", term):
        return canonical(term)
    return term


def forms_by_value(literals: Iterable[str]) -> dict[str, set[str]]:
    """By canonical literal, the forms that a variable may hold: these typed literals, and what expressions compute."""
    values = {term: canonical(term) for term in literals}
    values.update({value: value for value in values.values() if is_typed(value)})
    forms: dict[str, set[str]] = defaultdict(set)
    for term, native in _native_forms(values).items():
        value = values[term]
        forms[value].add(term if term == native else _masked(term))
        if native != term and canonical(native) == value:
            forms[value].add(native)
        if value.endswith(_INTEGER):
            forms[value].add(f'{value.removesuffix(_INTEGER)}"^^<{XSD}decimal>')
    return forms


def _value(term: Any) -> Any:
    if not isinstance(term, pyoxigraph.Literal) or not term.datatype.value.startswith(MASK):
        return term
    return _unmasked_literal(term)


@lru_cache(1 << 16)
def _unmasked_literal(literal: pyoxigraph.Literal) -> Any:
    line = f"<urn:it> <urn:is> {as_operand(unmasked(str(literal)))} ."
    return next(pyoxigraph.parse(line, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)).object


class _Extreme:
    def __init__(self, direction: str) -> None:
        self._direction = direction
        self._terms: set[Any] = set()

    def accumulate(self, term: Any) -> None:
        self._terms.add(term)

    def finish(self) -> Any:
        terms = sorted(self._terms, key=str)
        if len(terms) < 2:
            return terms[0] if terms else None
        numbers = " ".join(map(str, range(len(terms))))
        query = f"SELECT ?n {{ VALUES ?n {{ {numbers} }} }} ORDER BY {self._direction}(<urn:at>(?n)) ?n LIMIT 1"
        at = {pyoxigraph.NamedNode("urn:at"): lambda number: _value(terms[int(number.value)])}
        rows: Any = pyoxigraph.Store().query(query, custom_functions=at)
        return terms[int(next(rows)[0].value)]


CUSTOM_FUNCTIONS: dict[Any, Any] = {pyoxigraph.NamedNode(VALUE[1:-1]): _value}
CUSTOM_AGGREGATES: dict[Any, Any] = {
    pyoxigraph.NamedNode(EXTREMES["MIN"][1:-1]): lambda: _Extreme("ASC"),
    pyoxigraph.NamedNode(EXTREMES["MAX"][1:-1]): lambda: _Extreme("DESC"),
}
