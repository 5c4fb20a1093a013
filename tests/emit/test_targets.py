"""What `emit` refuses, and what a reader finds in its output."""

import os
import re
import subprocess
import sys
from dataclasses import replace
from io import BytesIO

import pytest

from owl2dl.ddlog.program import Cause, Check, Program
from owl2dl.ddlog.program_text import parse_program
from owl2dl.emit.facts import write_facts
from owl2dl.emit.lowering.identifiers import Identifiers
from owl2dl.emit.registry import TARGETS, emit
from owl2dl.errors import UnsupportedError, UsageError
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.signature import XSD, Kind, Predicate, invented
from tests.support import ROOT

PETS = parse_program("""
    PREFIX ex: <http://example.org/>
    @title "Pets".
    @assumption "Pets are fed.".
    @axiom 0 "SubClassOf(ex:Dog ex:PET_001)".
    @label ex:PET_001 "house pet".
    ex:PET_001(?x) :- ex:Dog(?x) [0].
    ex:Cat(?x) :- ex:Purrs(?x).
""")
RULE_TARGETS = [target for target in TARGETS if target != "sql"]


@pytest.mark.parametrize(
    ("target", "lines"),
    [
        ("souffle", "// SubClassOf(ex:Dog ex:PET_001 'house pet')\nc_ex_PET_001_house_pet(x) :- c_ex_Dog(x).\n"),
        ("clingo", "% SubClassOf(ex:Dog ex:PET_001 'house pet')\nc_ex_PET_001_house_pet(X) :- c_ex_Dog(X).\n"),
        ("nemo", "% SubClassOf(ex:Dog ex:PET_001 'house pet')\nc_ex_PET_001_house_pet(?x) :- c_ex_Dog(?x).\n"),
        ("rdfox", "# SubClassOf(ex:Dog ex:PET_001 'house pet')\nex:PET_001[?x] :- ex:Dog[?x] .\n"),
        ("text", "# SubClassOf(ex:Dog ex:PET_001 'house pet')\nex:PET_001(?x) :- ex:Dog(?x) [0].\n"),
    ],
)
def test_a_rule_follows_its_axiom(target, lines):
    text = emit(PETS, target, file_name="pets.rules").text
    assert lines in text
    assert "Guarantee: exact" in text
    assert "Assumption: Pets are fed." in text
    assert "pets.rules" in text or target == "text"


@pytest.mark.parametrize("target", RULE_TARGETS)
def test_the_header_names_what_is_not_exact(target):
    purrs = Predicate("http://example.org/Purrs", 1, Kind.CLASS)
    notes = PETS.notes.with_gaps(Gap(Reason.NOMINAL, "a reason", writes=frozenset({purrs})))
    text = emit(replace(PETS, notes=notes), target).text
    assert "2 of the 4" in text
    assert "Facts may be missed for: ex:Cat, ex:Purrs." in text
    assert "Why (nominal): a reason" in text


def test_the_text_target_reads_back():
    assert parse_program(emit(PETS, "text").text) == PETS


@pytest.mark.parametrize("target", ["souffle", "rdfox", "nemo", "sql"])
@pytest.mark.parametrize(
    ("rule", "feature"), [("A(?x) | B(?x) :- C(?x).", "disjunction"), ("A(?x) :- B(?x), not C(?x).", "negation")]
)
def test_a_target_that_cannot_express_a_program_names_one_that_can(target, rule, feature):
    with pytest.raises(UnsupportedError, match=f"(?s){feature}.*--target clingo"):
        emit(parse_program(rule), target)


@pytest.mark.parametrize(("target", "layout"), [("prolog", "auto"), ("souffle", "wide"), ("rdfox", "shapes")])
def test_bad_options(target, layout):
    with pytest.raises(UsageError):
        emit(PETS, target, layout=layout)


