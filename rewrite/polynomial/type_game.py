"""ALCHIO with closed predicates into disjunctive datalog with negation (Ahmetaj, Ortiz and Šimkus, 2016).

The program guesses a core, which is the part of a model that is about named individuals, and marks the types from
which the game is lost. A type is *anchored* if only a named individual can have it.
"""

from __future__ import annotations

from collections.abc import Callable

from owl2dl.ddlog.named_rules import assume_unique_names
from owl2dl.ddlog.program import Program, Rule
from owl2dl.normalise.forms import NormalOntology
from owl2dl.rewrite.polynomial.losing_types import NO, YES, Game
from owl2dl.rewrite.polynomial.theory import Logic, Restriction, member, theory_of
from owl2dl.rewrite.standard_names import asserted_facts, with_standard_names
from owl2dl.signature import SAME, THING, Predicate
from owl2dl.skolem.clauses import Atom, X, Y
from owl2dl.skolem.skolemise import edge

METHOD = "type-game"


def type_game(
    ontology: NormalOntology,
    closed: frozenset[Predicate] = frozenset(),
    review: Callable[[Game], None] = lambda _: None,
) -> Program:
    """A program whose stable models agree on just the certain answers. `review` runs before any rule is built.

    It has negation only with closed predicates, and inequality only with those, nominals or unique names.
    """
    theory = theory_of(ontology, Logic.ALCHIO, METHOD)
    game = Game(theory)
    review(game)
    core = [*theory.named, *theory.local, *theory.edges]
    for name, (individual, sources) in theory.nominals.items():
        core.append(Rule((Atom(name, (individual,)),), (), sources))
        core.append(Rule((Atom(SAME, (X, individual)),), (Atom(name, (X,)),), sources))
    notes = theory.notes
    if closed or theory.nominals or notes.unique_names:
        notes = with_standard_names(notes, closed)
        core = [_adding_nothing_to(closed, rule) for rule in assume_unique_names(core)]
        stated = {rule.head for rule in core if not rule.body}
        core += [Rule((f,), ()) for f in asserted_facts(ontology) if f.predicate in closed and (f,) not in stated]
    typed = game.guess_types(closed)
    game.mark_losing_types()
    _anchor(game, closed, typed)
    return Program((*core, *game.rules), notes)


def _adding_nothing_to(closed: frozenset[Predicate], rule: Rule) -> Rule:
    """A rule may not derive a fact about a closed predicate, so it checks that the fact is stated."""
    if not rule.body:
        return rule
    head = tuple(atom for atom in rule.head if atom.predicate not in closed)
    return rule._replace(head=head, negated=tuple(atom for atom in rule.head if atom.predicate in closed))


def _anchor(game: Game, closed: frozenset[Predicate], typed: Atom) -> None:
    """Mark the anchored types that the core lacks. Where all successors left are anchored, the core needs the edge."""
    theory = game.theory
    is_closed = {
        minimum: any(role.property in closed for role in game.labels[minimum.role].certain) for minimum in theory.minima
    }
    anchors = [name for name in game.variables if name in closed]
    anchors = list(dict.fromkeys([*anchors, *(minimum.premise for minimum in theory.minima if is_closed[minimum])]))
    if anchors:
        realised = game.relation("realised")
        game.derive(realised, {}, [typed])
        for name in anchors:
            game.derive(game.marked, game.having([name]), negated=[realised])
    _mark_false_nominals(game)
    if not anchors and not theory.nominals:
        return

    barred = game.relation("marked_or_anchored")
    game.derive(barred, {}, [game.marked])
    for name in (*anchors, *theory.nominals):
        game.derive(barred, game.having([name]))
    for move in game.moves:
        minimum = move.minimum
        needs = Atom(theory.names.invent("needs_named", minimum.role.property, minimum.filler), (X,))
        body = [Atom(minimum.premise, (X,))] if is_closed[minimum] else [typed, game.stuck(move, barred)]
        game.derive(needs, game.having([minimum.premise]), body, minimum.sources)
        (_check_successor if closed else _choose_nominal)(game, minimum, needs)
    if closed:
        _guess_edges(game, closed)


def _mark_false_nominals(game: Game) -> None:
    """A type with {a} must be the type of a. Saying so class by class needs no negation."""
    for nominal, (individual, sources) in game.theory.nominals.items():
        for name, variable in game.variables.items():
            if name != nominal:
                for value, opposite in ((YES, game.absent[name]), (NO, name)):
                    bits = game.having([nominal]) | {variable: value}
                    game.derive(game.marked, bits, [Atom(opposite, (individual,))], sources)


def _guess_edges(game: Game, closed: frozenset[Predicate]) -> None:
    for name in dict.fromkeys(minimum.role.property for minimum in game.theory.minima):
        if name not in closed:
            choice = Atom(name, (X, Y)), Atom(game.theory.names.invent("not", name, arity=2), (X, Y))
            game.rules += [Rule(choice, (Atom(THING, (X,)), Atom(THING, (Y,)))), Rule((), choice)]


def _check_successor(game: Game, minimum: Restriction, needs: Atom) -> None:
    served = Atom(game.theory.names.invent("served", minimum.role.property, minimum.filler), (X,))
    game.rules.append(Rule((served,), (edge(minimum.role, X, Y), *member(minimum.filler, Y)), minimum.sources))
    game.rules.append(Rule((), (needs,), minimum.sources, (served,)))


def _choose_nominal(game: Game, minimum: Restriction, needs: Atom) -> None:
    """With nothing closed, the anchored successors are the nominals, and a disjunction can list them."""
    picks = game.theory.names.invent("picks", minimum.role.property, minimum.filler, arity=2)
    choice = tuple(Atom(picks, (X, individual)) for individual, _ in game.theory.nominals.values())
    game.rules.append(Rule(choice, (needs,), minimum.sources))
    for head in (edge(minimum.role, X, Y), *member(minimum.filler, Y)):
        game.rules.append(Rule((head,), (Atom(picks, (X, Y)),), minimum.sources))
