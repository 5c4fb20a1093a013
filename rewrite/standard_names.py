"""What an ontology itself lists, and the assumptions under which predicates are closed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Set
from dataclasses import replace

from owl2dl.graphs import reachable
from owl2dl.normalise.forms import Inclusion, Nominal, NormalOntology, SafeRule
from owl2dl.notes import Notes
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom

STANDARD_NAMES = "Standard names: different names, blank nodes included, denote different individuals."


def asserted_facts(ontology: NormalOntology) -> list[Atom]:
    """The ontology's assertions, with those that normalisation has put behind an invented class, as in {a} ⊑ C."""
    facts: list[Atom] = []
    implied: dict[Predicate, list[Predicate]] = defaultdict(list)
    for axiom, _ in ontology.axioms:
        match axiom:
            case SafeRule((fact,), ()):
                facts.append(Atom(*fact))
            case Nominal(name, individual):
                facts.append(Atom(name, (individual,)))
            case Inclusion((left,), (right,)) if left.kind is Kind.INVENTED:
                implied[left].append(right)
    return list(dict.fromkeys(Atom(name, terms) for start, terms in facts for name in reachable([start], implied)))


def with_standard_names(notes: Notes, closed: Set[Predicate], *, entailed: bool = False) -> Notes:
    assumptions = [] if notes.unique_names else [STANDARD_NAMES]
    if closed:
        listed = ", ".join(f"<{predicate.name}>" for predicate in sorted(closed))
        how = "the ontology and the data entail" if entailed else "the data and the ontology's assertions list"
        assumptions.append(f"Closed: {how} every instance of {listed}.")
    return replace(notes, unique_names=True, assumptions=(*notes.assumptions, *assumptions))
