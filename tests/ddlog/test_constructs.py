"""One consequence for each construct, which needs an unnamed individual wherever the construct can reach one."""

import pytest

from owl2dl.ddlog.guarantee import guarantee_of
from tests.ddlog.entailment import facts_of, inexact, program_of, reasons

A = "ClassAssertion(:A :a)"
X, Y, V, W = (f"Variable(:{name})" for name in "xyvw")


def compared(built_in, first, second):
    return f"""DLSafeRule(Body(DataPropertyAtom(:p {X} {V}) DataPropertyAtom(:q {X} {W})
               BuiltInAtom(swrlb:{built_in} {V} {W})) Head(ClassAtom(:Hit {X})))
               DataPropertyAssertion(:p :a {first}) DataPropertyAssertion(:q :a {second})"""


FOLLOWS = {
    "cases in a successor": (
        f"""{A} SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C)))
        SubClassOf(ObjectSomeValuesFrom(:r :B) :D) SubClassOf(ObjectSomeValuesFrom(:r :C) :D)""",
        "D(a)",
    ),
    "folding": (
        f"""{A} SubClassOf(:A ObjectSomeValuesFrom(:s :B)) SubObjectPropertyOf(:s :r) FunctionalObjectProperty(:r)
        ObjectPropertyAssertion(:r :a :b)""",
        "B(b) s(a,b)",
    ),
    "a successor folds into its parent": (
        f"""{A} SubClassOf(:A ObjectSomeValuesFrom(:r :B)) InverseFunctionalObjectProperty(:r)
        SubClassOf(:B ObjectSomeValuesFrom(ObjectInverseOf(:r) :C))""",
        "C(a)",
    ),
    "three disjoint successors are three": (
        f"""{A} DisjointClasses(:B :C :D) SubClassOf(ObjectMinCardinality(3 :r) :Many) SubClassOf(:A
        ObjectIntersectionOf(ObjectSomeValuesFrom(:r :B) ObjectSomeValuesFrom(:r :C) ObjectSomeValuesFrom(:r :D)))""",
        "Many(a)",
    ),
    "a loop through a successor": (
        f"""{A} SubClassOf(:A ObjectSomeValuesFrom(:r :B))
            SubObjectPropertyOf(ObjectPropertyChain(:r ObjectInverseOf(:r)) :t)""",
        "t(a,a)",
    ),
    "self in a successor": (
        f"""{A} SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectHasSelf(:s))
        ObjectPropertyRange(:s :C) SubClassOf(ObjectSomeValuesFrom(:r :C) :D)""",
        "D(a)",
    ),
    "a successor is a nominal": (
        f"{A} SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectOneOf(:n))",
        "r(a,n) B(n)",
    ),
    "the cases of a boolean": (
        f"""{A} SubClassOf(:A DataSomeValuesFrom(:p xsd:boolean))
        SubClassOf(DataHasValue(:p "true"^^xsd:boolean) owl:Nothing)""",
        "p(a,false)",
    ),
    "two ranges meet": (
        f"""{A} FunctionalDataProperty(:p) SubClassOf(DataHasValue(:p "5"^^xsd:integer) :Five)
        SubClassOf(:A DataSomeValuesFrom(:p DatatypeRestriction(xsd:integer xsd:minInclusive "5"^^xsd:integer)))
        SubClassOf(:A DataSomeValuesFrom(:p DatatypeRestriction(xsd:integer xsd:maxInclusive "5"^^xsd:integer)))""",
        "Five(a) p(a,5)",
    ),
    "a key": (
        f"""{A} ClassAssertion(:A :b) HasKey(:A (:r) ()) ObjectPropertyAssertion(:r :a :c)
            ObjectPropertyAssertion(:r :b :c)""",
        "sameAs(a,b)",
    ),
    "a key of every individual": (
        'HasKey(owl:Thing () (:p)) DataPropertyAssertion(:p :a "1") DataPropertyAssertion(:p :b "1")',
        "sameAs(a,b)",
    ),
    "equal across number types": (compared("equal", '"1"^^xsd:integer', '"1.0E0"^^xsd:double'), "Hit(a)"),
    "not equal strings": (compared("notEqual", '"x"', '"y"'), "Hit(a)"),
    "greater": (compared("greaterThan", '"10"^^xsd:integer', '"9.5"^^xsd:decimal'), "Hit(a)"),
}
CLASHES = {
    "no individual is possible": "SubClassOf(owl:Thing ObjectSomeValuesFrom(:r owl:Nothing))",
    "asymmetric": f"""{A} SubClassOf(:A ObjectSomeValuesFrom(:r :B))
        SymmetricObjectProperty(:r) AsymmetricObjectProperty(:r)""",
    "irreflexive": "ReflexiveObjectProperty(:r) SubObjectPropertyOf(:r :s) IrreflexiveObjectProperty(:s)",
    "negative assertion": f"{A} SubClassOf(:A ObjectHasValue(:r :b)) NegativeObjectPropertyAssertion(:r :a :b)",
    "too few values": f"{A} SubClassOf(:A DataMinCardinality(3 :p)) DataPropertyRange(:p xsd:boolean)",
    "large cardinalities": f"""{A} SubClassOf(:A ObjectMinCardinality(900 :r))
        SubClassOf(:A ObjectMaxCardinality(800 :r))""",
    "many different individuals": f"""DifferentIndividuals({" ".join(f":i{n}" for n in range(51))})
        SameIndividual(:i3 :i50)""",
}


