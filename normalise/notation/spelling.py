"""How the text forms of the stages spell names and terms."""

from __future__ import annotations

import re
from collections.abc import Mapping

from owl2dl.signature import (
    DISTINCT,
    OWL,
    RDF,
    RDFS,
    SAME,
    VALUE_AT_MOST,
    VALUE_DIFFERS,
    VALUE_EQUALS,
    VALUE_LESS,
    XSD,
)

FORMATS = ("1", "2")
"""Format 2 adds the check and computed predicates. A file has the lowest format that can hold it."""
HEADER = re.compile(r"\ufeff?# owl2dl ([a-z]+), format (\S+)")
DEFAULT_NAMESPACE = "http://example.org/owl2dl#"
"""Where bare names go, unless the empty prefix is declared."""
STANDARD_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD}

WORD = r"[^\W\d]\w*(?:-\w+)*"
PREFIX = r"(?:[^\W\d_]\w*(?:[-.]\w+)*)?"
LOCAL = r"(?:\w+(?:[-.]+\w+)*)?"
IRI = r'<(?:[^\x00-\x20<>"{}|^`\\]|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})*>'
_NOT_IN_IRIS = re.compile(r'[\x00-\x20<>"{}|^`\\]')
SERIAL_NUMBER = re.compile("[0-9]{3}")
"""A local name that holds this, such as GO_0008150, says nothing without its label."""
KINDS = ("data", "object", "relation", "computed")
KEYWORDS = frozenset({*KINDS, "not", "in", "true", "false", "role", "rule", "_", "PREFIX", "prefix", "Self"})
OPERATORS = {
    "=": SAME,
    "!=": DISTINCT,
    "==": VALUE_EQUALS,
    "=/=": VALUE_DIFFERS,
    "<": VALUE_LESS,
    "<=": VALUE_AT_MOST,
}


def escape_iri(iri: str) -> str:
    return "<" + _NOT_IN_IRIS.sub(lambda match: f"\\u{ord(match[0]):04X}", iri) + ">"


def one_line(text: str) -> str:
    """Text that cannot end the comment that holds it."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


class Abbreviations:
    """Shortens IRIs with those prefixes, and to those local names, that a syntax allows."""

    def __init__(self, prefixes: Mapping[str, str], prefix_form: str = PREFIX, local_form: str = LOCAL) -> None:
        usable = {name: iri for name, iri in prefixes.items() if re.fullmatch(prefix_form, name)}
        ranked = sorted((STANDARD_PREFIXES | usable).items(), key=lambda item: (-len(item[1]), item[0]))
        self.namespaces = dict(ranked)
        self._starts = tuple(self.namespaces.values())
        self._local = re.compile(local_form)

    def split(self, iri: str) -> tuple[str, str] | None:
        if not iri.startswith(self._starts):
            return None
        for name, namespace in self.namespaces.items():
            if iri.startswith(namespace) and self._local.fullmatch(iri, len(namespace)):
                return name, iri[len(namespace) :]
        return None
