"""Files as people save them, and files that are at fault."""

import bz2
import gzip
import lzma

import pytest

from owl2dl.errors import InputError
from owl2dl.load.bytes.decoding import decode
from owl2dl.load.loader import load_ontology, load_text
from tests.load.samples import AXIOMS, EX, LABELS, OWL, RDF_ROOT, SAMPLES, SAVINGS, shown


@pytest.mark.parametrize("syntax", SAMPLES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_every_syntax_however_it_was_saved(tmp_path, syntax, saving):
    path = tmp_path / "menu du café.txt"
    path.write_bytes(SAVINGS[saving](SAMPLES[syntax]))
    ontology = load_ontology(path)
    assert (shown(ontology), ontology.labels, ontology.iri) == (AXIOMS, LABELS, EX + "menu")
    assert ontology.documents[0].syntax == syntax
    assert ["windows-1252" in warning for warning in ontology.warnings] == [True] * (saving == "windows-1252")


def test_a_declared_encoding_is_followed(tmp_path):
    text = SAMPLES["RDF/XML"].replace('"1.0"', '"1.0" encoding="ISO-8859-2"').replace("ê", "ř")
    (tmp_path / "o").write_bytes(text.encode("iso-8859-2"))
    assert shown(load_ontology(tmp_path / "o")) == ["SubClassOf(:Crřpe :Dish)"]


@pytest.mark.parametrize("size", [4, 5, 6, 7])
def test_characters_and_line_ends_may_straddle_chunks(size):
    content = "abc\r\né€\r\nx".encode() + b"\xe9\r\n"
    chunks = (content[start : start + size] for start in range(0, len(content), size))
    assert "".join(decode(chunks, "f", [])) == "abc\né€\nxé\n"


BAD = [
    (b"", "empty", None),
    (b"# only a comment\n", "empty", None),
    (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary", None),
    (b"\nname,age\nann,3\n", "no known syntax", 2),
    (b"<!DOCTYPE html><html><body>404</body></html>", "web page", None),
    (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS", None),
    (b'{"name": "a package"}', "not an ontology", None),
    (b'<?xml version="1.0"?>\n<project xmlns="urn:maven:"><name/></project>', "not an ontology", None),
    (b'<?xml version="1.0" encoding="rot13"?><a/>', "unknown encoding", 1),
    (b'{"@context": "context.jsonld", "@id": "urn:a"}', "context in another document", None),
    (f'{RDF_ROOT}\n<owl:Class rdf:about="urn:a"/>\n'.encode(), "malformed XML", 3),
    (f'{RDF_ROOT}\n<owl:Class rdf:about="urn:a" rdf:ID="a"/></rdf:RDF>'.encode(), "at most one", 2),
    (f'<Ontology xmlns="{OWL}">\n<SubClassOf><Class IRI="a"/></SubClassOf></Ontology>'.encode(), "2 arguments", 2),
    (b"@prefix : <urn:> .\n:a :b :c .\n:a x:b :c .", "prefix x:", 3),
    (b"<urn:a> <urn:b> <urn:c> .\n<urn:a <urn:b> <urn:c> <urn:d> .", "IRI", 2),
    (b"Ontology(\nSubClassOf(<urn:a> <urn:b>)\nSubClassOf(<urn:a>", "never closed", 3),
    (b"Ontology(\n\nSubClassOf(<urn:a> 3))", "expected a class expression", 3),
    (b"Ontology(\nSubclassOf(<urn:a> <urn:b>))", "no keyword", 2),
    (b"Ontology: <urn:o>\nClass: A\n  SubClassOf: p some\n  and B", "expected a name", 4),
    (b"Ontology: <urn:o>\nClass: A SubClassOf: B or xsd:date", "is a datatype", 2),
    (b'Ontology(\nDataPropertyAssertion(<urn:u> <urn:a> "x"@1))', "no language tag", 2),
    (b"format-version: 1.2\n[Term]\nid: X:1\nis_a:\n", "is_a takes 1", 4),
    *((module.compress(SAMPLES["Turtle"].encode())[:-20], "cannot unpack", None) for module in (gzip, lzma, bz2)),
    (b"PK\x03\x04 cut short", "cannot unpack", None),
    (SAMPLES["Turtle"].encode("utf-16")[:-1], "not valid utf-16", None),
]


@pytest.mark.parametrize(("content", "cause", "line"), BAD, ids=[cause for _, cause, _ in BAD])
def test_a_bad_file_gets_its_cause_and_line(tmp_path, content, cause, line):
    path = tmp_path / "bad.owl"
    path.write_bytes(content)
    with pytest.raises(InputError, match=cause) as caught:
        load_ontology(path)
    assert (caught.value.file, caught.value.line) == (str(path), line)


def test_no_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        load_ontology(tmp_path / "gone.owl")
    with pytest.raises(InputError, match="folder"):
        load_ontology(tmp_path)


@pytest.mark.parametrize(
    "body", [f"{RDF_ROOT}<A><u>&other;</u></A></rdf:RDF>", "<Ontology><IRI>&other;</IRI></Ontology>"]
)
def test_an_external_entity_is_not_read(tmp_path, body):
    (tmp_path / "other").write_text("content")
    with pytest.raises(InputError, match=r"External entities \(other\) are never read"):
        load_text(f'<!DOCTYPE r [<!ENTITY other SYSTEM "{(tmp_path / "other").as_uri()}">]>{body}')
