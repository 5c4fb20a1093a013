"""No output replaces an input or another output, and a file holds what its extension says."""

import bz2
import gzip
import lzma
import shutil
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow
import pytest

from owl2dl.files import write_text
from owl2dl.signature import OWL
from tests.cli.running import CLINIC, CLINIC_DATA, COMMAND, ontology_file, owl2dl


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CLINIC, "o.ofn")
    shutil.copy(CLINIC_DATA, "d.ttl")
    Path("soft.ttl").symlink_to("d.ttl")
    Path("hard.ofn").hardlink_to("o.ofn")
    Path("here").symlink_to(".")
    Path("q.rq").write_text("ASK { ?s ?p ?o }")
    Path("results.csv").write_text("name,main_file\nclinic,o.ofn\n")
    Path("catalog-v001.xml").write_text('<catalog><uri name="urn:base" uri="base.ofn"/></catalog>')
    Path("base.ofn").write_text("Ontology(<urn:base> SubClassOf(<urn:A> <urn:B>))")
    ontology_file(tmp_path, "Import(<urn:base>)", "main.ofn")
    Path("importing.ttl").write_text(f"<urn:data> a <{OWL}Ontology> ; <{OWL}imports> <urn:base> .")
    shutil.copy(CLINIC, "1-ontology.ofn")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "compile o.ofn -o ./o.ofn",
        "compile o.ofn -o hard.ofn",
        "compile o.ofn --report here/o.ofn",
        "compile o.ofn --data d.ttl -o soft.ttl",
        "compile o.ofn -o new.dl --report here/new.dl",
        "compile main.ofn -o base.ofn",
        "compile main.ofn -o catalog-v001.xml",
        "compile 1-ontology.ofn --keep .",
        "compile o.ofn --keep . -o 2-normal.txt",
        "compile o.ofn --data importing.ttl -o base.ofn",
        "facts soft.ttl -o d.ttl",
        "materialise o.ofn d.ttl --undecided d.ttl",
        "materialise main.ofn d.ttl --report base.ofn",
        "query o.ofn d.ttl --sparql q.rq -o q.rq",
        "check o.ofn --html o.ofn",
        "check o.ofn --html page -o page",
        "explain o.ofn d.ttl -o d.ttl",
        "batch results.csv -o .",
    ],
)
def test_nothing_is_replaced(line):
    before = contents()
    assert "would replace" in owl2dl(*line.split(), status=2).stderr
    assert contents() == before


def test_redirected_streams_count_as_files():
    with open("d.ttl") as data:
        assert "would replace" in owl2dl("facts", "-", "-o", "d.ttl", status=2, stdin=data).stderr
    Path("log").write_text("before\n")
    with open("log", "a") as log:
        subprocess.run([*COMMAND, "facts", "d.ttl", "-o", "/dev/stdout"], stdout=log, check=True)
    assert Path("log").read_text() == "before\n" + owl2dl("facts", "d.ttl").stdout


def test_a_device_can_take_every_output():
    owl2dl("compile", "o.ofn", "-o", "/dev/null", "--report", "/dev/null")
    assert Path("/dev/null").is_char_device()


@pytest.mark.parametrize(
    ("name", "unpack"),
    [
        ("x.nt.gz", lambda path: gzip.decompress(path.read_bytes())),
        ("x.nt.BZ2", lambda path: bz2.decompress(path.read_bytes())),
        ("x.nt.xz", lambda path: lzma.decompress(path.read_bytes())),
        ("x.nt.zst", lambda path: pyarrow.input_stream(path, "zstd").read()),
        ("x.nt.zip", lambda path: zipfile.ZipFile(path).read("x.nt")),
    ],
)
def test_compression(name, unpack):
    before = contents().keys()
    write_text(Path(name), "é" * 1000)
    assert unpack(Path(name)).decode() == "é" * 1000
    assert contents().keys() - before == {name}


def test_the_extension_names_the_target_unless_one_is_stated():
    assert "for clingo" in owl2dl("compile", "o.ofn", "-o", "rules.lp.gz").stderr
    said = owl2dl("compile", "o.ofn", "-t", "nemo", "-o", "rules.dl").stderr
    assert "written for nemo, but .dl is the extension of souffle" in said
    assert "warning" not in owl2dl("compile", "o.ofn", "-o", "rules.txt").stderr


def test_threads_that_write_one_file_leave_one_whole_text():
    texts = [letter * 200_000 for letter in "abcdefgh"]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write_text, [Path("shared")] * 8, texts))
    assert Path("shared").read_text() in texts
