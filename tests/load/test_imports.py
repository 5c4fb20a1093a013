import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from owl2dl.errors import InputError, LimitError
from owl2dl.load.bytes import limits
from owl2dl.load.loader import load_ontology, load_text
from tests.load.samples import EX, RDF_ROOT, TURTLE_PREFIXES, shown, zipped


def document(name, *imports):
    """An ontology whose one axiom shows that it was read."""
    lines = "".join(f"Import(<{iri if ':' in iri else EX + iri}>)" for iri in imports)
    return f"Prefix(:=<{EX}>) Ontology(<{EX}{name}> {lines} SubClassOf(:{name} :Read))"


def catalog(entries):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'


def names(ontology):
    return [axiom.sub.iri.removeprefix(EX) for axiom in ontology.axioms]


@pytest.fixture
def load(tmp_path):
    def load(files, **options):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_ontology(tmp_path / next(iter(files)), **options)

    return load


def test_siblings_are_found_by_iri_and_may_form_a_cycle(load):
    ontology = load({"a.owl": document("a", "b", "gone"), "deep/other name.owl": document("b", "a", "b")})
    assert (names(ontology), ontology.missing_imports) == (["a", "b"], (EX + "gone",))


def test_a_relative_import_in_functional_syntax(load):
    assert names(load({"x/a.owl": "Ontology(Import(<../b.owl>))", "b.owl": document("b")})) == ["b"]


def test_a_namesake_with_another_iri_is_not_taken(load):
    ontology = load({"a.owl": document("a", "http://example.com/b.owl"), "b.owl": document("b")})
    assert (names(ontology), ontology.missing_imports) == (["a"], ("http://example.com/b.owl",))
    assert "calls itself" in ontology.warnings[0]


def test_a_catalog_comes_before_siblings(load):
    entries = (
        f'<group xml:base="lib/"><uri name="{EX}b" uri="é%20c.txt"/></group><nextCatalog catalog="catalog-v001.xml"/>'
    )
    files = {"a.owl": document("a", "b"), "b.owl": document("b"), "lib/é c.txt": document("c")}
    assert names(load({**files, "catalog-v001.xml": catalog(entries)})) == ["a", "c"]


def test_a_catalog_by_option(load, tmp_path):
    rewrite = catalog(f'<rewriteURI uriStartString="{EX}" rewritePrefix="lib/"/>')
    files = {"src/a.owl": document("a", "b"), "lib/b": document("b"), "map.xml": rewrite}
    assert names(load(files)) == ["a"]
    assert names(load(files, catalog=tmp_path / "map.xml")) == ["a", "b"]


def test_declarations_count_across_syntaxes_and_blank_nodes_do_not(load):
    ontology = load(
        {
            "a.ttl": TURTLE_PREFIXES
            + ":a a owl:Ontology ; owl:imports <b.omn> . :u a owl:FunctionalProperty . _:x a :A .",
            "b.omn": f"Prefix: : <{EX}> Ontology: <{EX}b> DataProperty: u Individual: _:x Types: A",
        }
    )
    assert shown(ontology) == ["FunctionalDataProperty(:u)", "ClassAssertion(:A _:a2)", "ClassAssertion(:A _:x)"]


def test_a_zip_with_imports(load, tmp_path):
    members = {"o/a.owl": document("a", "b"), "o/z.owl": document("z", "a"), "../b.owl": document("b"), "README": "Hi"}
    ontology = load({"in/o.zip": zipped(members)})
    assert names(ontology) == ["z", "a", "b"]
    assert Path(ontology.documents[0].name) == tmp_path / "in/o.zip/o/z.owl"


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"a.owl": document("a"), "b.owl": document("b")}, "none imports: a.owl, b.owl"),
        ({"a.owl": document("a", "b")[:-1], "b.owl": document("b")}, "never closed"),
        ({}, "no ontology"),
    ],
)
def test_a_zip_without_a_clear_main_file(load, members, cause):
    with pytest.raises(InputError, match=cause):
        load({"o.zip": zipped(members)})


def test_the_limit_on_documents(load, monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENTS", 2)
    entries = "".join(f'<uri name="{EX}{name}" uri="{name}"/>' for name in "bc")
    with pytest.raises(LimitError, match="imported documents"):
        load(
            {"a": document("a", "b", "c"), "b": document("b"), "c": document("c"), "catalog-v001.xml": catalog(entries)}
        )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        page = self.server.pages.get(self.path)
        self.send_response(302 if self.path == "/moved" else 200 if page or self.path == "/drip" else 404)
        self.send_header("Location", "/b")
        if self.path == "/short":
            self.send_header("Content-Length", "999")
        self.end_headers()
        with suppress(OSError):
            self.wfile.write((page or "").encode())
            while self.path == "/drip" and not self.server.stopping.wait(0.02):
                self.wfile.write(b" ")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("OWL2DL_CACHE", str(tmp_path / ".cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.address = f"http://127.0.0.1:{server.server_port}"
        server.requests, server.stopping = [], threading.Event()
        server.pages = {"/b": document("b", f"{server.address}/c"), "/c": document("c")}
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.stopping.set()
        server.shutdown()


def test_fetching_follows_redirects_and_fills_the_cache(load, server):
    for _ in range(2):
        assert names(load({"a.owl": document("a", f"{server.address}/moved")}, fetch_imports=True)) == ["a", "b", "c"]
        assert server.requests == ["/moved", "/b", "/c"]


@pytest.mark.parametrize(
    ("path", "cause"),
    [("/gone", "404"), ("/page", "web page"), ("/large", "larger than"), ("/drip", "longer than"), ("/short", "early")],
)
def test_a_failed_download_is_a_missing_import(load, server, tmp_path, monkeypatch, path, cause):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 2_000)
    monkeypatch.setattr(limits, "DOWNLOAD_SECONDS", 0.3 if path == "/drip" else 30)
    server.pages |= {"/page": "<html></html>", "/large": document("b") + " " * 3_000, "/short": document("b")}
    ontology = load({"a.owl": document("a", server.address + path)}, fetch_imports=True)
    assert ontology.missing_imports == (server.address + path,)
    assert cause in ontology.warnings[0]
    assert not list(tmp_path.glob(".cache/*/*"))


def test_a_download_cannot_import_a_local_file(load, server, tmp_path):
    local = (tmp_path / "local.owl").as_uri()
    server.pages["/b"] = document("b", local)
    ontology = load({"a.owl": document("a", f"{server.address}/b"), "local.owl": document("local")}, fetch_imports=True)
    assert (names(ontology), ontology.missing_imports) == (["a", "b"], (local,))


def test_nothing_is_requested_unless_asked_for(load, server):
    address = f"{server.address}/b"
    assert load({"a.owl": document("a", address)}).missing_imports == (address,)
    doctype = f'<!DOCTYPE r SYSTEM "{address}" [<!ENTITY % p SYSTEM "{address}"> %p;]>'
    assert len(load_text(f'{doctype}{RDF_ROOT}<A rdf:about="urn:a"/></rdf:RDF>').axioms) == 1
    with pytest.raises(InputError, match="never fetched"):
        load({"a.owl": f'{{"@context": "{address}", "@id": "urn:a"}}'}, fetch_imports=True)
    assert server.requests == []
