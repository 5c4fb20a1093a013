"""Every method, and every claim of exactness, against a SAT solver."""

from dataclasses import replace
from itertools import combinations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.named_rules import assume_unique_names
from owl2dl.ddlog.program import Program, Rule
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.groups.envelope import missing_rules
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.methods import METHODS
from owl2dl.rewrite.rules import horn_part
from owl2dl.signature import THING
from owl2dl.skolem.clauses import Atom
from tests.rewrite.programs import (
    CLASSES,
    INDIVIDUALS,
    SIGNATURE,
    check,
    dense_program,
    markable_program,
    random_data,
    random_program,
    rewritten,
)

randoms = st.integers(0, 2**32).map(Random)
FEW_STEPS = 8000


def any_program(random):
    if random.random() < 0.5:
        return random_program(random, equality=random.random() < 0.5)
    return dense_program(random, random.choice([(2,), (2, 2, 3)]), random.choice([0, 0.5]))


def check_on_data(original, result, random, datasets=4):
    for _ in range(datasets):
        check(original, result, random_data(random))


@settings(max_examples=200)
@given(randoms)
def test_auto(random):
    program = any_program(random)
    result = rewritten(program).program
    assert result.is_datalog
    check_on_data(program, result, random)


@settings(max_examples=40)
@given(randoms)
def test_auto_under_unique_names(random):
    program = random_program(random, equality=True)
    program = Program(tuple(assume_unique_names(program.rules)), replace(program.notes, unique_names=True))
    check_on_data(program, rewritten(program).program, random)


@pytest.mark.parametrize("method", [method for method in METHODS if method not in ("auto", "linearise")])
@settings(max_examples=20)
@given(randoms)
def test_named_method(method, random):
    program = random_program(random, equality=random.random() < 0.2, sizes=(2, 6))
    try:
        result = rewritten(program, method, FEW_STEPS).program
    except UnsupportedError:
        assert method in ("linear", "weakly-linear", "markable")
    else:
        check_on_data(program, result, random, 2)


@settings(max_examples=15)
@given(randoms)
def test_linearise(random):
    program = random_program(random, sizes=(2, 4))
    program = replace(program, rules=tuple(horn_part(program.rules)))
    result = rewritten(program, "linearise").program
    assert guarantee_of(result).exact
    check_on_data(program, result, random, 1)


@pytest.mark.parametrize("method", ["markable", "probing", "auto"])
@settings(max_examples=25)
@given(randoms)
def test_markable_programs_are_exact(method, random):
    program = markable_program(random)
    result = rewritten(program, method).program
    assert guarantee_of(result).exact
    check_on_data(program, result, random, 2)


@pytest.mark.parametrize("method", ["probing", "auto"])
@settings(max_examples=30)
@given(randoms)
def test_programs_with_two_open_atoms_a_rule_are_exact(method, random):
    program = dense_program(random, (2,), 0.6)
    result = rewritten(program, method).program
    assert guarantee_of(result).exact
    check_on_data(program, result, random, 3)


@settings(max_examples=40)
@given(randoms)
def test_auto_is_exact_wherever_a_named_method_is(random):
    program = random_program(random, equality=random.random() < 0.4, sizes=(4, 10))
    by_auto = guarantee_of(rewritten(program).program).exact
    for method in () if by_auto else ("markable", "compile-horn-restricted", "unfold", "probing"):
        try:
            assert not guarantee_of(rewritten(program, method, 3 * FEW_STEPS).program).exact
        except UnsupportedError:
            assert method == "markable"


@settings(max_examples=10)
@given(randoms)
def test_the_envelope_is_exact_on_every_set_of_classes(random):
    program = dense_program(random, (2, 3, 3), 0)
    group = ChoiceGroup(dict.fromkeys(CLASSES[:5]), list(program.rules))
    goals = [predicate for predicate in program.predicates() if predicate in group.open_predicates]
    horn = horn_part(program.rules)
    result = Program((*horn, *missing_rules(group, horn, goals, Budget(10**6))), program.notes)
    for size in range(4):
        for classes in combinations(CLASSES, size):
            check(program, result, [Atom(predicate, (INDIVIDUALS[0],)) for predicate in (THING, *classes)])


@settings(max_examples=120)
@given(randoms)
def test_missing_rules_cost_only_what_their_gap_says(random):
    whole = any_program(random)
    missing, *kept = random.sample(whole.rules, len(whole.rules))
    writes, reads = (frozenset(atom.predicate for atom in side) for side in (missing.head, missing.body))
    gap = Gap(Reason.UNSUPPORTED_AXIOM, "left out", writes=writes, reads=random.choice([reads, reads, None]))
    everyone = [Rule((Atom(THING, (name,)),), ()) for name in INDIVIDUALS]
    result = rewritten(Program((*kept, *everyone), whole.notes.with_gaps(gap))).program
    assert all(gap.final for gap in result.notes.gaps)
    check_on_data(replace(whole, rules=(*whole.rules, *everyone)), result, random)


@settings(max_examples=50)
@given(randoms, st.sampled_from([0, 30, 300, 3000]))
def test_a_small_budget_costs_only_completeness(random, steps):
    program = any_program(random)
    check_on_data(program, rewritten(program, steps=steps).program, random, 3)


@settings(max_examples=40)
@given(randoms, st.sampled_from(["auto", "auto", "probing", "unfold"]))
def test_queries(random, method):
    program = random_program(random, sizes=(2, 6)) if method != "auto" else any_program(random)
    queries = frozenset(random.sample(SIGNATURE, 2))
    result = rewritten(program, method, 3 * FEW_STEPS, queries=queries).program
    assert guarantee_of(result).inexact.keys() >= set(SIGNATURE) - queries
    check_on_data(program, result, random, 3)


@settings(max_examples=40)
@given(randoms)
def test_a_narrow_data_signature(random):
    program = any_program(random)
    classes = random.sample(CLASSES, 3)
    vocabulary = frozenset(predicate for predicate in SIGNATURE if predicate in classes or predicate.arity == 2)
    result = rewritten(replace(program, notes=replace(program.notes, data_signature=vocabulary))).program
    for _ in range(3):
        check(program, result, random_data(random, classes))
