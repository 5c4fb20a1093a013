"""Facts as people write and read them."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

from owl2dl.commands.explain.premises import Claim
from owl2dl.errors import UsageError
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.ontology import Ontology
from owl2dl.lookup import display_name, expand, find_predicates, local_name, short_name
from owl2dl.notes import Notes
from owl2dl.run.hierarchy.questions import FRESH, OTHER
from owl2dl.run.horn.dataset import Dataset, spelled_out
from owl2dl.signature import NOTHING, RDFS, SAME, THING, XSD, Kind, Predicate
from owl2dl.skolem.clauses import WITNESS, Atom, Term
from owl2dl.sql.triples import TYPE
from owl2dl.values.terms import LANGUAGE_TAG, QUOTED, iri_term, parse_term, quote, unescape

_WORD = re.compile(rf"{QUOTED}\S*|'[^']*'|\S+")
_LITERAL = re.compile(rf"({QUOTED})(?:@({LANGUAGE_TAG})|\^\^(\S+))?")
_BARE_VALUES = {r"[+-]?\d+": "integer", r"[+-]?\d*\.\d+": "decimal", "true|false": "boolean"}
_FORM = (
    'Write it as ":tom a :Cat", ":ann :owns :tom", ":tom :age 7" or ":Cat rdfs:subClassOf :Pet". '
    "A label with spaces goes in quotes."
)
_SUBSUMPTIONS = {
    RDFS + "subClassOf": (Kind.CLASS, (FRESH,)),
    RDFS + "subPropertyOf": (Kind.OBJECT_PROPERTY, (FRESH, OTHER)),
}
_UNNAMED = {WITNESS: "[any individual]", FRESH: "x", OTHER: "y"}
_MOST_COMPARED = 20_000


class Wording:
    def __init__(self, ontology: Ontology, notes: Notes, dataset: Dataset) -> None:
        self._notes = notes
        self._dataset = dataset
        self._individuals = [one.iri for one in ontology.entities if isinstance(one, ex.NamedIndividual)]

    def read(self, text: str) -> Claim:
        words = _WORD.findall(text.strip().removesuffix(" ."))
        if len(words) != 3:
            raise UsageError(f"a fact has three parts, and this has {len(words)}: {text}", hint=_FORM)
        subject, verb, value = words
        if (iri := expand(verb, self._notes)) in _SUBSUMPTIONS:
            kind, terms = _SUBSUMPTIONS[iri]
            given, goal = (Atom(self._predicate(word, kind), terms) for word in (subject, value))
            return Claim(goal, given)
        return Claim(self._fact(subject, verb, value))

    def claim(self, claim: Claim) -> str:
        if claim.given is None:
            return self.fact(claim.goal)
        sub, sup = (display_name(atom.predicate.name, self._notes) for atom in (claim.given, claim.goal))
        return f"{sub} rdfs:{'subClassOf' if len(claim.goal.terms) == 1 else 'subPropertyOf'} {sup}"

    def _predicate(self, word: str, kind: Kind) -> Predicate:
        built_in = [one for one in (THING, NOTHING) if one.name == expand(word, self._notes)]
        for predicate in built_in or find_predicates([_unquoted(word)], self._notes):
            if predicate.kind is kind:
                return predicate
        raise UsageError(f"{word} is no {kind.replace('-', ' ')}", hint=_FORM)

    def _fact(self, subject: str, verb: str, value: str) -> Atom:
        is_type = verb == "a" or f"<{expand(verb, self._notes)}>" == TYPE
        if expand(verb, self._notes) == SAME.name:
            return Atom(SAME, (self._individual(subject), self._individual(value)))
        name = _unquoted(value if is_type else verb)
        predicates = sorted(one for one in find_predicates([name], self._notes) if (one.arity == 1) == is_type)
        if not predicates:
            raise UsageError(f"{name} is a {'property' if is_type else 'class'}", hint=_FORM)
        if is_type:
            return Atom(predicates[0], (self._individual(subject),))
        predicate = predicates[0 if self._literal(value) else -1]
        target = self._literal(value) if predicate.kind is Kind.DATA_PROPERTY else self._individual(value)
        if target is None:
            raise UsageError(f"{name} is a data property, and {value} is no literal", hint=_FORM)
        return Atom(predicate, (self._individual(subject), target))

    def learn_labels(self, terms: Iterable[Term]) -> None:
        """The data may label its own individuals."""
        database = self._dataset.database
        database.terms("labelled", terms)
        labels = self._labels("s IN (SELECT id FROM term SEMI JOIN labelled USING (text))")
        self._notes = replace(self._notes, labels=ChainMap(dict(self._notes.labels), labels))

    def fact(self, atom: Atom) -> str:
        predicate, terms = atom
        names = list(map(self._term, terms))
        if predicate.kind is Kind.INVENTED:
            meaning = self._notes.labels.get(predicate.name, re.sub("^just_", "is ", predicate.name).replace("_", " "))
            return " ".join([*names[:1], f"[{meaning}]", *names[1:]])
        name = display_name(predicate.name, self._notes)
        return f"{names[0]} a {name}" if len(names) == 1 else f"{names[0]} {name} {names[1]}"

    def _term(self, term: Term) -> str:
        if term[0] == "<":
            return display_name(term[1:-1], self._notes)
        if term[0] == '"' and term[-1] == ">":
            lexical, _, datatype = term.rpartition("^^")
            return f"{lexical}^^{short_name(datatype[1:-1], self._notes)}"
        return _UNNAMED.get(term, term)

    def _literal(self, word: str) -> Term | None:
        for pattern, datatype in _BARE_VALUES.items():
            if re.fullmatch(pattern, word):
                return f'"{word}"^^<{XSD}{datatype}>'
        if not (match := _LITERAL.fullmatch(word)) or (match[3] and not expand(match[3], self._notes)):
            return None
        suffix = f"@{match[2].lower()}" if match[2] else f"^^<{expand(match[3], self._notes)}>" if match[3] else ""
        return quote(_unquoted(match[1])) + suffix.removesuffix(f"^^<{XSD}string>")

    def _individual(self, word: str) -> Term:
        name, database = _unquoted(word), self._dataset.database
        iri = expand(name, self._notes) if name == word else None
        if iri and (iri in self._individuals or database.rows("SELECT 1 FROM term WHERE text = ?", iri_term(iri))):
            return iri_term(iri)
        local = local_name(iri) if iri else name
        ending = "SELECT text[2:-2] FROM term WHERE text[1] = '<' AND suffix(text, ?)"
        named = [*self._individuals, *(row[0] for row in database.rows(ending, f"{local}>"))]
        found = {one for one in named if local_name(one) == local}
        if not iri:
            labels = {one: self._notes.labels.get(one) for one in self._individuals} | self._labels("TRUE")
            found.update(one for one, label in labels.items() if label == name)
        # The prefixes of the data's own files are not kept, so such a name is matched by its local part.
        has_unknown_prefix = iri == name and "/" not in name
        if len(found) == 1 and (not iri or has_unknown_prefix):
            return iri_term(found.pop())
        if found and not iri:
            raise UsageError(f"'{name}' names more than one individual", hint=self._suggestion(found))
        ends = f"SELECT s FROM triple UNION SELECT o FROM triple WHERE p <> {self._dataset.encoding.type}"
        subjects = (
            f"SELECT text[2:-2] FROM term WHERE id IN ({ends}) AND text[1] = '<' ORDER BY id LIMIT {_MOST_COMPARED}"
        )
        known = {local_name(one): one for one in sorted([*self._individuals, *(r[0] for r in database.rows(subjects))])}
        close = found or {known[key] for key in get_close_matches(local, known, 3)}
        hint = self._suggestion(close) if close else "Give an IRI, a prefixed name or a label."
        raise UsageError(f"the input has no individual '{name}'", hint=hint)

    def _suggestion(self, iris: set[str]) -> str:
        return f"Did you mean {' or '.join(short_name(iri, self._notes) for iri in sorted(iris)[:5])}?"

    def _labels(self, condition: str) -> dict[str, str]:
        label = f"p IN (SELECT id FROM term WHERE text = '<{RDFS}label>')"
        rows = self._dataset.database.rows(spelled_out(f"SELECT * FROM triple WHERE {label} AND {condition}"))
        return {subject[1:-1]: parse_term(text).lexical for subject, _, text in rows if text[0] == '"'}


def _unquoted(word: str) -> str:
    if len(word) < 2 or word[0] != word[-1] or word[0] not in "'\"":
        return word
    try:
        return unescape(word[1:-1])
    except ValueError as error:
        raise UsageError(f"cannot read {word}: {error}") from None
