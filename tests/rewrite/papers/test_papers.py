"""The worked examples of the two papers of 2014 by Kaminski, Nenov and Cuenca Grau."""

from itertools import combinations

import pytest

from owl2dl.budget import Budget
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import Program
from owl2dl.ddlog.program_text import parse_program
from owl2dl.errors import UnsupportedError
from owl2dl.pipeline import load, to_disjunctive
from owl2dl.rewrite.dependencies import dependency_graph, disjunctive_predicates
from owl2dl.rewrite.fresh_names import FreshNames, stem_of
from owl2dl.rewrite.methods import METHODS
from owl2dl.rewrite.papers.flipping import Flipping
from owl2dl.rewrite.papers.linearising import Linearising
from owl2dl.rewrite.papers.marking import is_marking
from owl2dl.rewrite.papers.unfolding import expand_idb, unfold_until_weakly_linear
from owl2dl.rewrite.papers.verdicts import is_rl_with_union, is_simple, judge, resolution_ends, unfolding_ends
from tests.oracles.sat import entailed
from tests.rewrite.programs import check, derived, facts_of, rewritten, sketch

COLOURS = "G(?y), E(?x, ?y).  G(?x) :- B(?y), E(?x, ?y)."
# The paper on markability.
P0 = f"B(?x) | G(?x) :- C(?x).  B(?x) :- {COLOURS}  E(?x, ?y) :- E(?y, ?x)."
P1 = P0 + "C(?x) | U(?x) :- V(?x).  :- C(?x), U(?x)."
O1 = """SubClassOf(:Person ObjectUnionOf(:Man :Woman))  SubClassOf(:Person ObjectSomeValuesFrom(:child :Person))
    SubClassOf(:Woman :Person)  SubClassOf(:Man :Person)"""
MARRIED = "SubClassOf(ObjectSomeValuesFrom(:married :Person) :Person)"
# The paper on weak linearity.
LINEAR_P1 = f"B(?x) | G(?x) :- V(?x).  B(?x) :- {COLOURS}"
D1 = "V(a). V(b). V(c). E(a, b). E(b, c). E(a, c)."
P2 = "A(?x) :- R(?x, ?y, ?z), A(?y), A(?z)."
P3 = LINEAR_P1 + "E(?x, ?y) :- E(?y, ?x)."
P4 = "C(?x) | D(?x) :- A(?x), B(?x).  A(?x) | F(?x) :- E(?x).  B(?y) :- C(?x), R(?x, ?y)."

THREE_COLOURS = "Red(?x) | Green(?x) | Blue(?x) :- Vertex(?x)." + "".join(
    f"Stuck(?x) :- {colour}(?x), edge(?x, ?y), {colour}(?y).  " for colour in ("Red", "Green", "Blue")
)


def stems(predicates):
    return "".join(sorted(map(stem_of, predicates)))


def texts(rules):
    return {
        f"{' | '.join(sorted(map(sketch, rule.head)))} :- {', '.join(sorted(map(sketch, rule.body)))}" for rule in rules
    }


def resolved(axioms, folder):
    path = folder / "ontology.ofn"
    path.write_text(f"Prefix(:=<http://example.org/>) Ontology({axioms})")
    return to_disjunctive(load([path], Context()), Context())


def test_p0_is_weakly_linear():
    rules = parse_program(P0).rules
    edges = {stem_of(body) + stem_of(head) for body, heads in dependency_graph(rules).items() for head in heads}
    assert edges == {"CB", "CG", "GB", "BG", "EB", "EG", "EE"}
    verdicts = judge(rules)
    assert stems(verdicts.disjunctive) == "BG"
    assert verdicts.weakly_linear and is_marking(rules, verdicts.disjunctive)


def test_p1_has_the_two_markings_but_is_not_weakly_linear():
    rules = parse_program(P1).rules
    verdicts = judge(rules)
    assert stems(verdicts.disjunctive) == "BCGU" and not verdicts.weakly_linear
    subsets = [subset for size in range(5) for subset in combinations(verdicts.disjunctive, size)]
    assert {stems(subset) for subset in subsets if is_marking(rules, subset)} == {"BCG", "BGU"}
    assert stems(verdicts.marking) in ("BCG", "BGU")


def test_the_rewriting_of_p1_has_the_papers_rules():
    program = parse_program(P1)
    named = {stem_of(predicate): predicate for predicate in program.predicates()}
    marked = {named[name] for name in "BGU"}
    flipping = Flipping(program.rules, disjunctive_predicates(program.rules), marked, FreshNames(program))
    assert texts(flipping.shared) == {"E(?x, ?y) :- E(?y, ?x)"}
    assert texts(flipping.rules_for(named["B"])) == {
        "C_or_B(?x, ?g1) :- U_implies_B(?x, ?g1), V(?x)",
        "U_implies_B(?x, ?g1) :- C_or_B(?x, ?g1)",
        # The paper prints C(x) in this rule, against its own definition.
        "B(?g1) :- B_implies_B(?x, ?g1), C_or_B(?x, ?g1), G_implies_B(?x, ?g1)",
        "G_implies_B(?y, ?g1) :- B_implies_B(?x, ?g1), E(?x, ?y)",
        "B_implies_B(?y, ?g1) :- E(?x, ?y), G_implies_B(?x, ?g1)",
        "B_implies_B(?g1, ?g1) :- Thing(?g1)",
        *(f"B(?g1) :- {name}(?x), {name}_implies_B(?x, ?g1)" for name in "BGU"),
        "C_or_B(?x, ?g1) :- C(?x), Thing(?g1)",
    }
    assert "C(?g1) :- C_or_C(?g1, ?g1)" in texts(flipping.rules_for(named["C"]))


