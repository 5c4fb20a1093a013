"""The rules around a program: how triples come in, who the individuals are, equality, and what goes out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, UNSURE, UNSURE_BECAUSE, Program, Rule
from owl2dl.emit.lowering.plain import TYPE, Section, fact, own, own_rules
from owl2dl.emit.lowering.sorts import Sorts
from owl2dl.signature import BUILT_IN, DISTINCT, NAMED, NOTHING, OWL, SAME, THING, VALUE_EQUALS, Kind, Predicate
from owl2dl.skolem.clauses import WITNESS, Atom, Term, X, Y, Z, is_variable
from owl2dl.sql.shapes import NO_ORIGIN, Column, Group, constant_slot, slot

_NAME_COLUMNS = {(POSSIBLE_CLASS, 1), (POSSIBLE_PROPERTY, 1)}
"""These hold classes and properties, which are no individuals."""
_IN_DATA = (Kind.CLASS, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
_IRI = constant_slot(0)

_INDIVIDUALS = """
$vocabulary(?p) :- $triple(?s, ?p, ?o).
$vocabulary(?c) :- $triple(?s, rdf:type, ?c), $is_node(?c).
$describes(?n) :- $vocabulary(?n), $is_ordinary(?n).
owl:Thing(?s) :- $triple(?s, rdf:type, ?c), $describes(?c).
owl:Thing(?s) :- $triple(?s, ?p, ?o), $describes(?p).
owl:Thing(?o) :- $triple(?s, ?p, ?o), $describes(?p), $is_node(?o).
$named(?x) :- owl:Thing(?x), $is_iri(?x).
$named(?y) :- $named(?x), $alias(?x, ?y).
"""
_EQUALITY = """
$alias(?x, ?y) :- ?x = ?y, $unlike(?x, ?y).
?y = ?x :- $alias(?x, ?y).
?x = ?z :- $alias(?x, ?y), $alias(?y, ?z).
"""


def _atom(predicate: Predicate) -> Atom:
    """The predicate with a variable of its own in each place."""
    arity = predicate.arity
    return Atom(predicate, (X, Y)[:arity] if arity < 3 else tuple(f"?x{index}" for index in range(arity)))


def _triple(arity: int, name: Term = _IRI) -> tuple[Term, Term, Term]:
    return (X, TYPE, name) if arity == 1 else (X, name, Y)


def _for_each(predicates: Iterable[Predicate]) -> Iterator[tuple[Kind, Group]]:
    """For each kind, a row for each predicate with its IRI. The head of the shape is the predicate's atom."""
    by_kind: dict[Kind, Column] = defaultdict(Column)
    for predicate in predicates:
        by_kind[predicate.kind].append(predicate)
    for kind, column in by_kind.items():
        atom = _atom(slot(0, column[0].arity))
        iris = [f"<{predicate.name}>" for predicate in column]
        yield kind, Group(Rule((atom,), ()), {atom.predicate: column}, {_IRI: iris}, [NO_ORIGIN] * len(column))


def shown(program: Program) -> list[Predicate]:
    return [predicate for predicate in program.notes.signature if predicate.kind in _IN_DATA and predicate != SAME]


def stated(shown: Sequence[Predicate], read: Mapping[Predicate, None]) -> list[Predicate]:
    """The predicates whose facts in the data matter."""
    others = (read.keys() | {SAME, NOTHING}).difference(shown)
    return [p for p in (*shown, *sorted(p for p in others if p.kind in _IN_DATA)) if p != THING]


def input_rules(predicates: Iterable[Predicate]) -> Iterator[Group]:
    for kind, group in _for_each(predicates):
        (atom,) = group.shape.head
        body = [own("triple", *_triple(len(atom.terms)))]
        if kind is not Kind.CLASS:
            body.append(own("is_literal" if kind is Kind.DATA_PROPERTY else "is_node", Y))
        yield group._replace(shape=Rule((atom,), tuple(body)))


