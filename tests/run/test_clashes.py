"""The facts that a clash lists do clash, and a contradiction stays where it is."""

import re
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.budget import Budget
from owl2dl.run.horn import lower_bound
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import Evaluation
from owl2dl.run.result import as_triple
from owl2dl.run.rulebook import Rulebook
from owl2dl.signature import THING
from owl2dl.skolem.clauses import Atom
from tests.run.programs import entailed, program, random_input, triples, write_data


def keep_going(folder, rules, data):
    with Dataset([write_data(folder, data)]) as dataset:
        result = Evaluation(Rulebook(rules), dataset, lambda _: None).run(Budget(5_000_000), keep_going=True)
        return result, set(map(with_own_blank, result.triples()))


def with_own_blank(triple):
    return tuple(re.sub("^_:.*", "_:e", term) for term in triple)


def check(folder, seed):
    random = Random(seed)
    rules, facts = random_input(random, random.randint(0, 3))
    constraints = (f":- {random.choice('ABC')}(x) {random.choice('CDEF')}(x)" for _ in range(random.randint(1, 4)))
    rules = replace(rules, rules=rules.rules + program(";".join(constraints)).rules)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lower_bound, "SMALL_DATA", random.choice([0, 5_000, 5_000]))
        result, found = keep_going(folder, rules, set(map(as_triple, facts)))
    if (expected := entailed(rules, facts)) is not None:
        assert (result.consistent, found) == (True, expected)
        return
    assert result.clashes and not result.guarantee.exact
    individuals = [Atom(THING, (term,)) for fact in facts for term in fact.terms]
    for clash in result.clashes:
        stated = [fact for fact in facts if as_triple(fact) in map(with_own_blank, clash.stated)]
        assert clash.is_traced and entailed(rules, stated + individuals) is None
    assert found >= entailed(replace(rules, rules=tuple(rule for rule in rules.rules if len(rule.head) == 1)), facts)


@settings(max_examples=15)
@given(seed=st.integers(0, 2**32))
def test_random_inputs(tmp_path, seed):
    check(tmp_path, seed)


def test_a_clash_is_traced_along_a_chain_and_through_an_equality(tmp_path):
    rules = program("A(y) :- A(x) R(x,y); same(y,z) :- S(x,y) S(x,z); :- A(x) B(x)")
    needed = triples("A(n0) R(n0,n1) R(n1,n2) R(n2,n3) S(k,n3) S(k,m) B(m)")
    (clash,) = keep_going(tmp_path, rules, needed | triples("R(n1,other) T(m,n0) C(m) R(far,n0)"))[0].clashes
    assert (set(clash.stated), clash.sources, clash.through) == (needed, {2}, {0, 1})


def test_cases_go_on_beside_the_contradictions(tmp_path):
    rules = program(
        "Cat(x) Dog(x) :- Pet(x); Mammal(x) :- Cat(x); Mammal(x) :- Dog(x);"
        ":- Cat(x) Dog(x); :- Cat(x) Fish(x); :- Dog(x) Fish(x); Dog(x) :- Barks(x)"
    )
    data = triples("Pet(tom) Pet(rex) Barks(rex) Cat(rex) Pet(nemo) Fish(nemo) Pet(dory) Fish(dory)")
    result, found = keep_going(tmp_path, rules, data)
    assert found - data == triples("Mammal(tom) Mammal(rex) Dog(rex) Mammal(nemo) Mammal(dory)")
    clashing = ["Barks(rex) Cat(rex)", "Pet(nemo) Fish(nemo)", "Pet(dory) Fish(dory)"]
    assert sorted(sorted(clash.stated) for clash in result.clashes) == sorted(sorted(triples(c)) for c in clashing)
