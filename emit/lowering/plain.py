"""Plain rules: what is left of a program once nothing is implicit, and all that a target has to print.

They read the relation `triple` and write `entailed`. Their tests are the few conditions listed here. Besides
variables and N-Triples terms they hold texts, which are terms that start with an apostrophe or a digit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.ddlog.program_text import parse_program
from owl2dl.graphs import reachable
from owl2dl.signature import NAMED, RDF, SAME, THING, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.values.terms import parse_term

TYPE = f"<{RDF}type>"
NAMESPACE = "urn:owl2dl:"
"""Of the IRIs that owl2dl makes up."""
SHIELD = NAMESPACE + "typed:"
"""Goes before the datatype of a literal that an engine would refuse or change."""

CONDITIONS = {
    "before": "The first text sorts before the second.",
    "not_after": "The first text is the second, or sorts before it.",
    "unlike": "The two terms are not the same.",
    "is_literal": "The term is a literal.",
    "is_node": "The term is an IRI or a blank node.",
    "is_iri": "The term is an IRI.",
    "is_ordinary": "The IRI is outside the vocabularies of OWL, RDF, RDFS and owl2dl.",
    "matches": "The text matches the regular expression.",
    "mismatches": "It does not.",
    "is_short": "The text is short enough for any matcher.",
    "join": "The last text is all the others, joined.",
    "first": "The second text is the first character of the first.",
    "without_first": "The second text is the first without its first character.",
    "without_last": "The second text is the first without its last character.",
    "length": "The second text is the length of the first, in digits.",
    "sum": "The third text is the sum of the other two, which are integers of up to 9 digits.",
    "difference": "The same for their difference.",
    "product": "The same for their product. A target may leave out those that it cannot hold.",
    "contains": "The first text contains the second.",
    "starts_with": "The first text starts with the second.",
    "ends_with": "The first text ends with the second.",
    "integer_literal": "The term is the xsd:integer with these digits.",
    "string_literal": "The term is the string with this text, which needs no escapes.",
    "lexical_of": "The text is the lexical form of the literal, and has no control character.",
    "datatype_of": "The text is the IRI of the literal's datatype.",
    "language_of": "The text is the literal's language tag.",
}
_OUTPUT_ARITIES = {"entailed": 3, "inconsistent": 0, "unsure": 1, "unsure_because": 2, "possible": 3}
_OWN = "owl2dl:"


class Section(NamedTuple):
    title: str
    rules: Sequence[Rule]


def text(content: str) -> Term:
    return "'" + content


def behind_shield(literal: Term) -> Term:
    lexical, _, datatype = literal.rpartition('"^^<')
    return f'{lexical}"^^<{SHIELD}{datatype}'


def own(name: str, *terms: Term) -> Atom:
    """An atom of a condition, or of a relation that emitters add. No pass invents a name with a colon."""
    if name in CONDITIONS:
        return Atom(Predicate(_OWN + name, len(terms), Kind.TEST), terms)
    return Atom(invented(_OWN + name, len(terms)), terms)


def output(name: str) -> Predicate:
    return invented(_OWN + name, _OUTPUT_ARITIES[name])


def own_name(predicate: Predicate) -> str | None:
    is_own = predicate.name.startswith(_OWN) and not predicate.in_data
    return predicate.name.removeprefix(_OWN) if is_own else None


def fact(name: str, *terms: Term) -> Rule:
    return Rule((own(name, *terms),), ())


def own_rules(source: str) -> list[Rule]:
    """Rules written in the text syntax, where `$name` is a relation or condition of `own`, and a string is a text."""

    def converted(atom: Atom) -> Atom:
        terms = tuple(text(parse_term(term).lexical) if term[0] == '"' else term for term in atom.terms)
        is_own = atom.predicate not in (THING, NAMED, SAME)
        return own(atom.predicate.name, *terms) if is_own else Atom(atom.predicate, terms)

    def all_of(atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
        return tuple(map(converted, atoms))

    rules = parse_program("@signature." + source).rules
    return [Rule(all_of(rule.head), all_of(rule.body), negated=all_of(rule.negated)) for rule in rules]


def needed_by(rules: Iterable[Rule], support: Sequence[Section]) -> list[Section]:
    """Those of the supporting rules that these rules depend on."""
    bodies: dict[Predicate, set[Predicate]] = defaultdict(set)
    for rule in (rule for section in support for rule in section.rules):
        bodies[rule.head[0].predicate].update(atom.predicate for atom in rule.body)
    needed = reachable((atom.predicate for rule in rules for atom in rule.body + rule.negated), bodies)
    return [Section(title, [rule for rule in some if rule.head[0].predicate in needed]) for title, some in support]
