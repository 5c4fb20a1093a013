"""Equivalent programs with fewer or shorter disjunctions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.notes import Notes
from owl2dl.rewrite.groups.closure import CLASH, Closed, HornClosure, Pair, derivation, pair_of
from owl2dl.rewrite.pruning import firing_rules
from owl2dl.rewrite.rules import horn_part, without_repeats
from owl2dl.signature import BUILT_IN, THING

_MOST_ROUNDS = 4


def live_rules(rules: Sequence[Rule], notes: Notes) -> Sequence[Rule]:
    """The rules that can fire: each body predicate is one that data, another rule or a missing rule can supply."""
    supplied = set(BUILT_IN)
    for gap in notes.gaps:
        if not gap.final:
            if gap.writes is None:
                return rules
            supplied |= gap.writes
    absent = frozenset() if notes.data_signature is None else frozenset(notes.signature) - notes.data_signature
    return firing_rules(rules, lambda p: p in supplied or p.is_worked_out or (p.in_data and p not in absent))


def simplify_disjunctions(rules: Sequence[Rule], closure: HornClosure, budget: Budget) -> list[Rule]:
    """Use the Horn rules to drop disjuncts, and to state what all the disjuncts of a rule have in common.

    The closure learns each new Horn rule, which may simplify other rules in the next round.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> rules = parse_program("A(?x) | B(?x) :- V(?x).  :- A(?x), V(?x).").rules
    >>> print(rules_as_text(simplify_disjunctions(rules, HornClosure(rules, Budget(1000)), Budget(1000))))
    :- A(?x), V(?x).
    B(?x) :- V(?x).
    """
    horn_rules, choices = horn_part(rules), [rule for rule in rules if len(rule.head) > 1]
    for _ in range(_MOST_ROUNDS):
        results: list[Rule] = []
        for rule in choices:
            results += _simplified(rule, closure) if budget.spend(5 * len(rule.head)) else [rule]
        choices, learned = [rule for rule in results if not rule.is_horn], horn_part(results)
        if not learned:
            break
        horn_rules += learned
        closure.add(learned)
    return horn_rules + without_repeats(choices)


def _simplified(rule: Rule, closure: HornClosure) -> Iterator[Rule]:
    pair = pair_of(rule.body + rule.head) or pair_of(rule.head)
    heads = [code for atom in rule.head if (code := closure.code(atom, pair or ())) is not None]
    if not pair or len(heads) < len(rule.head):
        yield rule
        return
    known = closure.close(code for atom in rule.body if (code := closure.code(atom, pair)) is not None)
    if CLASH in known or any(code in known for code in heads):
        return
    cases = {code: closure.extend(known, (code,)) for code in heads}
    sources = rule.sources
    for code, closed in list(cases.items()):
        # An impossible disjunct adds nothing, and nor does one that implies another.
        excuse = CLASH if CLASH in closed else min((closed.keys() & cases.keys()) - {code}, default=None)
        if excuse is not None:
            sources |= derivation(closed, excuse)[1]
            del cases[code]
    yield Rule(tuple(closure.atom(code, pair) for code in cases), rule.body, sources)
    if len(cases) > 1:
        yield from _common_consequences(rule._replace(sources=sources), pair, known, list(cases.values()), closure)


def _common_consequences(
    rule: Rule, pair: Pair, known: Closed, cases: Sequence[Closed], closure: HornClosure
) -> Iterator[Rule]:
    common = set(cases[0]).intersection(*cases[1:]) - known.keys()
    # In the order of derivation, the most specific consequence comes first and implies most of the others.
    for code in [code for code in cases[0] if code in common]:
        if code not in known and closure.predicate(code) != THING:
            known = closure.extend(known, (code,))
            sources = rule.sources.union(*(derivation(closed, code)[1] for closed in cases))
            yield Rule((closure.atom(code, pair),), rule.body, sources)
