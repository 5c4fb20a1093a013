import gzip
import io
import tempfile

import pyoxigraph
import pytest

from owl2dl.errors import InputError, OutputError, UsageError
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise
from owl2dl.signature import XSD
from tests.run.programs import atoms, program, triples, write_data

START = "<urn:a> <urn:R> <urn:b> .\n"


def load(*paths):
    with Dataset(paths) as dataset:
        return list(dataset.triples())


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('<urn:a> <urn:V> "a \\"b\\", é . " .\n', '"a \\"b\\", é . "'),
        ('<urn:a> <urn:V> "\\u0041" .\n', '"A"'),
        (f'<urn:a> <urn:V> "a"^^<{XSD}string> .\n', '"a"'),
        ('<urn:a> <urn:V> "a"@EN .\n', '"a"@en'),
        ('\n# note\n<urn:a>  <urn:V>\t"a". # note\r\n', '"a"'),
        ('<urn:a> <urn:V> "a" <urn:graph> .\n', '"a"'),
        ('@prefix : <urn:> . :a :V "a" .', '"a"'),
        pytest.param(f'<urn:a> <urn:V> "{"a" * 5_000_000}" .\n', f'"{"a" * 5_000_000}"', id="long"),
    ],
)
def test_terms_are_canonical_whichever_way_they_are_read(tmp_path, line, expected):
    path = tmp_path / "it's [a] *.nt"
    path.write_text(START + line + "\n" + START, "utf-8")
    assert load(path) == [("<urn:a>", "<urn:R>", "<urn:b>"), ("<urn:a>", "<urn:V>", expected)]


@pytest.mark.parametrize("line", ["<urn:a> <urn:R> .", '"a" <urn:R> <urn:b> .', "<urn:a> _:p <urn:b> .", "<urn:a"])
def test_a_bad_line_is_reported(tmp_path, line):
    (tmp_path / "bad.nt").write_text(START + line + "\n")
    with pytest.raises(InputError, match=r"bad\.nt:[23]"):
        load(tmp_path / "bad.nt")


def test_each_file_has_its_own_blank_nodes(tmp_path, monkeypatch):
    text = b"_:b <urn:R> _:b .\n"
    (tmp_path / "a.nt").write_bytes(text)
    (tmp_path / "b.nt.gz").write_bytes(gzip.compress(text))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text)))
    found = load(tmp_path / "a.nt", tmp_path / "b.nt.gz", None)
    assert len(found) == 3 and all(s == o for s, _, o in found)


def test_the_vocabulary_goes_by_the_objects(tmp_path):
    facts = 'A(a) R(a,b) V(a,"b") same(a,b)'
    with Dataset([write_data(tmp_path, triples(facts))]) as dataset:
        assert (dataset.vocabulary(), len(dataset)) == ({atom.predicate for atom in atoms(facts)}, 4)


def test_nothing_is_left_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(KeyboardInterrupt), Dataset([]):
        assert list(tmp_path.iterdir())
        raise KeyboardInterrupt
    with pytest.raises(UsageError, match="amount of memory"):
        Dataset([], memory_limit="lots'")
    with pytest.raises(InputError, match="no such file"):
        Dataset([tmp_path / "absent.nt"])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("format", "syntax"),
    [("ntriples", "nt"), ("nquads", "nq"), ("turtle", "ttl"), ("rdfxml", "rdf"), ("jsonld", "jsonld")],
)
def test_each_format_holds_the_triples(tmp_path, format, syntax):
    data = {("<urn:a>", "<http://example.org/V>", '"a,\\"b\\"\\t\\n<é>"'), *triples("A(a)")}
    out, stream = tmp_path / f"out.{syntax}", io.BytesIO()
    with Dataset([write_data(tmp_path, data)]) as dataset:
        result = materialise(program("B(x) :- A(x)"), dataset)
        result.write(out, format)
        result.write(stream, format)
        with pytest.raises(OutputError):
            result.write(tmp_path / "absent" / "out", format)
    assert {tuple(map(str, quad.triple)) for quad in pyoxigraph.parse(path=out)} == data | triples("B(a)")
    assert stream.getvalue() == out.read_bytes()


@pytest.mark.parametrize("triple", [("<urn:a>", "<urn:p/1/>", "<urn:b>"), ("<urn:a>", "<urn:x/V>", '"\\u0001"')])
def test_what_xml_cannot_hold_is_refused(tmp_path, triple):
    with Dataset([write_data(tmp_path, {triple})]) as dataset, pytest.raises(OutputError, match="RDF/XML"):
        materialise(program(""), dataset).write(tmp_path / "out.rdf", "rdfxml")
    assert not (tmp_path / "out.rdf").exists()
