import gzip
import hashlib
import lzma
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from corpora import download, download_large
from owl2dl.commands.batch.manifest import read_manifest
from tests.support import ROOT, SHARED, needs_shared

ONTOLOGY = b"Prefix(:=<urn:x:>) Ontology(SubClassOf(:A :B) SubClassOf(:B :C))"


def run(module, *arguments):
    command = [sys.executable, "-m", f"corpora.{module}", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    served = tmp_path / "served" / "owner" / "repository" / "commit"
    served.mkdir(parents=True)
    (served / "an ontology.ofn").write_bytes(ONTOLOGY)
    (served / "large.ofn.gz").write_bytes(gzip.compress(ONTOLOGY))
    (served / "changed.ofn").write_bytes(ONTOLOGY + b" ")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    ) as http:
        threading.Thread(target=http.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{http.server_port}"
        http.shutdown()


def test_downloading(server, tmp_path):
    paths = {"a/a.ofn": "an ontology.ofn", "b.ofn": "changed.ofn", "c.ofn": "absent.ofn", "../d.ofn": "an ontology.ofn"}
    digest = hashlib.sha256(ONTOLOGY).hexdigest()
    rows = [(file, str(len(ONTOLOGY)), digest, "owner/repository", "commit", source) for file, source in paths.items()]
    (tmp_path / "list.tsv").write_text("".join("\t".join(row) + "\n" for row in [download.COLUMNS, *rows]))
    first, second = (
        run("download", tmp_path / "files", "--server", server, "--manifest", tmp_path / "list.tsv") for _ in range(2)
    )
    assert (first.returncode, first.stdout) == (1, "1 downloaded, 0 already there, 3 failed.\n")
    assert all(cause in first.stderr for cause in ("checksum", "404", "leaves the folder"))
    assert second.stdout.startswith("0 downloaded, 1 already there")
    assert [path.read_bytes() for path in (tmp_path / "files").rglob("*.*")] == [ONTOLOGY]


def test_downloading_large_files(server, tmp_path):
    digest = hashlib.sha256(ONTOLOGY).hexdigest()
    sources = {"a.ofn.xz": "large.ofn.gz", "b.ofn.xz": "changed.ofn"}
    rows = [(file, digest, "repository", "owner/repository/commit", source) for file, source in sources.items()]
    (tmp_path / "list.tsv").write_text("".join("\t".join(row) + "\n" for row in [download_large.COLUMNS, *rows]))
    done = run("download_large", tmp_path / "files", "--server", server, "--manifest", tmp_path / "list.tsv")
    assert (done.returncode, done.stdout) == (1, "1 downloaded, 0 already there, 1 failed.\n")
    assert [lzma.decompress(path.read_bytes()) for path in (tmp_path / "files").iterdir()] == [ONTOLOGY]


def test_regress_fails_when_a_figure_gets_worse(tmp_path):
    (tmp_path / "a.ofn").write_bytes(ONTOLOGY)
    (tmp_path / "list.tsv").write_text("name\tmain_file\na\ta.ofn\n")
    figures = tmp_path / "figures.tsv"
    arguments = [tmp_path, "--manifest", tmp_path / "list.tsv", "--figures", figures, "--cache", tmp_path / "cache"]
    assert "no recorded figures" in run("regress", *arguments).stdout
    assert [run("regress", *arguments, *more).returncode for more in (["--record"], [])] == [0, 0]
    figures.write_text(figures.read_text().replace("\t3\t3\t", "\t4\t3\t"))
    worse = run("regress", *arguments)
    assert worse.returncode == 1 and "exact_predicates fell from 4 to 3" in worse.stdout


@needs_shared
def test_the_manifests_describe_the_corpus():
    rows = [row for manifest in download.MANIFESTS for row in read_manifest(manifest, *download.COLUMNS)]
    files = {path for path in (SHARED / "corpus").glob("*/**/*") if path.is_file()}
    assert {SHARED / "corpus" / row["main_file"] for row in rows} == files
    for row in rows:
        content = (SHARED / "corpus" / row["main_file"]).read_bytes()
        assert (len(content), hashlib.sha256(content).hexdigest()) == (int(row["bytes"]), row["sha256"])
