"""`classify` beside Konclude and rustdl: the hierarchies, and on large files the time and memory.

    python -m benchmarks.classify corpus CASES --cache DIR [--only NAME,...]
    python -m benchmarks.classify large FILE.ofn... [--without-konclude NAME,...] [--no-rustdl]

CASES has a folder with a reference.ofn.xz for each ontology. Where Konclude gives no hierarchy HermiT is asked, and
HermiT's refutations decide each difference. The cache keeps the peers' hierarchies.
"""

import argparse
import json
import lzma
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from owl2dl.commands.classify.classify import classify_input
from owl2dl.commands.verify.comparison import Finding, compare_links, settle
from owl2dl.commands.verify.hermit import Hermit
from owl2dl.context import Context
from owl2dl.errors import UnsupportedError
from owl2dl.graphs import reachable
from owl2dl.load.model.expressions import Datatype
from owl2dl.pipeline import load
from owl2dl.signature import OWL

THING, NOTHING = f"<{OWL}Thing>", f"<{OWL}Nothing>"
RUSTDL = """
import sys, rustdl
found = rustdl.classify(sys.argv[1])
with open(sys.argv[2], "w") as out:
    for name in found.classes:
        for other in (*found.direct_subsumers(name), *found.equivalent_classes(name)):
            print(f"<{name}> <above> <{other}> .", file=out)
    for name in found.unsatisfiable:
        print(f"<{name}> <above> <http://www.w3.org/2002/07/owl#Nothing> .", file=out)
"""


class Run(NamedTuple):
    finished: bool
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self):
        figures = f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} s CPU), {self.megabytes:,.0f} MB"
        return figures if self.finished else f"no answer after {figures}"


