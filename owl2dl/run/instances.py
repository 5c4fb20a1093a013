"""The ground instances of rules over a growing set of atoms, each found once. For questions about a few individuals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.signature import NAMED, NOTHING, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, X, is_constant, is_literal
from owl2dl.values.literals import canonical, holds

Binding = dict[Term, Term]


def is_trivial(atom: Atom) -> bool:
    return atom.predicate == SAME and atom.terms[0] == atom.terms[1]


class RuleIndex:
    """Rules by the predicates that they read, with one spelling for each value. Many `Instances` can share it."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.readers: dict[Predicate, list[Rule]] = defaultdict(list)
        self.unconditional: list[Rule] = []
        self.individuals: dict[Term, Rule] = {}
        """Each with the first rule that names it."""
        for rule in (*rules, Rule((), (Atom(NOTHING, (X,)),))):
            self.add(rule)

    def add(self, rule: Rule) -> Rule:
        """Returns the rule as it was filed."""
        if constants := [term for atom in rule.head + rule.body for term in atom.terms if is_constant(term)]:
            values = {term: canonical(term) for term in constants}
            head, body = (tuple(atom.substitute(values) for atom in side) for side in (rule.head, rule.body))
            rule = Rule(head, body, rule.sources)
            for term in constants:
                if not is_literal(term):
                    self.individuals.setdefault(term, rule)
        read = {atom.predicate: None for atom in rule.body if not atom.predicate.is_worked_out}
        for predicate in read:
            self.readers[predicate].append(rule)
        if not read:
            self.unconditional.append(rule)
        return rule

    def facts_of_individuals(self) -> Iterator[Rule]:
        """What a program leaves implicit: that its individuals are things, and named if they have an IRI."""
        for term, rule in self.individuals.items():
            yield Rule((Atom(THING, (term,)),), (), rule.sources)
            if term[0] == "<":
                yield Rule((Atom(NAMED, (term,)),), (), rule.sources)


