"""Each target, on its engine, against the naive evaluator."""

import random
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.ddlog.program import Check
from owl2dl.ddlog.program_text import parse_program
from owl2dl.emit.registry import emit
from owl2dl.signature import OWL, RDFS
from tests.emit.programs import NAMESPACE, random_case, random_check
from tests.emit.reference import TYPE, Answer
from tests.emit.support import assert_agrees, each_layout, each_target, needs_clingo, results
from tests.support import needs_souffle
from tests.values.literals import typed

SEEDS = st.integers(0, 10**9)


def program(text):
    return parse_program(f"PREFIX : <{NAMESPACE}>\n{text}")


def triples(text):
    """From "i a A, i r j, i = j"."""
    special = {"a": TYPE, "=": f"<{OWL}sameAs>"}

    def term(word):
        return special.get(word, word if word[0] in '<_"' else f"<{NAMESPACE}{word}>")

    return {tuple(map(term, triple.split())) for triple in text.split(",") if triple}


@each_layout
@settings(max_examples=10)
@given(seed=SEEDS)
def test_random_programs(target, layout, seed):
    generator = random.Random(seed)
    rules, data = random_case(generator, rules=16, triples=12)
    assert_agrees(replace(rules, check=random_check(generator)), target, data, layout, convert=seed % 2)


@each_target
def test_an_exact_program_has_an_empty_unsure_and_no_rule_for_it(target):
    rules = program("B(?x) :- A(?x).")
    checked = replace(rules, check=Check())
    assert emit(checked, target).text.count(":- ") - emit(rules, target).text.count(":- ") == 2 * (target == "nemo")
    assert results(checked, target, triples("i a A")).unsure == set()
    assert results(rules, target, triples("i a A")).unsure is None


@needs_clingo
@settings(max_examples=40)
@given(SEEDS, st.sampled_from(["rules", "shapes"]))
def test_random_disjunctive_programs(seed, layout):
    rules, data = random_case(random.Random(seed), rules=5, triples=3, widest_head=2)
    assert_agrees(rules, "clingo", data, layout)


@each_layout
def test_equality_reaches_constants_loops_and_invented_predicates(target, layout):
    rules = program("""
        ?y = ?z :- f(?x, ?y), f(?x, ?z).    r(?x, ?x) :- A(?x).    $chosen(k).
        B(?x) :- $chosen(?x), A(?x).        C(?x) :- $named(?x), A(?x).""")
    found = results(rules, target, triples("i f j, i f k, j a A"), layout).entailed
    assert found == triples(
        "i f j, i f k, j = k, k = j, j r j, j r k, k r j, k r k, j a A, k a A, j a B, k a B, j a C, k a C"
    )


@each_target
def test_a_blank_node_is_an_individual_without_a_name(target):
    rules = program("A(?x) :- r(?x, ?y), owl:Thing(?y).  B(?x) :- r(?x, ?y), $named(?y).  r(l, _:own).")
    found = results(rules, target, triples("i r _:b, j r _:c, _:c = k")).entailed
    assert {triple for triple in found if triple[1] == TYPE} == triples("i a A, j a A, j a B, l a A")


@each_target
def test_an_annotation_makes_no_individual_and_a_punned_class_is_not_replaced(target):
    data = triples(f'doc <{RDFS}label> "x", doc a <{OWL}Class>, i a A, A = B, j other k')
    found = results(program("T(?x) :- owl:Thing(?x).  C(?x) :- B(?x).  D(?x) :- A(?x)."), target, data).entailed
    assert found - data == triples("i a T, j a T, k a T, A a T, B a T, B = A, i a D")


@each_target
def test_an_object_of_the_wrong_sort_feeds_nothing(target):
    data = triples('i r "j", i d j')
    found = results(program("@data d.  A(?y) :- r(?x, ?y).  B(?x) :- d(?x, ?v)."), target, data).entailed
    assert found - data == set()


@each_target
def test_the_witness_is_never_shown(target):
    rules = program("owl:Thing(_:owl2dl_witness).  A(?x) :- owl:Thing(?x).  r(?x, ?x) :- A(?x).  :- A(?x), B(?y).")
    assert results(rules, target, triples("i a B")) == Answer(triples("i a A, i a B, i r i"), inconsistent=True)


