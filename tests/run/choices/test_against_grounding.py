"""Each route through the engine gives what a full grounding gives."""

import re
from random import Random

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from owl2dl.ddlog.program import Program
from owl2dl.notes import Gap, Reason
from owl2dl.run.choices import abstraction, decision, grounding, stored_facts
from owl2dl.run.choices import split_solver as parts
from owl2dl.run.horn import lower_bound
from owl2dl.run.result import as_triple
from tests.run.programs import atoms, entailed, program, random_input, run

ROUTES = {
    "memory": {},
    "sql": {(lower_bound, "SMALL_DATA"): 0},
    "sql, then memory": {(lower_bound, "SMALL_DATA"): 0, (lower_bound, "FREE_ROUNDS"): 1},
    "abstraction": {(abstraction, "FEW_INDIVIDUALS"): 0, (stored_facts, "READ_AT_ONCE"): 0},
    "trial": {
        (abstraction, "FEW_INDIVIDUALS"): 0,
        (decision, "CROWD_WORTH_A_TRIAL"): 0,
        (lower_bound, "SMALL_DATA"): 0,
    },
    "parts": {(grounding, "CONCRETE_IN_ONE_SOLVER"): 0, (parts, "LARGE_PART"): 12},
}


class HiddenRules:
    """Hands out some one-variable rules only when a type violates them."""

    def __init__(self, rules):
        self.rules = rules
        self.classes = frozenset(atom.predicate for rule in rules for atom in rule.atoms())

    def violated(self, type):
        fired = (rule for rule in self.rules if all(atom.predicate in type for atom in rule.body))
        return [rule for rule in fired if not any(atom.predicate in type for atom in rule.head)][:1]

    prepare = violated


def check(folder, route, seed, choices, hide=False, steps=None):
    rules, facts = random_input(Random(seed), choices)
    expected = entailed(rules, facts)
    options = {} if steps is None else {"steps": steps}
    if hide:
        hidden = [rule for rule in rules.rules if {atom.terms for atom in rule.atoms()} == {("?x",)}]
        notes = rules.notes.with_gaps(Gap(Reason.RESOLUTION_BUDGET, "hidden"))
        rules = Program(tuple(rule for rule in rules.rules if rule not in hidden), notes)
        options["unnamed"] = HiddenRules(hidden)
    with pytest.MonkeyPatch.context() as patch:
        for (module, name), value in ROUTES[route].items():
            patch.setattr(module, name, value)
        result, found = run(folder, rules, set(map(as_triple, facts)), **options)
    found = [tuple(re.sub("^_:.*", "_:e", term) for term in triple) for triple in found]
    assert len(found) == len(set(found))
    if expected is None:
        assert result.consistent is False or (steps is not None and result.consistent is None)
    elif steps is None:
        assert (result.consistent, result.guarantee.exact, set(found)) == (True, True, expected)
    else:
        assert result.consistent is not False and set(found) <= expected
        unsure = {f"<{name}>" for name in result.unsure}
        assert all(unsure.intersection(triple[1:]) for triple in expected - set(found))
        assert set(found) == expected or not result.guarantee.exact


SEEDS = st.integers(0, 2**32)


@pytest.mark.parametrize("route", ["memory", "sql", "sql, then memory"])
@settings(max_examples=12)
@given(seed=SEEDS)
def test_datalog(tmp_path, route, seed):
    check(tmp_path, route, seed, choices=0)


@pytest.mark.parametrize("route", ["memory", "abstraction", "trial", "parts"])
@settings(max_examples=25)
@given(seed=SEEDS, choices=st.integers(1, 4), hide=st.booleans())
def test_disjunctive(tmp_path, route, seed, choices, hide):
    check(tmp_path, route, seed, choices, hide)


@settings(max_examples=20)
@given(seed=SEEDS, steps=st.integers(0, 150), route=st.sampled_from(["memory", "abstraction"]))
def test_a_spent_budget_is_reported(tmp_path, route, seed, steps):
    check(tmp_path, route, seed, choices=3, steps=steps)


PAIRS = st.sampled_from(["x,y", "y,x", "y,z", "z,y", "x,z", "z,x"])
EDGES = st.lists(st.tuples(*map(st.sampled_from, ["MSST", "abcde", "abcde"])), min_size=4, max_size=9)


@settings(max_examples=60)
@given(head=PAIRS, fact=PAIRS, edge=PAIRS, edges=EDGES)
@example(head="x,z", fact="x,y", edge="z,y", edges=["Mab", "Sbc", "Tdc", "Sde"])
def test_a_rule_that_follows_a_transitive_property(tmp_path, head, fact, edge, edges):
    assume(set(head) <= set(fact + edge))
    rules = program(f"S(x,z) :- S(x,y) S(y,z); T(y,x) :- S(x,y); S(y,x) :- T(x,y); M({head}) :- T({edge}) M({fact})")
    facts = atoms(" ".join(f"{name}({start},{end})" for name, start, end in edges))
    _, found = run(tmp_path, rules, set(map(as_triple, facts)))
    assert set(found) == entailed(rules, facts)
