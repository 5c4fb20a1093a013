import gzip
import subprocess
import sys

import pytest

from owl2dl.errors import LimitError
from owl2dl.load.bytes import limits
from owl2dl.load.loader import load_ontology, load_text
from owl2dl.load.syntaxes.functional_writer import write_ontology
from tests.load.samples import EX, OWL, RDF_ROOT, RDFS, TURTLE_PREFIXES, turtle, zipped

NESTED = {
    "functional": (f"Prefix(:=<{EX}>) Ontology(SubClassOf(:A ", "ObjectSomeValuesFrom(:p ", ":B", ")", "))"),
    "Manchester": (f"Prefix: : <{EX}> Ontology: Class: A SubClassOf: ", "p some (", "B", ")", ""),
    "Turtle": (TURTLE_PREFIXES + ":A rdfs:subClassOf ", "[ owl:onProperty :p ; owl:someValuesFrom ", ":B", "]", " ."),
    "RDF/XML": (
        f'{RDF_ROOT}<owl:Class rdf:about="{EX}A"><rdfs:subClassOf>',
        f'<owl:Restriction><owl:onProperty rdf:resource="{EX}p"/><owl:someValuesFrom>',
        f'<owl:Class rdf:about="{EX}B"/>',
        "</owl:someValuesFrom></owl:Restriction>",
        "</rdfs:subClassOf></owl:Class></rdf:RDF>",
    ),
    "OWL/XML": (
        f'<Ontology xmlns="{OWL}" xml:base="{EX}"><SubClassOf><Class IRI="A"/>',
        '<ObjectSomeValuesFrom><ObjectProperty IRI="p"/>',
        '<Class IRI="B"/>',
        "</ObjectSomeValuesFrom>",
        "</SubClassOf></Ontology>",
    ),
    "JSON-LD": (
        f'{{"@id": "{EX}A", "{RDFS}subClassOf": ',
        f'{{"{OWL}onProperty": {{"@id": "{EX}p"}}, "{OWL}someValuesFrom": ',
        f'{{"@id": "{EX}B"}}',
        "}",
        "}",
    ),
}


def nested(syntax, depth):
    start, opening, middle, closing, end = NESTED[syntax]
    return start + opening * depth + middle + closing * depth + end


@pytest.mark.parametrize("syntax", NESTED)
def test_nesting_a_thousand_deep(syntax):
    before = sys.getrecursionlimit()
    assert write_ontology(load_text(nested(syntax, 1_000))).count("ObjectSomeValuesFrom(") == 1_000
    assert sys.getrecursionlimit() == before


def test_a_union_of_ten_thousand():
    (axiom,) = turtle(f":A owl:unionOf ({' '.join(f':C{number}' for number in range(10_000))}) .").axioms
    assert len(axiom.operands[1].operands) == 10_000


def test_two_hundred_thousand_axioms():
    ontology = turtle("".join(f":C{number % 500} rdfs:subClassOf :D{number // 500} .\n" for number in range(200_000)))
    assert len(load_text(write_ontology(ontology)).axioms) == 200_000


def with_entities(declarations, uses):
    return f"<!DOCTYPE r [{declarations}]>{RDF_ROOT}<A><u>{uses}</u></A></rdf:RDF>".encode()


def doubling(count):
    steps = "".join(f"_:x{step} owl:unionOf (_:x{step + 1} _:x{step + 1}) ." for step in range(count))
    return f"{TURTLE_PREFIXES}:A rdfs:subClassOf _:x0 . {steps} _:x{count} owl:complementOf :B .".encode()


LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
PAST = {
    **{syntax: (lambda syntax=syntax: nested(syntax, 20_000).encode(), "nested deeper") for syntax in NESTED},
    "nested entities": (lambda: with_entities(LAUGHS, "&e12;"), "entities expand"),
    "repeated entity": (lambda: with_entities(f'<!ENTITY e "{"x" * 100_000}">', "&e;" * 100_000), "entities expand"),
    "shared blank nodes": (lambda: doubling(60), "shared blank nodes"),
    "gzip": (lambda: gzip.compress(b" " * 8 * limits.MEGABYTE) * 20, "unpacks to more"),
    "zip": (lambda: zipped({"a": b" " * (limits.COMPRESSION_ALLOWANCE + 1)}), "unpacks to more"),
    "zip members": (lambda: zipped(dict.fromkeys(map(str, range(limits.ARCHIVE_MEMBERS + 1)), "")), "files in one zip"),
}
CAPPED = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from owl2dl.errors import LimitError
from owl2dl.load.loader import load_ontology
try:
    load_ontology(pathlib.Path(sys.argv[1]))
except LimitError as error:
    print(error.cause)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux to cap memory")
@pytest.mark.parametrize("name", PAST)
def test_refusal_under_a_cap_on_memory_and_time(tmp_path, name):
    content, cause = PAST[name]
    (tmp_path / "input").write_bytes(content())
    assert cause in subprocess.check_output([sys.executable, "-c", CAPPED, tmp_path / "input"], text=True)


def test_the_limit_on_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENT_BYTES", 1_000)
    for content in (b" " * 1_001, gzip.compress(b" " * 1_001)):
        (tmp_path / "input").write_bytes(content)
        with pytest.raises(LimitError, match="larger than the limit of 1,000 bytes"):
            load_ontology(tmp_path / "input")
