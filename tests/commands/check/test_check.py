import json
import os
import subprocess
import sys
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import owl2dl
from owl2dl.commands.check.logic import logic_of
from owl2dl.commands.pages.layout import lay_out
from owl2dl.load.loader import load_text
from tests.browser import evaluate, needs_chromium
from tests.cli import running

COLOURS = """
SubClassOf(:Node ObjectUnionOf(:Red :Green :Blue))
SubClassOf(ObjectIntersectionOf(:Red ObjectSomeValuesFrom(:edge :Red)) owl:Nothing)
SubClassOf(ObjectIntersectionOf(:Green ObjectSomeValuesFrom(:edge :Green)) owl:Nothing)
SubClassOf(ObjectIntersectionOf(:Blue ObjectSomeValuesFrom(:edge :Blue)) owl:Nothing)
"""
HARMLESS = " ".join(f"SubClassOf(:Kind{number} :Kind{number + 1})" for number in range(20))
ENUMERATION = "SubClassOf(:Answer ObjectOneOf(:yes :no))"
MARKUP = "</script><img src=x onerror=alert(1)><!--"


def text_of(axioms):
    return f"Prefix(:=<urn:x:>) Ontology({axioms})"


def check(axioms, **options):
    return owl2dl.check(load_text(text_of(axioms)), **options)


def exact_count(report):
    return sum(predicate["guarantee"] == "exact" for predicate in report.to_dict()["predicates"])


def test_a_horn_ontology_has_nothing_in_the_way():
    result = check(HARMLESS)
    details = result.report.to_dict()
    assert (details["logic"], details["obstacles"], details["advice"]) == ("EL, Horn", [], [])
    assert "Exact for all 21" in str(result) and "would help" not in str(result)


def test_the_verdict_names_the_condition_and_leads():
    result = check(ENUMERATION + HARMLESS + "SubClassOf(:Void owl:Nothing)")
    text, details = str(result), result.report.to_dict()
    assert (details["exact_predicates"], details["conditional_predicates"]) == (0, 23)
    assert all(one["guarantee"] == "sound" and one["conditional"] for one in details["predicates"])
    assert [one["axioms"] for one in details["conditions"]] == [[ENUMERATION]]
    parts = ["unless the data puts a new", "`unsure`", "start with :Void", "What would help", "In the way", "Published"]
    assert sorted(parts, key=text.index) == parts
    assert "unless the data puts a new" in result.to_html()


