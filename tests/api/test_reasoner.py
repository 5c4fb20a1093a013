"""Compiling once, changing the data, and results as tables."""

import csv
from random import Random

import pyarrow
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import owl2dl
from owl2dl.run.horn import lower_bound
from owl2dl.run.materialise import Evaluation
from owl2dl.signature import RDFS, XSD
from tests.run.programs import triples, write_data

ONTOLOGY = """Prefix(:=<urn:>) Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>) Ontology(
    SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D) DisjointClasses(:B :E)
    SubClassOf(:F ObjectSomeValuesFrom(:R :A)) SubClassOf(ObjectSomeValuesFrom(:R :D) :G) TransitiveObjectProperty(:R)
    FunctionalObjectProperty(:S) SubObjectPropertyOf(:S :R)
    SubClassOf(:H ObjectOneOf(:a :b)) HasKey(:A () (:V))
    SubClassOf(DataSomeValuesFrom(:V DatatypeRestriction(xsd:integer xsd:minInclusive "5"^^xsd:integer)) :E))"""


@pytest.fixture
def ontology(tmp_path):
    (tmp_path / "o.ofn").write_text(ONTOLOGY)
    return tmp_path / "o.ofn"


def some_triples(random):
    def one():
        x, y = random.choices("abcde", k=2)
        value = f'"{random.choice([3, 7])}"^^<{XSD}integer>'
        forms = [f"{random.choice('AABEFH')}({x})"] * 5 + [f"{random.choice('RSSU')}({x},{y})"] * 4
        return random.choice([*forms, f"V({x},{value})", f"V({x},{value})", f"same({x},{y})", f"different({x},{y})"])

    found = triples(" ".join(one() for _ in range(random.randint(1, 4))))
    return found | {("<urn:G>", f"<{RDFS}subClassOf>", "<urn:A>")} if random.random() < 0.1 else found


def check(ontology, seed):
    random = Random(seed)
    options = {"datalog_only": random.random() < 0.3}

    def fresh(stated):
        try:
            with owl2dl.materialise(ontology, write_data(ontology.parent, stated), **options) as facts:
                return sorted(facts.triples()), sorted(facts.triples(new_only=True)), facts.report.exact
        except owl2dl.InconsistentError:
            return None

    stated = triples("A(a) R(b,a)")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lower_bound, "SMALL_DATA", random.choice([0, 0, 5_000]))
        data = write_data(ontology.parent, stated)
        once = random.random() < 0.5
        facts = (
            owl2dl.Reasoner(ontology, **options).materialise(data)
            if once
            else owl2dl.materialise(ontology, data, **options)
        )
        for _ in range(4):
            if random.random() < 0.75:
                change, changed = facts.add, some_triples(random)
                after = stated | changed
            else:
                change, changed = facts.remove, set(random.sample(sorted(stated), len(stated) // 2))
                after = stated - changed
            if (expected := fresh(after)) is None:
                with pytest.raises(owl2dl.InconsistentError):
                    change(changed)
                expected = fresh(stated)
            else:
                change(changed)
                stated = after
            assert (sorted(facts.triples()), sorted(facts.triples(new_only=True)), facts.report.exact) == expected


@settings(max_examples=3, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32))
def test_any_changes_give_the_facts_of_a_fresh_run(ontology, seed):
    check(ontology, seed)


def test_adding_goes_on_from_the_fixpoint(ontology, monkeypatch):
    monkeypatch.setattr(lower_bound, "SMALL_DATA", 0)
    facts = owl2dl.materialise(ontology, write_data(ontology.parent, triples("A(a) R(b,a) R(_:x,b)")))
    (blank,) = {s for s, _, _ in facts.triples() if s[0] == "_"}
    monkeypatch.delattr(Evaluation, "__init__")
    assert len(facts.query("SELECT ?x { ?x a :G }")) == 2
    facts.add(triples(f"R(c,{blank}) G(k)"))
    assert len(facts.query("SELECT ?x { ?x a :G }")) == 4


def test_a_reasoner_compiles_once(ontology):
    reasoner = owl2dl.Reasoner(ontology)
    data = write_data(ontology.parent, triples("F(e)"))
    facts = reasoner.materialise(data)
    assert triples("G(e)") <= set(facts.triples()) and "ddlog" not in facts.report.to_dict()["seconds"]
    assert reasoner.query(data, sparql="ASK { :e a :G }")
    assert reasoner.explain(data, fact=":e a :G").follows


@pytest.mark.parametrize("triple", ["<urn:a>", ("<urn:a>", "<urn:p>"), ("a", "b", "c"), ("<urn:a>", "<urn:p>", '"\n"')])
def test_a_malformed_triple_is_refused(ontology, triple):
    with owl2dl.materialise(ontology) as facts, pytest.raises(owl2dl.Owl2dlError):
        facts.add([triple])


def test_tables_hold_the_triples_and_read_back(ontology, tmp_path):
    stated = triples("A(a)") | {("<urn:a>", "<urn:note>", '"=1+1, <b>\\n\\"007\\""')}
    facts = owl2dl.materialise(ontology, write_data(tmp_path, stated))
    expected = list(facts.triples())
    for name in ("f.parquet", "f.csv", "f.arrow"):
        facts.write(tmp_path / name)
    with (tmp_path / "f.csv").open(newline="") as stream:
        assert list(map(tuple, csv.reader(stream))) == [("s", "p", "o"), *expected]
    assert pyarrow.ipc.open_file(tmp_path / "f.arrow").read_all() == facts.to_arrow()
    for table in (tmp_path / "f.parquet", facts.to_arrow()):
        assert list(owl2dl.materialise(ontology, table).triples()) == expected
    with pytest.raises(owl2dl.OutputError, match="replace the input"):
        facts.write(tmp_path / "data.nt")


def test_a_notebook_shows_text_as_text(tmp_path):
    (tmp_path / "o.ofn").write_text("Prefix(:=<urn:>) Ontology(SubDataPropertyOf(:V :W))")
    facts = owl2dl.materialise(tmp_path / "o.ofn", write_data(tmp_path, triples('V(a,"<b>")')))
    assert repr(facts) == "<Materialisation: 1 triple stated, 1 more entailed; complete>"
    assert "&lt;b&gt;" in facts._repr_html_() and "<b>" not in facts._repr_html_()
