"""Hierarchies of small ontologies, each written to need one part of the method. Expected values are model-labelled."""

import pytest

from owl2dl.commands.classify.hierarchies import class_hierarchy, property_hierarchy
from owl2dl.context import Context
from owl2dl.ddlog.program import Program
from owl2dl.load.loader import load_text
from owl2dl.notes import Gap, Reason
from owl2dl.options import Options
from owl2dl.pipeline import Stages, enter, to_datalog, to_disjunctive
from owl2dl.signature import Kind, Predicate

PREFIXES = "Prefix(:=<urn:x#>) Prefix(owl:=<http://www.w3.org/2002/07/owl#>) "
PREFIXES += "Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)"
BY_CASES = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)"


def entered(axioms, **options):
    context = Context(Options(**options))
    return enter(load_text(f"{PREFIXES} Ontology({axioms})"), context), context


def links(hierarchy, direct=True):
    """Such as "A<B A=C"."""
    triples = [[term[:-1].rpartition("#")[2] for term in triple] for triple in hierarchy.triples(direct=direct)]
    return " ".join(f"{sub}{'<' if verb.startswith('sub') else '='}{sup}" for sub, verb, sup in triples)


def inexact(hierarchy):
    return " ".join(name.name.rpartition("#")[2] for name in hierarchy.guarantee.inexact)


CLASSES = {
    "shortcut": ("SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:A :C)", "A<B B<C"),
    "cycle": ("SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :B) SubClassOf(:C :D)", "A<B A<C B<D B=C C<D C=B"),
    "three conjuncts": (
        "SubClassOf(:A :B) SubClassOf(:B ObjectIntersectionOf(:C :D)) SubClassOf(:A :E)"
        "SubClassOf(ObjectIntersectionOf(:C :D :E) :F)",
        "A<B A<E A<F B<C B<D",
    ),
    "through a successor": (
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectAllValuesFrom(ObjectInverseOf(:r) :C))",
        "A<C",
    ),
    "cases": (BY_CASES, "A<D B<D C<D"),
    "a refuted case": ("SubClassOf(:A ObjectUnionOf(:B :C)) DisjointClasses(:A :B)", "A<C"),
    "everything": (
        "SubClassOf(owl:Thing ObjectUnionOf(:A :B)) SubClassOf(:B :A) Declaration(Class(:C))",
        "A=Thing B<A C<A",
    ),
    "unsatisfiable": (
        "SubClassOf(:A :B) DisjointClasses(:A :B) SubClassOf(:C :A) SubClassOf(:B :D)",
        "A<Nothing B<D C<Nothing",
    ),
    "a loop": (
        "SubClassOf(:A ObjectHasSelf(:r)) SubClassOf(:A ObjectAllValuesFrom(:r :B)) FunctionalObjectProperty(:r)",
        "A<B",
    ),
    "a value": (
        'SubClassOf(:A DataHasValue(:p "7"^^xsd:int)) EquivalentClasses(:B DataSomeValuesFrom(:p xsd:integer))',
        "A<B",
    ),
    "a fact about a nominal": (
        "SubClassOf(:A ObjectHasValue(:r :a)) ObjectPropertyAssertion(:s :b :a) ObjectPropertyRange(:s :B)"
        "SubClassOf(ObjectSomeValuesFrom(:r :B) :C)",
        "A<C",
    ),
    "two classes that must not meet at a nominal": (
        "SubClassOf(:A ObjectHasValue(:r :a)) SubClassOf(:B ObjectHasValue(:r :a)) InverseFunctionalObjectProperty(:r)",
        "",
    ),
    "what one class tells a nominal is not told to another": (
        "SubClassOf(:A ObjectIntersectionOf(ObjectHasValue(:r :a) ObjectAllValuesFrom(:r :C)))"
        "SubClassOf(:B ObjectHasValue(:r :a)) SubClassOf(ObjectSomeValuesFrom(:r :C) :D)",
        "A<D",
    ),
    "an enumeration": (
        "SubClassOf(:A ObjectOneOf(:a :b)) ClassAssertion(:B :a) ClassAssertion(:B :b) ClassAssertion(:C :a)",
        "A<B",
    ),
    "an unnamed individual tells a nominal": (
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectHasValue(:s :a))"
        "SubClassOf(:A ObjectHasValue(:t :a))"
        "SubClassOf(:B ObjectAllValuesFrom(:s :C)) SubClassOf(ObjectSomeValuesFrom(:t :C) :D)",
        "A<D",
    ),
    "successors that cannot be shared": (
        "SubClassOf(:A ObjectIntersectionOf(ObjectSomeValuesFrom(:r :B) ObjectSomeValuesFrom(:r :C)))"
        "SubClassOf(ObjectUnionOf(:B :C) ObjectSomeValuesFrom(:s :D)) InverseFunctionalObjectProperty(:s)"
        "DisjointClasses(:B :C) SubClassOf(:D ObjectHasValue(:t :a)) FunctionalObjectProperty(:t)",
        "",
    ),
    "too few individuals for the successors": (
        "SubClassOf(:A ObjectMinCardinality(2 :r :B)) SubClassOf(:B ObjectHasValue(:s :a))"
        "InverseFunctionalObjectProperty(:s)",
        "A<Nothing",
    ),
    "a key is for named individuals": (
        'HasKey(:A () (:p)) SubClassOf(:A DataHasValue(:p "1")) ClassAssertion(:A :a) ClassAssertion(:B :a)',
        "",
    ),
    "a rule is for named individuals": (
        "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))"
        "SubClassOf(:C :A) SubClassOf(:C ObjectOneOf(:c))",
        "C<A C<B",
    ),
    "a rule that is left out costs nothing": (
        "DLSafeRule(Body(DataPropertyAtom(:p Variable(:x) Variable(:v)) BuiltInAtom(:odd Variable(:v)))"
        "Head(ClassAtom(:B Variable(:x)))) SubClassOf(:B :A)",
        "B<A",
    ),
}


