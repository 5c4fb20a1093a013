"""Comparing our facts and hierarchy with HermiT's.

HermiT's lists are not always right, so a difference is put to it again as a test of consistency with the fact denied.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum

from owl2dl.budget import Budget
from owl2dl.commands.classify.hierarchies import class_hierarchy
from owl2dl.commands.explain.neighbourhood import atom_of
from owl2dl.commands.materialise import materialise_on
from owl2dl.commands.verify.hermit import Hermit, Links, TimeUp, Triple
from owl2dl.context import Context
from owl2dl.errors import UsageError
from owl2dl.graphs import reachable
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.ontology import Ontology
from owl2dl.pipeline import Stages, with_data
from owl2dl.report import Report
from owl2dl.run.hierarchy.result import VOCABULARY, Hierarchy
from owl2dl.run.horn.dataset import Dataset
from owl2dl.signature import DIFFERENT, NOTHING, SAME, THING, Kind
from owl2dl.sql.triples import TYPE
from owl2dl.values.terms import parse_term

MOST_REFUTATIONS = 20
SUBCLASS = VOCABULARY[Kind.CLASS].below


class Finding(StrEnum):
    """In order of gravity."""

    WRONG = "Only owl2dl lists these, and HermiT finds that they do not follow"
    MISSING = "Only HermiT lists these, and proves them, although owl2dl calls their predicates exact"
    ONLY_OURS = "Only owl2dl lists these; they were not tested further"
    ONLY_THEIRS = "Only HermiT lists these, although owl2dl calls their predicates exact; they were not tested further"
    ADMITTED = "Only HermiT lists these; owl2dl does not call their predicates exact"
    UNLISTED = "HermiT does not list these, but proves them when asked"
    WITHDRAWN = "HermiT lists these, but finds that they do not follow when asked"
    OPEN = "HermiT lists these as merely possible, and owl2dl does not list them; they were not tested further"


_CONFLICTS = (Finding.WRONG, Finding.MISSING, Finding.ONLY_OURS, Finding.ONLY_THEIRS)


@dataclass
class Comparison:
    report: Report
    consistent_for_hermit: bool
    shared: int = 0
    shared_links: int = 0
    differences: dict[Finding, list[Triple]] = field(default_factory=dict)

    @property
    def conflicts(self) -> bool:
        """Whether HermiT contradicts something that owl2dl claims."""
        if self.report.consistent not in (None, self.consistent_for_hermit):
            return True
        return any(finding in self.differences for finding in _CONFLICTS)


@dataclass
class LinkComparison:
    shared: int = 0
    only_ours: set[Triple] = field(default_factory=set)
    only_theirs: set[Triple] = field(default_factory=set)
    admitted: set[Triple] = field(default_factory=set)
    """Those of `only_theirs` whose subclass is not called exact."""


def compare(
    stages: Stages, dataset: Dataset, context: Context, hermit: Hermit, *, datalog_only: bool = False
) -> Comparison:
    """On consistency, the class and object property facts about named individuals, and the class hierarchy."""
    stages = with_data(stages, dataset, context)
    if (ontology := stages.ontology) is None:
        raise UsageError("verify needs the ontology itself, not a compiled file", hint="Pass the OWL file.")
    result, report, _ = materialise_on(stages, dataset, context, datalog_only=datalog_only)
    axioms = [*ontology.axioms, *_assertions(dataset)]
    if context.options.unique_names:
        axioms += _unique_names(ontology, dataset)
    context.progress("HermiT")
    listing = hermit.facts(axioms, (one for one in ontology.entities if not isinstance(one, ex.Datatype)))
    comparison = Comparison(report, listing is not None)
    if listing is None or result.consistent is False:
        return comparison
    signature = {
        (f"<{p.name}>", p.kind is Kind.CLASS): p for p in result.notes.signature if p.kind is not Kind.DATA_PROPERTY
    }

    def key(triple: Triple) -> tuple[str, bool]:
        return (triple[2], True) if triple[1] == TYPE else (triple[1], False)

    ours, theirs, possible = (
        {triple for triple in triples if triple[0][0] == triple[2][0] == "<" and key(triple) in signature}
        for triples in (result.triples(), listing.known, listing.possible)
    )
    comparison.shared = len(ours & theirs)
    admitted = {triple for triple in theirs - ours if signature[key(triple)] in result.guarantee.inexact}
    doubtful = {t for t in possible - ours - theirs if signature[key(t)] not in result.guarantee.inexact}
    hierarchy = class_hierarchy(stages, context)
    links = compare_links(hierarchy, listing.above)
    comparison.shared_links = links.shared
    # The hierarchy is that of the ontology alone, and HermiT had the data too.
    admitted |= links.only_theirs if hierarchy.reads_individuals and len(dataset) else links.admitted
    only_theirs = ((theirs - ours) | links.only_theirs) - admitted
    comparison.differences = settle(hermit, axioms, (ours - theirs) | links.only_ours, only_theirs, admitted, doubtful)
    return comparison


def compare_links(hierarchy: Hierarchy, above: Links) -> LinkComparison:
    """All subsumptions between different classes. An unsatisfiable class has just that with owl:Nothing."""
    thing, nothing = f"<{THING.name}>", f"<{NOTHING.name}>"
    known = {f"<{name}>" for name in hierarchy.names}
    inexact = {predicate.name for predicate in hierarchy.guarantee.inexact}
    found = LinkComparison()
    for name in hierarchy.names:
        term = f"<{name}>"
        theirs = reachable([term, thing], above).keys()
        ours = {f"<{other}>" for other in (*hierarchy.ancestors(name), *hierarchy.equivalents(name))} - {thing}
        if name in hierarchy.unsatisfiable or nothing in theirs:
            ours, listed = {nothing} if name in hierarchy.unsatisfiable else set(), theirs & {nothing}
        else:
            listed = (theirs & known) - {term}
        found.shared += len(ours & listed)
        found.only_ours.update((term, SUBCLASS, other) for other in ours - listed)
        lacking = [(term, SUBCLASS, other) for other in listed - ours]
        found.only_theirs.update(lacking)
        if name in inexact:
            found.admitted.update(lacking)
    return found


def settle(
    hermit: Hermit,
    axioms: list[ax.Axiom],
    only_ours: Set[Triple],
    only_theirs: Set[Triple],
    admitted: Set[Triple] = frozenset(),
    doubtful: Set[Triple] = frozenset(),
) -> dict[Finding, list[Triple]]:
    """Put the differences to HermiT while it has time, but for those `admitted` to be perhaps missing."""
    findings: dict[Triple, Finding | None] = dict.fromkeys(sorted(admitted), Finding.ADMITTED)
    # For each kind of difference: the finding if untested, if the fact follows, and if it does not.
    kinds = [
        (sorted(only_ours), Finding.ONLY_OURS, Finding.UNLISTED, Finding.WRONG),
        (sorted(only_theirs), Finding.ONLY_THEIRS, Finding.MISSING, Finding.WITHDRAWN),
        (sorted(doubtful), Finding.OPEN, Finding.MISSING, None),
    ]
    findings.update((triple, untested) for triples, untested, _, _ in kinds for triple in triples)
    with suppress(TimeUp):
        for triples, untested, if_follows, if_not in kinds:
            expected = untested is Finding.ONLY_OURS
            for triple, follows in _refutations(hermit, axioms, triples, expected, Budget(MOST_REFUTATIONS)):
                findings[triple] = if_follows if follows else if_not
    by_finding = {one: sorted(triple for triple, found in findings.items() if found is one) for one in Finding}
    return {finding: triples for finding, triples in by_finding.items() if triples}


def _individual(term: str) -> ex.Individual:
    return ex.NamedIndividual(term[1:-1]) if term[0] == "<" else ex.AnonymousIndividual(f"data{term[2:]}")


def _assertions(dataset: Dataset) -> Iterator[ax.Axiom]:
    for predicate, terms in filter(None, map(atom_of, dataset.triples())):
        subject = _individual(terms[0])
        if predicate.kind is Kind.CLASS:
            yield ax.ClassAssertion(ex.Class(predicate.name), subject)
        elif predicate.kind is Kind.DATA_PROPERTY:
            yield ax.DataPropertyAssertion(ex.DataProperty(predicate.name), subject, parse_term(terms[1]))
        elif predicate == DIFFERENT and terms[0] == terms[1]:
            yield ax.ClassAssertion(ex.OWL_NOTHING, subject)
        elif predicate not in (SAME, DIFFERENT):
            yield ax.ObjectPropertyAssertion(ex.ObjectProperty(predicate.name), subject, _individual(terms[1]))
        elif terms[0] != terms[1]:
            yield (ax.SameIndividual if predicate == SAME else ax.DifferentIndividuals)(
                (subject, _individual(terms[1]))
            )


def _unique_names(ontology: Ontology, dataset: Dataset) -> list[ax.Axiom]:
    terms = (term for atom in filter(None, map(atom_of, dataset.triples())) for term in atom.terms if term[0] == "<")
    declared = (entity for entity in ontology.entities if isinstance(entity, ex.NamedIndividual))
    individuals = tuple(dict.fromkeys([*declared, *map(_individual, terms)]))
    return [ax.DifferentIndividuals(individuals)] if len(individuals) > 1 else []


def _refutations(
    hermit: Hermit, axioms: list[ax.Axiom], triples: list[Triple], expected: bool, runs: Budget
) -> Iterator[tuple[Triple, bool]]:
    """Whether each fact follows. One run settles many if all are as expected, and otherwise they are halved."""
    if not triples or not runs.spend():
        return
    denials = tuple(map(_denial, triples))
    cases = (ex.ObjectUnionOf(denials),) if expected and len(denials) > 1 else denials
    witnesses = [ax.ClassAssertion(case, ex.NamedIndividual(f"urn:owl2dl:case{n}")) for n, case in enumerate(cases)]
    follows = not hermit.is_consistent([*axioms, *witnesses])
    if follows == expected or len(triples) == 1:
        yield from ((triple, follows) for triple in triples)
    else:
        for half in (triples[: len(triples) // 2], triples[len(triples) // 2 :]):
            yield from _refutations(hermit, axioms, half, expected, runs)


def _denial(triple: Triple) -> ex.ClassExpression:
    """A class that has an instance just if the fact is false."""
    subject, name, value = triple
    if name == SUBCLASS:
        return ex.ObjectIntersectionOf((ex.Class(subject[1:-1]), ex.ObjectComplementOf(ex.Class(value[1:-1]))))
    if name == TYPE:
        fails: ex.ClassExpression = ex.ObjectComplementOf(ex.Class(value[1:-1]))
    else:
        # HermiT follows property chains under a universal restriction, but not under a negative assertion.
        others = ex.ObjectComplementOf(ex.ObjectOneOf((_individual(value),)))
        fails = ex.ObjectAllValuesFrom(ex.ObjectProperty(name[1:-1]), others)
    return ex.ObjectIntersectionOf((ex.ObjectOneOf((_individual(subject),)), fails))
