"""The rules around a program: how triples come in, who the individuals are, equality, and what goes out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from owl2dl.ddlog.guarantee import Dependents
from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.lowering.plain import TYPE, Section, fact, own, own_rules
from owl2dl.emit.lowering.sorts import Column, Sorts
from owl2dl.signature import (
    BUILT_IN,
    DISTINCT,
    NAMED,
    NOTHING,
    OWL,
    SAME,
    THING,
    VALUE_EQUALS,
    Kind,
    Predicate,
    invented,
)
from owl2dl.skolem.clauses import WITNESS, Atom, Term, X, Y, Z, is_variable

POSSIBLE_CLASS = invented("possible_class", 2)
POSSIBLE_PROPERTY = invented("possible_property", 3)
_NAME_COLUMNS = {(POSSIBLE_CLASS, 1), (POSSIBLE_PROPERTY, 1)}
"""These hold classes and properties, which are no individuals."""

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
    return Atom(predicate, (X, Y)[: predicate.arity] if predicate.arity < 3 else _variables(predicate.arity))


def _variables(count: int) -> tuple[Term, ...]:
    return tuple(f"?x{index}" for index in range(count))


def _triple(predicate: Predicate) -> tuple[Term, Term, Term]:
    return (X, TYPE, f"<{predicate.name}>") if predicate.arity == 1 else (X, f"<{predicate.name}>", Y)


def shown(program: Program) -> list[Predicate]:
    return [predicate for predicate in program.notes.signature if predicate.in_data and predicate != SAME]


def stated(program: Program) -> list[Predicate]:
    """The predicates whose facts in the data matter."""
    read = {predicate for rule in program.rules for predicate, _ in rule.body + rule.negated}
    return sorted({predicate for predicate in (*shown(program), *read, SAME, NOTHING) if predicate.in_data} - {THING})


def input_rules(predicates: Iterable[Predicate]) -> Iterator[Rule]:
    for predicate in predicates:
        sort = own("is_literal" if predicate.kind is Kind.DATA_PROPERTY else "is_node", Y)
        yield Rule((_atom(predicate),), (own("triple", *_triple(predicate)), sort)[: predicate.arity])


def output_rules(program: Program, predicates: Iterable[Predicate], *, has_negation: bool) -> Iterator[Rule]:
    has_witness = any(WITNESS in atom.terms for rule in program.rules for atom in rule.head)

    def output(name: str, triple: tuple[Term, Term, Term], source: Atom, ends: Iterable[Term]) -> Rule:
        guards = (own("unlike", term, WITNESS) for term in ends if has_witness)
        unless = (own("entailed", *triple),) if name == "possible" and has_negation else ()
        return Rule((own(name, *triple),), (source, *guards), negated=unless)

    choices = {atom.predicate for rule in program.rules if len(rule.head) > 1 or rule.negated for atom in rule.head}
    chosen = Dependents(program).of(choices) if choices else frozenset()
    for predicate in predicates:
        ends = (X, Y) if predicate.kind is Kind.OBJECT_PROPERTY else (X,)
        rule = output("entailed", _triple(predicate), _atom(predicate), ends)
        if predicate.kind is Kind.DATA_PROPERTY and (chosen is None or predicate in chosen):
            # Two models may spell one value differently, and the fact must not be lost when they are intersected.
            rule = Rule((rule.head[0].substitute({Y: Z}),), (*rule.body, Atom(VALUE_EQUALS, (Y, Z))))
        yield rule
    yield output("entailed", _triple(SAME), own("alias", X, Y), (X, Y))
    derived = {atom.predicate for rule in program.rules for atom in rule.head}
    if POSSIBLE_CLASS in derived:
        yield output("possible", (X, TYPE, "?c"), Atom(POSSIBLE_CLASS, (X, "?c")), (X,))
    if POSSIBLE_PROPERTY in derived:
        yield output("possible", (X, "?p", Y), Atom(POSSIBLE_PROPERTY, (X, "?p", Y)), (X, Y))


def individual_rules(program: Program) -> Section:
    """THING and NAMED. A triple about an ontology or a class, such as a label, makes no individual."""
    names = [OWL + name for name in ("Thing", "Nothing", "NamedIndividual", "sameAs", "differentFrom")]
    names += (p.name for p in stated(program) if p.name.startswith("http://www.w3.org/") and p not in BUILT_IN)
    constants = dict.fromkeys(
        term
        for rule in program.rules
        for atom in rule.atoms()
        for index, term in enumerate(atom.terms)
        if term[0] in "<_" and (atom.predicate, index) not in _NAME_COLUMNS
    )
    rules = [*own_rules(_INDIVIDUALS), *(fact("describes", f"<{name}>") for name in names)]
    return Section("The individuals", rules + [Rule((Atom(THING, (term,)),), ()) for term in constants])


def equality_rules(program: Program, sorts: Sorts) -> Iterator[Rule]:
    """A congruence, at the cost of one look at the empty relation `alias` where no two names are equal.

    A rule whose premises treat equal names alike has conclusions that do, so few places need a rule that copies.
    """
    yield from own_rules(_EQUALITY)
    is_read = any(atom.predicate == SAME for rule in program.rules for atom in rule.body + rule.negated)
    if is_read:
        yield Rule((Atom(SAME, (X, X)),), (Atom(THING, (X,)),))
    columns = {(predicate, index) for predicate in stated(program) for index in range(predicate.arity)}
    for predicate, index in sorted(columns.union(_uneven_columns(program.rules)) - _NAME_COLUMNS):
        is_exempt = predicate in (THING, NAMED, NOTHING, SAME)
        if not is_exempt and (predicate, index) in sorts.individuals:
            atom = _atom(predicate)
            yield Rule((atom.substitute({atom.terms[index]: Z}),), (atom, own("alias", atom.terms[index], Z)))


def _uneven_columns(rules: Sequence[Rule]) -> Iterator[Column]:
    """Where a rule can conclude something of one name and not of its equals."""
    for rule in rules:
        by_name = {term for atom in rule.body + rule.negated if atom.predicate == DISTINCT for term in atom.terms}
        for predicate, terms in rule.head:
            for index, term in enumerate(terms):
                if len(rule.head) > 1 or not is_variable(term) or terms.count(term) > 1 or term in by_name:
                    yield predicate, index
