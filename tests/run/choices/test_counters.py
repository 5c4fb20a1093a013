"""A cardinality constraint gives what the rule with all its equalities gives."""

import re
from itertools import combinations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import owl2dl
from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program
from owl2dl.run.choices import abstraction, grounding, stored_facts
from owl2dl.run.choices.counters import Maximum
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import Evaluation
from owl2dl.run.result import as_triple
from owl2dl.run.rulebook import Rulebook
from owl2dl.signature import OWL
from tests.run.programs import atom, atoms, entailed, program, random_input, write_data


def check(folder, seed):
    random = Random(seed)
    rules, facts = random_input(random, random.randint(0, 2))
    most, premise, filler = random.randint(1, 3), *random.choices(["A", "B", "p", "thing", "thing"], k=2)
    more = [f"R({random.choice('aab')},{name})" for name in random.sample("abcd", random.randint(2, 4))]
    more += [f"different({x},{y})" for x, y in combinations("abcd", 2) if random.random() < 0.4]
    facts += atoms(" ".join(more))
    names = "uvwy"[: most + 1]
    edges = " ".join(f"R(x,{y}) {filler}({y})" for y in names)
    spelled = program(" ".join(f"same({y},{z})" for y, z in combinations(names, 2)) + f" :- {premise}(x) {edges}")
    counting = program(f"counted(x,y) :- {premise}(x) R(x,y) {filler}(y)")
    expected = entailed(Program(rules.rules + spelled.rules, rules.notes), facts)
    maxima = [Maximum(atom("counted(x,y)").predicate, most, frozenset())]
    rulebook = Rulebook(Program(rules.rules + counting.rules, rules.notes), maxima=maxima)
    with pytest.MonkeyPatch.context() as patch, Dataset([write_data(folder, set(map(as_triple, facts)))]) as dataset:
        if random.random() < 0.5:
            patch.setattr(abstraction, "FEW_INDIVIDUALS", 0)
            patch.setattr(stored_facts, "READ_AT_ONCE", 0)
        if random.random() < 0.5:
            patch.setattr(grounding, "CONCRETE_IN_ONE_SOLVER", 0)
        result = Evaluation(rulebook, dataset, lambda _: None).run(Budget(5_000_000))
        found = {tuple(re.sub("^_:.*", "_:e", term) for term in triple) for triple in result.triples()}
    if expected is None:
        assert result.consistent is False
    else:
        shown = {f"<{predicate.name}>" for predicate in rules.notes.signature} | {f"<{OWL}sameAs>"}
        assert (result.consistent, result.unsure) == (True, set())
        assert {t for t in found if shown.intersection(t[1:])} == {t for t in expected if shown.intersection(t[1:])}


@settings(max_examples=15)
@given(seed=st.integers(0, 2**32))
def test_against_the_spelled_out_rule(tmp_path, seed):
    check(tmp_path, seed)


def materialise(folder, axioms, data, **options):
    (folder / "o.ofn").write_text(f"Prefix(:=<urn:>) Ontology({axioms})")
    (folder / "d.ttl").write_text(f"@prefix : <urn:> . @prefix owl: <{OWL}> . {data}")
    with owl2dl.materialise(folder / "o.ofn", folder / "d.ttl", **options) as facts:
        return {
            " ".join(re.split("[:#]", term[:-1])[-1] for term in t) for t in facts.triples(new_only=True)
        }, facts.report


TEAM = "SubClassOf(:Team ObjectMaxCardinality(40 :has))"


def members(count):
    return ":t a :Team ; :has " + ", ".join(f":p{i}" for i in range(count)) + " . "


def test_a_large_maximum_under_unique_names(tmp_path):
    assert materialise(tmp_path, TEAM, members(40), unique_names=True)[1].exact
    with pytest.raises(owl2dl.InconsistentError) as error:
        materialise(tmp_path, TEAM, members(41), unique_names=True)
    assert len(error.value.report.to_dict()["clash"]["facts"]) == 42


def test_a_large_maximum_merges_the_only_two_that_can_be_one(tmp_path):
    apart = (f":p{i} owl:differentFrom :p{j} ." for i, j in combinations(range(41), 2) if (i, j) != (3, 17))
    new, report = materialise(tmp_path, TEAM, members(41) + " ".join(apart))
    assert ({fact for fact in new if "sameAs" in fact}, report.exact) == ({"p3 sameAs p17", "p17 sameAs p3"}, True)


@pytest.mark.parametrize(
    ("values", "new"), [("1, 2, 3, 4, 5, 6, 7, 8", {"t type Rich"}), ("1, 2, 3, 4, 5, 6, 7, 7.0", set())]
)
def test_a_large_minimum_of_values_as_a_condition(tmp_path, values, new):
    found, report = materialise(tmp_path, "SubClassOf(DataMinCardinality(8 :v) :Rich)", f":t :v {values} .")
    assert (found, report.exact) == (new, True)


def test_unnamed_neighbours_keep_the_gap(tmp_path):
    axioms = TEAM + " SubClassOf(:Team ObjectSomeValuesFrom(:has :Captain))"
    assert f"{OWL}Nothing" in materialise(tmp_path, axioms, members(40), unique_names=True)[1].to_dict()["unsure"]
