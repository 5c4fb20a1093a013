"""Rules as the engines run them: with no constants, no equality in a body, and no needlessly costly join."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from owl2dl.ddlog.program import Rule
from owl2dl.errors import UnsupportedError
from owl2dl.graphs import reachable
from owl2dl.notes import Notes
from owl2dl.signature import DISTINCT, NAMED, NOTHING, SAME, THING, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term, X, Y, is_literal, is_variable
from owl2dl.sql.shapes import fill

# A space keeps these names apart from those of a program.
ALWAYS = invented("always true", 0)
EQUATED = invented("stated same", 2)
"""Stands for SAME under unique names, where it merges nothing."""
_ALWAYS_GIVEN = (Kind.TEST, Kind.COMPUTED)
_POSSIBLE = ("possible_class", "possible_property")


def singleton(constant: Term, is_read: bool) -> Predicate:
    """The class of just this constant. A merge then rewrites facts, and never has to rewrite rules."""
    return invented(f"is {'' if is_read else 'written '}{constant}")


def only_writes_constant(predicate: Predicate) -> bool:
    """Whether this class only supplies a constant to a head, for which any one of its names will do."""
    return predicate.kind is Kind.INVENTED and predicate.name.startswith("is written ")


def is_singleton(predicate: Predicate) -> bool:
    return predicate.kind is Kind.INVENTED and predicate.name.startswith("is ")


@dataclass(frozen=True, slots=True)
class PlainRules:
    rules: tuple[Rule, ...]
    """Each has a body, and only variables as terms."""
    facts: tuple[Atom, ...]
    renamed: Mapping[Predicate, Predicate]
    """Where the data's facts go, if not to their own predicate."""


def make_plain(rules: Iterable[Rule], unique_names: bool = False, more_facts: Iterable[Atom] = ()) -> PlainRules:
    rules = [*rules, Rule((), (Atom(NOTHING, (X,)),))]
    renamed = {}
    if unique_names or any(atom.predicate == DISTINCT for rule in rules for atom in rule.body):
        renamed[SAME] = EQUATED
        sources = [rule.sources for rule in rules if {SAME, DISTINCT} == {atom.predicate for atom in rule.body}]
        rules = [rule._replace(head=_rename(rule.head, renamed)) for rule in rules]
        rules.append(Rule((), (Atom(EQUATED, (X, Y)), Atom(DISTINCT, (X, Y))), frozenset().union(*sources)))
    plain: list[Rule] = []
    facts = dict.fromkeys([Atom(ALWAYS, ()), *more_facts])
    for rule in rules:
        if rule.negated:
            raise UnsupportedError("this program uses negation", hint="Compile it with --target clingo, and run that.")
        constants = [term for atom in rule.head + rule.body for term in atom.terms if term[0] != "?"]
        if constants:
            facts.update(dict.fromkeys(_individuals(rule)))
        if not rule.body and len(rule.head) == 1:
            facts[rule.head[0]] = None
            continue
        if constants:
            variables = {constant: f"?constant {i}" for i, constant in enumerate(dict.fromkeys(constants))}
            read = {term for atom in rule.body for term in atom.terms}
            members = [Atom(singleton(constant, constant in read), (constant,)) for constant in variables]
            facts.update(dict.fromkeys(members))
            guards = tuple(member.substitute(variables) for member in members)
            rule = fill(rule, {}, variables)
            rule = rule._replace(body=rule.body + guards)
        plain.append(simplify_body(rule))
    return PlainRules(tuple(plain), tuple(facts), renamed)


def simplify_body(rule: Rule) -> Rule:
    """Unify the terms that the body equates, which a congruence allows, and drop THING where it is implied."""
    predicates = [atom.predicate for atom in rule.body]
    if SAME not in predicates and THING not in predicates:
        return rule if rule.body else rule._replace(body=(Atom(ALWAYS, ()),))
    while equality := next((atom for atom in rule.body if atom.predicate == SAME), None):
        left, right = equality.terms
        body = tuple(Atom(THING, (left,)) if atom == equality else atom for atom in rule.body)
        rule = fill(rule._replace(body=body), {}, {right: left})
    individuals = {
        term
        for predicate, terms in rule.body
        if predicate.in_data and predicate != THING
        for term in terms[: 1 if predicate.kind is Kind.DATA_PROPERTY else 2]
    }
    needed = (atom for atom in rule.body if atom.predicate != THING or atom.terms[0] not in individuals)
    return rule._replace(body=tuple(dict.fromkeys(needed)))


