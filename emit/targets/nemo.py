"""Nemo, which reads and writes RDF itself."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar
from urllib.parse import quote

from owl2dl.emit.header import MEANINGS
from owl2dl.emit.lowering.dialect import RESERVED_PATTERN, Dialect
from owl2dl.emit.lowering.plain import NAMESPACE, behind_shield
from owl2dl.signature import XSD, Predicate
from owl2dl.skolem.clauses import Term
from owl2dl.values.lexical import value_of
from owl2dl.values.literals import canonical
from owl2dl.values.numbers import INTEGER_TYPES, amount_of
from owl2dl.values.space import FLOATING
from owl2dl.values.terms import STRING, parse_term

BLANK = NAMESPACE + "blank:"
"""A rule file cannot hold a blank node, so an IRI that starts with this stands for it."""

_TRIPLES = ("entailed", "possible")
_FORMATS = {"unsure": ", format = (any)", "unsure_because": ", format = (any, any)"}
"""These may have no rule from which Nemo could tell their arity."""
_SAFE_FORMS = {
    **{XSD + name: r"[+-]?[0-9]{1,18}" for name in INTEGER_TYPES},
    XSD + "decimal": r"[+-]?[0-9]{1,18}(\.[0-9]+)?",
    XSD + "boolean": r"\w+",
    **{XSD + name: r"[-+.0-9eE]+" for name in ("float", "double")},
}


def shielded(term: Term) -> Term:
    """The literal, with a datatype that Nemo does not know if Nemo would otherwise mistreat it."""
    if not term.endswith(">"):
        return term
    lexical, _, datatype = term[1:-1].rpartition('"^^<')
    if datatype not in _SAFE_FORMS:
        return term
    value = value_of(term)
    is_safe = value is not None and bool(re.fullmatch(_SAFE_FORMS[datatype], lexical))
    if value is not None and value.family in FLOATING:
        # Nemo has no infinity, and only one zero.
        is_safe = is_safe and abs(amount_of(value)) < float("inf") and value.point != -1
    return term if is_safe else behind_shield(term)


class Nemo(Dialect):
    name = "nemo"
    comment_mark = "%"
    negation = "~"
    conditions: ClassVar[Mapping[str, str]] = {
        "before": "COMPARE({0}, {1}) < 0",
        "not_after": "COMPARE({0}, {1}) <= 0",
        "unlike": "{0} != {1}",
        "is_literal": "OR(isIri({0}), isNull({0})) = false",
        "is_node": "OR(isIri({0}), isNull({0})) = true",
        "is_iri": f'isIri({{0}}) = true, STRSTARTS(fullStr({{0}}), "<{BLANK}") = false',
        "is_ordinary": f'REGEX(fullStr({{0}}), "^<{RESERVED_PATTERN[1:]}") = false',
        "matches": "REGEX({0}, {1}) = true",
        "mismatches": "REGEX({0}, {1}) = false",
        "is_short": "STRLEN({0}) <= 200",
        "join": "{1} = CONCAT({0})",
        "first": "{1} = SUBSTR({0}, 1, 1)",
        "without_first": "{1} = SUBSTR({0}, 2)",
        "without_last": "{1} = SUBSTR({0}, 1, STRLEN({0}) - 1)",
        "length": "{1} = STR(STRLEN({0}))",
        "sum": "{2} = STR(INT({0}) + INT({1}))",
        "difference": "{2} = STR(INT({0}) - INT({1}))",
        "product": "{2} = STR(INT({0}) * INT({1}))",
        "contains": "CONTAINS({0}, {1}) = true",
        "starts_with": "STRSTARTS({0}, {1}) = true",
        "ends_with": "STRENDS({0}, {1}) = true",
        "integer_literal": "{1} = INT({0})",
        "string_literal": "{1} = STR({0})",
        "lexical_of": r'{1} = STR({0}), REGEX({1}, "\p{{Cc}}") = false',
        "datatype_of": "{1} = STR(DATATYPE({0}))",
        "language_of": "{1} = LANG({0})",
    }

    def usage(self, outputs: Sequence[str]) -> list[str]:
        return [
            "To run it on the RDF in data.nt:",
            f"    nmo {shlex.quote(self.file_name)} -I . -D results --overwrite-results",
            *(f"{_file(name)} {MEANINGS[name]}." for name in outputs),
            "Nemo 0.10 misreads the triples that follow an ill-formed or infinite number, and takes -0.0 for 0.0. "
            "If the data may hold those, make data.nt like this:",
            "    owl2dl facts DATA --target nemo -o data.nt",
        ]

    def opening(self, predicates: Sequence[Predicate], outputs: Sequence[str]) -> Iterator[str]:
        yield '@parameter $data = "data.nt".'
        yield "@import triple :- rdf{resource = $data}."
        for name in (*outputs, *map(self.names, self.relations)):
            syntax = "ntriples" if name in _TRIPLES else "csv"
            yield f'@export {name} :- {syntax}{{resource = "{_file(name)}"{_FORMATS.get(name, "")}}}.'

    def variable(self, name: str) -> str:
        return "?" + name

    def atom(self, predicate: Predicate, terms: Sequence[str]) -> str:
        return super().atom(predicate, terms or ["true"])

    def can_write(self, term: Term) -> bool:
        return _is_writable(term) or _is_writable(canonical(term))

    def constant(self, term: Term) -> str:
        if term[0] == "'" or term[0].isdigit():
            return _string(term.removeprefix("'"))
        if term[0] != '"':
            return term if term[0] == "<" else f"<{BLANK}{term[2:]}>"
        literal = parse_term(shielded(term if _is_writable(term) else canonical(term)))
        if literal.language:
            return f'STRLANG({_string(literal.lexical)}, "{literal.language}")'
        return _string(literal.lexical) if literal.datatype == STRING else f'"{literal.lexical}"^^<{literal.datatype}>'


def _file(output: str) -> str:
    return f"{output}.nt" if output in _TRIPLES else f"{output}.csv"


def _is_writable(literal: Term) -> bool:
    return not literal.endswith(">") or bool(re.fullmatch('[^"]+', parse_term(literal).lexical))


def _string(content: str) -> str:
    """Nemo's strings have no escapes."""
    if '"' in content or not content.replace("\t", "").isprintable():
        return f'URIDECODE("{quote(content, safe=" :/")}")'
    return f'"{content}"'
