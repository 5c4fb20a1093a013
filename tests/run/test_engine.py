import pytest

from owl2dl.ddlog.program import Program
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.run.horn import lower_bound
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise
from owl2dl.signature import RDFS, XSD, Kind, Predicate
from owl2dl.values.sets import ValueSet
from tests.run.programs import atom, atoms, program, run, triples, write_data


def number(text, datatype="integer"):
    return f'"{text}"^^<{XSD}{datatype}>'


SEVEN = Predicate(str(ValueSet.of([number(7)])), 1, Kind.TEST)
VALUE_RULES = program(
    f"""same(x,y) :- Vid(x,v) Vid(y,v)
    Lucky(x) :- W(x,v) seven(v)
    W(x,v) :- V(x,v)
    Eight(x) :- V(x,{number(8)})
    Younger(x,y) :- V(x,u) V(y,v) less(u,v)
    Two(x) :- V(x,u) V(x,v) differs(u,v)""",
    seven=SEVEN,
)
VALUE_DATA = triples(
    f"Vid(c,{number('01')}) Vid(d,{number('1.0', 'decimal')}) Vid(e,{number(1, 'double')}) "
    f"V(a,{number('07')}) V(a,{number(7, 'int')}) V(b,{number('+8')})"
)


@pytest.fixture(params=["in memory", "in SQL"])
def both_routes(request, monkeypatch):
    if request.param == "in SQL":
        monkeypatch.setattr(lower_bound, "SMALL_DATA", 0)


def new_triples(result):
    return set(result.triples(new_only=True))


def test_literals_count_by_value_and_keep_their_spelling(tmp_path, both_routes):
    _, found = run(tmp_path, VALUE_RULES, VALUE_DATA)
    new = triples(f"same(c,d) same(d,c) Lucky(a) Eight(b) Younger(a,b) W(a,{number('07')}) W(b,{number('+8')})")
    assert sorted(found) == sorted(VALUE_DATA | new)


def test_an_object_of_the_wrong_sort_feeds_nothing(tmp_path):
    data = {("<urn:a>", "<urn:R>", '"b"'), ("<urn:a>", "<urn:V>", "<urn:b>")}
    assert run(tmp_path, program("A(x) :- R(x,y); A(x) :- V(x,v)"), data, read=new_triples)[1] == set()


def test_results_hide_the_witness_and_literal_subjects(tmp_path):
    rules = program('A(x) :- thing(x); p(_:owl2dl_witness); B(v) :- V(x,v); V(a,"own")')
    assert run(tmp_path, rules, triples('V(a,"b")'), read=new_triples)[1] == triples('A(a) V(a,"own")')


def test_a_clash_names_its_rule_and_facts(tmp_path, both_routes):
    result, _ = run(tmp_path, program("B(y) :- R(x,y); :- B(x) C(x)"), triples("R(a,b) C(b) C(c)"))
    assert (result.consistent, result.clash.sources) == (False, {1})
    assert (set(result.clash.facts), set(result.clash.stated)) == (set(atoms("B(b) C(b)")), triples("R(a,b) C(b)"))


def test_a_clash_by_cases_names_every_case(tmp_path):
    rules = program("B(x) C(x) :- A(x); :- B(x) D(x); :- C(x) R(x,y); E(x) F(x) :- A(x)")
    result, _ = run(tmp_path, rules, triples("A(a) D(a) R(a,b) A(c)"))
    assert (result.clash.sources, set(result.clash.facts)) == ({0, 1, 2}, set(atoms("A(a) D(a) R(a,b)")))


def test_unique_names_make_an_equality_a_clash(tmp_path, both_routes):
    rules = program("Two(x) :- R(x,y) R(x,z) distinct(y,z)", {"unique_names": True})
    assert run(tmp_path, rules, triples("R(a,b) R(a,c) R(b,c) same(a,a)"), read=new_triples)[1] == triples("Two(a)")
    assert run(tmp_path, rules, triples("same(a,b)"))[0].consistent is False


@pytest.mark.parametrize(
    ("rules", "start", "link", "new"),
    [
        ("A(y) :- A(x) R(x,y)", "A(n0)", "R(n{0},n{1})", 10_000),
        ("same(y,z) :- R(x,y) R(x,z)", "same(n0,m0)", "R(n{0},n{1}) R(m{0},m{1})", 2 * 10_000 + 2 * 10_000 + 1),
    ],
)
def test_a_long_chain_takes_few_rounds(tmp_path, rules, start, link, new):
    data = triples(" ".join([start, *(link.format(i, i + 1) for i in range(10_000))]))
    messages = []
    with Dataset([write_data(tmp_path, data)]) as dataset:
        assert materialise(program(rules), dataset, progress=messages.append).count(new_only=True) == new
    assert len(messages) < 50


