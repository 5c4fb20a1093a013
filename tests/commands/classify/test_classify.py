import doctest
import json
import re
from contextlib import chdir

import pytest
import rdflib

import owl2dl as api
from owl2dl.signature import OWL, RDF, RDFS
from tests.cli.running import ontology_file, owl2dl
from tests.support import ROOT

ZOO = """
SubClassOf(:Cat :Mammal) SubClassOf(:Cat :Pet) SubClassOf(:Mammal :Animal) SubClassOf(:Kitten :Cat)
EquivalentClasses(:Animal :Beast) SubClassOf(:Pet ObjectSomeValuesFrom(:owner :Person))
ObjectPropertyDomain(:owner :Owned)
SubObjectPropertyOf(:owner :knows) AnnotationAssertion(rdfs:label :Kitten "young\x1b[31m cat")
"""
BROKEN = """
SubClassOf(:Stone :Animal) SubClassOf(:Stone ObjectComplementOf(:Beast)) SubClassOf(:Pebble :Stone)
SubClassOf(:Beach ObjectSomeValuesFrom(:knows :Pebble))
"""


def short(text):
    return [" ".join(re.findall(r"[/#](\w+)>", line)) for line in text.splitlines()]


def test_direct_links_all_links_and_new_ones(tmp_path):
    file = ontology_file(tmp_path, ZOO)
    direct = short(owl2dl("classify", file).stdout)
    assert direct == [
        "Animal equivalentClass Beast",
        "Beast equivalentClass Animal",
        "Cat subClassOf Mammal",
        "Cat subClassOf Pet",
        "Kitten subClassOf Cat",
        "Mammal subClassOf Animal",
        "Mammal subClassOf Beast",
        "Pet subClassOf Owned",
    ]
    assert {*direct, "Kitten subClassOf Owned"} < set(short(owl2dl("classify", file, "--all").stdout))
    assert short(owl2dl("classify", file, "--new-only").stdout) == direct[-2:]
    assert short(owl2dl("classify", file, "--properties").stdout) == [*direct, "owner subPropertyOf knows"]


def test_the_tree(tmp_path):
    done = owl2dl("classify", ontology_file(tmp_path, ZOO + BROKEN), "--format", "tree")
    assert done.stdout.splitlines() == [
        ":Animal ≡ :Beast",
        "└─ :Mammal",
        "   └─ :Cat",
        "      └─ :Kitten (young\\x1b[31m cat)",
        ":Owned",
        "└─ :Pet",
        "   └─ :Cat (see above)",
        ":Person",
        "",
        "Unsatisfiable",
        "  :Stone",
        "  :Beach, since it needs :Stone",
        "  :Pebble, since it needs :Stone",
    ]
    assert "3 classes are unsatisfiable; start with :Stone." in done.stderr


def test_a_file_in_another_syntax_and_the_report(tmp_path):
    output, report = tmp_path / "out.ttl", tmp_path / "report.json"
    owl2dl("classify", ontology_file(tmp_path, ZOO + BROKEN), "-o", output, "--report", report, "--require-exact")
    assert len(list(rdflib.Graph().parse(output).subjects(rdflib.RDFS.subClassOf, rdflib.OWL.Nothing))) == 3
    facts = json.loads(report.read_text())
    assert (facts["exact"], facts["consistent"], {one["kind"] for one in facts["predicates"]}) == (
        True,
        True,
        {"class"},
    )


@pytest.mark.parametrize("axioms", [BROKEN + "ClassAssertion(:Beach :here)", "SubClassOf(owl:Thing owl:Nothing)"])
def test_an_inconsistent_ontology_writes_nothing(tmp_path, axioms):
    file = ontology_file(tmp_path, ZOO + axioms)
    owl2dl("classify", file, "-o", tmp_path / "out.nt", status=4)
    assert not (tmp_path / "out.nt").exists()
    with pytest.raises(api.InconsistentError):
        api.classify(file)


def test_a_missing_import_leaves_no_class_exact(tmp_path):
    file = ontology_file(tmp_path, f"Import(<urn:absent>) {ZOO} {BROKEN}")
    assert "Exact for 0 of 11 classes" in owl2dl("classify", file, "--require-exact", status=3).stderr


def test_from_python(tmp_path):
    found = api.classify(ontology_file(tmp_path, ZOO + BROKEN), properties=True)

    def names(iris):
        return [iri.rpartition("/")[2] for iri in iris]

    assert names(found.parents(":Cat")) == ["Mammal", "Pet"]
    assert names(found.children("Beast")) == ["Mammal"]
    assert names(found.ancestors("http://example.org/Pet")) == ["Owned"]
    assert names(found.equivalents("Beast")) == ["Animal"]
    assert names(found.parents("owner")) == ["knows"]
    assert names(found.unsatisfiable) == ["Stone", "Beach", "Pebble"]
    assert found.write(tmp_path / "out.rdf") == len(found.to_graph()) == len(rdflib.Graph().parse(tmp_path / "out.rdf"))
    with pytest.raises(api.UsageError, match="Did you mean :Cat"):
        found.parents("Catt")


def test_materialise_with_the_schema_and_with_direct_types(tmp_path):
    data = tmp_path / "data.ttl"
    data.write_text(f"@prefix : <http://example.org/> . :tom a :Kitten, :Pet, :Other . :rex a :Beast, <{OWL}Thing> .")
    file = ontology_file(tmp_path, ZOO)
    types = ["rex type Animal", "rex type Beast", "tom type Kitten", "tom type Other"]
    assert sorted(short(owl2dl("materialise", file, data, "--direct").stdout)) == types
    assert short(owl2dl("materialise", file, data, "--direct", "--new-only").stdout) == types[:1]
    schema = short(owl2dl("materialise", file, data, "--schema").stdout)
    assert {"Kitten subClassOf Owned", "owner subPropertyOf knows", "tom type Owned"} < set(schema)
    assert len(schema) == len(set(schema))
    both = api.materialise(file, data, schema=True, direct=True)
    verbs = [verb for subject, verb, _ in both.triples() if subject.endswith(("/Kitten>", "/tom>"))]
    assert sorted(verbs) == [f"<{RDF}type>", f"<{RDF}type>", f"<{RDFS}subClassOf>"]


def test_data_about_a_nominal_costs_the_schema_its_exactness(tmp_path):
    data = tmp_path / "data.ttl"
    data.write_text("@prefix : <http://example.org/> . :tom a :Cat .")
    file = ontology_file(tmp_path, "SubClassOf(:Mine ObjectOneOf(:tom)) Declaration(Class(:Cat))")
    assert api.materialise(file, data).report.exact
    assert not api.materialise(file, data, schema=True).report.exact


def test_the_manual():
    page = (ROOT / "docs/classifying.md").read_text("utf-8")
    with chdir(ROOT / "corpora/examples"):
        for step in re.split(r"(?m)^\$ owl2dl ", re.search(r"(?s)```console\n(.*?)```", page)[1])[1:]:
            command, _, expected = step.partition("\n")
            done = owl2dl(*command.split())
            assert done.stdout + done.stderr == expected
        examples = doctest.DocTestParser().get_doctest(page, {}, "classifying.md", None, 0)
        assert tuple(doctest.DocTestRunner().run(examples)) == (0, 3)
