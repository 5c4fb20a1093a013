"""What follows from axioms about values, by hand and against HermiT."""

import random
import re
import sys
from collections import Counter
from dataclasses import replace

import pytest

from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.run.result import as_triple
from owl2dl.signature import Kind, Predicate
from owl2dl.values.literals import canonical
from tests.ddlog import entailment
from tests.ddlog.entailment import atoms_of, facts_of, inexact, reasons
from tests.oracles import reasoners, value_models
from tests.oracles.agreement import MODES, TYPE, compare
from tests.oracles.ontologies import INDIVIDUALS, LITERALS, NAMESPACE, OPAQUE, ValueGenerator, document
from tests.oracles.reasoners import needs_hermit
from tests.values.literals import typed

A = "ClassAssertion(:A :a)"
TWO = f"{A} SubClassOf(:A DataMinCardinality(2 :p))"
DIGITS = 'DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer xsd:maxInclusive "{}"^^xsd:integer)'.format


def program_of(text):
    """With one spelling for each value, as the SAT oracle needs."""
    program = entailment.program_of(text)

    def spelled(atoms):
        return tuple(atom._replace(terms=tuple(map(canonical, atom.terms))) for atom in atoms)

    return replace(program, rules=tuple(r._replace(head=spelled(r.head), body=spelled(r.body)) for r in program.rules))


def pattern(text, more=""):
    return f'DatatypeRestriction(xsd:string xsd:pattern "{text}" {more})'


def some(values, name=":p"):
    return f"SubClassOf(:A DataSomeValuesFrom({name} {values}))"


