"""Lazy grounding: from rules to the clauses that a SAT solver needs, and no more.

An atom is *certain* if it is known to follow, and *open* if it has a variable in the solver. It is *expanded* once
the solver has every rule instance whose body needs it, besides the lower bound and other expanded atoms. So the
clauses are always entailed, and a model of them in which only expanded atoms are true extends the lower bound to a
model of the whole program.
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from functools import cache
from operator import itemgetter

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.run.choices.counters import Maximum, SequentialCounter
from owl2dl.run.choices.solver import Solver
from owl2dl.run.choices.split_solver import PartSolver
from owl2dl.run.choices.stored_facts import StoredFacts
from owl2dl.run.horn.lower_bound import Violation
from owl2dl.run.horn.matching import Binding, Matcher, Route
from owl2dl.run.horn.store import Fact
from owl2dl.signature import SAME, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.rules import only_writes_constant

CONCRETE = invented("is concrete")
"""Holds of the individuals whose choices are left to the solver. See `abstraction`."""
AUXILIARY = invented("is auxiliary", 0)
"""Stands in `Grounding.atoms` for each variable that is no atom of the program."""
CONCRETE_IN_ONE_SOLVER = 400

Instance = tuple[Route, Binding]
Origin = Instance | SequentialCounter | None
"""Where a clause or a certain atom comes from. None is a proof by the solver."""


def when_concrete(rule: Rule, variable: Term) -> Rule:
    return rule._replace(body=(*rule.body, Atom(CONCRETE, (variable,))))


@cache
def _congruence(size: int) -> Route:
    """Reads an instance of congruence off three facts, end to end: the copy, the original and the equality."""
    copy, original = itemgetter(slice(size)), itemgetter(slice(size, 2 * size))
    equality = itemgetter(slice(2 * size, None))
    return Route(Rule((), ()), predicates=(), steps=[], head=[copy], body=[original, equality])


class Grounding:
    def __init__(
        self, facts: StoredFacts, budget: Budget, concrete: int, maxima: Sequence[Maximum], *, relaxes: bool
    ) -> None:
        """`concrete` says about how many individuals to expect. With `relaxes`, constraints may be given up."""
        numbers = facts.store.numbers
        self.facts = facts
        """The lower bound, and the expanded atoms."""
        self.solver = Solver(budget) if concrete <= CONCRETE_IN_ONE_SOLVER else PartSolver(budget, self._is_loose)
        self.atoms: list[Fact] = [()]
        """By variable."""
        self.open: dict[Fact, int] = {}
        self.certain: dict[Fact, Origin] = {}
        """What follows beyond the lower bound."""
        self.clauses: list[list[int]] = []
        self.equalities: list[int] = []
        self.relaxations: set[int] = set()
        """With `relaxes`, each constraint has one of these variables as its head."""
        self.concrete: list[int] = []
        self._relaxes = relaxes
        self._origins: list[Origin] = []
        """By clause."""
        self._matcher = Matcher(facts)
        self._expanded: set[int] = set()
        self._pending: deque[Fact] = deque()
        """The atoms that are about to be expanded."""

        self._same, self._concrete, self._auxiliary = numbers[SAME], numbers[CONCRETE], numbers[AUXILIARY]
        self._constants = {number for predicate, number in numbers.items() if only_writes_constant(predicate)}
        self._partners: dict[int, list[tuple[int, Fact]]] = defaultdict(list)
        """For each term, the other side of each of its expanded equalities."""
        self._equality_clauses: set[frozenset[int]] = set()
        self._maxima = {numbers[maximum.counted]: maximum for maximum in maxima}
        self._counters: dict[tuple[int, int], SequentialCounter] = {}

        self._guess: set[int] = set()
        """The last model, extended to the clauses that came after it. The solver tries this first."""
        self._disjuncts: set[int] = set()
        self._readers: Counter[Predicate] = Counter()

    def add_rules(self, rules: Iterable[Rule]) -> None:
        """Rules of the program. The lower bound satisfies the Horn ones, and most others wait for a concrete term."""
        for rule in rules:
            self._matcher.add(rule)
            self._readers.update(atom.predicate for atom in rule.body)
            if not rule.is_horn and rule.body[-1].predicate != CONCRETE:
                first = next(atom for atom in rule.body if atom.predicate.kind is not Kind.TEST)
                self._apply(rule, first, sorted(self.facts.of(self.facts.store.numbers[first.predicate])))

    def add_counters(self, crowded: Iterable[tuple[int, int]]) -> None:
        """For the individuals that have too many neighbours in the lower bound."""
        for predicate, centre in crowded:
            self._start_counter(predicate, centre)

    def learn(self, rules: Iterable[Rule]) -> None:
        """More rules over one variable, which the lower bound may violate."""
        numbers, classes = self.facts.store.numbers, self.facts.classes
        for rule in rules:
            rule = when_concrete(rule, rule.variables()[0])
            self._matcher.add(rule)
            needed = {numbers[atom.predicate] for atom in rule.body if len(atom.terms) == 1}
            self.solver.spend(1 + len(self.concrete) // 50)
            if starts := [(self._concrete, term) for term in self.concrete if needed <= classes[term]]:
                self._apply(rule, rule.body[-1], starts)
        self._expand_pending()

    def refine(self, terms: Iterable[int]) -> None:
        """Make these individuals concrete."""
        self._pending.extend((self._concrete, term) for term in terms)
        self._expand_pending()

    def expand(self, model: set[int]) -> bool:
        """Expand the true atoms, and those that Horn rules then make true. Says whether there were any."""
        fresh = sorted(model - self._expanded)
        self._guess = set(model)
        if not fresh:
            self.solver.prefer(model & self._disjuncts)
            return False
        self._expanded.update(fresh)
        self._pending.extend(self.atoms[variable] for variable in fresh)
        self._expand_pending()
        return True

    def settle(self, variable: int) -> None:
        """Note that the solver has proved this atom."""
        if self.atoms[variable] in self.open:
            self._make_certain(self.atoms[variable], None)
        if self._pending:
            self._expand_pending()

    def variable(self, fact: Fact) -> int:
        if variable := self.open.get(fact):
            return variable
        variable = self.open[fact] = len(self.atoms)
        self.atoms.append(fact)
        if fact[0] == self._same:
            self.equalities.append(variable)
        return variable

    def auxiliary(self) -> int:
        """A new variable that no rule reads."""
        variable = len(self.atoms)
        self.atoms.append((self._auxiliary,))
        self._expanded.add(variable)
        return variable

    def violation(self, clauses: Iterable[int]) -> Violation:
        """The rules behind the clauses at these positions, and the facts of the lower bound that they rest on."""
        rules: dict[Rule, None] = {}
        facts: dict[Fact, None] = {}
        origins = [origin for position in clauses if (origin := self._origins[position])]
        for origin in origins:
            if isinstance(origin, SequentialCounter):
                rule, premises = origin.rule, origin.premises
            else:
                route, binding = origin
                rule, premises = route.rule, [get(binding) for get in route.body]
            rules[rule] = None
            for fact in premises:
                if fact not in facts and (earlier := self.certain.get(fact)):
                    origins.append(earlier)
                facts[fact] = None
        given = [fact for fact in facts if fact not in self.open and fact not in self.certain]
        return Violation(list(rules), [fact for fact in given if fact[0] != self._concrete])

    def _expand_pending(self) -> None:
        while self._pending:
            fact = self._pending.popleft()
            if fact not in self.facts:
                self.facts.add(fact)
                self.solver.spend(1 + self._apply_equality(fact) + self._apply_rules(fact))
                if fact[0] in self._maxima:
                    self._count(fact)
        # Left to itself, the solver would flee to atoms that look free because they are not expanded yet.
        self.solver.prefer(set(self._guess))

    def _apply_rules(self, fact: Fact) -> int:
        """Add the instances that the fact completes, and make its terms concrete. Returns the steps taken."""
        if fact[0] == self._concrete:
            self.concrete.append(fact[1])
        for term in fact[1:]:
            if self._concrete not in self.facts.classes[term]:
                self._pending.append((self._concrete, term))
        steps = 0
        for route, bindings in self._matcher.matches(fact):
            steps += len(bindings) * (1 + len(route.predicates) // 5)
            for binding in bindings:
                self._add_instance(route, binding)
        return steps

    def _apply_equality(self, fact: Fact) -> int:
        """Add the instances of congruence in which the fact is either premise. Returns the steps taken."""
        if fact[0] == self._concrete:
            return 0
        steps = 0
        for term in fact[1:]:
            for partner, equality in self._partners.get(term, ()):
                steps += self._copy(fact, term, partner, equality)
        if fact[0] == self._same:
            _, left, right = fact
            for term, partner in ((left, right), (right, left)):
                self._partners[term].append((partner, fact))
                steps += sum(self._copy(other, term, partner, fact) for other in self.facts.about(term))
        return steps

    def _copy(self, fact: Fact, term: int, partner: int, equality: Fact) -> int:
        """Congruence, for each place at which the term stands. Returns the steps taken.

        P(…, term, …)    term = partner
        ───────────────────────────────
               P(…, partner, …)
        """
        if fact[0] in self._constants:
            return 0
        for place in range(1, len(fact)):
            if fact[place] == term:
                copy = (*fact[:place], partner, *fact[place + 1 :])
                self._add_instance(_congruence(len(fact)), copy + fact + equality)
        return 1

    def _count(self, fact: Fact) -> None:
        predicate, centre, _ = fact
        if counter := self._counters.get((predicate, centre)):
            self._feed(counter, fact)
        else:
            self._start_counter(predicate, centre)

    def _start_counter(self, predicate: int, centre: int) -> None:
        maximum, candidates = self._maxima[predicate], self.facts.index(predicate, (1,))[centre,]
        if len(candidates) > maximum.most:
            counter = self._counters[predicate, centre] = SequentialCounter(maximum, self.facts, self)
            for fact in sorted(candidates):
                self._feed(counter, fact)

    def _feed(self, counter: SequentialCounter, fact: Fact) -> None:
        for clause in counter.count(fact):
            self.solver.spend(len(clause))
            self._add_clause(clause, counter)

    def _apply(self, rule: Rule, first: Atom, starts: Sequence[Fact]) -> None:
        route = self._matcher.route(rule, first)
        for binding in self._matcher.instances(route, starts):
            self._add_instance(route, binding)

    def _add_instance(self, route: Route, binding: Binding) -> None:
        """Add the instance as a clause, without its certain body atoms."""
        heads = self._heads(route, binding)
        if heads is None:
            return
        body = [variable for get in route.body if (variable := self.open.get(get(binding)))]
        if len(heads) == 1 and not body:
            self._make_certain(heads[0], (route, binding))
            return
        head = list(map(self.variable, heads))
        clause = head + [-variable for variable in body]
        if len(heads) > 1:
            self._guess_choice(head, body)
        elif heads and heads[0][0] == self._same:
            # An at-most-one rule finds each pair in both orders.
            if frozenset(clause) in self._equality_clauses:
                return
            self._equality_clauses.add(frozenset(clause))
        elif heads:
            self._guess_consequence(head[0], body)
        self._add_clause(clause, (route, binding))

    def _heads(self, route: Route, binding: Binding) -> list[Fact] | None:
        """The head atoms, with the smaller term first in an equality. None if the instance needs no clause."""
        heads = []
        for get in route.head:
            head = get(binding)
            if head[0] == self._same and head[1] >= head[2]:
                _, left, right = head
                if left == right:
                    return None
                head = (self._same, right, left)
            if head not in self.open and (head in self.facts or head in self.certain):
                return None
            if head[0] == self._concrete:
                self._pending.append(head)
                return None
            heads.append(head)
        return heads

    def _guess_consequence(self, head: int, body: list[int]) -> None:
        """If the next model is likely to make the head true, expand it now, which saves a call of the solver."""
        if self._guess.issuperset(body) and not self._is_loose(head):
            self._guess.add(head)
            if head not in self._expanded:
                self._expanded.add(head)
                self._pending.append(self.atoms[head])

    def _guess_choice(self, head: list[int], body: list[int]) -> None:
        self._disjuncts.update(head)
        if self._guess.issuperset(body) and self._guess.isdisjoint(head):
            self._guess.add(min(head, key=self._likely_work))

    def _likely_work(self, variable: int) -> tuple[bool, bool, int]:
        predicate = self.facts.store.numbers.predicates[self.atoms[variable][0]]
        return self._is_loose(variable), predicate.in_data, self._readers[predicate]

    def _is_loose(self, variable: int) -> bool:
        """Whether the atom would connect many individuals: an equality, or a fact about hubs alone."""
        predicate, *terms = self.atoms[variable]
        return predicate == self._same or (predicate != self._auxiliary and self.facts.hubs.issuperset(terms))

    def _add_clause(self, clause: list[int], origin: Origin) -> None:
        if self._relaxes and all(literal < 0 for literal in clause):
            clause = [self.auxiliary(), *clause]
            self.relaxations.add(clause[0])
        self.solver.add(clause)
        self.clauses.append(clause)
        self._origins.append(origin)

    def _make_certain(self, fact: Fact, origin: Origin) -> None:
        self.certain[fact] = origin
        if variable := self.open.pop(fact, 0):
            self._expanded.add(variable)
            self._add_clause([variable], origin)
        if fact not in self.facts:
            self._pending.append(fact)
