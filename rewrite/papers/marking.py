"""Markability, by 2-SAT: Definition 3.2 and Proposition 3.4 of Kaminski, Nenov and Cuenca Grau (DL 2014).

The three conditions on a marking amount to one: in each clause, at most one atom is a marked body atom or an unmarked
head atom. So a marking is a way to flip predicates that makes every clause Horn.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, count

from owl2dl.rewrite.dependencies import disjunctive_predicates
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Clause

_MOST_LITERALS_IN_PAIRS = 5


def at_most_one(literals: Sequence[int], fresh: Iterator[int]) -> Iterator[tuple[int, int]]:
    """Pairs of literals that may not both be true. Long lists get a tree of fresh variables, to stay linear."""
    while len(literals) > _MOST_LITERALS_IN_PAIRS:
        # The new variable stands for "one of a few literals is true".
        steps = []
        for start in range(0, len(literals), _MOST_LITERALS_IN_PAIRS - 1):
            steps.append(next(fresh))
            yield from combinations([*literals[start : start + _MOST_LITERALS_IN_PAIRS - 1], -steps[-1]], 2)
        literals = steps
    yield from combinations(literals, 2)


def is_marking(clauses: Sequence[Clause], marked: Collection[Predicate]) -> bool:
    return disjunctive_predicates(clauses).issuperset(marked) and all(
        sum(atom.predicate in marked for atom in clause.body) + sum(a.predicate not in marked for a in clause.head) <= 1
        for clause in clauses
    )


def find_marking(clauses: Sequence[Clause]) -> frozenset[Predicate] | None:
    """A marking, or None if there is none.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> program = parse_program("A(?x) | B(?x) :- V(?x).  :- A(?x), E(?x, ?y), A(?y).")
    >>> [predicate.name[-1] for predicate in find_marking(program.rules)]
    ['B']
    """
    return _solve(clauses, explain=False)[0]


def unmarkable_core(clauses: Sequence[Clause]) -> list[Clause]:
    """Some of the clauses that no marking satisfies together; none if there is a marking."""
    return _solve(clauses, explain=True)[1]


def _solve(clauses: Sequence[Clause], *, explain: bool) -> tuple[frozenset[Predicate] | None, list[Clause]]:
    from pysat.solvers import Solver

    numbers = {predicate: number for number, predicate in enumerate(sorted(disjunctive_predicates(clauses)), 1)}
    fresh = count(len(numbers) + 1)
    selectors: dict[int, Clause] = {}
    with Solver(name="minisat22") as solver:
        for clause in clauses:
            literals = [numbers[atom.predicate] for atom in clause.body if atom.predicate in numbers]
            literals += [-numbers[atom.predicate] for atom in clause.head if atom.predicate in numbers]
            if len(literals) < 2:
                continue
            unless = []
            if explain:
                unless = [-next(fresh)]
                selectors[-unless[0]] = clause
            for first, second in at_most_one(literals, fresh):
                solver.add_clause([-first, -second, *unless])
        # Marked predicates are the cheaper ones in Ξ_M: an unmarked fact is paired with every goal.
        solver.set_phases(list(numbers.values()))
        if not solver.solve(list(selectors)):
            return None, [selectors[selector] for selector in sorted(solver.get_core() or ())]
        false = {-literal for literal in solver.get_model() or () if literal < 0}
    return frozenset(predicate for predicate, number in numbers.items() if number not in false), []