def _individuals(rule: Rule) -> Iterable[Atom]:
    for predicate, terms in rule.atoms():
        for position, term in enumerate(terms):
            if not (is_variable(term) or is_literal(term) or (position == 1 and predicate.name in _POSSIBLE)):
                yield Atom(THING, (term,))
                if term[0] == "<":
                    yield Atom(NAMED, (term,))


def _rename(atoms: tuple[Atom, ...], renamed: Mapping[Predicate, Predicate]) -> tuple[Atom, ...]:
    return tuple(Atom(renamed[atom.predicate], atom.terms) if atom.predicate in renamed else atom for atom in atoms)


def rules_that_can_fire(rules: Iterable[Rule], stated: Iterable[Predicate]) -> list[Rule]:
    """Leave out each rule whose body needs a predicate that neither the stated ones nor other rules lead to."""
    rules = list(rules)
    waiting: dict[Predicate, list[int]] = defaultdict(list)
    missing = []
    for number, rule in enumerate(rules):
        needed = [atom.predicate for atom in rule.body if atom.predicate.kind not in _ALWAYS_GIVEN] or [ALWAYS]
        missing.append(len(needed))
        for predicate in needed:
            waiting[predicate].append(number)
    pending = [THING, NAMED, SAME, ALWAYS, *stated]
    while pending:
        for number in waiting.pop(pending.pop(), ()):
            missing[number] -= 1
            if not missing[number]:
                pending.extend(atom.predicate for atom in rules[number].head)
    return [rule for rule, count in zip(rules, missing, strict=True) if not count]


@dataclass(frozen=True, slots=True)
class HornRules(PlainRules):
    """Every rule has one head."""

    keys: tuple[Predicate, ...]
    """Facts of these predicates that agree on all terms but the last make their last terms equal."""
    clashes: Mapping[Predicate, Rule]
    """The head that was given to each constraint."""


def make_horn(plain: PlainRules, stated: Iterable[Predicate]) -> HornRules:
    """The Horn rules that can fire on data with these predicates, in their cheapest form."""
    given = [*(plain.renamed.get(p, p) for p in stated), *(fact.predicate for fact in plain.facts)]
    rules: list[Rule] = []
    keys: list[Predicate] = []
    clashes: dict[Predicate, Rule] = {}
    for rule in rules_that_can_fire((rule for rule in plain.rules if rule.is_horn), given):
        if not rule.head:
            clash = invented(f"clash {len(clashes)}", 0)
            clashes[clash] = rule
            rule = rule._replace(head=(Atom(clash, ()),))
        elif half := half_of_at_most_one(rule):
            terms, body = half
            keys.append(invented(f"key {len(keys)}", len(terms)))
            rule = Rule((Atom(keys[-1], terms),), body, rule.sources)
        rules.append(rule)
    rules, steps = _linearise_transitivity(rules)
    return HornRules(tuple(rules), _rename(plain.facts, steps), {**plain.renamed, **steps}, tuple(keys), clashes)


def half_of_at_most_one(rule: Rule) -> tuple[tuple[Term, ...], tuple[Atom, ...]] | None:
    """For `y = z ← G(k, y) ∧ G(k, z)`, the terms `(k, y)` and the atoms `G(k, y)`, which are linear in number."""
    if len(rule.head) != 1 or rule.head[0].predicate != SAME:
        return None
    left, right = rule.head[0].terms
    of_left = [atom for atom in rule.body if left in atom.terms]
    of_right = {atom for atom in rule.body if right in atom.terms}
    if of_right.intersection(of_left) or {atom.substitute({left: right}) for atom in of_left} != of_right:
        return None
    key = dict.fromkeys(term for atom in of_left for term in atom.terms if term != left)
    return (*key, left), tuple(atom for atom in rule.body if atom not in of_right)


