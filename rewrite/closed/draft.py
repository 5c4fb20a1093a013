"""The working state of closing an ontology."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.normalise.class_names import ClassNames
from owl2dl.normalise.forms import Inclusion, NormalAxiom, NormalOntology, Role
from owl2dl.notes import Gap, Sources
from owl2dl.rewrite.closed.listing import Choices
from owl2dl.rewrite.polynomial.theory import predicates_of
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.skolem.clauses import Term

NAMESPACE = "urn:owl2dl:closed:"


class Split(NamedTuple):
    """An existential whose successor may have to be a listed individual."""

    role: Role
    filler: Predicate
    cases: tuple[Predicate, ...]
    """The parent's class if the successor is among the candidates; then, if that is possible, its class otherwise."""
    candidates: tuple[Term, ...]
    is_single: bool
    """False for one of several successors that must differ."""
    sources: Sources


class Draft:
    def __init__(self, ontology: NormalOntology) -> None:
        self.names = ClassNames(ontology.notes.labels, predicates_of(ontology))
        self.choices = Choices(self.names)
        self.axioms: list[tuple[NormalAxiom, Sources]] = []
        self.inputs: set[Predicate] = set()
        self.rules: list[Rule] = []
        self.gaps: list[Gap] = []

    def add(self, axiom: NormalAxiom, sources: Sources) -> None:
        self.axioms.append((axiom, sources))

    def shared(self, stem: str, *parts: Predicate, arity: int = 1) -> Predicate:
        """A predicate that both the axioms and the rules use. With an IRI, resolution does not unfold it away."""
        name = NAMESPACE + self.names.invent(stem, *parts).name
        return Predicate(name, arity, Kind.CLASS if arity == 1 else Kind.OBJECT_PROPERTY)

    def input(self, stem: str, *parts: Predicate, arity: int = 1) -> Predicate:
        """A shared predicate that the rules derive."""
        self.inputs.add(predicate := self.shared(stem, *parts, arity=arity))
        return predicate

    def below(self, classes: Sequence[Predicate], sources: Sources) -> Predicate:
        """A new class inside all of these."""
        name = self.names.invent("is", *classes)
        self.axioms += [(Inclusion((name,), (one,)), sources) for one in classes if one != THING]
        return name
