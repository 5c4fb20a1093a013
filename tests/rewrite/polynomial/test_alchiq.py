"""The two translations of ALCHIQ, and the chase."""

import pytest

from owl2dl.budget import Budget
from owl2dl.commands.translations import translate_to_existential_rules
from owl2dl.errors import InputError
from owl2dl.rewrite.polynomial.existential_text import parse_rules, write_rules
from owl2dl.run.chase import NULL, OutOfSteps, certain_facts, chase
from owl2dl.signature import THING
from tests.rewrite.polynomial.agreement import ROUTES, Case, by_chase, by_clingo, by_materialise, loaded, triple


def rules_for(*axioms):
    return translate_to_existential_rules(*loaded(Case(axioms)))


@pytest.fixture(params=["chase", "clingo", "materialise"])
def new_facts(request):
    """What follows beyond the data, or None for an inconsistency."""
    if request.param == "clingo":
        pytest.importorskip("clingo")
    route = {
        "chase": by_chase,
        "clingo": lambda case: by_clingo(case, "polynomial-datalog"),
        "materialise": lambda case: by_materialise(case, method="polynomial-datalog")[0],
    }[request.param]

    def run(axioms, facts):
        found = route(Case(tuple(axioms), tuple(facts)))
        return None if found is None else found - {triple(*fact) for fact in facts}

    return run


def test_alc_has_the_rules_of_the_slides():
    rule_set = rules_for("SubClassOf(:A ObjectSomeValuesFrom(:r :B))", "SubClassOf(:A ObjectAllValuesFrom(:r :A))")
    lines = [line.partition(" [")[0].rstrip(".") for line in write_rules(rule_set).splitlines() if ":-" in line]
    assert lines == [
        ":- owl:Nothing(?x)",
        ":- owl:differentFrom(?x, ?x)",
        "A(?y) :- r(?x, ?y), A(?x)",
        "A(?x) | $not_A(?x) :- owl:Thing(?x)",
        ":- A(?x), $not_A(?x)",
        "$same_classes_1(?x, ?z) :- A(?x), A(?z)",
        "$same_classes_1(?x, ?z) :- $not_A(?x), $not_A(?z)",
        "B(?x) | $not_B(?x) :- owl:Thing(?x)",
        ":- B(?x), $not_B(?x)",
        "$same_classes_2(?x, ?z) :- $same_classes_1(?x, ?z), B(?x), B(?z)",
        "$same_classes_2(?x, ?z) :- $same_classes_1(?x, ?z), $not_B(?x), $not_B(?z)",
        "$same_type(?x, ?z) :- $same_classes_2(?x, ?z)",
        "∃?y r(?x, ?y), B(?y), $successor(?x, ?y) :- A(?x)",
        "$successor(?z, ?y), r(?z, ?y) :- $same_type(?x, ?z), $successor(?x, ?y), r(?x, ?y)",
    ]


def test_rules_have_bounded_size():
    many = " ".join(f":K{n}" for n in range(12))
    rule_set = rules_for(
        f"SubClassOf(ObjectIntersectionOf({many}) ObjectUnionOf({many.replace('K', 'L')}))",
        "SubClassOf(:A ObjectExactCardinality(9 :r :B))",
    )
    assert max(len(rule.body) for rule in rule_set.rules) <= 5
    assert max(sum(map(len, rule.head)) for rule in rule_set.rules) <= 3
    assert max(atom.predicate.arity for rule in rule_set.rules for atom in rule.body) == 2


def test_long_clauses_keep_their_meaning(new_facts):
    axioms = ["SubClassOf(ObjectIntersectionOf(:A :B :C) ObjectUnionOf(:D :E :F))", "DisjointClasses(:A :D :F)"]
    facts = [(":A", ":a"), (":B", ":a"), (":C", ":a"), (":A", ":b"), (":C", ":b")]
    assert new_facts(axioms, facts) == {triple(":E", ":a")}


def test_an_ontology_with_only_infinite_models(new_facts):
    axioms = [
        "SubClassOf(owl:Thing ObjectSomeValuesFrom(:r :B))",
        "InverseFunctionalObjectProperty(:r)",
        "DisjointClasses(:A :B)",
    ]
    assert new_facts(axioms, [(":A", ":a")]) == set()


