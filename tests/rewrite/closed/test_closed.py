"""Closed predicates, through the type game on clingo and through `materialise`."""

import pytest

import owl2dl
from owl2dl.commands.translations import translate
from owl2dl.errors import UnsupportedError
from tests.rewrite.polynomial.agreement import Case, by_clingo, by_materialise, loaded, triple
from tests.support import SHARED, needs_shared

STUDENTS = (
    "SubClassOf(:BScStud :Student)",
    "SubClassOf(:Student ObjectSomeValuesFrom(:attends :Course))",
    "SubClassOf(:BScStud ObjectAllValuesFrom(:attends ObjectComplementOf(:GradCourse)))",
)
COURSES = ((":Course", ":c1"), (":Course", ":c2"), (":GradCourse", ":c2"), (":BScStud", ":a"))
GRANDCHILD = ("SubClassOf(:A ObjectSomeValuesFrom(:s :B))", "SubClassOf(:B ObjectSomeValuesFrom(:r :C))")
"""With C closed, an unnamed B needs an edge to a listed individual."""


def _exactly_by_materialise(case, **options):
    facts, report = by_materialise(case, **options)
    assert facts is None or report.exact
    return facts


@pytest.fixture(params=["clingo", "materialise"])
def new_facts(request):
    """What follows beyond the data, or None for an inconsistency."""
    if request.param == "clingo":
        pytest.importorskip("clingo")

    def run(axioms, facts, *closed):
        case = Case(tuple(axioms), tuple(facts), closed)
        found = by_clingo(case, "type-game") if request.param == "clingo" else _exactly_by_materialise(case)
        return None if found is None else found - {triple(*fact) for fact in facts}

    return run


def test_the_papers_example(new_facts):
    student, attends = triple(":Student", ":a"), triple(":attends", ":a", ":c1")
    assert new_facts(STUDENTS, COURSES, ":Course") == {student, attends}
    assert new_facts(STUDENTS, COURSES) == {student}
    assert new_facts(STUDENTS, [*COURSES, (":Course", ":c3")], ":Course") == {student}
    assert new_facts(STUDENTS, COURSES[1:], ":Course") is None


def test_the_ontologys_assertions_count_as_listed(new_facts):
    # As a nominal, c1 has its classes stated through an invented one.
    axioms = [*STUDENTS, "ClassAssertion(:Course :c1)", "SubClassOf(:D ObjectHasValue(:r :c1))"]
    assert triple(":attends", ":a", ":c1") in new_facts(axioms, COURSES[1:], ":Course")


def test_an_instance_that_follows_but_is_not_listed_is_a_contradiction(new_facts):
    assert new_facts(["SubClassOf(:A :C)"], [(":A", ":a")], ":C") is None
    assert new_facts(["SubObjectPropertyOf(:s :r)"], [(":s", ":a", ":b")], ":r") is None


def test_what_is_not_listed_is_false(new_facts):
    axioms = ["SubClassOf(:A ObjectUnionOf(:B :C))"]
    assert new_facts(axioms, [(":A", ":a"), (":A", ":b"), (":C", ":b")], ":C") == {triple(":B", ":a")}


def test_a_closed_property_supplies_the_successor(new_facts):
    axioms = ["SubClassOf(:A ObjectSomeValuesFrom(:s :B))", "SubObjectPropertyOf(:s :r)", "DisjointClasses(:B :C)"]
    facts = [(":A", ":a"), (":r", ":a", ":b"), (":r", ":a", ":c"), (":C", ":b"), (":r", ":b", ":d")]
    assert new_facts(axioms, facts, ":r") == {triple(":B", ":c"), triple(":s", ":a", ":c")}


@pytest.mark.parametrize("subject", range(5))
def test_a_closed_property_forbids_each_unlisted_pair(new_facts, subject):
    listed = [(":r", f":a{n}", f":b{n}") for n in range(5)]
    for target in range(5):
        found = new_facts(["SubObjectPropertyOf(:s :r)"], [*listed, (":s", f":a{subject}", f":b{target}")], ":r")
        assert (found is not None) == (subject == target)


def test_facts_pass_from_an_unnamed_individual_to_a_listed_one(new_facts):
    axioms = [*GRANDCHILD, "SubClassOf(:B ObjectAllValuesFrom(:r :D))"]
    assert new_facts(axioms, [(":A", ":a"), (":C", ":c")], ":C") == {triple(":D", ":c")}
    assert new_facts(axioms, [(":A", ":a"), (":C", ":c"), (":C", ":b")], ":C") == set()
    assert new_facts(axioms, [(":A", ":a")], ":C") is None


def test_facts_pass_from_a_listed_individual_through_an_unnamed_one(new_facts):
    axioms = [*GRANDCHILD, "SubClassOf(ObjectSomeValuesFrom(:s ObjectSomeValuesFrom(:r :D)) :E)"]
    facts = [(":A", ":a"), (":C", ":c"), (":D", ":c"), (":C", ":b")]
    assert new_facts(axioms, facts, ":C") == set()
    assert new_facts(axioms, [*facts, (":D", ":b")], ":C") == {triple(":E", ":a")}