def run(command, limit):
    start = time.monotonic()
    process = subprocess.Popen(["timeout", str(limit), *command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    return Run(status == 0, time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def run_konclude(file, output, limit):
    return run(["Konclude", "classification", "-w", "2", "-i", file, "-o", output], limit)


def links_of_konclude(output):
    above = defaultdict(list)
    for axiom in ElementTree.parse(output).getroot():
        names = [f"<{operand.get('IRI')}>" for operand in axiom]
        if axiom.tag.endswith("}SubClassOf"):
            above[names[0]].append(names[1])
        elif axiom.tag.endswith("}EquivalentClasses"):
            for name, other in zip(names, names[1:] + names[:1], strict=True):
                above[name].append(other)
    return above


def links_of_triples(output):
    above = defaultdict(list)
    for line in output.read_text("utf-8").splitlines():
        name, _, other, _ = line.split()
        above[name].append(other)
    return above


def peer_hierarchy(text, ontology, folder, limit):
    """Who gave it, and the links. Konclude reads no rules, and says nothing when it fails on an axiom."""
    file, output = folder / "for-konclude.ofn", folder / "hierarchy.xml"
    file.write_text(re.sub(r"(?m)^DLSafeRule\(.*\n", "", text), "utf-8")
    output.unlink(missing_ok=True)
    if run_konclude(file, output, limit).finished and output.exists():
        above = links_of_konclude(output)
        if above and NOTHING not in reachable([THING], above):
            return "Konclude", above
    try:
        entities = (one for one in ontology.entities if not isinstance(one, Datatype))
        return "HermiT", Hermit(limit).hierarchy(ontology.axioms, entities)
    except UnsupportedError:
        return "none", None


def compare_corpus(cases, cache, limit):
    print("| Ontology | Classes | CPU s | Exact | Peer | Shared | Wrong | Missing | Peer overruled | Undecided |")
    print("|---" * 10 + "|")
    cache.mkdir(parents=True, exist_ok=True)
    tally = Counter()
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            text, file = lzma.decompress(case.read_bytes()).decode(), Path(folder, "ontology.ofn")
            file.write_text(text, "utf-8")
            context, start = Context(), time.process_time()
            stages = load([file], context)
            result = classify_input(stages, context)
            seconds = time.process_time() - start
            if not (kept := cache / f"{case.parent.name}.json").exists():
                kept.write_text(json.dumps(peer_hierarchy(text, stages.ontology, Path(folder), limit)))
        peer, above = json.loads(kept.read_text())
        report = result.report.to_dict()
        exact = "yes" if report["exact"] else ", ".join(sorted({gap["reason"] for gap in report["gaps"]})) or "no"
        row = [case.parent.name, len(report["predicates"]), f"{seconds:.1f}", exact, peer]
        if above is not None:
            counts = _differences(result, above, stages.ontology, limit, tally)
            row += counts.values()
            tally.update(compared=1, exact=report["exact"], wrong=counts["wrong"] > 0)
            tally.update(complete=not counts["missing"] and not counts["undecided"], undecided=counts["undecided"] > 0)
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print(f"\nOf {len(cases)} ontologies: {dict(tally)}")


def _differences(result, above, ontology, limit, tally):
    if result.report.consistent is False:
        return {"shared": 0, "wrong": 1, "missing": 0, "overruled": 0, "undecided": 0}
    links = compare_links(result._hierarchies[0], above)
    try:
        found = settle(Hermit(limit), list(ontology.axioms), links.only_ours, links.only_theirs)
    except UnsupportedError:
        found = {Finding.ONLY_OURS: links.only_ours, Finding.ONLY_THEIRS: links.only_theirs}
    tally["falsely exact"] += not links.admitted.issuperset(found.get(Finding.MISSING, ()))
    kinds = {
        "wrong": [Finding.WRONG],
        "missing": [Finding.MISSING],
        "overruled": [Finding.UNLISTED, Finding.WITHDRAWN],
        "undecided": [Finding.ONLY_OURS, Finding.ONLY_THEIRS],
    }
    return {"shared": links.shared} | {key: sum(len(found.get(one, ())) for one in kinds[key]) for key in kinds}


def differing_classes(first, second):
    """Of those whose links differ, how many have other superclasses. With none, the hierarchies are the same."""

    def above(name, links):
        found = reachable([name, THING], links).keys()
        return {NOTHING} if NOTHING in found else found

    names = {*first, *second} - {NOTHING}
    doubtful = [name for name in names if {THING, *first.get(name, ())} != {THING, *second.get(name, ())}]
    return sum(above(name, first) != above(name, second) for name in doubtful)


def compare_large(files, without_konclude, with_rustdl, limit):
    print("| Ontology | owl2dl | Exact classes | Konclude | Classes that differ | rustdl | Classes that differ |")
    print("|---" * 7 + "|")
    for file in files:
        with tempfile.TemporaryDirectory() as folder:
            ours, report, theirs = (Path(folder, name) for name in ("ours.nt", "report.json", "theirs.xml"))
            own = run([sys.executable, "-P", "-m", "owl2dl", "classify", file, "-o", ours, "--report", report], limit)
            classes = json.loads(report.read_text("utf-8"))["predicates"] if own.finished else []
            row = [file.stem, own, f"{sum(one['guarantee'] == 'exact' for one in classes):,} of {len(classes):,}"]
            if file.stem in without_konclude:
                row += ["not run", ""]
            else:
                row += _beside(own, ours, run_konclude(file, theirs, limit), links_of_konclude, theirs)
            if with_rustdl:
                rustdl = run([sys.executable, "-c", RUSTDL, file, theirs], limit)
                row += _beside(own, ours, rustdl, links_of_triples, theirs)
        print("|", " | ".join(map(str, row)), "|", flush=True)


def _beside(own, ours, peer, read, theirs):
    return [peer, differing_classes(links_of_triples(ours), read(theirs)) if own.finished and peer.finished else ""]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", choices=["corpus", "large"])
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--cache", type=Path, default=Path("build/hierarchies"))
    parser.add_argument("--only", default="")
    parser.add_argument("--without-konclude", default="uberon", help="it runs out of memory on these")
    parser.add_argument("--rustdl", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--seconds", type=float, default=120, help="for each run of a reasoner")
    arguments = parser.parse_args()
    if arguments.suite == "large":
        compare_large(arguments.paths, arguments.without_konclude.split(","), arguments.rustdl, arguments.seconds)
    else:
        cases = sorted(case for path in arguments.paths for case in path.glob("*/reference.ofn.xz"))
        wanted = [case for case in cases if not arguments.only or case.parent.name in arguments.only.split(",")]
        compare_corpus(wanted, arguments.cache, arguments.seconds)


if __name__ == "__main__":
    main()
