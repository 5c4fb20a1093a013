"""What `auto` does with particular kinds of program."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program_text import parse_program
from owl2dl.errors import UnsupportedError, UsageError
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.fresh_names import stem_of
from owl2dl.rewrite.obstacles import find_obstacles, predicate_statuses
from tests.oracles.sat import evaluate
from tests.rewrite.programs import check, derived, facts_of, rewritten
from tests.support import ROOT

PEOPLE = """Man(?x) | Woman(?x) :- Person(?x).  Person(?x) :- Man(?x).  Person(?x) :- Woman(?x).
    Agent(?x) :- Person(?x).  Person(?y) :- Person(?x), knows(?x, ?y).  :- Man(?x), Woman(?x)."""
GEARS = """Left(?x) | Right(?x) :- Gear(?x).  :- Left(?x), Right(?x).
    Left(?y) :- Right(?x), drives(?x, ?y).  Right(?y) :- Left(?x), drives(?x, ?y)."""
# With these rules a group encodes 3-colouring, and so gets only the sound rules.
HARD = "A(?x) | B(?x) | C(?x) :- V(?x)." + "".join(f":- {c}(?x), edge(?x, ?y), {c}(?y).  " for c in "ABC")
DIFFERENT = "<http://www.w3.org/2002/07/owl#differentFrom>"
IRREFLEXIVE = f":- {DIFFERENT}(?x, ?x)."
AT_MOST_TWO = """$one(?x, ?y) | $two(?x, ?y) :- parent(?x, ?y).  :- Man(?x), Woman(?x).
    ?y = ?z :- $one(?x, ?y), $one(?x, ?z).  ?y = ?z :- $two(?x, ?y), $two(?x, ?z).  Doctor(who).
    parent(c, m). parent(c, f). parent(c, p). Woman(m). Man(f)."""
STATUS = """$a(?x) | $b(?x) | $c(?x) :- Status(?x).  ?x = a :- $a(?x).  ?x = b :- $b(?x).  ?x = c :- $c(?x).
    $a(a). $b(b). $c(c).  Known(a). Known(b). Known(c).  Old(c).  :- Old(?x), New(?x)."""


def inexact(result):
    return {stem_of(predicate) for predicate in guarantee_of(result.program).inexact}


def with_numbered_sources(text):
    program = parse_program(text)
    rules = tuple(rule._replace(sources=frozenset({number})) for number, rule in enumerate(program.rules))
    return replace(
        program, rules=rules, notes=replace(program.notes, axioms=tuple(f"axiom {n}" for n in range(len(rules))))
    )


def test_a_choice_that_adds_nothing_to_a_class_leaves_it_settled():
    (group,) = rewritten(PEOPLE).groups
    assert set(map(stem_of, group.open_predicates)) == {"Man", "Woman"}
    assert group.method == "compile-horn-restricted"


def test_each_group_gets_its_own_method():
    result = rewritten(PEOPLE + GEARS + HARD)
    assert [group.method for group in result.groups] == ["compile-horn-restricted", "probing", None]
    assert inexact(result) == {"A", "B", "C"}
    assert derived(result, "Gear(a). drives(a, b). drives(b, c). drives(c, a).") is None


def test_goals_are_not_paired_with_unrelated_individuals():
    program = "B(?x) | G(?x) :- V(?x).  B(?x) :- G(?y), E(?x, ?y).  G(?x) :- B(?y), E(?x, ?y).  V(?x) | U(?x) :- W(?x)."

    def size(method, count):
        data = facts_of("".join(f"V(a{n}). E(a{n}, a{n}). U(b{n})." for n in range(count)))
        return len(evaluate(rewritten(program + ":- V(?x), U(?x).", method).program, data))

    assert size("auto", 8) == 2 * size("auto", 4)
    assert size("markable", 8) > 3 * size("markable", 4)


@pytest.mark.parametrize(
    ("rules", "data", "fact"),
    [
        ("", "V(a). edge(a, b). edge(a, c). B(b). C(c).", "A(a)"),
        ("D(?x) :- A(?x).  D(?x) :- B(?x).", "V(a). edge(a, c). C(c).", "D(a)"),
        ("D(?y) :- A(?x), r(?x, ?y).  D(?y) :- B(?x), r(?x, ?y).", "V(a). edge(a, c). C(c). r(a, d).", "D(d)"),
        ("E(?x) | F(?x) :- A(?x).  D(?x) :- E(?x). D(?x) :- F(?x). D(?x) :- B(?x). D(?x) :- C(?x).", "V(a).", "D(a)"),
        ("E(?x) :- A(?x). F(?x) :- A(?x). :- E(?x), F(?x), S(?x).", "V(a). S(a). edge(a, c). C(c).", "B(a)"),
        (
            "V(?x) :- W(?x).  S(?x) :- W(?x).  "
            + "".join(f"D(?x) :- {case}(?x), S(?x), T{case}(?x).  T{case}(?x) :- W(?x)." for case in "ABC"),
            "W(a).",
            "D(a)",
        ),
        (
            "E(?y) :- A(?x), r(?x, ?y).  E(?y) :- B(?x), r(?x, ?y).  F(?y) :- C(?x), r(?x, ?y)."
            "D(?y) :- E(?x), s(?x, ?y).  D(?y) :- F(?x), s(?x, ?y).",
            "V(a). r(a, b). s(b, c).",
            "D(c)",
        ),
    ],
    ids=["shifting", "common", "across an edge", "nested", "joint refutation", "subclass", "across two edges"],
)
def test_the_sound_rules_reason_by_cases(rules, data, fact):
    result = rewritten(HARD + rules)
    assert not guarantee_of(result.program).exact
    assert fact in derived(result, data) and fact not in derived(rewritten(HARD + rules, "horn"), data)
    check(parse_program(HARD + rules), result.program, facts_of(data))


@pytest.mark.parametrize(
    ("rules", "data", "fact"),
    [
        (AT_MOST_TWO, "Man(p).", "sameAs(p, f)"),
        (AT_MOST_TWO, "Doctor(m). Doctor(f).", "Doctor(p)"),
        (STATUS, "Status(s).", "Known(s)"),
        (STATUS + IRREFLEXIVE, f"Status(s). New(s). {DIFFERENT}(a, s).", "sameAs(s, b)"),
    ],
    ids=["pigeonhole", "either of two", "all members", "all but one member"],
)
def test_the_sound_rules_reason_about_merges(rules, data, fact):
    result = rewritten(rules)
    assert fact in derived(result, data)
    assert inexact(result) == set(map(stem_of, result.program.notes.signature))
    check(parse_program(rules), result.program, facts_of(data))


def test_rules_that_no_guarantee_rests_on_are_in_proportion_to_the_axioms():
    many = "".join(f"$k{n}(?x) :- $one(?x, ?y), K{n}(?y).  :- $k{n}(?x), L{n}(?x)." for n in range(400))

    def size(text, axioms):
        program = parse_program(text + many)
        result = rewritten(replace(program, notes=replace(program.notes, axioms=("axiom",) * axioms)), check=False)
        return len(result.program.rules)

    assert size(AT_MOST_TWO, 40) <= 1000 + 15 * 40 < size(AT_MOST_TWO, 400)
    decided = "$one(?x, ?y) | $two(?x, ?y) :- parent(?x, ?y)." + HARD + "A(?x) :- $two(?x, ?y)."
    assert size(decided, 40) == size(decided, 400)


def test_equality_that_propagation_decides_leaves_other_predicates_exact():
    result = rewritten(
        HARD + "One(?x) | Many(?x) :- W(?x).  ?y = ?z :- One(?x), r(?x, ?y), r(?x, ?z).  :- Many(?x), S(?x)."
    )
    assert inexact(result) == {"A", "B", "C", "Many"}


def test_a_goal_whose_proof_needs_a_merge_is_probed_with_equality():
    program = "One(?x) | Many(?x) :- W(?x).  ?y = ?z :- One(?x), r(?x, ?y), r(?x, ?z).  :- P(?x), Q(?x)."
    result = rewritten(program)
    assert guarantee_of(result.program).exact
    assert "Many(a)" in derived(result, "W(a). r(a, b). r(a, c). P(b). Q(c).")


def test_a_covering_with_many_reasons_against_each_member_is_exact():
    members = [f"M{n}" for n in range(8)]
    program = f"{' | '.join(f'{m}(?x)' for m in members)} :- All(?x)."
    program += "".join(f"All(?x) :- {m}(?x). :- {m}(?x), {n}(?x)." for m in members for n in members if m < n)
    program += "".join(f":- {m}(?x), No{m}(?x).  P{n % 3}(?x) | Q(?x) :- {m}(?x)." for n, m in enumerate(members))
    result = rewritten(program + ":- Q(?x), NoQ(?x).")
    assert [group.method for group in result.groups] == ["envelope"]
    assert "P0(a)" in derived(result, "All(a). NoQ(a). NoM1(a). NoM2(a). NoM4(a). NoM5(a). NoM7(a).")


def test_constants_that_data_makes_equal_meet_in_resolution():
    program = "P(a) | Q(?x) :- V(?x).  :- P(b), W(?x)."
    for method in ("auto", "compile-horn", "unfold"):
        assert "Q(c)" in derived(rewritten(program, method), "V(c). W(c). a = b.")
        assert "Q(c)" not in derived(rewritten(program, method), "V(c). W(c).")


@pytest.mark.parametrize("method", ["auto", "markable", "probing", "unfold", "compile-horn"])
def test_choices_about_literals(method):
    program = 'low(?x, ?v) | high(?x, ?v) :- size(?x, ?v).  rated(?x, ?v) :- low(?x, ?v).  size(z, "1").'
    assert 'rated(a, "7")' in derived(rewritten(program + "rated(?x, ?v) :- high(?x, ?v).", method), 'size(a, "7").')


def test_an_individual_that_only_a_disjunction_names_is_still_a_thing():
    assert "Item(a)" in derived(rewritten("A(a) | B(a).  Item(?x) :- <http://www.w3.org/2002/07/owl#Thing>(?x)."))


def test_a_missing_constraint_spoils_only_the_group_that_it_reads():
    program = parse_program(PEOPLE + GEARS)
    reads = frozenset(predicate for predicate in program.predicates() if stem_of(predicate) == "Man")
    gap = Gap(Reason.UNSUPPORTED_AXIOM, "", writes=frozenset(), reads=reads)
    assert inexact(rewritten(replace(program, notes=program.notes.with_gaps(gap)))) == {"Man", "Woman"}


def test_a_refusal_names_the_axioms_in_the_way():
    with pytest.raises(UnsupportedError, match="no marking") as refusal:
        rewritten(with_numbered_sources("D(?x) :- E(?x)." + GEARS), "markable")
    assert "axiom 2" in refusal.value.cause and "axiom 0" not in refusal.value.cause
    with pytest.raises(UsageError, match="no method called magic"):
        rewritten(GEARS, "magic")


def test_an_obstacle_is_a_minimal_set_of_axioms():
    program = with_numbered_sources(HARD + "D(?x) :- A(?x).  E(?x) :- D(?x), S(?x).  :- E(?x), T(?x)." + PEOPLE)
    result = rewritten(program)
    (obstacle,) = find_obstacles(result, Budget(10**7))
    assert obstacle.minimal and not obstacle.about_equality and obstacle.sources <= {0, 1, 2, 3}
    for left_out in (None, *obstacle.sources):
        rules = tuple(program.rules[source] for source in sorted(obstacle.sources - {left_out}))
        assert guarantee_of(rewritten(replace(program, rules=rules)).program).exact == (left_out is not None)
    (unfinished,) = find_obstacles(result, Budget(0))
    assert not unfinished.minimal and unfinished.sources >= obstacle.sources


def test_free_merging_is_the_only_obstacle_named():
    (obstacle,) = find_obstacles(
        rewritten(with_numbered_sources(AT_MOST_TWO + PEOPLE.split("Agent")[0])), Budget(10**6)
    )
    assert obstacle.about_equality and obstacle.sources == {0, 2, 3}


def test_predicates_are_settled_open_or_marked():
    program = with_numbered_sources("A(?x) | B(?x) :- V(?x).  C(?x) :- A(?x).  D(?x) :- C(?x)." + GEARS)
    statuses = {stem_of(predicate): status for predicate, status in predicate_statuses(rewritten(program)).items()}
    assert (statuses["V"], statuses["A"], statuses["Left"]) == ("settled", "marked", "open")


def test_the_output_does_not_depend_on_the_hash_seed():
    script = """
from random import Random
from owl2dl.ddlog.program_text import write_program
from tests.rewrite.programs import random_program, rewritten
for seed in range(25):
    for method in ("auto", "unfold", "compile-horn", "probing"):
        print(write_program(rewritten(random_program(Random(seed), seed % 2, (6, 14)), method, 9000).program))
"""
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1