FOLLOWS = {
    "a pattern and a constant are one value": (
        f'{A} FunctionalDataProperty(:p) DataPropertyRange(:p {pattern("b")}) SubClassOf(:A DataHasValue(:p "b"))',
        "A(a) p(a,b)",
    ),
    "so they rule out no case": (
        f"""ClassAssertion(:P :a) FunctionalDataProperty(:p) SubClassOf(:P ObjectUnionOf(:A :B))
        SubClassOf(:A DataHasValue(:p "b")) SubClassOf(:A DataAllValuesFrom(:p {pattern("b")}))""",
        "P(a)",
    ),
    "a pattern leaves one value": (
        f"""{A} {some(pattern("[MF]"))} SubClassOf(:A DataAllValuesFrom(:p DataComplementOf(DataOneOf("M"))))
        SubClassOf(DataHasValue(:p "F") :C)""",
        "A(a) C(a) p(a,F)",
    ),
    "a length leaves one value": (
        f"""{A} {some('DatatypeRestriction(xsd:Name xsd:length "1"^^xsd:integer)')} FunctionalDataProperty(:p)
        DataPropertyRange(:p DataComplementOf(xsd:NCName)) SubClassOf(:A DataHasValue(:p ":"))""",
        "A(a) p(a,:)",
    ),
    "two out of two": (f'{TWO} DataPropertyRange(:p DataOneOf("x" "y"))', "A(a) p(a,x) p(a,y)"),
    "both truth values": (f"{A} SubClassOf(:A DataMinCardinality(2 :p xsd:boolean))", "A(a) p(a,true) p(a,false)"),
    "two out of many": (f"{TWO} DataPropertyRange(:p {DIGITS(100)}) SubClassOf(:A DataMaxCardinality(3 :p))", "A(a)"),
    "two out of three, less a denied one": (
        f'{TWO} DataPropertyRange(:p {DIGITS(3)}) NegativeDataPropertyAssertion(:p :a "2"^^xsd:int)',
        "A(a) p(a,1) p(a,3)",
    ),
    "two out of three, less one of a disjoint property": (
        f"""{TWO} DataPropertyRange(:p {DIGITS(3)}) DisjointDataProperties(:p :q)
        SubClassOf(:A DataHasValue(:q "2"^^xsd:int))""",
        "A(a) p(a,1) p(a,3) q(a,2)",
    ),
    "a datatype that OWL 2 lacks rules out no value": (
        f'{A} SubClassOf(:A DataAllValuesFrom(:p xsd:gMonth)) SubClassOf(:A DataHasValue(:p "--01"))',
        "A(a) p(a,--01)",
    ),
    "but it is recognised": (
        'DataPropertyAssertion(:p :a "--01"^^xsd:gMonth) SubClassOf(DataSomeValuesFrom(:p xsd:gMonth) :C)',
        "C(a) p(a,--01)",
    ),
    "a year in a span of years": (
        """DataPropertyAssertion(:p :a "1990"^^xsd:gYear)
        SubClassOf(DataSomeValuesFrom(:p DatatypeRestriction(xsd:gYear xsd:maxExclusive "2000"^^xsd:gYear)) :C)""",
        "C(a) p(a,1990)",
    ),
}
CLASHES = {
    "a class that is disjoint with itself": f"{A} DisjointClasses(:A :A)",
    "a property that is": "ObjectPropertyAssertion(:r :a :b) DisjointObjectProperties(:r :r)",
    "a data property that is": 'DataPropertyAssertion(:p :a "x") DisjointDataProperties(:p :p)',
    "an individual that differs from itself": "DifferentIndividuals(:a :a)",
    "a duration for a number": 'DataPropertyAssertion(:p :a "P1D"^^xsd:duration) DataPropertyRange(:p xsd:integer)',
    "a year outside a span of years": """DataPropertyAssertion(:p :a "2001"^^xsd:gYear)
        DataPropertyRange(:p DatatypeRestriction(xsd:gYear xsd:maxExclusive "2000"^^xsd:gYear))""",
    "two successors that a loop makes one": f"""{A} SubClassOf(:A ObjectMinCardinality(2 :r ObjectHasSelf(:s)))
        SubClassOf(ObjectHasSelf(:s) ObjectOneOf(:b))""",
}
GAPS = {
    "a long string": (A + some(pattern("(aa)*", 'xsd:length "1003"^^xsd:integer')), {"p"}),
    "two unread literals": (
        f"""{A} FunctionalDataProperty(:p) SubClassOf(:A DataHasValue(:p "x"^^:code))
        SubClassOf(:A DataHasValue(:p "y"^^:code))""",
        {"p"},
    ),
    "an ill-formed literal under a test": (
        """DataPropertyAssertion(:p :a "1.5"^^xsd:integer) SubClassOf(:A :B)
        SubClassOf(DataSomeValuesFrom(:p xsd:decimal) :C)""",
        {"p", "C"},
    ),
    "a hundred values, which the data can use up": (
        f"{A} {some(DIGITS(100))} DisjointDataProperties(:p :q)",
        {"p", "q"},
    ),
    "a datatype that OWL 2 lacks, asserted and tested": (
        f"{A} {some('xsd:gYear')} SubClassOf(DataSomeValuesFrom(:p xsd:gYear) :C)",
        {"p", "C"},
    ),
    "a repeat among other operands": (f"{A} DisjointClasses(:A :B :A)", set()),
}


@pytest.mark.parametrize("name", FOLLOWS)
def test_what_follows(name):
    text, facts = FOLLOWS[name]
    program = program_of(text)
    assert (facts_of(program), reasons(program)) == (set(facts.split()), set())


@pytest.mark.parametrize("name", CLASHES)
def test_clashes(name):
    assert facts_of(program_of(CLASHES[name])) is None


@pytest.mark.parametrize("name", GAPS)
def test_giving_up_leaves_a_gap_and_no_clash(name):
    text, affected = GAPS[name]
    program = program_of(text)
    assert facts_of(program) is not None
    assert (inexact(program), guarantee_of(program).finds_every_clash) == (affected, False)


IDENTIFYING = "Declaration(DataProperty(:p)) InverseFunctionalObjectProperty(:p)"


def test_an_inverse_functional_data_property_identifies_blank_nodes_too():
    program = program_of(
        f"""{IDENTIFYING} DataPropertyAssertion(:p :a "1"^^xsd:int) DataPropertyAssertion(:p _:x "1.0"^^xsd:decimal)
        ClassAssertion(:B _:x) SubClassOf(:B DataSomeValuesFrom(:p xsd:string))"""
    )
    assert ("B(a)" in facts_of(program), reasons(program)) == (True, set())


def test_but_not_unnamed_individuals():
    unnamed = 'SubClassOf(:A ObjectSomeValuesFrom(:r DataHasValue(:p "x")))'
    assert "r" in inexact(program_of(IDENTIFYING + unnamed))


