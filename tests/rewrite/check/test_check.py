"""The run-time check: what it proves on particular data, and that it never hides a missing fact."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.named_rules import assume_unique_names
from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, UNSURE, UNSURE_BECAUSE, Check, Program, Rule
from owl2dl.ddlog.program_text import parse_program, write_program
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.check.listing import ANYTHING
from owl2dl.rewrite.check.targets import check_for_target
from owl2dl.rewrite.fresh_names import local_name, stem_of
from owl2dl.signature import SAME, THING, Kind
from owl2dl.skolem.clauses import Atom, X, Y
from tests.oracles.sat import entailed
from tests.rewrite.check.running import assert_covered, meanings_of, unsure_on
from tests.rewrite.programs import (
    CLASSES,
    INDIVIDUALS,
    SIGNATURE,
    dense_program,
    facts_of,
    random_data,
    random_program,
    rewritten,
)

# 3-colouring has no exact rewriting.
HARD = "A(?x) | B(?x) | C(?x) :- V(?x)." + "".join(f":- {c}(?x), edge(?x, ?y), {c}(?y).  " for c in "ABC")
STATUS = """$a(?x) | $b(?x) | $c(?x) :- Status(?x).  ?x = a :- $a(?x).  ?x = b :- $b(?x).  ?x = c :- $c(?x).
    $a(a). $b(b). $c(c).  Status(a). Status(b). Status(c).  Agent(?x) :- Person(?x).  Kept(?x) :- New(?x), Old(?x)."""
AT_MOST_TWO = "?y = ?z | ?y = ?u | ?z = ?u :- Child(?x), parent(?x, ?y), parent(?x, ?z), parent(?x, ?u)."
CLIQUE = "V(a). V(b). V(c). V(d). edge(a, b). edge(a, c). edge(a, d). edge(b, c). edge(b, d). edge(c, d)."
randoms = st.integers(0, 2**32).map(Random)


def rows_of(result, data, predicate):
    _, rows = unsure_on(result, facts_of(data), meanings_of(result))
    return {tuple(local_name(term.rstrip(">")) for term in row) for row in rows[predicate]}


def unsure(result, data):
    return {name for (name,) in rows_of(result, data, UNSURE)}


def with_gap(text, writes, reads):
    program = parse_program(text)
    named = {stem_of(predicate): predicate for predicate in program.predicates()}
    sides = (None if names is None else frozenset(map(named.get, names.split())) for names in (writes, reads))
    gap = Gap(Reason.UNSUPPORTED_AXIOM, "left out", frozenset(), *sides)
    return replace(program, notes=program.notes.with_gaps(gap))


def test_an_exact_program_has_a_check_with_no_rules():
    assert rewritten("Man(?x) | Woman(?x) :- Person(?x).").program.check == Check()
    assert rewritten(HARD, check=False).program.check is None


@pytest.mark.parametrize(
    ("rules", "data", "expected"),
    [
        (HARD, "edge(a, b). A(a).", ""),
        (HARD, "V(a). V(b). edge(a, b). A(a). B(b).", ""),
        (HARD, "V(a).", ""),
        (HARD, "V(a). edge(a, b). A(b).", ""),
        (HARD + "D(?x) :- A(?x).  D(?x) :- C(?x).", "V(a).", "D"),
        (HARD, CLIQUE, "A B C Nothing"),
        (HARD + "D(?x) :- A(?x), S(?x).", CLIQUE, "A B C Nothing"),
        (HARD + HARD.translate(str.maketrans("ABCV", "PQRW")), CLIQUE + "W(e).", "A B C Nothing"),
        (STATUS, "Person(p). Status(s). s = b.", ""),
        (STATUS, "Person(p). Status(s). New(s). Old(a).", "Status New Old Kept sameAs Nothing"),
        (AT_MOST_TWO, "Child(c). parent(c, m). parent(c, f). parent(d, p).", ""),
        (AT_MOST_TWO, "Child(c). parent(c, m). parent(c, f). parent(c, p).", "Child parent sameAs Nothing"),
    ],
    ids=[
        "no choice is set off",
        "each choice is satisfied",
        "two models differ",
        "a refuted disjunct is passed over",
        "both models have the fact",
        "no model is found",
        "the upper bound lacks the fact",
        "each group has its own models",
        "only listed members",
        "a merge affects only what is connected to it",
        "few enough neighbours",
        "too many neighbours",
    ],
)
def test_what_is_unsure(rules, data, expected):
    result = rewritten(rules, steps=20_000).program
    assert not guarantee_of(result).exact
    assert unsure(result, data) == set(expected.split())


def test_a_rule_that_joins_unconnected_individuals_spreads_a_merge():
    rules = STATUS + "Alarmed(?y) :- Kept(?x), Person(?y)."
    data = "Person(p). Status(s). New(s). Old(a). Old(b). Old(c)."
    assert "Alarmed" in unsure(rewritten(rules, "horn").program, data)
    assert "Alarmed" in unsure(rewritten(rules).program, data)


def test_the_check_names_the_individual_and_the_axiom():
    program = parse_program(STATUS)
    rules = tuple(rule._replace(sources=frozenset({number})) for number, rule in enumerate(program.rules))
    result = rewritten(replace(program, rules=rules)).program
    causes = {local_name(cause.name.rstrip(">")): cause[1:] for cause in result.check.causes}
    because = {(who, *causes[name]) for who, name in rows_of(result, "Status(s). Person(p).", UNSURE_BECAUSE)}
    assert ("s", "puts a new individual in 'Status'", frozenset({0})) in because
    assert {who for who, _, _ in because} == {"s"}


def test_predicates_are_exact_under_a_named_condition():
    expected = "Status Agent Person Kept New Old V edge Man Woman"
    check = rewritten(STATUS + HARD + "Man(?x) | Woman(?x) :- Person(?x).").program.check
    assert {stem_of(predicate) for predicate in check.conditional} == set(expected.split())
    assert [condition.text for condition in check.conditions] == ["puts a new individual in 'Status'"]
    (condition,) = rewritten(AT_MOST_TWO).program.check.conditions
    assert condition.text == "may link an individual to more than 2 others by 'parent'"


def test_a_gap_matters_only_if_its_rules_could_apply():
    rules = "Man(?x) | Woman(?x) :- Person(?x).  Agent(?x) :- Voter(?x).  Boy(?x) :- Man(?x), Young(?x)."
    result = rewritten(with_gap(rules, "Voter", "Boy")).program
    assert unsure(result, "Person(a). Young(b). Voter(b).") == set()
    assert unsure(result, "Boy(a).") == unsure(result, "Person(a). Young(a).") >= {"Voter", "Agent", "Nothing"}
    assert [condition.text for condition in result.check.conditions] == ["may have or imply a fact of 'Boy'"]
    assert unsure(rewritten(with_gap(rules, "Voter", None)).program, "Young(b).") >= {"Voter", "Agent", "Nothing"}


def test_a_program_that_is_read_back_keeps_its_check_or_gets_a_safe_one():
    program = with_gap("Man(?x) | Woman(?x) :- Person(?x).  Agent(?x) :- Voter(?x).", "Voter", "Man Woman")
    checked, bare = (parse_program(write_program(rewritten(program, check=check).program)) for check in (True, False))
    assert unsure(rewritten(checked).program, "Voter(a).") == set()
    assert "Voter" in unsure(rewritten(bare).program, "Person(a).")


AGES = "@signature data age/2, Adult/1, Voter/1.  Adult(?x) :- age(?x, ?v), ?v >= 18.  Voter(?x) :- Adult(?x)."


def test_a_literal_that_cannot_be_read_makes_its_dependents_unsure():
    result = rewritten(AGES).program
    data = "@signature data age/2.  age(a, 7). age(b, 30)."
    assert unsure(result, data) == set()
    data += 'age(c, "old"^^<http://example.org/years>).'
    assert unsure(result, data) == {"Adult", "Voter", "Nothing"}
    assert {who for who, _ in rows_of(result, data, UNSURE_BECAUSE)} == {"c"}


def test_a_rule_that_the_target_cannot_run_gets_a_guard():
    result = rewritten(AGES, bounds=True).program
    lost, kept = result.rules
    gap = Gap(Reason.TARGET, "no numbers", lost.sources, frozenset({lost.head[0].predicate}))
    weakened = Program((kept,), result.notes, check_for_target(result, [gap], lambda rule: rule != lost))
    assert unsure(weakened, "Adult(a).") == set()
    data = "@signature data age/2.  age(b, 30)."
    assert unsure(weakened, data) == {"Adult", "Voter", "Nothing"}
    assert ("b", "Voter") in rows_of(weakened, data, POSSIBLE_CLASS)


def test_bounds_list_only_what_both_models_have():
    result = rewritten(HARD + "D(?x) :- A(?x).  D(?x) :- C(?x).", bounds=True).program
    assert rows_of(result, "V(a). edge(b, c).", POSSIBLE_CLASS) == {("a", "D")}


def test_bounds_follow_merges():
    result = rewritten(AT_MOST_TWO, bounds=True).program
    possible = rows_of(result, "Child(c). parent(c, m). parent(c, f). parent(c, p). parent(d, m).", POSSIBLE_PROPERTY)
    assert {(subject, name) for subject, name, _ in possible} <= {(s, "sameAs") for s in "mfp"} | {("d", "parent")}
    data = facts_of("Child(c). parent(c, m). parent(c, f). parent(c, p). Man(m). Woman(f). Man(p).")
    rules = AT_MOST_TWO + ":- Man(?x), Woman(?x)."
    assert SAME.name in assert_covered(parse_program(rules), rewritten(rules, "horn", bounds=True).program, data)


def test_bounds_do_not_pass_over_missing_rules():
    result = rewritten(with_gap("Person(?y) :- knows(?x, ?y).", None, None), bounds=True).program
    assert ("a", "Person") in rows_of(result, "knows(a, b).", POSSIBLE_CLASS)
    assert ("b", "knows", local_name(ANYTHING[:-1])) in rows_of(result, "knows(a, b).", POSSIBLE_PROPERTY)


def merging_program(random):
    """With enumerations, and with rules that reach beyond the individuals that are connected."""

    def member(term):
        return Atom(random.choice(CLASSES), (term,))

    a, b = random.sample(INDIVIDUALS, 2)
    extras = [
        (0.7, Rule((Atom(SAME, (X, a)), Atom(SAME, (X, b))), (member(X),))),
        (0.2, Rule((Atom(SAME, (X, a)), member(X)), (member(X),))),
        (0.15, Rule((member(a),), (member(X),))),
        (0.1, Rule((member(X),), (member(X), member(Y)))),
        (0.1, Rule((), (member(X), member(Y)))),
        (0.1, Rule((Atom(SAME, (X, Y)),), (member(X), member(Y)))),
    ]
    program = random_program(random, equality=True, sizes=(3, 9))
    return replace(program, rules=(*program.rules, *(rule for chance, rule in extras if random.random() < chance)))


def random_case(random):
    """A whole program, and a rewriting of it or of all but a few of its rules."""
    whole = random.choice([merging_program(random), random_program(random), dense_program(random, (2, 2, 3), 0.5)])
    whole = replace(whole, rules=(*whole.rules, *(Rule((Atom(THING, (name,)),), ()) for name in INDIVIDUALS)))
    if random.random() < 0.1:
        whole = Program(tuple(assume_unique_names(whole.rules)), replace(whole.notes, unique_names=True))
    missing = random.sample([rule for rule in whole.rules if rule.body], random.choice([0, 0, 0, 1]))
    gaps = [
        Gap(Reason.UNSUPPORTED_AXIOM, "", frozenset(), *(frozenset(a.predicate for a in side) for side in rule[:2]))
        for rule in missing
    ]
    given = Program(tuple(rule for rule in whole.rules if rule not in missing), whole.notes.with_gaps(*gaps))
    method = random.choice(["auto", "auto", "auto", "horn", "horn", "probing"])
    queries = frozenset(random.sample(SIGNATURE, 2)) if random.random() < 0.15 else None
    steps = random.choice([0, 300, 8000])
    return whole, rewritten(given, method, steps, queries=queries, bounds=random.random() < 0.3).program


@settings(max_examples=40)
@given(randoms)
def test_a_missing_fact_is_always_listed(random):
    whole, result = random_case(random)
    for _ in range(3):
        assert_covered(whole, result, random_data(random))


@settings(max_examples=10)
@given(randoms)
def test_a_conditional_predicate_is_complete_while_no_choice_can_merge(random):
    whole = dense_program(random, (2, 2, 3), 0.5)
    enumerated = CLASSES[-1]._replace(name="http://example.org/Listed")
    listing = Rule(tuple(Atom(SAME, (X, name)) for name in INDIVIDUALS[:2]), (Atom(enumerated, (X,)),))
    whole = replace(whole, rules=(*whole.rules, listing))
    result = rewritten(whole, steps=8000).program
    data = [*random_data(random), Atom(enumerated, (INDIVIDUALS[0],))]
    assert {predicate for predicate in SIGNATURE if predicate.kind != Kind.CLASS} <= result.check.conditional
    if (expected := entailed(whole, data)) is not None:
        found, _ = unsure_on(result, data)
        assert {atom for atom in expected - found if atom.predicate in result.check.conditional} == set()


def test_a_vast_group_has_a_guard_in_place_of_worlds(monkeypatch):
    monkeypatch.setattr("owl2dl.rewrite.groups.layers.VAST", 0)
    monkeypatch.setattr("owl2dl.rewrite.check.building.VAST", 0)
    colouring = rewritten(HARD).program
    assert unsure(colouring, "V(a). A(a).") == set()
    assert unsure(colouring, "V(a).") == {"A", "B", "C", "Nothing"}
    for random in map(Random, range(20)):
        assert_covered(*random_case(random), random_data(random))
