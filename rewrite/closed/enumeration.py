"""Closed predicates on one dataset, without negation and without a nominal for each instance.

An *anchor* is a class that only listed individuals can be in: a closed class, the subjects or the objects of a closed
property, or a nominal. An existential whose successor could be in an anchor is split in two: either the successor is in
none, which resolution decides, or it is one of the listed individuals, which the solver chooses.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.normalise.forms import (
    AtLeast,
    DisjointRoles,
    Inclusion,
    Nominal,
    NormalAxiom,
    NormalOntology,
    Role,
    RoleInclusion,
    SafeRule,
    SomeImplies,
    Statement,
)
from owl2dl.notes import NO_SOURCES, Gap, Reason, Sources
from owl2dl.rewrite.closed.draft import Draft, Split
from owl2dl.rewrite.closed.hierarchy import Feature, Hierarchy
from owl2dl.rewrite.closed.listing import Listing, all_but, no_other_edges
from owl2dl.rewrite.closed.requests import add_requests
from owl2dl.signature import DISTINCT, THING, Kind, Predicate
from owl2dl.skolem.cardinalities import LARGEST_COUNT
from owl2dl.skolem.clauses import Atom, Term, X, Y
from owl2dl.skolem.skolemise import edge


class Closing(NamedTuple):
    ontology: NormalOntology
    """To be resolved, for data that also has facts about the `inputs`."""
    inputs: frozenset[Predicate]
    rules: list[Rule]
    """About the named individuals alone. They join the resolved program."""
    gaps: list[Gap]
    """Of the joined program."""


def close(ontology: NormalOntology, closed: frozenset[Predicate], listing: Listing) -> Closing:
    """The ontology's notes must assume unique names."""
    enumeration = _Enumeration(ontology, closed, listing)
    enumeration.split_existentials()
    draft = enumeration.draft
    draft.rules += all_but(enumeration.exceptions, listing.individuals, draft.names)
    split = NormalOntology(tuple(draft.axioms), ontology.notes)
    return Closing(split, frozenset(draft.inputs), draft.rules, draft.gaps)