def test_a_successor_merges_with_a_named_neighbour(new_facts):
    axioms = [
        "SubClassOf(:A ObjectSomeValuesFrom(:s :B))",
        "SubObjectPropertyOf(:s :r)",
        "FunctionalObjectProperty(:r)",
    ]
    assert new_facts(axioms, [(":A", ":a"), (":r", ":a", ":b")]) == {triple(":B", ":b"), triple(":s", ":a", ":b")}


def test_a_successor_merges_with_its_grandparent(new_facts):
    axioms = [
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B))",
        "SubClassOf(:B ObjectSomeValuesFrom(ObjectInverseOf(:r) :C))",
    ]
    assert new_facts(axioms, [(":A", ":a")]) == set()
    assert new_facts([*axioms, "InverseFunctionalObjectProperty(:r)"], [(":A", ":a")]) == {triple(":C", ":a")}


@pytest.mark.parametrize(("least", "most"), [(2, 1), (2, 2), (3, 2)])
def test_a_minimum_above_a_maximum_is_a_contradiction(new_facts, least, most):
    axioms = [f"SubClassOf(:A ObjectMinCardinality({least} :r))", f"SubClassOf(:A ObjectMaxCardinality({most} :r))"]
    assert (new_facts(axioms, [(":A", ":a")]) is None) == (least > most)


def test_named_neighbours_merge(new_facts):
    facts = [(":r", ":a", ":b"), (":r", ":a", ":c"), (":B", ":b")]
    assert new_facts(["FunctionalObjectProperty(:r)"], facts) == {triple(":B", ":c")}
    assert new_facts(["FunctionalObjectProperty(:r)"], [*facts, ("owl:differentFrom", ":b", ":c")]) is None


def test_a_model_is_never_empty(new_facts):
    assert new_facts(["SubClassOf(owl:Thing ObjectSomeValuesFrom(:r :B))", "SubClassOf(:B owl:Nothing)"], []) is None


def test_the_text_reads_back():
    for case in map(ROUTES["existential-rules"], range(20)):
        rule_set = rules_for(*case.axioms, "ClassAssertion(:A :a)", "NegativeObjectPropertyAssertion(:r :a :b)")
        assert parse_rules(write_rules(rule_set)) == rule_set


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("r(?x, ?y) :- A(?x).", r"\?y is not quantified"),
        ("∃?x A(?x) :- B(?x).", r"\?x is not quantified"),
        ("A(f(?x)) :- B(?x).", "function symbol"),
        ("A(?x) :- r(?x, ?y), ?x < ?y.", "test that the chase lacks"),
        (":- A(?x), ?x != ?y.", "not bound"),
        ("# owl2dl existential, format 99\n", "format 99"),
    ],
)
def test_bad_rules_are_refused_with_their_line(text, complaint):
    with pytest.raises(InputError, match=f"rules.txt:1: .*{complaint}"):
        parse_rules(text, "rules.txt")


def _nulls(text):
    branch = chase(parse_rules(text).rules, [], Budget(2_000))
    return sum(fact.predicate == THING and fact.terms[0].startswith(NULL) for fact in branch)


def test_the_chase_is_restricted_and_applies_datalog_first():
    rules = "A(a). ∃?y r(?x, ?y), A(?y) :- A(?x)."
    assert _nulls(rules + " r(a, a).") == 0
    assert _nulls(rules + " r(?y, ?y) :- r(?x, ?y).") == 1
    assert _nulls(rules + " s(?x, ?x) | r(?x, ?x) :- A(?x). :- s(?x, ?x).") == 0
    with pytest.raises(OutOfSteps):
        _nulls(rules)


def test_a_certain_fact_is_one_that_every_open_branch_has():
    text = (
        "@signature A/1, B/1, C/1, D/1. A(a). B(?x) | ∃?y r(?x, ?y), C(?x) :- A(?x). D(?x) :- B(?x). D(?x) :- r(?x, _)."
    )
    facts = certain_facts(parse_rules(text), [], Budget(2_000))
    assert [fact.predicate.name[-1] for fact in facts] == ["A", "D"]