@pytest.mark.parametrize("name", FOLLOWS)
def test_consequence(name):
    text, expected = FOLLOWS[name]
    program = program_of(text)
    assert facts_of(program) >= set(expected.split())
    assert guarantee_of(program).exact


@pytest.mark.parametrize("name", CLASHES)
def test_contradiction(name):
    assert facts_of(program_of(CLASHES[name])) is None


def test_one_and_one_point_zero_are_not_unequal():
    assert "Hit(a)" not in facts_of(program_of(compared("notEqual", '"1"^^xsd:integer', '"1.0E0"^^xsd:double')))


def test_keys_do_not_apply_to_anonymous_individuals():
    text = f"{A} ClassAssertion(:A _:b) ClassAssertion(:B _:b) HasKey(:A () ())"
    assert "B(a)" not in facts_of(program_of(text))


def test_unique_names_turn_a_merge_into_a_contradiction():
    text = "FunctionalObjectProperty(:r) ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :a :c)"
    assert "sameAs(b,c)" in facts_of(program_of(text))
    assert facts_of(program_of(text, unique_names=True)) is None


OTHER = "SubClassOf(:Other :Apart)"
SHORTFALLS = {
    "irregular-roles": (
        """SubObjectPropertyOf(ObjectPropertyChain(:r :t :s) :t) SubClassOf(:A ObjectSomeValuesFrom(:r :A))
        SubClassOf(ObjectSomeValuesFrom(:t :B) :C)""",
        {"C", "t"},
    ),
    "nominal": (
        """SubClassOf(:A ObjectSomeValuesFrom(:s ObjectHasValue(:r :n)))
        SubClassOf(ObjectSomeValuesFrom(:s ObjectSomeValuesFrom(:r :B)) :C)""",
        {"C"},
    ),
    "unsupported-axiom": (
        f"""DLSafeRule(Body(DataPropertyAtom(:p {X} {V}) BuiltInAtom(swrlb:first {W} {V})) Head(ClassAtom(:B {X})))
        SubClassOf(:B :C)""",
        {"B", "C"},
    ),
    "non-simple-role": (
        "TransitiveObjectProperty(:t) SubClassOf(:A ObjectSomeValuesFrom(:t :A)) SubClassOf(ObjectHasSelf(:t) :C)",
        {"C"},
    ),
}


@pytest.mark.parametrize("reason", SHORTFALLS)
def test_a_shortfall_costs_only_what_it_can_reach(reason):
    text, affected = SHORTFALLS[reason]
    program = program_of(f"{text} {OTHER}")
    assert reasons(program) == {reason}
    assert inexact(program) == affected
    assert all(gap.sources for gap in program.notes.gaps)


def test_a_spent_budget_costs_only_what_the_existentials_can_reach():
    text = f"""SubClassOf(:A ObjectSomeValuesFrom(:r :B))
        SubClassOf(ObjectSomeValuesFrom(:r :E) :C) SubClassOf(:C :D) {OTHER}
        SubClassOf(:F ObjectAllValuesFrom(:r :E))"""
    program = program_of(text, steps=-1)
    assert (reasons(program), inexact(program)) == ({"resolution-budget"}, {"C", "D"})


def test_has_value_needs_no_budget():
    assert "r(a,n)" in facts_of(program_of(f"{A} SubClassOf(:A ObjectHasValue(:r :n))", steps=-1))


def test_a_large_cardinality_keeps_the_program_small():
    program = program_of("SubClassOf(:A ObjectExactCardinality(5000 :r :B)) SubClassOf(ObjectSomeValuesFrom(:r :B) :C)")
    assert len(program.rules) < 20
    assert reasons(program) == {"large-cardinality"}


def test_a_derived_rule_names_the_axioms_that_it_came_from():
    text = f"""{OTHER} SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B :C)
        SubClassOf(ObjectSomeValuesFrom(:r :C) :D)"""
    [rule] = [r for r in program_of(text).rules if [a.predicate.name[-1] for a in r.atoms()] == ["D", "A"]]
    assert rule.sources == {1, 2, 3}