def test_a_query_keeps_only_its_own_goal():
    program = parse_program(P0)
    named = {stem_of(predicate): predicate for predicate in program.predicates()}
    for query, helpers in (("B", {"B_implies_B", "G_implies_B"}), ("E", set())):
        result = rewritten(program, "markable", queries=frozenset({named[query]})).program
        assert {predicate.name for predicate in result.predicates() if "_" in stem_of(predicate)} == helpers
        assert named[query] not in guarantee_of(result).inexact


def test_o1_is_markable_and_not_simple(tmp_path):
    stages = resolved(O1 + MARRIED, tmp_path)
    clauses = stages.clauses.clauses
    people = {predicate for predicate in stages.notes.signature if predicate.arity == 1}
    assert stems(people) == "ManPersonWoman"
    verdicts = judge(clauses)
    assert verdicts.markable and verdicts.marking >= people and judge(stages.disjunctive.rules).markable
    (culprit,) = is_simple(stages.normal, clauses).sources
    assert ":married" in stages.notes.axioms[culprit]
    (culprit,) = is_rl_with_union(stages.normal).sources
    assert ":child" in stages.notes.axioms[culprit]


def test_o1_with_disjointness_is_simple_and_not_markable(tmp_path):
    stages = resolved(O1 + "DisjointClasses(:Man :Woman)", tmp_path)
    assert is_simple(stages.normal, stages.clauses.clauses)
    assert not judge(stages.clauses.clauses).markable
    assert guarantee_of(rewritten(stages.disjunctive, "compile-horn-restricted").program).exact


@pytest.mark.parametrize("method", ["linear", "weakly-linear", "markable", "unfold", "probing", "auto"])
def test_the_linear_program_colours_its_triangle(method):
    result = rewritten(LINEAR_P1, method)
    assert {"B(a)", "G(a)"} <= derived(result, D1) and "B(b)" not in derived(result, D1)
    assert guarantee_of(result.program).exact


def test_the_linear_rewriting_has_the_papers_six_rules_for_each_goal():
    assert len(rewritten(LINEAR_P1, "linear").program.rules) == 12


def test_psi_makes_path_systems_linear():
    program = parse_program(P2 + "R(a, b, c). R(d, a, e).")
    rules = program.rules[:1]
    linearising = Linearising(rules, FreshNames(program))
    (goal,) = linearising.renaming.values()
    linear = tuple(linearising.rules_for(goal))
    assert not judge(rules).linear and judge(linear).linear
    assert sorted(len(rule.head) for rule in linear) == [1, 1, 1, 1, 3]
    answers = entailed(Program(linear + program.rules[1:]), facts_of("A(b). A(c)."))
    assert {sketch(atom) for atom in answers if atom.predicate == goal} == {f"derived_A({name})" for name in "abc"}


def test_p3_is_weakly_linear_and_not_linear():
    verdicts = judge(parse_program(P3).rules)
    assert verdicts.weakly_linear and not verdicts.linear and stems(verdicts.disjunctive) == "BG"
    assert "B(b)" in derived(rewritten(P3, "weakly-linear"), D1)
    with pytest.raises(UnsupportedError, match="two intensional body atoms"):
        rewritten(P3, "linear")


def test_p4_is_weakly_linear_after_one_unfolding():
    program = parse_program(P4)
    assert not judge(program.rules).weakly_linear
    expanded, _ = expand_idb(program.rules, disjunctive_predicates(program.rules), FreshNames(program))
    assert unfold_until_weakly_linear(expanded, Budget(10_000), most_unfoldings=0) is None
    unfolded = unfold_until_weakly_linear(expanded, Budget(10_000), most_unfoldings=1)
    assert texts(unfolded) - texts(expanded) == {
        "derived_C(?x) | derived_D(?x) :- A(?x), derived_B(?x)",
        "derived_C(?x) | derived_D(?x) | derived_F(?x) :- E(?x), derived_B(?x)",
    }
    assert unfolding_ends(program, Budget(10_000)) and guarantee_of(rewritten(program, "unfold").program).exact


def test_resolution_diverges_on_a_linear_program_and_on_equality():
    assert not resolution_ends(parse_program(LINEAR_P1), Budget(20_000), restricted=True)
    program = parse_program("A(?x) | B(?x) :- C(?x).  ?y = ?z :- r(?x, ?y), r(?x, ?z).")
    assert not resolution_ends(program, Budget(20_000), restricted=True)
    assert resolution_ends(program, Budget(20_000), restricted=True, equality=False)
    assert guarantee_of(rewritten(program).program).exact


@pytest.mark.parametrize("ending", ["Stuck(?y) :- Stuck(?x), edge(?x, ?y).", ":- Stuck(?x)."])
@pytest.mark.parametrize("method", METHODS)
def test_three_colourability_is_never_called_exact(method, ending):
    program = parse_program(THREE_COLOURS + ending)
    try:
        result = rewritten(program, method, 60_000).program
    except UnsupportedError:
        assert method in ("linear", "weakly-linear", "markable", "linearise")
    else:
        assert not guarantee_of(result).exact
        clique = "".join(
            f"edge({a}, {b}). edge({b}, {a}). Vertex({a}). Vertex({b})." for a, b in combinations("abcd", 2)
        )
        if method == "auto":
            check(program, result, facts_of(clique))
