import json

import pytest

from tests.cli.running import CLINIC, CLINIC_DATA, ontology_file, owl2dl

COLOURS = """SubClassOf(:Node ObjectUnionOf(:Red :Green :Blue)) SubClassOf(:Other :Apart)
SubClassOf(ObjectIntersectionOf(:Red ObjectSomeValuesFrom(:edge :Red)) :Bad)
SubClassOf(ObjectIntersectionOf(:Green ObjectSomeValuesFrom(:edge :Green)) :Bad)
SubClassOf(ObjectIntersectionOf(:Blue ObjectSomeValuesFrom(:edge :Blue)) :Bad)
SubClassOf(ObjectSomeValuesFrom(:has :Bad) :Flawed)"""


def report_of(folder, *arguments, **options):
    owl2dl("compile", *arguments, "--report", folder / "report.json", **options)
    return json.loads((folder / "report.json").read_text("utf-8"))


def guarantees(report):
    return {entry["iri"].rpartition("/")[2]: entry["guarantee"] for entry in report["predicates"]}


def test_the_report_has_its_stable_keys(tmp_path):
    report = report_of(tmp_path, CLINIC)
    assert (report["format"], report["exact"], report["consistent"]) == (1, True, None)
    assert {"iri": "http://example.org/clinic#age", "kind": "data-property", "guarantee": "exact"} in report[
        "predicates"
    ]


def test_every_stage_file_compiles_to_the_same_answers(tmp_path):
    owl2dl("compile", CLINIC, "--keep", tmp_path / "stages")
    expected = owl2dl("materialise", CLINIC, CLINIC_DATA).stdout
    assert "clinic#NeedsNurse" in expected
    files = sorted((tmp_path / "stages").iterdir())
    assert len(files) == 5
    for file in files:
        assert file.read_text("utf-8").splitlines()[0].endswith("format 2" if file == files[-1] else "format 1")
        assert report_of(tmp_path, file, "--target", "text", "-o", tmp_path / "program.txt")["exact"]
        assert owl2dl("materialise", tmp_path / "program.txt", CLINIC_DATA, "--datalog-only").stdout == expected


def test_axioms_count_in_whichever_file_they_stand(tmp_path):
    first, second = ontology_file(tmp_path, "SubClassOf(:A :B)"), tmp_path / "second.ttl"
    second.write_text(
        "@prefix : <http://example.org/> . :B <http://www.w3.org/2000/01/rdf-schema#subClassOf> :C . :a a :A ."
    )
    for arguments in ([first, second], [second, first], [first, "--data", second]):
        assert guarantees(report_of(tmp_path, *arguments)) == dict.fromkeys("ABC", "exact")
        assert "Exact for all 3" in owl2dl("check", *arguments).stdout
    owl2dl("compile", first, "--target", "text", "-o", tmp_path / "program.txt")
    assert "cannot take new axioms" in owl2dl("compile", tmp_path / "program.txt", second, status=2).stderr


def test_a_route_that_forgets_unused_input_cannot_call_its_result_exact(tmp_path, monkeypatch):
    monkeypatch.setattr("owl2dl.pipeline.with_account_of_input", lambda notes, *_: notes)
    file = ontology_file(tmp_path, "Import(<urn:absent>) SubClassOf(:A :B)")
    run = owl2dl("compile", file, status=1)
    assert "overlooks a part of the input" in run.stderr and not run.stdout


def test_a_hand_written_program_compiles(tmp_path):
    (tmp_path / "pets.dl").write_text("Cat(?x) | Dog(?x) :- Pet(?x). Fed(?x) :- Cat(?x). Fed(?x) :- Dog(?x). Pet(rex).")
    assert "Fed>" in owl2dl("materialise", tmp_path / "pets.dl", "--datalog-only", "--require-exact").stdout


def test_the_bytes_do_not_depend_on_the_hash_seed(tmp_path):
    extra = """TransitiveObjectProperty(:has) SymmetricObjectProperty(:has)
               SubClassOf(:Bad ObjectExactCardinality(2 :edge))
               SubClassOf(:Node ObjectSomeValuesFrom(:has :Node)) SubClassOf(:Red DataSomeValuesFrom(:p xsd:boolean))"""
    file = ontology_file(tmp_path, COLOURS + extra)
    runs = (owl2dl("compile", file, "--effort", "0.05", environment={"PYTHONHASHSEED": seed}) for seed in "123")
    assert len({run.stdout for run in runs}) == 1