def test_two_cardinalities_on_one_role_saturate():
    program = program_of("""EquivalentClasses(:Three ObjectExactCardinality(3 :r)) ClassAssertion(:Three :a)
        EquivalentClasses(:Few ObjectMaxCardinality(2 :r))
        EquivalentClasses(:Some ObjectSomeValuesFrom(:r owl:Thing))""")
    assert (reasons(program), facts_of(program)) == (set(), {"Three(a)", "Some(a)"})


@pytest.mark.parametrize(
    "impossible",
    [
        "ObjectMinCardinality(2 :s ObjectOneOf(:n))",
        "ObjectIntersectionOf(ObjectHasValue(:s :n) ObjectHasValue(:t :n))",
        "ObjectIntersectionOf(ObjectHasValue(:u :n) ObjectHasValue(ObjectInverseOf(:u) :n))",
    ],
)
def test_two_edges_from_a_successor_to_one_nominal_can_clash(impossible):
    program = program_of(f"""{A} DisjointObjectProperties(:s :t) AsymmetricObjectProperty(:u)
        SubClassOf(:A ObjectUnionOf(:C ObjectSomeValuesFrom(:r {impossible})))""")
    assert "C(a)" in facts_of(program) or "C" in inexact(program)


def test_a_loop_under_transitivity_adds_no_second_join():
    program = program_of(f"""{A} SubClassOf(:A ObjectSomeValuesFrom(:t :B)) ObjectPropertyAssertion(:t :b :c)
        TransitiveObjectProperty(:t) SymmetricObjectProperty(:t)""")
    assert facts_of(program) == {"A(a)", "t(a,a)", "t(b,c)", "t(c,b)", "t(b,b)", "t(c,c)"}
    assert sum(len(rule.variables()) == 3 and rule.head != () for rule in program.rules) == 1


def test_a_symmetric_property_that_absorbs_a_loop_gains_no_loop():
    """HermiT and Konclude derive t(a,a). It fails in the model where t links a with one other individual, both ways."""
    program = program_of(f"""{A} SubClassOf(:A ObjectSomeValuesFrom(ObjectInverseOf(:t) owl:Thing))
        SubObjectPropertyOf(ObjectPropertyChain(:t :r) :t) SubObjectPropertyOf(ObjectInverseOf(:t) :t)
        SubObjectPropertyOf(:t ObjectInverseOf(:u)) SubObjectPropertyOf(ObjectPropertyChain(:u :t) :u)
        ObjectPropertyAssertion(:r :a :a)""")
    assert facts_of(program) == {"A(a)", "r(a,a)", "u(a,a)"}


def test_a_cycle_of_a_transitive_property_reaches_the_inverse_above_it():
    """HermiT can find t(a,a) here and miss u(a,a)."""
    program = program_of("""TransitiveObjectProperty(:t) SubObjectPropertyOf(ObjectInverseOf(:t) :u)
        SubObjectPropertyOf(ObjectPropertyChain(:u ObjectInverseOf(:t) :s) :u)
        ObjectPropertyAssertion(:t :b :a) ObjectPropertyAssertion(:t :a :b)""")
    assert facts_of(program) == {f"{name}({x},{y})" for name in "tu" for x in "ab" for y in "ab"}


def test_a_chain_into_a_property_says_nothing_of_what_is_below_its_inverse():
    """HermiT derives t(a,a). No axiom leads to t from anything but t, so there is a model in which it is empty."""
    program = program_of("""TransitiveObjectProperty(:t) SubObjectPropertyOf(:t ObjectInverseOf(:u))
        SubObjectPropertyOf(ObjectPropertyChain(:r :r :r) :u) ObjectPropertyAssertion(:r :a :a)""")
    assert facts_of(program) == {"r(a,a)", "u(a,a)"}


def test_equivalent_classes_do_not_leave_a_conjunction_to_each_other():
    both = "ObjectIntersectionOf(:I ObjectSomeValuesFrom(:r :G))"
    program = program_of(f"""EquivalentClasses(:H ObjectIntersectionOf(:I ObjectSomeValuesFrom(:t :A)))
        SubClassOf(:I :H) SubClassOf(:E ObjectSomeValuesFrom(:r :I)) SubClassOf(:I ObjectSomeValuesFrom(:r :G))
        SubClassOf(:H ObjectSomeValuesFrom(:r {both})) SubClassOf(ObjectSomeValuesFrom(:r {both}) :F)
        ClassAssertion(:E :a)""")
    assert facts_of(program) == {"E(a)", "F(a)"}
