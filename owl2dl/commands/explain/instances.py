"""The ground instances of rules over a growing set of atoms, each found once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.signature import SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.values.literals import holds

Binding = dict[Term, Term]


def is_trivial(atom: Atom) -> bool:
    return atom.predicate == SAME and atom.terms[0] == atom.terms[1]


class Instances:
    """Equality is a congruence. An instance has no tests, and no sources if it is an instance of that."""

    def __init__(self, budget: Budget) -> None:
        self.atoms: dict[Atom, None] = {}
        self._budget = budget
        self._readers: dict[Predicate, list[tuple[Rule, Atom]]] = defaultdict(list)
        self._index: dict[object, list[Atom]] = defaultdict(list)
        """By predicate, by (predicate, position, term), and by term."""

    def add_rule(self, rule: Rule) -> list[Rule]:
        conditions = _conditions(rule)
        for atom in conditions:
            self._readers[atom.predicate].append((rule, atom))
        return list(self._complete(rule, conditions, {}))

    def add_atom(self, atom: Atom) -> list[Rule]:
        if atom in self.atoms:
            return []
        self.atoms[atom] = None
        predicate, terms = atom
        for key in (predicate, *dict.fromkeys(terms), *((predicate, *place) for place in enumerate(terms))):
            self._index[key].append(atom)
        found = [] if is_trivial(atom) else list(self._replacements(atom))
        for rule, pattern in self._readers.get(predicate, ()):
            if (binding := _unify(pattern, atom, {})) is not None:
                found += self._complete(rule, [other for other in _conditions(rule) if other != pattern], binding)
        if predicate == THING and SAME in self._readers:
            found += self.add_atom(Atom(SAME, terms * 2))
        self._budget.spend(1 + len(found))
        return found

    def _complete(self, rule: Rule, remaining: Sequence[Atom], binding: Binding) -> Iterator[Rule]:
        if not remaining:
            head = tuple(atom.substitute(binding) for atom in rule.head)
            body = [atom.substitute(binding) for atom in rule.body]
            if not any(map(is_trivial, head)) and all(holds(*a) for a in body if a.predicate.kind is Kind.TEST):
                kept = (atom for atom in body if atom.predicate.kind is not Kind.TEST and not is_trivial(atom))
                yield Rule(tuple(dict.fromkeys(head)), tuple(dict.fromkeys(kept)), rule.sources)
            return
        candidates, pattern = min(((self._candidates(p, binding), p) for p in remaining), key=lambda pair: len(pair[0]))
        rest = [other for other in remaining if other != pattern]
        for atom in candidates if self._budget.spend(len(candidates)) else ():
            if (extended := _unify(pattern, atom, binding)) is not None:
                yield from self._complete(rule, rest, extended)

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


def _conditions(rule: Rule) -> list[Atom]:
    return [atom for atom in dict.fromkeys(rule.body) if atom.predicate.kind is not Kind.TEST]


def _unify(pattern: Atom, atom: Atom, binding: Binding) -> Binding | None:
    extended = dict(binding)
    for wanted, term in zip(pattern.terms, atom.terms, strict=True):
        if (extended.setdefault(wanted, term) if wanted[0] == "?" else wanted) != term:
            return None
    return extended