def test_a_large_class_of_equals_is_stored_once(tmp_path):
    data = triples(" ".join(f"R(n{i},hub) same(m{i},m{i + 1}) A(m{i})" for i in range(5_000)))
    rules = program("same(y,z) :- R(y,x) R(z,x); B(x) :- A(x)")
    assert run(tmp_path, rules, data, read=lambda result: result.store.size())[1] < 20


def test_a_long_hierarchy_closes_in_one_round(tmp_path, monkeypatch):
    monkeypatch.setattr(lower_bound, "SMALL_DATA", 0)
    rules = program(";".join(f"c{i + 1}(x) :- c{i}(x)" for i in range(5_000)) + "; c0(x) :- A(x); B(x) :- c5000(x)")
    messages = []
    with Dataset([write_data(tmp_path, triples("A(a)"))]) as dataset:
        assert new_triples(materialise(rules, dataset, progress=messages.append)) == triples("B(a)")
    assert len(messages) == 1


HOBBIES = """Many(x) few(x) :- Person(x); red(x,y) blue(x,y) :- few(x) Likes(x,y); :- different(x,x)
    same(y,z) :- red(x,y) red(x,z); same(y,z) :- blue(x,y) blue(x,z)"""


@pytest.mark.parametrize(("stated", "many"), [("", 0), ("different(a,b) different(b,c) different(a,c)", 300)])
def test_counting_over_hubs_is_exact(tmp_path, stated, many):
    people = (f"Person(p{i}) Likes(p{i},a) Likes(p{i},b) Likes(p{i},{'bc'[i % 2]})" for i in range(600))
    result, new = run(tmp_path, program(HOBBIES), triples(" ".join([stated, *people])), read=new_triples)
    assert (result.guarantee.exact, len(new)) == (True, many)


def test_a_spent_budget_lists_what_is_undecided(tmp_path):
    pigeons = [" ".join(f"in{p}_{h}(x)" for h in range(8)) + " Full(x) :- A(x)" for p in range(9)]
    holes = [f":- in{p}_{h}(x) in{q}_{h}(x)" for h in range(8) for p in range(9) for q in range(p)]
    rules = program(";".join(pigeons + holes))
    result, undecided = run(tmp_path, rules, triples("A(a)"), steps=40_000, read=lambda result: result.undecided())
    assert (result.consistent, set(undecided)) == (True, triples("Full(a)"))
    assert [(p.name, gap.reason) for p, (gap,) in result.guarantee.inexact.items()] == [("urn:Full", "solver-budget")]


@pytest.mark.parametrize(("data", "inexact"), [("D(a)", "DE"), ("A(a)", "BCDE")])
def test_a_gap_spreads_only_through_choices_that_arise(tmp_path, data, inexact):
    gap = Gap(Reason.UNSUPPORTED_AXIOM, "left out", writes=frozenset([atom("D(x)").predicate]))
    result, _ = run(tmp_path, program("B(x) C(x) :- A(x); E(x) :- D(x)", {"gaps": (gap,)}), triples(data))
    assert ("".join(p.name[-1] for p in result.guarantee.inexact), result.consistent) == (inexact, None)


def test_data_that_the_guarantee_is_not_about_is_not_exact(tmp_path):
    rules = program("B(x) :- A(x)", {"data_signature": frozenset([atom("B(x)").predicate])})
    assert run(tmp_path, rules, triples("B(a)"))[0].guarantee.exact
    assert not run(tmp_path, rules, triples("A(a)"))[0].guarantee.exact
    assert not run(tmp_path, rules, {("<urn:B>", f"<{RDFS}subClassOf>", "<urn:A>")})[0].guarantee.exact


def test_possible_facts_are_those_not_entailed(tmp_path):
    rules = program("B(x) :- A(x); possible_class(x,B) :- A(x); possible_class(x,C) :- thing(x)")
    assert run(tmp_path, rules, triples("A(a)"), read=lambda result: set(result.possible()))[1] == triples("C(a)")


def test_a_disjunctive_program_needs_a_plan():
    with Dataset([]) as dataset, pytest.raises(UnsupportedError, match="disjunctive"):
        materialise(Program(program("A(a) B(a)").rules), dataset)