def test_an_unread_literal_that_nothing_tests_is_no_gap():
    assert reasons(program_of('DataPropertyAssertion(:p :a "x"^^:code) DataPropertyDomain(:p :A)')) == set()


def verdict(seed):
    """The product's classes and values against HermiT's, which is asked for a class for each value."""
    generator = ValueGenerator(random.Random(seed))
    axioms = generator.axioms()
    marks = {(name, literal): f"{name}{n}" for name in "pq" for n, literal in enumerate(generator.literals)}
    # HermiT matches a negative assertion by spelling.
    denial = r"ClassAssertion(ObjectComplementOf(DataHasValue(\1 \3)) \2)"
    asked = [re.sub(r"NegativeDataPropertyAssertion\((\S+) (\S+) (.*)\)", denial, axiom) for axiom in axioms]
    asked += [f"SubClassOf(DataHasValue(:{name} {literal}) :{mark})" for (name, literal), mark in marks.items()]
    program = program_of(" ".join([*(f"Declaration(NamedIndividual({name}))" for name in INDIVIDUALS), *axioms]))
    atoms = atoms_of(program)
    facts = {as_triple(atom) for atom in atoms or () if atom.predicate in program.notes.signature}
    found = {fact for fact in facts if fact[1] == TYPE}
    guarantee = guarantee_of(program)
    excused = dict(guarantee.inexact)
    for (name, literal), mark in marks.items():
        value = canonical(typed(*literal[1:].split('"^^xsd:')))
        found |= {(s, TYPE, f"<{NAMESPACE}{mark}>") for s, p, o in facts if (p, o) == (f"<{NAMESPACE}{name}>", value)}
        if name in inexact(program):
            excused[Predicate(NAMESPACE + mark, 1, Kind.CLASS)] = ()
    answers = atoms is not None, found, replace(guarantee, inexact=excused)
    for oracle in (reasoners.listed, reasoners.entailed):
        expected = oracle(document(asked))
        result = "no oracle" if expected[0] is None else compare(expected, answers)
        if result in ("exact", "same", "sound"):
            break
    else:
        expected = value_models.entailed(document(asked), [f":{mark}" for mark in marks.values()])
        result = compare(expected, answers)
        return "HermiT overruled" if result in ("exact", "same") else result
    if seed % 5 == 0 and result == "exact":
        classes = {fact for fact in expected[1] if re.search("/[A-E]>", fact[2])}
        consistent, facts, guarantee = MODES["materialise"](axioms)
        return compare((expected[0], classes), (consistent, {f for f in facts if f[1] == TYPE}, guarantee))
    return result


@needs_hermit
def test_patterns_and_small_sets_agree_with_hermit():
    tally = Counter(map(verdict, range(20)))
    assert set(tally) <= {"exact", "same"}
    assert tally["exact"] >= 18


@needs_hermit
def test_the_models_overrule_hermit():
    """HermiT finds ≥2 p.a+ and ≤1 p.([ab] ⊔ (ab)+) to clash, though "aa" and "aaa" satisfy both."""
    assert verdict(501) in ("exact", "HermiT overruled")


def test_what_follows_from_an_unread_literal_follows_whatever_its_value():
    gaps = 0
    for seed in range(40):
        generator = ValueGenerator(random.Random(seed), opaque=True)
        text = known = " ".join(generator.axioms())
        for literal in OPAQUE:
            known = known.replace(literal, generator.pick(LITERALS[generator.kind]))
        unread, read = program_of(text), program_of(known)
        if reasons(read):
            continue
        found, true = (
            {f for f in facts if f[0].isupper()} if facts else facts for facts in map(facts_of, (unread, read))
        )
        assert true is None or (found is not None and found <= true), text
        assert found == true or reasons(unread), text
        gaps += found != true
    assert gaps > 0


if __name__ == "__main__":
    # python -m tests.values.test_reasoning FIRST_SEED COUNT
    verdicts = {seed: verdict(seed) for seed in range(int(sys.argv[1]), int(sys.argv[1]) + int(sys.argv[2]))}
    print(Counter(verdicts.values()), {seed: one for seed, one in verdicts.items() if one not in ("exact", "same")})
