"""The structural transformation: inclusions between concepts to normal axioms, by naming subexpressions.

A subexpression is named by its polarity, so that a Horn axiom stays Horn.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from owl2dl.load.model import expressions as owl
from owl2dl.normalise.class_names import ClassNames
from owl2dl.normalise.concepts import AND, AT_LEAST, CLASS, NOMINAL, NOT, SELF, Concept, Concepts, Constructor
from owl2dl.normalise.data_ranges import DataRanges
from owl2dl.normalise.forms import AtLeast, AtMost, HasSelf, Inclusion, NormalAxiom, Role, SelfImplies, SomeImplies
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.signature import THING, Predicate
from owl2dl.values.sets import ValueSet

MOST_PAIRWISE = 5
"""A disjointness of more classes is stated through a tree of unions."""


class Structure:
    def __init__(self, labels: Mapping[str, str], definitions: Mapping[owl.Datatype, owl.DataRange]) -> None:
        self.concepts = Concepts()
        self.names = ClassNames(labels)
        self.ranges = DataRanges(definitions)
        self.axioms: dict[NormalAxiom, Sources] = {}
        self.sources: Sources = NO_SOURCES
        """The axiom being translated."""
        self.nominals: dict[str, Predicate] = {}
        self.asserted_nominals: dict[str, Sources] = {}
        """The individuals a for which something is said to be in {a}."""
        self._below: dict[Concept, Predicate] = {self.concepts.top: THING}
        self._above: dict[Concept, Predicate] = {self.concepts.top: THING}

    def add(self, axiom: NormalAxiom) -> None:
        self.axioms.setdefault(axiom, self.sources)

    def below(self, concept: Concept) -> Predicate:
        """A class X with X ⊑ concept."""
        if concept.constructor is NOMINAL:
            self.asserted_nominals.setdefault(concept.subject, self.sources)
            return self.above(concept)
        if concept.constructor is CLASS:
            return concept.subject  # type: ignore[no-any-return]
        if concept not in self._below:
            name = self._below[concept] = self.names.invent("is", *self._describe(concept))
            self.include([self.concepts.atomic(name)], [concept])
        return self._below[concept]

    def above(self, concept: Concept) -> Predicate:
        """A class X with concept ⊑ X."""
        if concept.constructor is CLASS:
            return concept.subject  # type: ignore[no-any-return]
        if concept.constructor is NOMINAL:
            if concept.subject not in self.nominals:
                self.nominals[concept.subject] = self.names.invent("just", concept.subject.strip("<>"))
            return self.nominals[concept.subject]
        if concept not in self._above:
            name = self._above[concept] = self.names.invent("has", *self._describe(concept))
            self.include([concept], [self.concepts.atomic(name)])
        return self._above[concept]

    def _describe(self, concept: Concept, depth: int = 3) -> list[Predicate | str]:
        if concept.constructor is CLASS:
            return [concept.subject]
        inner = [word for operand in concept.operands[:2] if depth for word in self._describe(operand, depth - 1)]
        match concept.constructor:
            case Constructor.NOMINAL:
                return [concept.subject.strip("<>")]
            case Constructor.AND:
                return inner
            case Constructor.NOT:
                return ["not", *inner]
        amount = "self" if concept.constructor is SELF else f"min{concept.count}"
        role: Role = concept.subject
        words: list[Predicate | str] = [role.property, "some" if concept.count == 1 else amount, *inner]
        return ["inverse", *words] if role.inverse else words

    def include(self, conjuncts: Sequence[Concept], disjuncts: Sequence[Concept]) -> None:
        """State that the intersection of the conjuncts is included in the union of the disjuncts."""
        if len(conjuncts) == len(disjuncts) == 1 and self._include_el(conjuncts[0], disjuncts[0]):
            return
        concepts = self.concepts
        impossible = concepts.intersection([*conjuncts, *map(concepts.complement, disjuncts)])
        if impossible is concepts.bottom:
            return
        members = impossible.operands if impossible.constructor is AND else (impossible,)
        left = [member for member in members if member.constructor is not NOT]
        right = [member.operands[0] for member in members if member.constructor is NOT]
        compound = [concept for concept in left + right if not _is_name(concept)]
        if len(compound) == 1 and len(members) <= 2 and self._include_directly(compound[0], left, right):
            return
        body = [self.above(concept) for concept in left if not concept.denies]
        body += [self.above(concepts.complement(concept)) for concept in right if not concept.asserts]
        head = [self.below(concept) for concept in right if concept.asserts]
        head += [self.below(concepts.complement(concept)) for concept in left if concept.denies]
        self.add(Inclusion(tuple(body), tuple(head)))

    def _include_el(self, sub: Concept, sup: Concept) -> bool:
        """A short way for what nearly all axioms of large ontologies are: A ⊑ B, A ⊑ ∃R.C, ∃R.C ⊑ A, and ⊓ of these."""
        if sub.constructor is CLASS:
            if sup.constructor is CLASS:
                if sub is not sup:
                    self.add(Inclusion((sub.subject,), (sup.subject,)))
                return True
            if sup.constructor is AT_LEAST:
                self._assert(sub.subject, sup)
                return True
            if sup.constructor is AND:
                for operand in sup.operands:
                    self.include([sub], [operand])
                return True
        elif sup.constructor is CLASS and not sub.denies:
            if sub.constructor is AT_LEAST:
                self._recognise(sub, sup.subject)
                return True
            if sub.constructor is AND and all(map(_is_plain, sub.operands)) and sup not in sub.operands:
                self.add(Inclusion(tuple(map(self.above, sub.operands)), (sup.subject,)))
                return True
        return False

    def _include_directly(self, compound: Concept, left: list[Concept], right: list[Concept]) -> bool:
        """Translate an inclusion of one compound concept and at most one name, if no new name is needed for it."""
        asserted = compound in right
        left = [concept for concept in left if concept is not compound]
        right = [concept for concept in right if concept is not compound]
        if compound.constructor is AND:
            if right and compound.asserts:
                return False
            for operand in compound.operands:
                self.include(left, [*right, operand])
        elif asserted or compound.denies:
            if right:
                return False
            premise = self.above(left[0]) if left else THING
            (self._assert if asserted else self._deny)(premise, compound)
        else:
            if left:
                return False
            self._recognise(compound, self.below(right[0]) if right else None)
        return True

    def _assert(self, premise: Predicate, restriction: Concept) -> None:
        role, count = restriction.subject, restriction.count
        if restriction.constructor is SELF:
            self.add(HasSelf(premise, role))
        elif restriction.values is None:
            self.add(AtLeast(premise, count, role, self.below(restriction.operands[0])))
        else:
            values = self.ranges.asserted(restriction.values, role, self.sources, frozenset({role.property}))
            size = values.size()
            if size is not None and size < count:
                self.add(Inclusion(() if premise == THING else (premise,), ()))
            else:
                self.add(AtLeast(premise, count, role, self.ranges.test(values)))

    def _deny(self, premise: Predicate, restriction: Concept) -> None:
        """premise ⊑ ¬restriction, which is a ∀ or a ≤."""
        role, count = restriction.subject, restriction.count
        if restriction.values is None:
            filler = restriction.operands[0]
            if count > 1:
                self.add(AtMost(premise, count - 1, role, self.above(filler)))
            else:
                self.add(SomeImplies(role.inverted(), premise, self.below(self.concepts.complement(filler))))
        elif count > 1:
            counted = self.ranges.tested(restriction.values, role, self.sources, frozenset())
            self.add(AtMost(premise, count - 1, role, self.ranges.test(counted)))
        else:
            assert isinstance(restriction.values, owl.DataComplementOf)
            allowed = self.ranges.asserted(restriction.values.operand, role, self.sources, frozenset({role.property}))
            if allowed != ValueSet.ALL:
                self.add(SomeImplies(role.inverted(), premise, self.ranges.test(allowed)))

    def _recognise(self, restriction: Concept, conclusion: Predicate | None) -> None:
        role = restriction.subject
        if restriction.constructor is SELF:
            self.add(SelfImplies(role, conclusion))
        elif restriction.values is None:
            self.add(SomeImplies(role, self.above(restriction.operands[0]), conclusion))
        else:
            writes = frozenset([conclusion] if conclusion else [])
            values = self.ranges.tested(restriction.values, role, self.sources, writes)
            self.add(SomeImplies(role, self.ranges.test(values), conclusion))

    def make_disjoint(self, members: Sequence[Concept]) -> None:
        if len(members) <= MOST_PAIRWISE or any(member.denies for member in members):
            # A member that asserts something when it is denied could not join a union without a disjunctive rule.
            plain = [member for member in members if not member.denies]
            others = [member for member in members if member.denies]
            if len(plain) > MOST_PAIRWISE:
                plain = [self._disjoint_union(plain)]
            members = plain + others
            for position, first in enumerate(members):
                for second in members[position + 1 :]:
                    self.include([first, second], [])
        else:
            middle = len(members) // 2
            self.include([self._disjoint_union(members[:middle]), self._disjoint_union(members[middle:])], [])

    def _disjoint_union(self, members: Sequence[Concept]) -> Concept:
        """A class above the members, which are made disjoint. The balanced tree keeps each closure logarithmic."""
        if len(members) == 1:
            return members[0]
        if len(members) <= 3:
            parts = list(members)
        else:
            middle = len(members) // 2
            parts = [self._disjoint_union(members[:middle]), self._disjoint_union(members[middle:])]
        self.make_disjoint(parts)
        union = self.concepts.atomic(self.names.invent("among", *self._describe(members[0])))
        for part in parts:
            self.include([part], [union])
        return union


def _is_plain(concept: Concept) -> bool:
    return concept.constructor is CLASS or concept.constructor is AT_LEAST


def _is_name(concept: Concept) -> bool:
    return concept.constructor is CLASS or concept.constructor is NOMINAL