def test_require_exact_fails_with_a_report_unless_the_query_is_narrow(tmp_path):
    file = ontology_file(tmp_path, COLOURS)
    found = guarantees(report_of(tmp_path, file, "--require-exact", status=3))
    assert (found["Flawed"], found["Apart"]) == ("sound", "exact")
    found = guarantees(report_of(tmp_path, file, "--require-exact", "--query", "Apart"))
    assert (found["Flawed"], found["Apart"]) == ("sound", "exact")


def test_require_exact_fails_if_an_inconsistency_may_go_unnoticed(tmp_path):
    choices = "ObjectAllValuesFrom(:r ObjectComplementOf(:B)) ObjectMaxCardinality(2 :s) ObjectMaxCardinality(1 :t)"
    file, data = ontology_file(tmp_path, f"SubClassOf(:A ObjectUnionOf({choices}))"), tmp_path / "data.ttl"
    data.write_text("@prefix : <http://example.org/> . :a a :A ; :r :b ; :s :b, :c, :e ; :t :b, :c . :b a :B .")
    owl2dl("materialise", file, data, "--unique-names", status=4)
    owl2dl("materialise", file, data, "--unique-names", "--timeout", "0", "--require-exact", status=3)


def test_the_summary_has_three_levels_and_no_check_drops_two(tmp_path):
    file = ontology_file(tmp_path, "SubClassOf(:Answer ObjectOneOf(:yes :no)) SubClassOf(:Cat :Pet)")
    said = owl2dl("compile", file).stderr
    assert "Exact for all 3 classes and properties, unless the data puts a new individual in" in said
    assert "None is exact on all data" in said and "`unsure`" in said
    bare = owl2dl("compile", file, "--no-check")
    assert "Exact for 0 of 3" in bare.stderr and "unsure" not in bare.stderr + bare.stdout
    assert not report_of(tmp_path, file, "--no-check")["outputs_unsure"]


@pytest.mark.parametrize("line", ["compile O", "materialize O D", "check O", "explain O D", "facts D"])
def test_quiet(line):
    run = owl2dl(*({"O": CLINIC, "D": CLINIC_DATA}.get(word, word) for word in line.split()), "-q")
    assert run.stdout and not run.stderr


def test_the_note_on_literals_is_shown_only_where_it_matters(tmp_path):
    assert "owl2dl facts" in report_of(tmp_path, CLINIC)["assumptions"][0]
    assert "Assumes" not in owl2dl("compile", CLINIC).stderr
    late = 'DatatypeRestriction(xsd:dateTime xsd:minInclusive "2020-01-01T00:00:00Z"^^xsd:dateTime)'
    file = ontology_file(tmp_path, f"SubClassOf(DataSomeValuesFrom(:born {late}) :Young)")
    assert "`owl2dl facts --target souffle`" in owl2dl("compile", file).stderr


@pytest.mark.parametrize(
    ("axioms", "flags", "consistent"),
    [
        ("ObjectPropertyRange(:r :B) ClassAssertion(:A :b)", [], False),
        ("FunctionalObjectProperty(:r) ClassAssertion(:A :b) ClassAssertion(:B :c)", [], False),
        ("FunctionalObjectProperty(:r) DifferentIndividuals(:b :c)", [], False),
        ("FunctionalObjectProperty(:r)", ["--unique-names"], False),
        ("ClassAssertion(:A :b) ClassAssertion(:B :c)", [], None),
        ('FunctionalDataProperty(:p) DataPropertyAssertion(:p :a "8"^^xsd:integer)', [], False),
        ('FunctionalDataProperty(:p) DataPropertyAssertion(:p :a "07.0"^^xsd:decimal)', [], None),
    ],
)
def test_an_ontology_that_contradicts_itself_gets_a_warning(tmp_path, axioms, flags, consistent):
    facts = """DisjointClasses(:A :B) ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :a :c)
               DataPropertyAssertion(:p :a "7"^^xsd:integer)"""
    report = report_of(tmp_path, ontology_file(tmp_path, facts + axioms), *flags)
    assert (report["consistent"], bool(report["warnings"])) == (consistent, consistent is False)