class Outputs:
    """The rules that fill the relations which a user reads. They never show the witness."""

    def __init__(self, has_witness: bool) -> None:
        self._has_witness = has_witness

    def _rule(self, head: Atom, source: Atom, individuals: Iterable[Term]) -> Rule:
        return Rule((head,), (source, *(own("unlike", term, WITNESS) for term in individuals if self._has_witness)))

    def entailed(self, predicates: Iterable[Predicate]) -> Iterator[Group]:
        for kind, group in _for_each(predicates):
            (atom,) = group.shape.head
            individuals = (X, Y) if kind is Kind.OBJECT_PROPERTY else (X,)
            yield group._replace(shape=self._rule(own("entailed", *_triple(len(atom.terms))), atom, individuals))
        yield Group(self._rule(own("entailed", *_triple(2, f"<{SAME.name}>")), own("alias", X, Y), (X, Y)))

    def in_every_spelling(self, predicate: Predicate) -> Group:
        """Two models may spell one value differently, and the fact must not be lost when they are intersected."""
        rule = self._rule(own("entailed", X, f"<{predicate.name}>", Z), _atom(predicate), (X,))
        return Group(rule._replace(body=(*rule.body, Atom(VALUE_EQUALS, (Y, Z)))))

    def possible(self, derived: Collection[Predicate], *, without_entailed: bool) -> Iterator[Group]:
        for source, triple, individuals in (
            (Atom(POSSIBLE_CLASS, (X, "?c")), (X, TYPE, "?c"), (X,)),
            (Atom(POSSIBLE_PROPERTY, (X, "?p", Y)), (X, "?p", Y), (X, Y)),
        ):
            if source.predicate in derived:
                rule = self._rule(own("possible", *triple), source, individuals)
                yield Group(rule._replace(negated=(own("entailed", *triple),)) if without_entailed else rule)

    def unsure(self, derived: Collection[Predicate]) -> Iterator[Group]:
        if UNSURE in derived:
            yield Group(self._rule(own("unsure", "?p"), Atom(UNSURE, ("?p",)), ()))
        if UNSURE_BECAUSE in derived:
            yield Group(self._rule(own("unsure_because", X, "?c"), Atom(UNSURE_BECAUSE, (X, "?c")), (X,)))


def individuals_of(groups: Iterable[Group]) -> dict[Term, None]:
    """Those that the rules name, as a set that keeps its order."""
    columns = (
        group.constant_column(term)
        for group in groups
        for predicate, terms in group.shape.atoms()
        for index, term in enumerate(terms)
        if term[0] in "<_" and (predicate, index) not in _NAME_COLUMNS
    )
    return dict.fromkeys(chain.from_iterable(columns))


def individual_rules(stated: Iterable[Predicate], individuals: Iterable[Term]) -> Section:
    """THING and NAMED. A triple about an ontology or a class, such as a label, makes no individual."""
    names = [OWL + name for name in ("Thing", "Nothing", "NamedIndividual", "sameAs", "differentFrom")]
    names += (p.name for p in stated if p.name.startswith("http://www.w3.org/") and p not in BUILT_IN)
    rules = [*own_rules(_INDIVIDUALS), *(fact("describes", f"<{name}>") for name in names)]
    return Section("The individuals", rules + [Rule((Atom(THING, (term,)),), ()) for term in individuals])


def equality_rules(
    groups: Iterable[Group], stated: Iterable[Predicate], sorts: Sorts, is_read: bool
) -> Iterator[Group]:
    """A congruence, at the cost of one look at the empty relation `alias` where no two names are equal.

    A rule whose premises treat equal names alike has conclusions that do, so few places need a rule that copies.
    """
    yield from map(Group, own_rules(_EQUALITY))
    if is_read:
        yield Group(Rule((Atom(SAME, (X, X)),), (Atom(THING, (X,)),)))
    copied: dict[tuple[int, int], list[Predicate]] = defaultdict(list)
    for predicate in stated:
        copied[predicate.arity, 0].append(predicate)
        if predicate.arity == 2:
            copied[2, 1].append(predicate)
    for group in groups:
        for atom, index in _uneven_places(group.shape):
            copied[len(atom.terms), index] += group.column(atom.predicate)
    for (arity, index), predicates in sorted(copied.items()):
        exempt = {THING, NAMED, NOTHING, SAME}
        exempt.update(p for p, place in _NAME_COLUMNS | sorts.literals - sorts.individuals if place == index)
        if column := [predicate for predicate in dict.fromkeys(predicates) if predicate not in exempt]:
            atom = _atom(slot(0, arity))
            shape = Rule((atom.substitute({atom.terms[index]: Z}),), (atom, own("alias", atom.terms[index], Z)))
            yield Group(shape, {atom.predicate: Column(column)}, origins=[NO_ORIGIN] * len(column))


def _uneven_places(rule: Rule) -> Iterator[tuple[Atom, int]]:
    """Where a rule can conclude something of one name and not of its equals."""
    by_name = {term for atom in rule.body + rule.negated if atom.predicate == DISTINCT for term in atom.terms}
    for atom in rule.head:
        for index, term in enumerate(atom.terms):
            if len(rule.head) > 1 or not is_variable(term) or atom.terms.count(term) > 1 or term in by_name:
                yield atom, index
