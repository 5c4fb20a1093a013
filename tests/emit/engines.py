"""Running an emitted program on its engine, the way its header says."""

import csv
import re
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph

from owl2dl.emit.facts import write_facts
from owl2dl.emit.lowering.plain import SHIELD
from owl2dl.emit.targets.nemo import BLANK
from tests.emit import rdfox
from tests.emit.reference import Answer


def run(target, text, triples, convert=True):
    """With `convert` off, the engine gets the triples as they are, and not through `owl2dl facts`."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        source, data = folder / "source.nt", folder / DATA_FILES[target]
        source.write_bytes("".join(f"{s} {p} {o} .\n" for s, p, o in triples).encode())
        if convert or target == "clingo":
            with data.open("wb") as out:
                write_facts([source], target, out)
        elif target == "souffle":
            data.write_bytes("".join("\t".join(triple) + "\n" for triple in triples).encode())
        else:
            source.rename(data)
        (folder / "program").write_bytes(text.encode())
        return RUNNERS[target](folder)


def _lines(path):
    return path.read_bytes().decode().split("\n")[:-1] if path.exists() else []


def read_triples(path):
    if not path.exists():
        return set()
    quads = pyoxigraph.parse(path=path, format=pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    return {tuple(map(str, quad.triple)) for quad in quads}


def run_souffle(folder):
    done = subprocess.run(["souffle", "-F", ".", "-D", ".", "program"], cwd=folder, capture_output=True, timeout=300)
    assert (done.returncode, done.stderr.decode(errors="replace")) == (0, "")
    return Answer(_rows(folder / "entailed.csv"), bool((folder / "inconsistent.csv").read_text()), *_found(folder))


def _rows(path):
    return {tuple(row.split("\t")) for row in _lines(path)}


def _found(folder):
    """The possible facts, what is unsure, and why."""
    unsure = set(_lines(folder / "unsure.csv")) if (folder / "unsure.csv").exists() else None
    return _rows(folder / "possible.csv"), unsure, _rows(folder / "unsure_because.csv")


def run_clingo(folder):
    import clingo

    messages, atoms = [], None
    control = clingo.Control(["--enum-mode=cautious", "0"], logger=lambda _, message: messages.append(message))
    control.load(str(folder / "program"))
    control.load(str(folder / "data.lp"))
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        for model in found:
            atoms = model.symbols(shown=True)
    assert messages == []
    if atoms is None:
        return Answer(set(), inconsistent=True)
    entailed, clashes, possible, unsure, because = (
        {tuple(term.string for term in atom.arguments) for atom in atoms if atom.name == name}
        for name in ("entailed", "inconsistent", "possible", "unsure", "unsure_because")
    )
    is_checked = b"#show unsure/1." in (folder / "program").read_bytes()
    return Answer(entailed, bool(clashes), possible, {p for (p,) in unsure} if is_checked else None, because)


def run_nemo(folder):
    import nmo_python as nemo

    with chdir(folder):
        program = nemo.load_file("program")
        engine = nemo.NemoEngine(program)
        engine.reason()
        for name in ("entailed", "possible", "unsure", "unsure_because"):
            if f"@export {name}" in Path("program").read_text("utf-8"):
                engine.write_result(name, nemo.NemoOutputManager("results", overwrite=True))
        is_inconsistent = bool(list(engine.result("inconsistent")))
    entailed, possible = (
        {tuple(map(_from_nemo, triple)) for triple in read_triples(folder / "results" / file)}
        for file in ("entailed.nt", "possible.nt")
    )
    unsure, because = (
        {tuple(_from_nemo(f"<{cell}>") for cell in row) for row in csv.reader(_lines(folder / "results" / file))}
        for file in ("unsure.csv", "unsure_because.csv")
    )
    is_checked = (folder / "results" / "unsure.csv").exists()
    return Answer(entailed, is_inconsistent, possible, {p for (p,) in unsure} if is_checked else None, because)


def _from_nemo(term):
    if term.startswith("<" + BLANK):
        return "_:" + term[len(BLANK) + 1 : -1]
    return _unshielded(term)


def _unshielded(term):
    return term.replace('"^^<' + SHIELD, '"^^<') if term.endswith(">") else term


def run_rdfox(folder):
    """The header's queries run on Oxigraph."""
    text = (folder / "program").read_bytes().decode()
    quads = rdfox.Ruleset(text).materialise(read_triples(folder / "data.ttl"))
    assert all(quad[1][0] != '"' for quad in quads)
    quads = {(*quad[:3], _unshielded(quad[3])) for quad in quads}
    entailed = {quad[1:] for quad in quads if quad[0] == rdfox.DEFAULT and not quad[2].startswith("<urn:owl2dl:")}
    # The store would respell literals and blank nodes, so it gets a name for each.
    names = {term: f"<urn:term:{n}>" for n, term in enumerate({t for quad in quads for t in quad[1:] if t[0] != "<"})}
    terms = {name: term for term, name in names.items()}
    lines = (" ".join(names.get(t, t) for t in (*triple, graph) if t != rdfox.DEFAULT) for graph, *triple in quads)
    store = pyoxigraph.Store()
    store.load("".join(f"{line} .\n" for line in lines), pyoxigraph.RdfFormat.N_QUADS, lenient=True)

    def rows(columns):
        query = re.search(rf"^#     (SELECT {re.escape(columns)} {{.*)", text, re.M)
        return query and {tuple(terms.get(str(cell), str(cell)) for cell in row) for row in store.query(query[1])}

    is_inconsistent = bool(store.query(re.search("^#     (ASK .*)", text, re.M)[1]))
    unsure = None if rows("?p") is None else {p for (p,) in rows("?p")}
    return Answer(entailed, is_inconsistent, rows("?s ?p ?o") or set(), unsure, rows("?x ?c") or set())


def run_sql(folder):
    """The driver prints only the new triples."""
    command = [sys.executable, "program", "data.nt", "--results", "."]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=300)
    assert done.returncode in (0, 4), done.stderr.decode(errors="replace")
    (folder / "new.nt").write_bytes(done.stdout)
    entailed = read_triples(folder / "data.nt") | read_triples(folder / "new.nt")
    return Answer(entailed, done.returncode == 4, *_found(folder))


RUNNERS = {"sql": run_sql, "souffle": run_souffle, "clingo": run_clingo, "nemo": run_nemo, "rdfox": run_rdfox}
DATA_FILES = {"sql": "data.nt", "souffle": "triple.facts", "clingo": "data.lp", "nemo": "data.nt", "rdfox": "data.ttl"}