@pytest.mark.parametrize("name", CLASSES)
def test_classes(name):
    axioms, expected = CLASSES[name]
    hierarchy = class_hierarchy(*entered(axioms))
    assert (links(hierarchy), inexact(hierarchy)) == (expected, "")


PROPERTIES = {
    "inverses": (
        "InverseObjectProperties(:r :s) InverseObjectProperties(:s :t) SubObjectPropertyOf(:t :u)",
        "r<u r=t t<u t=r",
    ),
    "a chain with a loop": ("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ReflexiveObjectProperty(:s)", "r<t"),
    "the only successor": (
        "ObjectPropertyDomain(:r ObjectSomeValuesFrom(:s owl:Thing)) SubObjectPropertyOf(:r :t)"
        "SubObjectPropertyOf(:s :t) FunctionalObjectProperty(:t)",
        "r<s s<t",
    ),
    "empty": ("ObjectPropertyDomain(:r :A) ObjectPropertyDomain(:r ObjectComplementOf(:A))", "r<bottomObjectProperty"),
    "data": (
        "SubDataPropertyOf(:p :q) DataPropertyRange(:q xsd:dateTime) EquivalentDataProperties(:q :v)",
        "p<q p<v q=v v=q",
    ),
}


@pytest.mark.parametrize("name", PROPERTIES)
def test_properties(name):
    axioms, expected = PROPERTIES[name]
    hierarchy = property_hierarchy(*entered(axioms))
    assert (links(hierarchy), inexact(hierarchy)) == (expected, "")


def test_a_data_property_that_no_value_fits_is_not_called_exact():
    hierarchy = property_hierarchy(*entered("DataPropertyRange(:p xsd:integer) DataPropertyRange(:p xsd:string)"))
    assert (links(hierarchy), inexact(hierarchy)) in (("", "p"), ("p<bottomDataProperty", ""))


def test_all_links():
    hierarchy = class_hierarchy(*entered("SubClassOf(:A :B) EquivalentClasses(:B :C) SubClassOf(:C :D)"))
    assert links(hierarchy, direct=False) == "A<B A<C A<D B<C B<D B=C C<B C<D C=B"
    assert hierarchy.most_specific(["urn:x#D", "urn:x#C", "urn:x#B", "urn:other"]) == [
        "urn:other",
        "urn:x#B",
        "urn:x#C",
    ]


def test_a_spent_budget_costs_only_the_classes_that_needed_it():
    stages, context = entered(BY_CASES)
    hierarchy = class_hierarchy(to_disjunctive(stages, context), Context(Options(effort=0)))
    assert (links(hierarchy), inexact(hierarchy)) == ("B<D C<D", "A")


def test_a_gap_costs_only_the_classes_that_can_meet_it():
    stages, context = entered(f"{BY_CASES} SubClassOf(:E :D)")
    program = to_disjunctive(stages, context).program
    gap = Gap(Reason.UNSUPPORTED_AXIOM, "", reads=frozenset(Predicate(f"urn:x#{name}", 1, Kind.CLASS) for name in "BC"))
    stages = Stages(disjunctive=Program(program.rules, program.notes.with_gaps(gap)))
    assert inexact(class_hierarchy(stages, context)) == "A B C"


def test_a_fresh_individual_may_be_a_named_one_under_unique_names():
    stages, context = entered("SubClassOf(:A ObjectOneOf(:a)) ClassAssertion(:B :a)", unique_names=True)
    assert links(class_hierarchy(stages, context)) == "A<B"
    compiled = Stages(disjunctive=to_disjunctive(stages, context).program)
    hierarchy = class_hierarchy(compiled, context)
    assert (hierarchy.unsatisfiable, hierarchy.guarantee.exact) == (frozenset(), False)


def test_a_rewritten_program_gives_the_same_hierarchy():
    stages, context = entered(BY_CASES)
    hierarchy = class_hierarchy(Stages(disjunctive=to_datalog(stages, context).program), context)
    assert (links(hierarchy), inexact(hierarchy)) == ("A<D B<D C<D", "")


def test_stages_that_were_narrowed_to_data_are_compiled_again():
    stages, context = entered("SubClassOf(:A :B)")
    narrowed = to_disjunctive(stages, context, frozenset(), on_demand=True)
    assert links(class_hierarchy(narrowed, context)) == "A<B"
    assert inexact(class_hierarchy(Stages(disjunctive=narrowed.program), context)) == "A B"
