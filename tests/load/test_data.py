import io
import sys

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

from owl2dl.errors import InputError
from owl2dl.load.data import ntriples_file
from owl2dl.load.model.draft import STRING
from owl2dl.load.syntaxes.rdf.triples import term_text
from tests.load.samples import RDF_SAMPLES, SAMPLES, SAVINGS


@pytest.fixture
def convert(tmp_path):
    def convert(content, warnings=None):
        (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        return ntriples_file(tmp_path / "input", tmp_path, warnings).read_bytes().decode().splitlines()

    return convert


@pytest.mark.parametrize("syntax", RDF_SAMPLES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_every_syntax_however_it_was_saved(convert, syntax, saving):
    warnings = []
    assert sorted(convert(SAVINGS[saving](SAMPLES[syntax]), warnings)) == sorted(SAMPLES["N-Triples"].splitlines())
    *others, about_axioms = warnings
    assert len(others) == (saving == "windows-1252")
    assert "states axioms, with subClassOf" in about_axioms


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        ("", []),
        ("# nothing\n", []),
        ('<urn:a>\t<urn:p>   "x\ty"@EN  <urn:g>. # c', ['<urn:a> <urn:p> "x\\ty"@en .']),
        ("<urn:g> { <urn:a> <urn:p> <urn:b> }", ["<urn:a> <urn:p> <urn:b> ."]),
        (
            "<urn:a> <urn:p> <urn:b> .\n<urn:a> <urn:p> <urn:c>, <urn:d> .",
            [f"<urn:a> <urn:p> <urn:{o}> ." for o in "bcd"],
        ),
        (
            '_:x <urn:p> " _:x ." .\n<urn:_:x> <urn:p> _:x .',
            ['_:d0b0 <urn:p> " _:x ." .', "<urn:_:x> <urn:p> _:d0b0 ."],
        ),
        ("_:x <urn:p> <<( _:y <urn:p> _:x )>> .", ["_:d0b0 <urn:p> <<( _:d0b1 <urn:p> _:d0b0 )>> ."]),
        ("BASE<http://example.org/>\n<a> <p> <b> .", [" ".join(f"<http://example.org/{x}>" for x in "apb") + " ."]),
        ("<urn:a b> <urn:p> [] .", ["<urn:a%20b> <urn:p> _:d0b0 ."]),
        ('{"@id": "urn:a b", "urn:p": "x", "undefined": 1}', ['<urn:a%20b> <urn:p> "x" .']),
    ],
)
def test_canonical_form(convert, content, lines):
    assert convert(content) == lines


def test_blank_nodes_of_two_files_stay_apart(convert):
    assert convert("_:x <urn:p> [] .") + convert("_:x <urn:p> [] .") == [
        "_:d0b0 <urn:p> _:d0b1 .",
        "_:d1b0 <urn:p> _:d1b1 .",
    ]


def test_a_language_tag_is_repaired_or_dropped_with_a_warning(convert):
    warnings = []
    values = '[{"@value": "a", "@language": " en_GB"}, {"@value": "b", "@language": "en."}]'
    lines = convert(f'{{"@id": "urn:a", "urn:p": {values}}}', warnings)
    assert lines == ['<urn:a> <urn:p> "a"@en-gb .', '<urn:a> <urn:p> "b" .']
    assert ["'en.'" in warning for warning in warnings] == [True]


def test_standard_input(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAVINGS["gzip"](SAMPLES["N-Triples"]))))
    result = ntriples_file(None, tmp_path)
    assert result.read_text("utf-8") == SAMPLES["N-Triples"]
    assert list(tmp_path.iterdir()) == [result]


@pytest.mark.parametrize(
    ("content", "cause", "line"),
    [
        ("<urn:a> <urn:p> <urn:b> .\n<urn:a> <urn:p> .\n", "N-Triples", 2),
        (SAMPLES["RDF/XML"].removesuffix("</rdf:RDF>\n"), "cut short", 9),
        (SAMPLES["OBO"], "has to be RDF", None),
        ('<urn:a> <urn:p> <urn:b> .\n<urn:a> <urn:p> "1 .\n<urn:a> <urn:p> "2" .\n', "never closed", 2),
        ("@prefix : <urn:> . # it's\n:a :p '''\n''' .\n:a :p 'x .\n:b :p :c .", "never closed", 4),
    ],
)
def test_faults(convert, content, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        convert(content)
    assert caught.value.file.endswith("input")
    assert caught.value.line == line


@given(st.text(st.characters(max_codepoint=0xA0) | st.sampled_from("\ufffe\uffff\u2028😀")))
def test_repaired_files_spell_literals_as_clean_ones_do(text):
    assert term_text((text, STRING, "")) == str(ox.Literal(text))