def test_compiling_starts_no_engine(tmp_path):
    file = ontology_file(tmp_path, "DisjointClasses(:A :B) ClassAssertion(:A :a) ClassAssertion(:B :a)")
    said = owl2dl("compile", file, environment={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "inconsistent by itself" in said
    assert [name for name in ("duckdb", "pyarrow", "rdflib", "networkx") if name in said] == []


def test_data_narrows_the_question_and_the_header_says_so(tmp_path):
    (tmp_path / "data.ttl").write_text("<urn:a> a <http://example.org/Other> .")
    arguments = [ontology_file(tmp_path, COLOURS), "--data", tmp_path / "data.ttl", "-o", tmp_path / "out.dl"]
    report = report_of(tmp_path, *arguments, "--require-exact")
    assert report["assumptions"][0][:40] in (tmp_path / "out.dl").read_text()


def test_a_missing_import_makes_nothing_exact_unless_ignored(tmp_path):
    file = ontology_file(tmp_path, "Import(<http://example.org/absent>) SubClassOf(:A :B)")
    assert set(guarantees(report_of(tmp_path, file)).values()) == {"sound"}
    assert report_of(tmp_path, file, "--ignore-missing-imports")["exact"]


def test_an_inconsistent_ontology_compiles_with_a_warning_and_fails_to_materialise(tmp_path):
    file = ontology_file(tmp_path, "DisjointClasses(:A :B) ClassAssertion(:A :x) ClassAssertion(:B :x)")
    assert "inconsistent" in owl2dl("compile", file).stderr
    assert "DisjointClasses(:A :B)" in owl2dl("materialise", file, status=4).stderr


def test_stopping_after_ddlog_keeps_the_disjunction():
    assert " | " in owl2dl("compile", CLINIC, "--target", "text", "--stop-after", "ddlog").stdout
    assert "clingo" in owl2dl("compile", CLINIC, "--stop-after", "ddlog", status=2).stderr


@pytest.mark.parametrize("name", [":Cat", "Cat", "http://example.org/Cat", "<http://example.org/Cat>", "house cat"])
def test_a_predicate_can_be_named_in_any_way(tmp_path, name):
    file = ontology_file(
        tmp_path, 'SubClassOf(:Kitten :Cat) SubClassOf(:Dog :Pet) AnnotationAssertion(rdfs:label :Cat "house cat")'
    )
    found = guarantees(report_of(tmp_path, file, "--query", name))
    assert (found["Cat"], found["Pet"]) == ("exact", "sound")


def test_a_mistyped_predicate_gets_a_suggestion():
    assert "Did you mean :Diabetic" in owl2dl("compile", CLINIC, "--query", "Diabetik", status=2).stderr


def test_data_in_another_namespace_gets_a_warning(tmp_path):
    (tmp_path / "data.ttl").write_text("<urn:a> a <https://example.org/clinic/Patient> .")
    assert "did you mean <http://example.org/clinic#>" in owl2dl("materialise", CLINIC, tmp_path / "data.ttl").stderr


def test_a_timeout_stays_sound_and_says_so(tmp_path):
    axioms = "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C))) SubClassOf(:A ObjectAllValuesFrom(:r :D))"
    back = "SubClassOf(ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B :D)) :E) SubClassOf(:C :B)"
    file = ontology_file(tmp_path, axioms + back)
    assert report_of(tmp_path, file)["exact"]
    report = report_of(tmp_path, file, "--timeout", "0")
    assert "resolution-budget" in {gap["reason"] for gap in report["gaps"]}


@pytest.mark.parametrize(
    "axioms",
    [
        f"""SubClassOf({"ObjectSomeValuesFrom(:r " * 1000}:A{")" * 1000} :B)
            SubClassOf(:C {"ObjectSomeValuesFrom(:r " * 1000}:A{")" * 1000})""",
        f"EquivalentClasses(:Any ObjectUnionOf({' '.join(f':C{n}' for n in range(10_000))}))",
    ],
    ids=["nested 1,000 deep", "a union of 10,000"],
)
def test_large_expressions_compile(tmp_path, axioms):
    assert report_of(tmp_path, ontology_file(tmp_path, axioms), "--effort", "0.1")["sizes"]["datalog_program"] > 300