@pytest.mark.parametrize("free", [0, 5, 19])
def test_the_one_suitable_instance_is_found_among_many(new_facts, free):
    facts = [(":BScStud", ":a"), *((":Course", f":c{n}") for n in range(20))]
    facts += [(":GradCourse", f":c{n}") for n in range(20) if n != free]
    assert new_facts(STUDENTS, facts, ":Course") == {triple(":Student", ":a"), triple(":attends", ":a", f":c{free}")}


def test_a_model_is_never_empty(new_facts):
    everything = ["SubClassOf(owl:Thing :C)"]
    assert new_facts(everything, [], ":C") is None
    assert new_facts(everything, [(":C", ":a")], ":C") == set()


def test_names_are_standard(new_facts):
    assert new_facts(STUDENTS, [*COURSES, ("owl:sameAs", ":c1", ":b")], ":Course") is None


def test_materialise_counts_listed_successors():
    axioms = ("SubClassOf(:A ObjectMinCardinality(2 :r :C))",)
    facts = ((":A", ":a"), (":C", ":b"), (":C", ":c"))
    assert _exactly_by_materialise(Case(axioms, facts, (":C",))) >= {triple(":r", ":a", end) for end in (":b", ":c")}
    assert _exactly_by_materialise(Case(axioms, facts[:2], (":C",))) is None


def test_materialise_claims_nothing_where_unnamed_individuals_compete_for_listed_ones():
    # Two disjoint unnamed individuals need the only C, which has room for one: HermiT finds this inconsistent.
    axioms = (*GRANDCHILD, "SubClassOf(:A ObjectSomeValuesFrom(:s :D))", "SubClassOf(:D ObjectSomeValuesFrom(:r :C))")
    axioms += ("DisjointClasses(:B :D)", "InverseFunctionalObjectProperty(:r)")
    facts, report = by_materialise(Case(axioms, ((":A", ":a"), (":C", ":c")), (":C",)))
    assert facts is None or (report.consistent, report.exact, report.to_dict()["gaps"][0]["reason"]) == (
        None,
        False,
        "nominal",
    )
    assert by_materialise(Case(axioms, ((":B", ":a"), (":C", ":c")), (":C",)))[1].exact


def test_queries_do_not_hide_the_closed_predicates():
    case = Case(("SubClassOf(:A ObjectUnionOf(:B :C))",), ((":A", ":a"),), (":C",))
    assert triple(":B", ":a") in _exactly_by_materialise(case, queries=(":B",))


def test_entailed_instances_can_count_as_listed():
    case = Case((*STUDENTS, "SubClassOf(:GradCourse :Course)"), (COURSES[0], *COURSES[2:]), (":Course",))
    facts, report = by_materialise(case)
    assert facts is None
    assert "does not list 1 of the instances that follow, such as <http://example.org/c2>" in report.warnings[0]
    assert triple(":attends", ":a", ":c1") in _exactly_by_materialise(case, close_entailed=True)


def test_entailed_instances_count_only_if_all_were_found():
    case = Case(("Import(<http://example.org/absent>)", *STUDENTS), COURSES, (":Course",))
    with pytest.raises(UnsupportedError, match="may not have been found"):
        by_materialise(case, close_entailed=True)


@pytest.mark.parametrize(
    ("extra", "closed", "has_negation", "has_inequality"),
    [
        ((), (), False, False),
        (("SubClassOf(:A ObjectHasValue(:r :b))",), (), False, True),
        ((), (":Course",), True, True),
    ],
)
def test_the_program_is_as_plain_as_the_theorem_says(extra, closed, has_negation, has_inequality):
    program = translate(*loaded(Case(STUDENTS + extra, closed=closed)), "type-game").program
    assert any(rule.negated for rule in program.rules) == has_negation
    assert any(predicate.name == "distinct" for predicate in program.predicates()) == has_inequality
    assert any("Standard names" in assumption for assumption in program.notes.assumptions) == has_inequality


@needs_shared
def test_pizza_with_a_closed_topping(tmp_path):
    pizza = "https://raw.githubusercontent.com/owlcs/pizza-ontology/refs/heads/master/pizza.owl#"
    data = tmp_path / "lunch.ttl"
    data.write_text(f"@prefix : <{pizza}> . :lunch a :Margherita . :ball a :MozzarellaTopping .")
    ontology, question = SHARED / "corpus/pizza/pizza.owl", f"PREFIX : <{pizza}> SELECT ?t {{ :lunch :hasTopping ?t }}"
    answer = owl2dl.query(ontology, data, sparql=question, closed=["MozzarellaTopping"])
    assert ([str(topping) for (topping,) in answer.rows], answer.exact) == ([pizza + "ball"], True)
