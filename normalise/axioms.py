"""Each kind of OWL axiom, to normal axioms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import TypeVar

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as owl
from owl2dl.normalise.concepts import UNIVERSAL_DATA_ROLE, UNIVERSAL_OBJECT_ROLE, role_of, term_of_individual
from owl2dl.normalise.forms import (
    DisjointRoles,
    Inclusion,
    Nominal,
    Role,
    RoleInclusion,
    SafeRule,
    SomeImplies,
    Statement,
)
from owl2dl.normalise.safe_rules import RuleTranslation, edge, key_rule
from owl2dl.normalise.structure import Structure
from owl2dl.notes import NO_SOURCES, Gap, Reason, Sources
from owl2dl.signature import DIFFERENT, SAME, THING, Kind, Predicate
from owl2dl.values.literals import term_of
from owl2dl.values.ranges import DATATYPES

MOST_PAIRWISE_DIFFERENT = 50

Operand = TypeVar("Operand")


class Translation:
    def __init__(self, structure: Structure, unique_names: bool) -> None:
        self.structure = structure
        self.gaps: list[Gap] = []
        self._unique_names = unique_names
        self._types: list[tuple[Predicate, str, Sources]] = []
        self._different: list[tuple[list[str], Sources]] = []

    def translate(self, axiom: ax.Axiom) -> None:
        structure, concepts = self.structure, self.structure.concepts
        match axiom:
            case ax.SubClassOf(sub, sup):
                structure.include([concepts.of(sub)], [concepts.of(sup)])
            case ax.EquivalentClasses(operands):
                first, *others = sorted(map(concepts.of, operands), key=lambda concept: len(concept.operands))
                for other in others:
                    structure.include([first], [other])
                    structure.include([other], [first])
            case ax.DisjointClasses(operands):
                structure.make_disjoint([concepts.of(operand) for operand in self._set_apart(operands)])
            case ax.DisjointUnion(union, operands):
                self.translate(ax.EquivalentClasses((union, owl.ObjectUnionOf(operands))))
                self.translate(ax.DisjointClasses(operands))
            case ax.ObjectPropertyDomain(role, domain):
                self.translate(ax.SubClassOf(owl.ObjectSomeValuesFrom(role, owl.OWL_THING), domain))
            case ax.DataPropertyDomain(data_role, domain):
                self.translate(ax.SubClassOf(owl.DataSomeValuesFrom(data_role, owl.RDFS_LITERAL), domain))
            case ax.ObjectPropertyRange(role, filler):
                self._restrict_all(role_of(role).inverted(), filler)
            case ax.DataPropertyRange(data_role, values):
                self.translate(ax.SubClassOf(owl.OWL_THING, owl.DataAllValuesFrom(data_role, values)))
            case ax.FunctionalObjectProperty(role):
                structure.include([concepts.at_least(2, role_of(role), concepts.top)], [])
            case ax.InverseFunctionalObjectProperty(role):
                structure.include([concepts.at_least(2, role_of(role).inverted(), concepts.top)], [])
            case ax.FunctionalDataProperty(data_role):
                structure.include([concepts.data_at_least(2, role_of(data_role), owl.RDFS_LITERAL)], [])
            case ax.ReflexiveObjectProperty(role):
                structure.include([], [concepts.has_self(role_of(role))])
            case ax.IrreflexiveObjectProperty(role):
                structure.include([concepts.has_self(role_of(role))], [])
            case ax.HasKey():
                structure.add(key_rule(axiom, structure))
            case ax.DLSafeRule():
                translation = RuleTranslation(axiom, structure, self._unique_names)
                self.gaps += translation.gaps
                for rule in translation.rules:
                    structure.add(rule)
            case ax.DatatypeDefinition(datatype) if datatype.iri in DATATYPES:
                detail = "a built-in datatype keeps its own meaning, and a definition of it is not used"
                self.gaps.append(Gap(Reason.DATATYPE, detail, structure.sources))
            case ax.DatatypeDefinition():
                pass  # Data ranges expand the definitions where they are used.
            case _:
                if not self._translate_assertion(axiom):
                    self._translate_role_axiom(axiom)

    def _set_apart(self, operands: Sequence[Operand]) -> list[Operand]:
        """The operands of a disjointness or a difference, every two of which are to be told apart.

        One operand, given twice, is apart from itself. A repeat among others says the same to RDF's semantics, and
        nothing to OWL's structural specification, whose operands are a set. So that is left as a gap.
        """
        counts = Counter(operands)
        distinct = list(counts)
        if len(distinct) == 1:
            return list(operands[:2])
        if len(distinct) < len(operands):
            detail = "an operand is listed twice, and is not taken to be disjoint with, or different from, itself"
            # What is missing is that such an operand is empty, which matters once it has a fact.
            names = [_predicate_of(operand) for operand in distinct if counts[operand] > 1]
            reads = None if None in names else frozenset(filter(None, names))
            self.gaps.append(Gap(Reason.UNSUPPORTED_AXIOM, detail, self.structure.sources, frozenset(), reads))
        return distinct

    def _restrict_all(self, role: Role, domain: owl.ClassExpression) -> None:
        concepts = self.structure.concepts
        self.structure.include([concepts.at_least(1, role, concepts.top)], [concepts.of(domain)])

    def _translate_role_axiom(self, axiom: ax.Axiom) -> None:
        match axiom:
            case ax.SubObjectPropertyOf(chain, sup):
                self._include_roles([role_of(member) for member in chain], role_of(sup))
            case ax.SubDataPropertyOf(data_sub, data_sup):
                self._include_roles([role_of(data_sub)], role_of(data_sup))
            case ax.EquivalentObjectProperties() | ax.EquivalentDataProperties():
                self._equate_roles([role_of(member) for member in axiom.properties])
            case ax.InverseObjectProperties(first, second):
                self._equate_roles([role_of(first), role_of(second).inverted()])
            case ax.SymmetricObjectProperty(role):
                self._include_roles([role_of(role)], role_of(role).inverted())
            case ax.TransitiveObjectProperty(role):
                self._include_roles([role_of(role)] * 2, role_of(role))
            case ax.AsymmetricObjectProperty(role):
                self.structure.add(DisjointRoles(role_of(role), role_of(role).inverted()))
            case ax.DisjointObjectProperties() | ax.DisjointDataProperties():
                for one, other in combinations(self._set_apart([role_of(member) for member in axiom.properties]), 2):
                    self.structure.add(SomeImplies(one, THING, None) if one == other else DisjointRoles(one, other))
            case _:
                raise TypeError(f"not an axiom: {axiom!r}")

    def _include_roles(self, chain: Sequence[Role], role: Role) -> None:
        if list(chain) != [role] and role.property not in (UNIVERSAL_OBJECT_ROLE, UNIVERSAL_DATA_ROLE):
            self.structure.add(RoleInclusion(tuple(chain), role))

    def _equate_roles(self, roles: Sequence[Role]) -> None:
        for first, second in pairwise(roles):
            self._include_roles([first], second)
            self._include_roles([second], first)

    def _translate_assertion(self, axiom: ax.Axiom) -> bool:
        structure = self.structure
        match axiom:
            case ax.ClassAssertion(expression, individual):
                name = structure.below(structure.concepts.of(expression))
                self._types.append((name, term_of_individual(individual), structure.sources))
            case ax.ObjectPropertyAssertion(role, subject, value):
                self._state(edge(role_of(role), term_of_individual(subject), term_of_individual(value)))
            case ax.DataPropertyAssertion(data_role, subject, literal):
                self._state(edge(role_of(data_role), term_of_individual(subject), term_of(literal)))
            case ax.NegativeObjectPropertyAssertion(role, subject, value):
                self._refute(role_of(role), term_of_individual(subject), term_of_individual(value))
            case ax.NegativeDataPropertyAssertion(data_role, subject, literal):
                self._refute(role_of(data_role), term_of_individual(subject), term_of(literal))
            case ax.SameIndividual(individuals):
                for pair in pairwise(map(term_of_individual, individuals)):
                    self._state(Statement(SAME, pair))
            case ax.DifferentIndividuals(individuals):
                terms = self._set_apart([term_of_individual(individual) for individual in individuals])
                self._different.append((terms, structure.sources))
            case _:
                return False
        return True

    def _state(self, fact: Statement) -> None:
        self.structure.add(SafeRule((fact,), ()))

    def _refute(self, role: Role, subject: str, value: str) -> None:
        self.structure.add(SafeRule((), (edge(role, subject, value),)))

    def finish(self) -> None:
        """State what depends on knowing all the nominals.

        What is said of an individual a is said of the class {a} where there is one, so that resolution can use it.
        """
        structure = self.structure
        asserted = structure.asserted_nominals
        if self._unique_names:
            structure.sources = NO_SOURCES
            self._tell_apart(list(asserted))
        for individuals, structure.sources in self._different:
            if len(individuals) > MOST_PAIRWISE_DIFFERENT:
                self._tell_apart(individuals)
                continue
            self._tell_apart([individual for individual in individuals if individual in asserted])
            for pair in combinations(individuals, 2):
                self._state(Statement(DIFFERENT, pair))
        for name, individual, structure.sources in self._types:
            if individual in asserted and name != THING:
                structure.add(Inclusion((structure.nominals[individual],), (name,)))
            else:
                self._state(Statement(name, (individual,)))
        for individual, name in structure.nominals.items():
            structure.sources = asserted.get(individual, NO_SOURCES)
            if individual in asserted:
                structure.add(Nominal(name, individual))
            else:
                self._state(Statement(name, (individual,)))

    def _tell_apart(self, individuals: list[str]) -> None:
        """Number the individuals in binary, with two disjoint classes for each digit."""
        structure = self.structure
        for digit in range(max(len(individuals) - 1, 0).bit_length()):
            sides = structure.names.invent("digit_off"), structure.names.invent("digit_on")
            structure.add(Inclusion(sides, ()))
            self._types += [(sides[n >> digit & 1], term, structure.sources) for n, term in enumerate(individuals)]


def _predicate_of(operand: object) -> Predicate | None:
    if isinstance(operand, owl.Class):
        return Predicate(operand.iri, 1, Kind.CLASS)
    return operand.property if isinstance(operand, Role) else None
