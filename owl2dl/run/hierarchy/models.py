"""Models of a program with a few more facts, from one solver that serves many questions.

An atom is *expanded* once the solver has every rule instance that reads it besides other expanded atoms. The clauses
are always entailed, and a model of them in which only expanded atoms are true is a model of the program.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.run.choices.missing_rules import UnnamedCheck
from owl2dl.run.choices.solver import Solver
from owl2dl.run.hierarchy.witnesses import Witnesses
from owl2dl.run.instances import Instances, RuleIndex
from owl2dl.signature import SAME, THING, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term

_OUTSIDE = Atom(invented("some fact outside", 0), ())


class Model(NamedTuple):
    atoms: list[Atom]
    """Besides the `certain` ones."""
    reaches_outside: bool
    """If so, it is a model only of the instances that do not."""
    unnamed_exist: bool


class Types:
    """An UnnamedCheck that remembers its verdicts."""

    def __init__(self, check: UnnamedCheck) -> None:
        self.classes = check.classes
        self._check = check
        self._possible: set[frozenset[Predicate]] = set()

    def violated(self, classes: Iterable[Predicate]) -> list[Rule] | None:
        type = self.classes.intersection(classes)
        if type in self._possible:
            return []
        rules = self._check.violated(type)
        if rules == []:
            self._possible.add(type)
        return rules


class Models:
    """Every method may raise OutOfBudget, after which only `close` may be called.

    Atoms that are `outside` are never expanded, so nothing follows from them.
    """

    def __init__(
        self, rules: RuleIndex, outside: Callable[[Atom], bool], unnamed: Types | Witnesses | None, budget: Budget
    ) -> None:
        self.certain: dict[Atom, None] = {}
        """What the Horn rules derive from the facts alone."""
        self.certain_predicates: set[Predicate] = set()
        self._outside = outside
        self._types = unnamed if isinstance(unnamed, Types) else None
        self._witnesses = unnamed if isinstance(unnamed, Witnesses) else None
        self._instances = Instances(rules, budget)
        self._solver = Solver(budget)
        self._atoms = [_OUTSIDE, _OUTSIDE]
        """By variable, from 1."""
        self._variables = {_OUTSIDE: 1}
        self._expanded = {1}
        self._guarded = {1}
        """What is costly to expand, or outside, and so is assumed false until a refutation needs it."""
        self._classes: dict[Term, set[Predicate]] = defaultdict(set)
        """The certain classes of each term."""
        self._unchecked: set[Term] = set()
        self._learned: set[Rule] = set()

    def __len__(self) -> int:
        return len(self._atoms)

    @property
    def may_lack_instances(self) -> bool:
        return self._instances.gave_up

    def close(self) -> None:
        self._solver.close()

    def add_facts(self, facts: Iterable[Rule]) -> None:
        self._add_instances(facts, set())

    def add_unconditional_rules(self) -> None:
        self._add_instances(self._instances.unconditional(), set())

    def find(self, assumed: Atom, denied: Sequence[Atom]) -> Model | list[Atom]:
        """A model with the assumed atom and none of the denied ones, or else some of these that cannot all be false."""
        solver, atoms = self._solver, self._atoms
        wanted, unwanted = self._variable(assumed), [self._variable(atom) for atom in denied]
        self._expand({wanted})
        released = set(unwanted)
        while True:
            guarded = self._guarded - released
            if not solver.solve([wanted, *(-variable for variable in (*unwanted, *sorted(guarded)))]):
                core = solver.core()
                if guarded.isdisjoint(core):
                    return [atoms[variable] for variable in core if variable != wanted]
                released.update(core)
            elif not self._expand(true := solver.model()):
                model = [atoms[variable] for variable in sorted(true)]
                broken, conclusive = self._check_types(model)
                if not broken:
                    return Model(model, self._variables[_OUTSIDE] in true, conclusive)
                self._learned.update(broken)
                for rule in broken:
                    self._add_instances(self._instances.learn(rule), true)

    def _expand(self, true: set[int]) -> bool:
        """Says whether any of these was not expanded yet."""
        fresh = sorted(true - self._expanded)
        for variable in fresh:
            self._add_instances(self._instances_of(variable), true)
        return bool(fresh)

    def _instances_of(self, variable: int) -> list[Rule]:
        self._expanded.add(variable)
        self._guarded.discard(variable)
        return self._add_atom(self._atoms[variable])

    def _add_atom(self, atom: Atom) -> list[Rule]:
        instances = self._instances.add_atom(atom)
        return [*instances, *self._witnesses.instances(atom)] if self._witnesses else instances

    def _add_instances(self, instances: Iterable[Rule], true: set[int]) -> None:
        """What Horn rules derive from the `true` variables joins them, and is expanded at once."""
        certain, pending = self.certain, deque(instances)
        while pending:
            self._solver.spend(1)
            rule = pending.popleft()
            if any(atom in certain for atom in rule.head):
                continue
            body = [self._variable(atom) for atom in rule.body if atom not in certain]
            if not body and len(rule.head) == 1 and not self._outside(rule.head[0]):
                pending += self._make_certain(rule.head[0])
                continue
            head = [self._variable(atom) for atom in rule.head]
            self._solver.add([*head, *(-variable for variable in body)])
            if len(head) == 1 and head[0] not in self._guarded and true.issuperset(body):
                true.add(head[0])
                pending += self._instances_of(head[0])
        # Instances that were cut short by the budget must not pass for all.
        self._solver.spend(0)

    def _make_certain(self, atom: Atom) -> list[Rule]:
        self.certain[atom] = None
        self.certain_predicates.add(atom.predicate)
        if len(atom.terms) == 1:
            self._classes[atom.terms[0]].add(atom.predicate)
            self._unchecked.add(atom.terms[0])
        if atom not in self._variables:
            return self._add_atom(atom)
        self._solver.add([self._variables[atom]])
        return self._instances_of(self._variables[atom])

    def _variable(self, atom: Atom) -> int:
        if variable := self._variables.get(atom):
            return variable
        if self._outside(atom):
            return self._variables[_OUTSIDE]
        variable = self._variables[atom] = len(self._atoms)
        self._atoms.append(atom)
        if atom in self.certain:
            self._solver.add([variable])
        elif atom.predicate == SAME or (self._witnesses and self._witnesses.is_costly(atom)):
            self._guarded.add(variable)
        return variable

    def _check_types(self, model: Sequence[Atom]) -> tuple[list[Rule], bool]:
        """The new rules that the model breaks, and whether, with none, all unnamed individuals are known to exist."""
        if self._types is None:
            return [], False
        chosen: dict[Term, list[Predicate]] = {term: [] for term in sorted(self._unchecked)}
        for predicate, terms in model:
            if len(terms) == 1:
                chosen.setdefault(terms[0], []).append(predicate)
        broken: dict[Rule, None] = {}
        conclusive = True
        for term, classes in chosen.items():
            if THING in self._classes[term]:
                self._solver.spend(1 + len(classes) // 20)
                rules = self._types.violated([*self._classes[term], *classes])
                broken.update((rule, None) for rule in rules or () if rule not in self._learned)
                conclusive &= rules == []
                if rules == [] and not classes:
                    self._unchecked.discard(term)
        return list(broken), conclusive