def test_nemo_reports_a_literal_that_it_cannot_write():
    emitted = emit(parse_program('d(a, ""^^xsd:anyURI).  d(b, ""^^xsd:token).'), "nemo")
    assert [gap.reason for gap in emitted.gaps] == [Reason.TARGET]
    assert '#b>, "").' in emitted.text
    assert "#a>" not in emitted.text


def test_names_differ_whatever_the_case():
    names = Identifiers(Notes())
    predicates = [Predicate(iri, 1, Kind.CLASS) for iri in ("urn:a/pet", "urn:b/Pet", "urn:pet_2", "urn:猫", "urn:犬")]
    assert [names(p) for p in (*predicates, invented("pet"), invented("pet", 2))] == [
        *("c_pet", "c_Pet_2", "c_pet_2_2", "c", "c_2", "aux_pet", "aux_pet_2")
    ]


def test_facts_describe_a_literal_once(tmp_path):
    source, out = tmp_path / "data.nt", BytesIO()
    source.write_text('<urn:a> <urn:p> "x . y" .\n_:b <urn:p> "x . y" .\n<urn:a> <urn:q> _:b .\n')
    write_facts([source], "souffle", out)
    rows = [line.split("\t") for line in out.getvalue().decode().splitlines()]
    assert rows[3:] == [["<urn:a>", "<urn:p>", '"x . y"'], ["_:b", "<urn:p>", '"x . y"'], ["<urn:a>", "<urn:q>", "_:b"]]
    assert [row[2] for row in rows[:3]] == ['"x . y"', "string:x . y", "~token:15:x . y"]


def test_rdfox_never_meets_an_ill_formed_literal(tmp_path):
    bad, good = (f'"{lexical}"^^<{XSD}integer>' for lexical in ("seven", "7"))
    source, out = tmp_path / "data.nt", BytesIO()
    source.write_text(f"<urn:a> <urn:p> {bad} .\n<urn:a> <urn:p> {good} .\n")
    write_facts([source], "rdfox", out)
    for text in (out.getvalue().decode(), emit(parse_program(f"d(a, {bad}).  d(a, {good})."), "rdfox").text):
        assert bad not in text
        assert f'"seven"^^<urn:owl2dl:typed:{XSD}integer>' in text
        assert good in text


def test_no_query_for_rdfox_names_a_graph_that_may_be_empty():
    header = emit(replace(PETS, check=Check(lists_possible=True)), "rdfox").text
    assert re.findall(r"GRAPH (\S+)", header) == ["?g"] * 4
    assert "RDFox 6.0 or later" in header


def test_nemo_can_be_run_twice():
    assert "-D results --overwrite-results" in emit(PETS, "nemo").text


@pytest.mark.parametrize("target", TARGETS)
def test_the_header_says_what_is_exact_what_under_a_condition_and_what_is_checked(target):
    cat, purrs = (Predicate(f"http://example.org/{name}", 1, Kind.CLASS) for name in ("Cat", "Purrs"))
    cause = Cause("<urn:owl2dl:cause:1>", "has a lynx", frozenset({0}))
    check = Check((), (cause,), frozenset({cat}), (cause,))
    notes = PETS.notes.with_gaps(Gap(Reason.NOMINAL, "a reason", writes=frozenset({purrs})))
    words = " ".join(re.sub("(?m)^[/%#]+", "", emit(Program(PETS.rules, notes, check), target).text).split())
    assert "none is missed for 2 of the 4 predicates" in words
    assert "1 more is exact unless the data has a lynx. For the rest, `unsure` tells" in words
    assert "<urn:owl2dl:cause:1> The data has a lynx. SubClassOf(ex:Dog" in words


def test_the_bytes_do_not_depend_on_the_hash_seed():
    script = """if True:
        import random
        from owl2dl.emit.registry import emit
        from tests.emit.programs import random_case
        program, _ = random_case(random.Random(1), rules=80)
        print(ascii(emit(program, "souffle", layout="shapes").text))
        for target in ("souffle", "rdfox", "nemo", "clingo", "text"):
            print(ascii(emit(program, target).text))
    """
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second