def is_inclusion(rule: Rule) -> bool:
    """Whether the rule only copies the facts of one class or property to another, perhaps inverted."""
    if len(rule.head) != 1 or len(rule.body) != 1 or rule.negated:
        return False
    head, body = rule.head[0].terms, rule.body[0].terms
    return 0 < len(body) == len(set(body)) <= 2 and head in (body, body[::-1])


def _is_transitivity(rule: Rule) -> bool:
    predicate, ends = rule.head[0]
    if len(rule.body) != 2 or len(ends) != 2 or any(atom.predicate != predicate for atom in rule.body):
        return False
    middle = {term for atom in rule.body for term in atom.terms}.difference(ends)
    return ends[0] != ends[1] and any({a.terms for a in rule.body} == {(ends[0], y), (y, ends[1])} for y in middle)


def _follow_steps(rule: Rule, steps: Mapping[Predicate, Predicate]) -> Rule:
    """If the rule moves one end of its head's own facts along a transitive property, it does so by single steps."""
    head = rule.head[0]
    if len(rule.body) != 2 or any(len(atom.terms) != 2 or len(set(atom.terms)) != 2 for atom in rule.atoms()):
        return rule
    for fact, edge in (rule.body, rule.body[::-1]):
        if fact.predicate == head.predicate and edge.predicate in steps:
            moved = [{old, new} for old, new in zip(fact.terms, head.terms, strict=True) if old != new]
            if moved == [set(edge.terms)]:
                return rule._replace(body=(fact, Atom(steps[edge.predicate], edge.terms)))
    return rule


def _linearise_transitivity(rules: list[Rule]) -> tuple[list[Rule], dict[Predicate, Predicate]]:
    """Extend paths by one step at a time, where joining paths with paths would be cubic.

    Steps are the facts that come from elsewhere. A property's inverses and equivalents get steps too, or else they
    would hand all paths back as steps. Any other rule that follows the property again and again follows its steps.
    """
    transitive = dict.fromkeys(rule.head[0].predicate for rule in rules if _is_transitivity(rule))
    above: dict[Predicate, list[Predicate]] = defaultdict(list)
    below: dict[Predicate, list[Predicate]] = defaultdict(list)
    for rule in rules if transitive else ():
        if rule.head[0].predicate.arity == 2 and is_inclusion(rule):
            above[rule.body[0].predicate].append(rule.head[0].predicate)
            below[rule.head[0].predicate].append(rule.body[0].predicate)
    family: dict[Predicate, Predicate] = {}
    for predicate in transitive:
        for member in sorted(reachable([predicate], above).keys() & reachable([predicate], below)):
            family.setdefault(member, predicate)
    steps = {member: invented(f"step {i}", 2) for i, member in enumerate(family)}
    linear = [Rule((Atom(member, (X, Y)),), (Atom(step, (X, Y)),)) for member, step in steps.items()]
    for rule in rules:
        head = rule.head[0].predicate
        if head not in family:
            linear.append(_follow_steps(rule, steps))
        elif _is_transitivity(rule):
            linear.append(rule._replace(body=(rule.body[0], *_rename(rule.body[1:], steps))))
        elif is_inclusion(rule) and family.get(rule.body[0].predicate) == family[head]:
            linear += [rule, rule._replace(head=_rename(rule.head, steps), body=_rename(rule.body, steps))]
        else:
            linear.append(rule._replace(head=_rename(rule.head, steps)))
    return linear, steps


def shown_predicates(notes: Notes) -> list[Predicate]:
    """Those whose entailed facts are written as triples. Equality is written from its classes."""
    return [p for p in notes.signature if p.in_data and p not in (THING, NOTHING, SAME)]


def fed_predicates(plain: PlainRules, notes: Notes) -> frozenset[Predicate]:
    """Those whose stated facts matter."""
    read = {atom.predicate for rule in plain.rules for atom in rule.body}
    return frozenset(p for p in read.union(notes.signature, [SAME]) if p.in_data)
