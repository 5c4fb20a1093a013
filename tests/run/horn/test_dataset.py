import gzip
import io
import tempfile

import pyarrow
import pyarrow.csv
import pyarrow.feather
import pyarrow.parquet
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


ROWS = {"s": ["<urn:a>", "urn:a", "_:b"], "p": ["<urn:V>"] * 3, "o": ['"a b"', "http://example.org/", '"1"@en']}


@pytest.mark.parametrize("kind", ["arrow", "pandas", "polars", "parquet", "folder", "feather", "csv"])
def test_a_table(tmp_path, kind):
    table, path = pyarrow.table(ROWS), tmp_path / "part-0.parquet"
    writers = {"feather": pyarrow.feather.write_feather, "csv": pyarrow.csv.write_csv}
    writers.get(kind, pyarrow.parquet.write_table)(table, path)
    if kind in ("pandas", "polars"):
        table = pytest.importorskip(kind).DataFrame(ROWS)
    source = table if kind in ("arrow", "pandas", "polars") else tmp_path if kind == "folder" else path
    assert load(source) == [
        ("<urn:a>", "<urn:V>", '"a b"'),
        ("<urn:a>", "<urn:V>", "<http://example.org/>"),
        ("_:d0nb", "<urn:V>", '"1"@en'),
    ]


@pytest.mark.parametrize(
    ("cell", "term"),
    [
        (7, f'"7"^^<{XSD}integer>'),
        (True, f'"true"^^<{XSD}boolean>'),
        ('"a\nb"@EN', '"a\\nb"@en'),
        ("<urn:b c>", "<urn:b%20c>"),
    ],
)
def test_a_cell_gets_its_canonical_spelling(cell, term):
    assert load(pyarrow.table({"o": [cell], "p": ["<urn:V>"], "S": ["<urn:a>"]})) == [("<urn:a>", "<urn:V>", term)]


@pytest.mark.parametrize("cell", [None, "text", "<urn:b> <urn:g>", "<urn:b> .\n<urn:x> <urn:y> <urn:z>"])
def test_a_cell_that_is_no_term_is_refused_or_skipped(cell):
    table = pyarrow.table({"s": ["<urn:a>"] * 2, "p": ["<urn:R>"] * 2, "o": ["<urn:b>", cell]})
    with pytest.raises(InputError, match="row 2 is no triple"):
        load(table)
    with Dataset([table], skip_bad_lines=True) as dataset:
        assert (len(dataset), dataset.bad_lines.count) == (1, 1)


def test_a_table_needs_its_columns():
    with pytest.raises(InputError, match="has the columns subject"):
        load(pyarrow.table({"subject": ["<urn:a>"]}))


def test_bad_lines_are_skipped_on_request_and_cost_exactness(tmp_path):
    lines = ["oops", "_:x <urn:R> <urn:b> .", '<urn:a> <urn:V> "1 .', "<urn:a b> <urn:R> _:x <urn:g> .", START]
    (tmp_path / "bad.nq").write_text("\n".join(lines))
    with Dataset([tmp_path / "bad.nq"], skip_bad_lines=True) as dataset:
        assert sorted(dataset.triples()) == [
            ("<urn:a%20b>", "<urn:R>", "_:d0b0"),
            ("<urn:a>", "<urn:R>", "<urn:b>"),
            ("_:d0b0", "<urn:R>", "<urn:b>"),
        ]
        assert [line.partition("bad.nq:")[2] for line in dataset.bad_lines.first] == ["1: 'oops'", f"3: {lines[2]!r}"]
        assert materialise(program("B(x) :- R(x,y)"), dataset).guarantee.inexact


@pytest.mark.parametrize("text", ["<urn:a> <urn:R> <urn:b .\n<urn:a> <urn:R> <urn:c> .", ":a :R :b ; :c ."])
def test_a_fault_in_turtle_is_neither_trusted_nor_skipped(tmp_path, text):
    (tmp_path / "bad.ttl").write_text("@prefix : <urn:> .\n" + text)
    with pytest.raises(InputError, match=r"bad\.ttl:[23]"):
        Dataset([tmp_path / "bad.ttl"], skip_bad_lines=True)


def test_each_triple_knows_its_file_and_the_prefixes_are_kept(tmp_path):
    first, second = tmp_path / "a.ttl", tmp_path / "b.nt"
    first.write_text("@prefix u: <urn:> . u:a u:R u:b .")
    second.write_text(START + "<urn:a> <urn:R> <urn:c> .\n")
    asked = [("<urn:a>", "<urn:R>", f"<urn:{end}>") for end in "bcd"]
    with Dataset([first, second]) as dataset:
        assert dataset.files_of(asked) == {asked[0]: str(first), asked[1]: str(second)}
        assert dataset.prefixes == {"u": "urn:"}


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
