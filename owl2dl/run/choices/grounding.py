"""Grounding on demand.

An atom is *expanded* once the solver has every rule instance whose body needs it, besides the lower bound and other
expanded atoms. So the clauses are always entailed, and a model of them in which only expanded atoms are true extends
the lower bound to a model of the whole program. An equality is expanded by the instances of congruence.
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.run.choices.solver import Solver
from owl2dl.run.choices.split_solver import PartSolver
from owl2dl.run.horn.lower_bound import Violation
from owl2dl.run.horn.matching import Binding, Facts, Matcher, Route
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import SAME, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.rules import only_writes_constant

AWAKE = invented("is awake")
"""Holds of the individuals whose choices are left to the solver. See `sleepers`."""
READ_AT_ONCE = 30_000
EDGES_OF_A_HUB = 200
AWAKE_IN_ONE_SOLVER = 400

Instance = tuple[Route, Binding]


def when_awake(rule: Rule, variable: Term) -> Rule:
    return rule._replace(body=(*rule.body, Atom(AWAKE, (variable,))))


class _Classes(dict[int, set[int]]):
    def __init__(self, types: Mapping[int, frozenset[int]]) -> None:
        super().__init__()
        self._types = types

    def __missing__(self, term: int) -> set[int]:
        classes = self[term] = set(self._types.get(term, ()))
        return classes


class StoredFacts(Facts):
    """The lower bound and more. Of a large store, only the predicates and individuals that are asked for are read."""

    def __init__(self, store: Store, types: Mapping[int, frozenset[int]]) -> None:
        super().__init__(store)
        self.classes = _Classes(types)
        self._read: set[int] = set()
        self._about: dict[int, list[Fact]] = defaultdict(list)
        self.is_read = store.size() <= READ_AT_ONCE
        for fact in store.facts() if self.is_read else ():
            self.add(fact)
        self._read_about: set[int] = set()
        ends = "SELECT unnest([a0, a1]) AS term FROM fact2"
        hubs = f"SELECT term FROM ({ends}) GROUP BY term HAVING count(*) > {EDGES_OF_A_HUB}"
        self.hubs = set() if self.is_read else {term for (term,) in store.database.rows(hubs)}

    def of(self, predicate: int) -> set[Fact]:
        facts = super().of(predicate)
        if not self.is_read and predicate not in self._read:
            self._read.add(predicate)
            facts.update(self.store.facts(predicate))
        return facts

    def add(self, fact: Fact) -> None:
        super().add(fact)
        for term in fact[1:]:
            self._about[term].append(fact)

    def about(self, term: int) -> list[Fact]:
        if not self.is_read and term not in self._read_about:
            self._read_about.add(term)
            self._about[term] += self.store.facts_about(term)
        return self._about[term]


class Grounding:
    def __init__(self, facts: StoredFacts, budget: Budget, awake: int) -> None:
        self.facts = facts
        self.solver = Solver(budget) if awake <= AWAKE_IN_ONE_SOLVER else PartSolver(budget, self._is_loose)
        self.atoms: list[Fact] = [()]
        """By variable."""
        self.open: dict[Fact, int] = {}
        self.certain: dict[Fact, Instance | None] = {}
        """What follows beyond the lower bound, with the instance that gave it, unless the solver did."""
        self.clauses: list[list[int]] = []
        self.equalities: list[int] = []
        self._disjuncts: set[int] = set()
        self.awake: list[int] = []
        self._instances: list[Instance | None] = []
        self._matcher = Matcher(facts)
        self._same = facts.store.numbers[SAME]
        self._awake = facts.store.numbers[AWAKE]
        self._constants = {number for p, number in facts.store.numbers.items() if only_writes_constant(p)}
        self._readers: Counter[Predicate] = Counter()
        self._expanded: set[int] = set()
        self._true: set[int] = set()
        self._pending: deque[Fact] = deque()
        self._partners: dict[int, list[tuple[int, Fact]]] = defaultdict(list)
        self._congruences: dict[int, Route] = {}
        self._equality_clauses: set[frozenset[int]] = set()

    def _is_loose(self, variable: int) -> bool:
        fact = self.atoms[variable]
        return fact[0] == self._same or self.facts.hubs.issuperset(fact[1:])

    def _harm(self, variable: int) -> tuple[bool, bool, int]:
        """A guess at how much work a choice brings."""
        predicate = self.facts.store.numbers.predicates[self.atoms[variable][0]]
        return self._is_loose(variable), predicate.in_data, self._readers[predicate]

    def add_rules(self, rules: Iterable[Rule]) -> None:
        """Rules of the program. The lower bound satisfies the Horn ones, and the others wait for an awake term."""
        for rule in rules:
            self._matcher.add(rule)
            self._readers.update(atom.predicate for atom in rule.body)
            if len(rule.head) > 1 and rule.body[-1].predicate != AWAKE:
                first = next(atom for atom in rule.body if atom.predicate.kind is not Kind.TEST)
                self._apply(rule, first, sorted(self.facts.of(self.facts.store.numbers[first.predicate])))

    def learn(self, rules: Iterable[Rule]) -> None:
        """More rules over one variable, which the lower bound may violate."""
        numbers, classes = self.facts.store.numbers, self.facts.classes
        for rule in rules:
            rule = when_awake(rule, rule.variables()[0])
            self._matcher.add(rule)
            needed = {numbers[atom.predicate] for atom in rule.body if len(atom.terms) == 1}
            self.solver.spend(1 + len(self.awake) // 50)
            if starts := [(self._awake, term) for term in self.awake if needed <= classes[term]]:
                self._apply(rule, rule.body[-1], starts)
        self._run()

    def wake(self, terms: Iterable[int]) -> None:
        self._pending.extend((self._awake, term) for term in terms)
        self._run()

    def expand(self, model: set[int]) -> bool:
        """Expand the true atoms, and those that Horn rules then make true. Says whether there were any."""
        fresh = sorted(model - self._expanded)
        self._true = set(model)
        if not fresh:
            self.solver.prefer(model & self._disjuncts)
        else:
            self._expanded.update(fresh)
            self._pending.extend(self.atoms[variable] for variable in fresh)
            self._run()
        return bool(fresh)

    def settle(self, variable: int) -> None:
        """Note that the solver has proved this atom."""
        if self.atoms[variable] in self.open:
            self._make_certain(self.atoms[variable], None)
        if self._pending:
            self._run()

    def variable(self, fact: Fact) -> int:
        return self.open.get(fact) or self._new_variable(fact)

    def _apply(self, rule: Rule, first: Atom, starts: Sequence[Fact]) -> None:
        route = self._matcher.route(rule, first)
        for binding in self._matcher.instances(route, starts):
            self._add_instance(route, binding)

    def _run(self) -> None:
        facts, pending, awake = self.facts, self._pending, self._awake
        while pending:
            fact = pending.popleft()
            if fact in facts:
                continue
            facts.add(fact)
            steps = 1
            if fact[0] == awake:
                self.awake.append(fact[1])
            else:
                for term in fact[1:]:
                    if awake not in facts.classes[term]:
                        pending.append((awake, term))
                    for partner, equality in self._partners.get(term, ()):
                        steps += self._copy(fact, term, partner, equality)
            if fact[0] == self._same:
                for term, partner in (fact[1:], fact[:0:-1]):
                    self._partners[term].append((partner, fact))
                    steps += sum(self._copy(other, term, partner, fact) for other in facts.about(term))
            for route, bindings in self._matcher.matches(fact):
                steps += len(bindings) * (1 + len(route.predicates) // 5)
                for binding in bindings:
                    self._add_instance(route, binding)
            self.solver.spend(steps)
        # Left to itself, the solver would flee to atoms that look free because they are not expanded yet.
        self.solver.prefer(set(self._true))

    def _copy(self, fact: Fact, term: int, partner: int, equality: Fact) -> int:
        """Add the instances of congruence that put the partner in the term's place. Returns the steps taken."""
        size = len(fact)
        if size == 2 and fact[0] in self._constants:
            return 0
        if size not in self._congruences:
            head, *body = (itemgetter(slice(start, start + size)) for start in (0, size))
            self._congruences[size] = Route(Rule((), ()), (), [], [head], [*body, itemgetter(slice(-3, None))])
        for place in range(1, size):
            if fact[place] == term:
                copy = (*fact[:place], partner, *fact[place + 1 :])
                self._add_instance(self._congruences[size], copy + fact + equality)
        return 1

    def _add_instance(self, route: Route, binding: Binding) -> None:
        open_atoms = self.open
        heads = []
        for get in route.head:
            head = get(binding)
            if head[0] == self._same and head[1] >= head[2]:
                if head[1] == head[2]:
                    return
                head = (head[0], head[2], head[1])
            if head not in open_atoms and (head in self.facts or head in self.certain):
                return
            if head[0] == self._awake:
                self._pending.append(head)
                return
            heads.append(head)
        body = [variable for get in route.body if (variable := open_atoms.get(get(binding)))]
        if len(heads) == 1 and not body:
            self._make_certain(heads[0], (route, binding))
            return
        clause = [open_atoms.get(head) or self._new_variable(head) for head in heads]
        if len(heads) == 1:
            if heads[0][0] == self._same:
                # An at-most-one rule finds each pair in both orders.
                if (key := frozenset([-clause[0], *body])) in self._equality_clauses:
                    return
                self._equality_clauses.add(key)
            elif self._true.issuperset(body) and not self._is_loose(clause[0]):
                self._true.add(clause[0])
                if clause[0] not in self._expanded:
                    self._expanded.add(clause[0])
                    self._pending.append(heads[0])
        else:
            self._disjuncts.update(clause)
            if clause and self._true.issuperset(body) and self._true.isdisjoint(clause):
                self._true.add(min(clause, key=self._harm))
        clause += [-variable for variable in body]
        self._add_clause(clause, (route, binding))

    def _add_clause(self, clause: list[int], instance: Instance | None) -> None:
        self.solver.add(clause)
        self.clauses.append(clause)
        self._instances.append(instance)

    def _new_variable(self, fact: Fact) -> int:
        variable = self.open[fact] = len(self.atoms)
        self.atoms.append(fact)
        if fact[0] == self._same:
            self.equalities.append(variable)
        return variable

    def _make_certain(self, fact: Fact, instance: Instance | None) -> None:
        self.certain[fact] = instance
        if variable := self.open.pop(fact, 0):
            self._expanded.add(variable)
            self._add_clause([variable], instance)
        if fact not in self.facts:
            self._pending.append(fact)

    def violation(self, clauses: Iterable[int]) -> Violation:
        """The rules behind the clauses at these positions, and the facts of the lower bound that they rest on."""
        rules: dict[Rule, None] = {}
        facts: dict[Fact, None] = {}
        instances = [instance for position in clauses if (instance := self._instances[position])]
        for route, binding in instances:
            rules[route.rule] = None
            for fact in (get(binding) for get in route.body):
                if fact not in facts and (reason := self.certain.get(fact)):
                    instances.append(reason)
                facts[fact] = None
        given = [fact for fact in facts if fact not in self.open and fact not in self.certain]
        return Violation(list(rules), given)
