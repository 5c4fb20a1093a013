"""Between predicates and the names that people use for them: an IRI, a prefixed name or a label."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches

from owl2dl.errors import UsageError
from owl2dl.notes import Notes
from owl2dl.signature import OWL, RDF, RDFS, XSD, Predicate

STANDARD_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD}


def local_name(iri: str) -> str:
    """
    >>> local_name("http://example.org/zoo#Cat"), namespace("http://example.org/zoo#Cat")
    ('Cat', 'http://example.org/zoo#')
    """
    return re.split(r"[#/:]", iri)[-1]


def namespace(iri: str) -> str:
    return iri.removesuffix(local_name(iri))


def short_name(iri: str, notes: Notes) -> str:
    prefixes = {**STANDARD_PREFIXES, **notes.prefixes}
    matches = [f"{prefix}:{iri[len(base) :]}" for prefix, base in prefixes.items() if base and iri.startswith(base)]
    return min((name for name in matches if not re.search(r"[#/\s]", name)), key=len, default=f"<{iri}>")


def display_name(iri: str, notes: Notes) -> str:
    """The short name, and the label where that says more."""
    name, label = short_name(iri, notes), " ".join(notes.labels.get(iri, "").split())
    return f"{name} ({label})" if label and _squash(label) != _squash(local_name(iri)) else name


def labelled_axiom(position: int, notes: Notes) -> str:
    """A source axiom, with the label of each opaque name beside it."""

    def relabel(match: re.Match[str]) -> str:
        iri = None if match[0][0] == '"' else expand(match[0], notes)
        return display_name(iri, notes) if iri in notes.labels and iri else match[0]

    return re.sub(r'"(?:[^"\\]|\\.)*"|<[^<>\s]*>|[\w.-]*:[^\s()]+', relabel, notes.axioms[position])


def _squash(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def expand(name: str, notes: Notes) -> str | None:
    """The IRI that is written in brackets, with a prefix, or bare."""
    if name.startswith("<") and name.endswith(">"):
        return name[1:-1]
    prefix, colon, rest = name.partition(":")
    base = {**STANDARD_PREFIXES, **notes.prefixes}.get(prefix)
    if colon and base is not None and not rest.startswith("//"):
        return base + rest
    return name if colon and prefix and " " not in name else None


def find_predicates(names: Iterable[str], notes: Notes) -> frozenset[Predicate]:
    found: set[Predicate] = set()
    for name in names:
        found.update(_find(name, notes))
    return frozenset(found)


def _find(name: str, notes: Notes) -> list[Predicate]:
    iri = expand(name, notes)
    if by_iri := [predicate for predicate in notes.signature if predicate.name == iri]:
        return by_iri
    spellings: dict[str, list[Predicate]] = defaultdict(list)
    for predicate in notes.signature:
        for spelling in {local_name(predicate.name), notes.labels.get(predicate.name, "")} - {""}:
            spellings[spelling].append(predicate)
    matches = spellings.get(name, [])
    if len({predicate.name for predicate in matches}) > 1:
        choices = ", ".join(sorted({short_name(predicate.name, notes) for predicate in matches}))
        raise UsageError(f"'{name}' names more than one class or property", hint=f"Use one of {choices}.")
    if not matches:
        folded = {spelling.casefold(): spelling for spelling in sorted(spellings)}
        close = get_close_matches((local_name(iri) if iri else name).casefold(), folded, 3)
        suggestions = dict.fromkeys(display_name(spellings[folded[key]][0].name, notes) for key in close)
        hint = f"Did you mean {' or '.join(suggestions)}?" if close else "Give an IRI, a prefixed name or a label."
        raise UsageError(f"the ontology has no class or property '{name}'", hint=hint)
    return matches
