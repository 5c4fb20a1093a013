import csv
import subprocess
import sys

import pytest

from owl2dl.commands.batch.cache import Cache
from owl2dl.commands.batch.manifest import Entry, entries_of
from owl2dl.commands.batch.running import Job, Status, run_batch
from owl2dl.errors import InputError
from owl2dl.options import Options
from tests.browser import evaluate, needs_chromium

FILES = {
    "=1+1 <img src=x>.ofn": "Ontology(<urn:horn> Import(<urn:x/base>) SubClassOf(:A :B))",
    "cases.ofn": "Ontology(SubClassOf(:Pet ObjectUnionOf(:Cat :Dog)) SubClassOf(:Cat :Furry) SubClassOf(:Dog :Furry))",
    "broken.ofn": "Ontology(SubClassOf(",
    "base.ofn": "Ontology(<urn:x/base> SubClassOf(:B :C))",
}


def write_files(folder):
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(f"Prefix(:=<urn:x:>) {text}")
    return folder


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    root = tmp_path_factory.mktemp("batch")
    command = [sys.executable, "-m", "owl2dl", "batch", write_files(root / "in"), "-o", root / "out"]
    return subprocess.run(command, capture_output=True, text=True), root / "out"


def test_a_failure_does_not_stop_the_others(first_run):
    run, output = first_run
    rows = {row["name"]: row for row in csv.DictReader((output / "results.csv").read_text().splitlines())}
    assert run.returncode == 0 and "warning: broken.ofn" in run.stderr
    assert [rows[name]["status"] for name in ("broken.ofn", "cases.ofn")] == ["failed", "done"]
    assert [rows["cases.ofn"][key] for key in ("horn", "markable", "auto", "exact")] == ["no", "yes", "yes", "yes"]
    assert rows["'=1+1 <img src=x>.ofn"]["axioms"] == "2"
    table = {cells[1].strip(): cells[2].strip() for line in run.stdout.splitlines() if (cells := line.split("|"))}
    assert (table["Ontologies"], table["Markable"], table["The same, with --unique-names"]) == ("4", "1", "100%")


@needs_chromium
def test_the_overview_page(first_run):
    script = """return [
        [...page.querySelectorAll("#ontologies .name-cell div:first-child")].map(cell => cell.textContent),
        page.querySelectorAll("#plot rect.plainly").length, page.querySelectorAll("img").length];"""
    assert evaluate(first_run[1] / "index.html", script) == [sorted(FILES), 3, 0]


def test_a_second_run_redoes_what_changed(tmp_path):
    folder = write_files(tmp_path / "in")
    (folder / "broken.ofn").unlink()

    def redone():
        names = set()
        job = Job(options=Options(), papers=False)
        run_batch(entries_of(folder), job, Cache(tmp_path / "c"), 2, lambda one, old: old or names.add(one["name"]))
        return names

    assert (len(redone()), redone()) == (3, set())
    (folder / "base.ofn").write_text("Ontology(<urn:x/base>)")
    assert redone() == {"base.ofn", "=1+1 <img src=x>.ofn"}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")
def test_limits_and_checksums(tmp_path):
    path = tmp_path / "large.ofn"
    path.write_text("Prefix(:=<urn:x:>) Ontology(" + " ".join(f"SubClassOf(:A{n} :B{n})" for n in range(100_000)) + ")")

    def status(sha256="", **limits):
        job = Job(options=Options(), **limits)
        return run_batch([Entry("large", path, sha256)], job, Cache(tmp_path / "c"), 1, lambda *_: None)[0]["status"]

    assert status(seconds=0.01) == Status.OUT_OF_TIME
    assert status(megabytes=60) == Status.OUT_OF_MEMORY
    assert status("0" * 64) == Status.FAILED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\tfile\n", "no column `main_file`"),
        ("name\tmain_file\n", "no ontology"),
        ("name\tmain_file\na\n", "tsv:2: this row"),
        ("name\tmain_file\na\tx\na\ty\n", "2 ontologies are called a"),
    ],
)
def test_bad_manifests(tmp_path, text, message):
    (tmp_path / "list.tsv").write_text(text)
    with pytest.raises(InputError, match=message):
        entries_of(tmp_path / "list.tsv")