class _Enumeration:
    def __init__(self, ontology: NormalOntology, closed: frozenset[Predicate], listing: Listing) -> None:
        self.draft = draft = Draft(ontology)
        self.exceptions: dict[Predicate, Iterable[Term]] = {}
        """Classes that hold of every named individual but these."""
        self._closed = closed
        self._listing = listing
        self._anchors: dict[Predicate, list[Term]] = {}
        self._outside: dict[tuple[Predicate, ...], Predicate] = {}
        self._minima: list[tuple[AtLeast, Sources]] = []
        for axiom, sources in ontology.axioms:
            if isinstance(axiom, Nominal):
                self._anchor_nominal(axiom, sources)
            elif isinstance(axiom, AtLeast) and axiom.count and axiom.role.property.kind is not Kind.DATA_PROPERTY:
                self._minima.append((axiom, sources))
            else:
                draft.add(axiom, sources)
        for predicate in sorted(closed):
            self._anchor_closed(predicate)
        # With no individual in sight, resolution would add one, and that would be in no closed class.
        draft.add(SafeRule((Statement(THING, (listing.individuals[0],)),), ()), NO_SOURCES)
        self._hierarchy = Hierarchy([axiom for axiom, _ in (*draft.axioms, *self._minima)])

    def _anchor_nominal(self, nominal: Nominal, sources: Sources) -> None:
        draft, (name, individual) = self.draft, (nominal.name, nominal.individual)
        self._anchors[name] = [individual]
        is_it = draft.shared("is", name)
        draft.add(SafeRule((Statement(name, (individual,)),), ()), sources)
        draft.add(Inclusion((name,), (is_it,)), sources)
        draft.rules.append(Rule((), (Atom(is_it, (X,)), Atom(DISTINCT, (X, individual))), sources))

    def _anchor_closed(self, predicate: Predicate) -> None:
        draft = self.draft
        if predicate.arity == 1:
            self._anchor(predicate, self._listing.members(predicate))
            return
        for stem, role in (("subject_of", Role(predicate)), ("object_of", Role(predicate, True))):
            end = draft.names.invent(stem, predicate)
            draft.add(SomeImplies(role, THING, end), NO_SOURCES)
            self._anchor(end, list(self._listing.neighbours(role)))
        draft.rules += no_other_edges(predicate, self._listing.neighbours(Role(predicate)), draft.names)

    def _anchor(self, name: Predicate, members: list[Term]) -> None:
        self._anchors[name] = members
        unlisted = self.draft.input("unlisted", name)
        self.exceptions[unlisted] = members
        self.draft.add(Inclusion((name, unlisted), ()), NO_SOURCES)

    def split_existentials(self) -> None:
        draft, hierarchy = self.draft, self._hierarchy
        groups: dict[tuple[Role, Predicate], list[tuple[AtLeast, Sources]]] = {}
        for minimum, sources in self._minima:
            groups.setdefault((minimum.role, minimum.filler), []).append((minimum, sources))
        unnamed: set[Feature] = set()
        splits: list[tuple[Predicate, Split]] = []
        made: list[tuple[AtLeast, Sources]] = []
        for (role, filler), group in groups.items():
            features = hierarchy.successor_features(role, filler)
            anchors = tuple(sorted(name for name in features if isinstance(name, Predicate) and name in self._anchors))
            if not self._is_anchored(role, filler):
                unnamed |= features
            if not anchors:
                made += group
                continue
            known: dict[Role, Split] = {}
            for minimum, sources in group:
                # The axiom stays, for what follows from it whichever successor is chosen.
                draft.add(minimum, sources)
                for slot in self._slots(minimum, sources):
                    if slot not in known:
                        known[slot] = self._split(role, slot, filler, anchors, sources, made)
                    draft.add(Inclusion((minimum.premise,), known[slot].cases), sources)
                    splits.append((minimum.premise, known[slot]))
        asking = (split for premise, split in splits if premise in unnamed and not self._closed_above(split.role))
        add_requests(draft, hierarchy, list(dict.fromkeys(asking)), made, self._anchors)

    def _closed_above(self, role: Role) -> list[Role]:
        return [above for above in self._hierarchy.roles_above(role) if above.property in self._closed]

    def _anchors_above(self, filler: Predicate) -> list[Predicate]:
        return [name for name in self._hierarchy.above(filler) if isinstance(name, Predicate) and name in self._anchors]

    def _is_anchored(self, role: Role, filler: Predicate) -> bool:
        return bool(self._closed_above(role) or self._anchors_above(filler))

    def _slots(self, minimum: AtLeast, sources: Sources) -> list[Role]:
        """A role for each successor that the axiom asks for. Disjoint roles keep the successors apart."""
        draft = self.draft
        if minimum.count == 1:
            return [minimum.role]
        if minimum.count > LARGEST_COUNT:
            detail = f"only {LARGEST_COUNT} of {minimum.count} successors are held to the closed predicates"
            draft.gaps.append(Gap(Reason.LARGE_CARDINALITY, detail, sources))
        count = min(minimum.count, LARGEST_COUNT)
        slots = [Role(draft.input("nth", minimum.role.property, arity=2)) for _ in range(count)]
        axioms: list[NormalAxiom] = [RoleInclusion((slot,), minimum.role) for slot in slots]
        for axiom in (*axioms, *(DisjointRoles(*pair) for pair in combinations(slots, 2))):
            draft.add(axiom, sources)
        return slots

    def _split(
        self,
        role: Role,
        slot: Role,
        filler: Predicate,
        anchors: tuple[Predicate, ...],
        sources: Sources,
        made: list[tuple[AtLeast, Sources]],
    ) -> Split:
        draft = self.draft
        cases = [draft.shared("needs_listed", role.property, filler)]
        if not self._is_anchored(role, filler):
            cases.append(draft.names.invent("needs_unlisted", role.property, filler))
            made.append(
                (AtLeast(cases[1], 1, slot, draft.below([filler, self._outside_of(anchors)], sources)), sources)
            )
        lists = [self._anchors[name] for name in self._anchors_above(filler)]
        candidates = min(lists, key=len) if lists else sorted({t for name in anchors for t in self._anchors[name]})
        split = Split(role, filler, tuple(cases), tuple(candidates), slot == role, sources)
        self._choose_successor(split, slot)
        return split

    def _outside_of(self, anchors: tuple[Predicate, ...]) -> Predicate:
        if anchors not in self._outside:
            outside = self._outside[anchors] = self.draft.names.invent("outside", anchors[0])
            for name in anchors:
                self.draft.add(Inclusion((outside, name), ()), NO_SOURCES)
        return self._outside[anchors]

    def _choose_successor(self, split: Split, slot: Role) -> None:
        """A named individual chooses among the listed ones, unless the data already gives it a successor."""
        draft, sources = self.draft, split.sources
        picks = Atom(draft.names.invent("picks", split.role.property, split.filler, arity=2), (X, Y))
        picked = draft.input("picked", split.filler)
        draft.inputs.add(slot.property)
        if split.filler != THING:
            draft.add(Inclusion((picked,), (split.filler,)), sources)
        draft.rules += [Rule((head,), (picks,), sources) for head in (edge(slot, X, Y), Atom(picked, (Y,)))]
        body = [Atom(split.cases[0], (X,))]
        if split.is_single and (served := self._served(split.role, split.filler)):
            body.append(Atom(draft.names.invent("unserved", split.role.property, split.filler), (X,)))
            self.exceptions[body[-1].predicate] = served
        if closed := self._closed_above(split.role):
            draft.rules += draft.choices.among_neighbours(picks, body, closed[0], self._listing, sources)
        else:
            draft.rules += draft.choices.rules(picks, body, split.candidates, sources)

    def _served(self, role: Role, filler: Predicate) -> set[Term]:
        listing, below = self._listing, self._hierarchy.below
        members: Sequence[Term] = listing.individuals
        if filler != THING:
            members = [term for name in below(filler) if isinstance(name, Predicate) for term in listing.members(name)]
        suitable = set(members)
        edges = (listing.neighbours(sub) for sub in below(role) if suitable and isinstance(sub, Role))
        return {subject for some in edges for subject, objects in some.items() if not suitable.isdisjoint(objects)}