class Instances:
    """Equality is a congruence. An instance has no tests or built-ins, and no sources if it is an instance of that.

    Once the budget is spent, instances may be missing.
    """

    def __init__(self, rules: RuleIndex, budget: Budget) -> None:
        self.atoms: dict[Atom, None] = {}
        self.gave_up = False
        """Whether the result of some built-in was not known, so that instances may be missing."""
        self._rules = rules
        self._budget = budget
        self._readers: dict[Predicate, list[tuple[Rule, Atom, list[Atom]]]] = defaultdict(list)
        """The rules all of whose predicates have atoms, each with the condition that reads and the other ones."""
        self._index: dict[object, list[Atom]] = defaultdict(list)
        """By predicate, by (predicate, position, term), and by term."""

    def unconditional(self) -> list[Rule]:
        return [instance for rule in self._rules.unconditional for instance in self.add_rule(rule)]

    def add_rule(self, rule: Rule) -> list[Rule]:
        """The instances so far of a rule that has just been put in the index."""
        conditions = [atom for atom in dict.fromkeys(rule.body) if not atom.predicate.is_worked_out]
        for position, atom in enumerate(conditions):
            self._readers[atom.predicate].append((rule, atom, conditions[:position] + conditions[position + 1 :]))
        return list(self._complete(rule, conditions, {}))

    def add_atom(self, atom: Atom) -> list[Rule]:
        if atom in self.atoms:
            return []
        self.atoms[atom] = None
        predicate, terms = atom
        index = self._index
        is_first = predicate not in index
        for key in (predicate, *dict.fromkeys(terms), *((predicate, *place) for place in enumerate(terms))):
            index[key].append(atom)
        found = list(self._replacements(atom)) if SAME in index and not is_trivial(atom) else []
        for rule, pattern, others in self._readers.get(predicate, ()):
            if (binding := _unify(pattern, atom, {})) is not None:
                found += self._complete(rule, others, binding)
        for rule in self._rules.readers.get(predicate, ()) if is_first else ():
            if self._can_fire(rule):
                found += self.add_rule(rule)
        if predicate == THING and SAME in self._rules.readers:
            found += self.add_atom(Atom(SAME, terms * 2))
        self._budget.spend(1 + len(found))
        return found

    def learn(self, rule: Rule) -> list[Rule]:
        """Put a rule in the index. Other `Instances` of that index may never see it."""
        rule = self._rules.add(rule)
        return self.add_rule(rule) if self._can_fire(rule) else []

    def _can_fire(self, rule: Rule) -> bool:
        return all(predicate in self._index or predicate.is_worked_out for predicate, _ in rule.body)

    def _complete(self, rule: Rule, remaining: Sequence[Atom], binding: Binding) -> Iterator[Rule]:
        if not remaining:
            calls = [atom for atom in rule.body if atom.predicate.kind is Kind.COMPUTED]
            for whole in self._work_out(calls, binding) if calls else (binding,):
                if instance := _instance(rule, whole):
                    yield instance
            return
        candidates, pattern = min(((self._candidates(p, binding), p) for p in remaining), key=lambda pair: len(pair[0]))
        rest = [other for other in remaining if other is not pattern]
        for atom in candidates if self._budget.spend(1 + len(candidates)) else ():
            if (extended := _unify(pattern, atom, binding)) is not None:
                yield from self._complete(rule, rest, extended)

    def _work_out(self, calls: Sequence[Atom], binding: Binding) -> Iterator[Binding]:
        """Extend the binding by the results of built-ins, each as soon as its inputs are known."""
        from owl2dl.values.built_ins.definition import GiveUpError
        from owl2dl.values.built_ins.table import inputs_of, results

        if not calls:
            yield binding
            return
        call = next((one for one in calls if all(map(is_constant, inputs_of(*one.substitute(binding))))), None)
        if call is None:
            self.gave_up = True
            return
        inputs = inputs_of(*call.substitute(binding))
        try:
            rows = results(call.predicate, inputs)
        except GiveUpError:
            self.gave_up, rows = True, []
        for row in rows:
            if (extended := _unify(call, Atom(call.predicate, (*map(canonical, row), *inputs)), binding)) is not None:
                yield from self._work_out([other for other in calls if other is not call], extended)

    def _candidates(self, pattern: Atom, binding: Binding) -> Sequence[Atom]:
        best = self._index.get(pattern.predicate, ())
        for position, term in enumerate(pattern.terms):
            if best and (term := binding.get(term, term))[0] != "?":
                best = min(best, self._index.get((pattern.predicate, position, term), ()), key=len)
        return best

    def _replacements(self, atom: Atom) -> Iterator[Rule]:
        pairs = [(atom, equality) for term in atom.terms for equality in self._index.get((SAME, 0, term), ())]
        if atom.predicate == SAME:
            yield Rule((Atom(SAME, atom.terms[::-1]),), (atom,))
            pairs += ((other, atom) for other in self._index[atom.terms[0]])
        for original, equality in pairs:
            old, new = equality.terms
            for position, term in enumerate(original.terms):
                if term == old != new and not is_trivial(original):
                    copy = Atom(original.predicate, (*original.terms[:position], new, *original.terms[position + 1 :]))
                    if not is_trivial(copy):
                        yield Rule((copy,), (original, equality))


def _instance(rule: Rule, binding: Binding) -> Rule | None:
    """None if it holds trivially."""
    head = [atom.substitute(binding) for atom in rule.head]
    body = [atom.substitute(binding) for atom in rule.body]
    if any(map(is_trivial, head)) or not all(holds(*atom) for atom in body if atom.predicate.kind is Kind.TEST):
        return None
    kept = [atom for atom in body if not atom.predicate.is_worked_out and not is_trivial(atom)]
    return Rule(tuple(dict.fromkeys(head)), tuple(dict.fromkeys(kept)), rule.sources)


def _unify(pattern: Atom, atom: Atom, binding: Binding) -> Binding | None:
    extended = dict(binding)
    for wanted, term in zip(pattern.terms, atom.terms, strict=True):
        if (extended.setdefault(wanted, term) if wanted[0] == "?" else wanted) != term:
            return None
    return extended
