"""Sound rules for choices that make individuals equal: enumerations, and counting."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames, stem_of
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.shifting import possible, refuted
from owl2dl.rewrite.rules import unused_stem
from owl2dl.signature import SAME, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, X, Y, Z, is_constant, is_variable

_LARGEST_COUNT = 3
_MOST_RULES_OF_A_KIND = 2000


def nominal_rules(rules: Sequence[Rule]) -> Iterator[Rule]:
    """Whatever is in a nominal's class has its stated classes. Engines know that, but reasoning by cases must too."""
    disjuncts = {atom.predicate for rule in rules if len(rule.head) > 1 for atom in rule.head}
    nominals = {individual: rule for name, (individual, rule) in _nominals(rules).items() if name in disjuncts}
    if not nominals:
        return
    for fact in rules:
        if not fact.body and len(fact.head) == 1 and fact.head[0].predicate.arity == 1:
            predicate, (individual,) = fact.head[0]
            if (rule := nominals.get(individual)) and predicate != rule.body[0].predicate:
                yield Rule((Atom(predicate, rule.body[0].terms),), rule.body, rule.sources | fact.sources)


def _nominals(rules: Sequence[Rule]) -> dict[Predicate, tuple[Term, Rule]]:
    """For each rule N(x) → x ≈ a, the class N, with a and the rule."""
    found = {}
    for rule in rules:
        if len(rule.body) == len(rule.head) == 1 and rule.head[0].predicate == SAME:
            first, second = rule.head[0].terms
            if rule.body[0].terms == (first,) and is_variable(first) and is_constant(second):
                found[rule.body[0].predicate] = (second, rule)
    return found


def merging_rules(
    group: ChoiceGroup, rules: Sequence[Rule], signature: Sequence[Predicate], names: FreshNames, room: int
) -> Iterator[Rule]:
    """The group is the one in which equality is open, and `rules` the whole program.

    Each kind of rule that grows with the program gets a share of the room.
    """
    compared = names.fresh("compared", "compared", 2, "a choice may make them equal")
    apart = names.fresh("apart", "apart", 2, "cannot be equal")
    either = names.fresh("either", "same_as_either", 3, "the first equals the second or the third")
    equal = Atom(SAME, (X, Y))
    yield Rule((Atom(compared, (X, Y)),), (possible(equal, names),))
    yield Rule((Atom(compared, (Y, X)),), (possible(equal, names),))
    yield Rule((Atom(apart, (Y, X)),), (Atom(apart, (X, Y)),))
    yield Rule((refuted(equal, names),), (Atom(apart, (X, Y)),))
    most = min(room // 4, _MOST_RULES_OF_A_KIND)
    yield from islice(_reasons_to_differ(rules, group, compared, apart), most)
    yield from _pigeonholes(group, compared, apart, either, names)
    nominals = _nominals(group.rules)
    for head, body, sources, _ in group.rules:
        if len(head) == 2 and head[0].terms == head[1].terms and all(atom.predicate in nominals for atom in head):
            (first, one), (second, other) = (nominals[atom.predicate] for atom in head)
            yield Rule((Atom(either, (*head[0].terms, first, second)),), body, sources | one.sources | other.sources)
    classes = [predicate for predicate in signature if predicate.kind == Kind.CLASS]
    if len(classes) <= most:
        for name in classes:
            yield Rule((Atom(name, (X,)),), (Atom(either, (X, Y, Z)), Atom(name, (Y,)), Atom(name, (Z,))))


def _reasons_to_differ(
    rules: Sequence[Rule], group: ChoiceGroup, compared: Predicate, apart: Predicate
) -> Iterator[Rule]:
    """Two individuals are apart if a short constraint would be violated with both in the place of one variable.

             A(x) ∧ φ(x) → ⊥
    ─────────────────────────────────────────
    compared(y, x) ∧ A(y) ∧ φ(x) → apart(y, x)
    """
    # An invented predicate that is open is seldom proved, and several at once next to never.
    unproved = {predicate for predicate in group.open_predicates if predicate.kind == Kind.INVENTED}
    constraints = [rule for rule in rules if not rule.head and len(rule.body) <= 3]
    constraints = [rule for rule in constraints if sum(atom.predicate in unproved for atom in rule.body) <= 1]
    constraints.sort(key=lambda rule: len(rule.body))
    other = unused_stem(constraints, "?other")
    for rule in constraints:
        places: dict[Term, list[tuple[int, int]]] = defaultdict(list)
        for position, atom in enumerate(rule.body):
            for column, term in enumerate(atom.terms):
                places[term].append((position, column))
        tested = {term for atom in rule.body if atom.predicate.kind == Kind.TEST for term in atom.terms}
        for term, ((position, column), *elsewhere) in places.items():
            if elsewhere and is_variable(term) and term not in tested:
                body = list(rule.body)
                predicate, terms = body[position]
                body[position] = Atom(predicate, (*terms[:column], other, *terms[column + 1 :]))
                yield Rule((Atom(apart, (other, term)),), (Atom(compared, (other, term)), *body), rule.sources)


def _pigeonholes(
    group: ChoiceGroup, compared: Predicate, apart: Predicate, either: Predicate, names: FreshNames
) -> Iterator[Rule]:
    """A rule that gives each edge one of n functional colours allows n neighbours.

    Propagation cannot see that, as every colouring fails for another reason. So among n + 1 neighbours that are apart
    but for one pair, that pair is made equal:

    counted(x, y₁) ∧ … ∧ counted(x, yₙ₊₁) ∧ ⋀ apart(yᵢ, yⱼ) for all pairs but the first → y₁ ≈ y₂
    """
    functional = {rule.body[0].predicate: rule for rule in group.rules if _is_functionality(rule)}
    for head, body, sources, _ in group.rules:
        if not 1 < len(head) <= _LARGEST_COUNT or any(a.predicate not in functional for a in head):
            continue
        if any(atom.terms != head[0].terms for atom in head):
            continue
        colours = tuple(atom.predicate for atom in head)
        counted = names.fresh(("counted", colours), f"counted_{stem_of(colours[0])}", 2, "a neighbour that is counted")
        sources = sources.union(*(functional[colour].sources for colour in colours))
        neighbours = [f"?y{number}" for number in range(1, len(head) + 2)]
        edges = tuple(Atom(counted, (X, neighbour)) for neighbour in neighbours)
        last, *others = combinations(neighbours, 2)
        yield Rule((Atom(counted, head[0].terms),), body, sources)
        yield Rule((Atom(compared, last),), edges[:2], sources)
        yield Rule((Atom(SAME, last),), edges + tuple(Atom(apart, pair) for pair in others), sources)
        if len(head) == 2:
            yield Rule((Atom(either, tuple(neighbours)),), (*edges, Atom(apart, others[-1])), sources)


def _is_functionality(rule: Rule) -> bool:
    if len(rule.head) != 1 or len(rule.body) != 2 or len(rule.variables()) != 3 or rule.body[0].predicate.arity != 2:
        return False
    (role, (subject, first)), second = rule.body[0], rule.body[1].terms[-1:]
    return rule.body[1] == Atom(role, (subject, *second)) and rule.head[0] == Atom(SAME, (first, *second))