def test_the_verdict_does_not_wait_for_the_advice(tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("owl2dl.commands.check.findings.advise", interrupted)
    printed = running.owl2dl("check", running.ontology_file(tmp_path, COLOURS + HARMLESS), status=130).stdout
    assert "of 26 classes and properties on all data" in printed and "would help" not in printed


def test_the_obstacle_is_just_the_colouring():
    details = check(COLOURS + HARMLESS + "SubClassOf(:Kind0 ObjectUnionOf(:Left :Right))").report.to_dict()
    (obstacle,) = details["obstacles"]
    assert obstacle["minimal"] and obstacle["axioms"]
    assert set(obstacle["axioms"]) <= set(COLOURS.splitlines())
    assert not owl2dl.compile(load_text(text_of(" ".join(obstacle["axioms"])))).report.exact
    assert not {test["name"]: test["passes"] for test in details["tests"]}["Markable"]


@pytest.mark.parametrize(
    ("axioms", "expected", "unexpected"),
    [
        (COLOURS + HARMLESS, ["--data", "Remove"], ["--unique-names", "imports"]),
        (ENUMERATION + HARMLESS, ["--unique-names"], ["imports"]),
        ("Import(<urn:absent>)" + HARMLESS, ["--ignore-missing-imports"], ["--unique-names", "Remove"]),
    ],
)
def test_each_suggestion_does_what_it_promises(axioms, expected, unexpected, tmp_path):
    report = check(axioms).report
    advice = report.to_dict()["advice"]
    changes = " ".join(one["change"] for one in advice)
    assert all(word in changes for word in expected) and not any(word in changes for word in unexpected)
    for one in advice:
        flags = " ".join([one["change"], *one["given"]])
        options = {name: name.replace("_", "-") in flags for name in ("unique_names", "ignore_missing_imports")}
        if one["unused"]:
            names = {predicate["iri"].removeprefix("urn:x") for predicate in report.to_dict()["predicates"]}
            facts = (f":a {n} :b ." if n == ":edge" else f":a a {n} ." for n in names.difference(one["unused"]))
            (options.setdefault("data", tmp_path / "data.ttl")).write_text("@prefix : <urn:x:> ." + " ".join(facts))
        declarations = " ".join(f"Declaration(Class(:{name}))" for name in ["Node"] * bool(one["axiom"]))
        changed = axioms.replace(one["axiom"], declarations) if one["axiom"] else axioms
        followed = owl2dl.compile(load_text(text_of(changed)), target="text", **options).report
        assert exact_count(followed) == one["exact_predicates"] > exact_count(report)


@pytest.mark.parametrize(
    ("axioms", "name"),
    [
        ("SubObjectPropertyOf(:r :s) SubClassOf(:A ObjectSomeValuesFrom(:r :B))", "ELH"),
        ("TransitiveObjectProperty(:r) FunctionalObjectProperty(:s) InverseObjectProperties(:r :t)", "SIF"),
        ("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubClassOf(:A ObjectOneOf(:a :b))", "SRO"),
        ("SubClassOf(:A DataMinCardinality(2 :p)) HasKey(:A () (:p))", "ALCN(D) with keys"),
    ],
)
def test_the_name_of_the_logic(axioms, name):
    assert logic_of(load_text(text_of(axioms)).axioms) == name


def test_the_command_gives_the_same_bytes_whatever_the_hash_seed(tmp_path):
    (tmp_path / "o.ofn").write_text(text_of(COLOURS + ENUMERATION + HARMLESS))
    outputs = set()
    for seed in "12":
        command = [sys.executable, "-m", "owl2dl", "check", "o.ofn", "--html", "o.html", "--report", "o.json"]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        run = subprocess.run([*command, "--require-exact"], cwd=tmp_path, env=environment, capture_output=True)
        assert run.returncode == 3 and json.loads((tmp_path / "o.json").read_text())["obstacles"]
        outputs.add((run.stdout, (tmp_path / "o.html").read_bytes()))
    assert len(outputs) == 1


def test_a_program_can_be_checked_too(tmp_path):
    (tmp_path / "program.txt").write_text("Blue(?x) | Green(?x) :- Vertex(?x). Blue(?y) :- edge(?x, ?y), Green(?x).")
    result = owl2dl.check(tmp_path / "program.txt")
    assert result.report.exact and "non-Horn" in str(result) and "<svg" in result.to_html()


@given(st.sets(st.tuples(st.integers(0, 7), st.integers(0, 7)).filter(lambda edge: edge[0] != edge[1])))
def test_nodes_never_overlap(edges):
    widths = {node: 20 + 10 * node for node in range(8)}
    layout = lay_out(widths, sorted(edges))
    for (first, (x1, y1)), (second, (x2, y2)) in combinations(layout.centres.items(), 2):
        assert y1 != y2 or abs(x1 - x2) > (widths[first] + widths[second]) / 2
    assert all(layout.routes[edge][-1] == layout.centres[edge[1]] for edge in edges)


@needs_chromium
def test_the_page_can_be_searched_and_markup_stays_text(tmp_path):
    page = tmp_path / "page.html"
    page.write_text(check(f'{COLOURS} {HARMLESS} AnnotationAssertion(rdfs:label :Red "{MARKUP}")').to_html(), "utf-8")
    script = """
        const all = (selector) => [...page.querySelectorAll(selector)];
        const names = () => all("#predicates .name-cell div:first-child").map(e => e.textContent);
        const enter = (selector, value) => {
            page.querySelector(selector).value = value;
            page.querySelector(selector).dispatchEvent(new Event("input", {bubbles: true}));
            return names();
        };
        const first = names().length;
        page.querySelector("#predicates .more").click();
        return {
            sizes: [first, names().length],
            found: enter("#predicates input", "ONERROR"),
            properties: enter("#predicates input", "") && enter("#predicates select", "object property"),
            intruders: page.querySelectorAll("img, [src], link").length,
            colours: new Set(all("svg rect").map(e => getComputedStyle(e).fill)).size,
            rules: page.querySelector("#rules tbody").textContent,
            overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
        };
    """
    seen = evaluate(page, script)
    assert (seen["sizes"], seen["found"], seen["properties"]) == ([15, 26], [MARKUP], ["edge"])
    assert (seen["intruders"], seen["overflows"]) == (0, False)
    assert seen["colours"] >= 2 and "SubClassOf(" in seen["rules"]