@each_target
def test_the_witness_finds_a_contradiction_without_data(target):
    rules = program("owl:Thing(_:owl2dl_witness).  :- owl:Thing(?x).")
    assumptions = emit(rules, target).assumptions
    assert results(rules, target).inconsistent != ("The data has at least one individual." in assumptions)


@each_layout
def test_possible_facts_are_those_not_entailed(target, layout):
    rules = program("""
        $possible_class(?x, Man) :- Person(?x).   $possible_class(?x, Woman) :- Person(?x).
        Man(?x) :- King(?x).   Woman(?x) :- Queen(?x).   $possible_property(?x, r, ?x) :- King(?x).""")
    found = results(rules, target, triples("i a Person, i a King"), layout)
    assert found.possible == triples("i a Woman, i r i")


@needs_clingo
@pytest.mark.parametrize("layout", ["rules", "shapes"])
def test_negation_goes_by_value_and_by_equality(layout):
    rules = program("""
        @data d, e.
        A(?x) :- d(?x, ?v), not e(?x, ?v).     B(?x) :- d(?x, ?v), not ?v < 8, not e(?x, 8).
        C(?x) :- d(?x, ?v), not D(?x).""")
    seven, also_seven, eight = typed("07", "int"), typed("7.0", "decimal"), typed(8, "int")
    data = triples(f"i d {seven}, i e {also_seven}, j d {eight}, k d {eight}, k e {eight}, i = l, l a D")
    found = results(rules, "clingo", data, layout).entailed
    assert {triple for triple in found if triple[1] == TYPE} == triples("j a A, j a B, j a C, k a C, i a D, l a D")


@needs_clingo
def test_a_fact_that_each_case_spells_differently_is_entailed():
    rules = program("d(?x, ?v) | A(?x) :- e(?x, ?v).  d(?x, 7.0) :- A(?x).")
    found = results(rules, "clingo", triples(f"i e {typed('07', 'int')}")).by_value().entailed
    assert found == triples(f"i e {typed(7, 'integer')}, i d {typed(7, 'integer')}")


@needs_souffle
def test_a_large_program_has_few_souffle_rules_and_the_same_meaning():
    size = 5200
    wide = ", ".join(f"C{number}(?x)" for number in range(0, size, 20))
    chain = "".join(f'C{n + 1}(?x) :- C{n}(?x). d(i{n}, "é\\"{n}").' for n in range(size))
    rules = program(f"{chain} All(?x) :- {wide}.")
    text = emit(rules, "souffle").text
    assert text.count(":-") < 40
    assert text.count(").\n") < 200
    assert len(text.encode()) < 100 * len(rules.rules)
    assert text.count(f"<{NAMESPACE}C17>") == 1
    assert "// A(x) :- B(x)\nfact_1(a, x) :- subclass(a, b), fact_1(b, x).\n" in text
    found = results(rules, "souffle", triples("i a C0, j a C1")).entailed
    classes = ",".join(f"i a C{n}, j a C{n + 1}" for n in range(size))
    values = ",".join(f'i{n} d "é\\"{n}"' for n in range(size))
    assert found == triples(f"{classes}, {values}, i a C{size}, i a All")


@each_target
def test_only_the_signature_is_shown(target):
    rules = program("B(?x) :- A(?x).  C(?x) :- B(?x).")
    narrowed = replace(rules, notes=replace(rules.notes, signature=rules.notes.signature[::2]))
    assert results(narrowed, target, triples("i a A")).entailed == triples("i a A, i a C")


@needs_souffle
@pytest.mark.parametrize("layout", ["rules", "shapes"])
def test_a_relation_gets_a_file_of_its_own(layout, tmp_path):
    rules = program("route(?x, ?y, ?z) :- r(?x, ?y), r(?y, ?z).  r(i, j).  r(j, k).")
    (tmp_path / "program").write_text(emit(rules, "souffle", layout=layout).text, "utf-8")
    (tmp_path / "triple.facts").touch()
    subprocess.run(["souffle", "program"], cwd=tmp_path, check=True)
    assert {tuple((tmp_path / "r_route.csv").read_text().split())} == triples("i j k")
