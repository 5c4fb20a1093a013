"""Time and peak memory of `owl2dl materialise` as a whole process, beside other reasoners.

    python -m benchmarks.materialise FOLDER [--datasets uobm1,reactome] [--systems owl2dl,konclude] [--plot FILE]

FOLDER holds uobm/, lubm/, reactome/ and owl2bench/. Files are unpacked and converted for each system before its clock
starts. Konclude and HermiT list class facts only, and reasonable and owlrl reason in OWL 2 RL.
"""

from __future__ import annotations

import argparse
import importlib.util
import json
import lzma
import math
import os
import re
import shutil
import subprocess
import sys
import time
from functools import cached_property
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

DATASETS = {
    "lubm1": ("lubm/univ-bench.owl", "lubm/lubm1.nt.xz", 1),
    "uobm1": ("uobm/univ-bench-dl.owl", "uobm/uobm1.nt.xz", 1),
    "uobm1x10": ("uobm/univ-bench-dl.owl", "uobm/uobm1.nt.xz", 10),
    "owl2bench": ("owl2bench/OWL2DL-1.nt.xz", None, 1),
    "reactome": ("reactome/biopax-level3-processed.owl", "reactome/reactome040.ttl.xz", 1),
}
SYSTEMS = ("owl2dl", "konclude", "reasonable", "hermit", "owlrl")
SLOW_PEERS_RUN_ON = ("lubm1", "uobm1")
COLOURS = dict(zip(SYSTEMS, ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#999999"), strict=True))
MOST_MEMORY = 12 * 2**30
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"


class Measurement(NamedTuple):
    dataset: str
    system: str
    seconds: float
    cpu_seconds: float
    megabytes: float
    failure: str
    note: str = ""


class Inputs:
    """One dataset in the forms that the systems read."""

    def __init__(self, name: str, folder: Path, work: Path) -> None:
        ontology, data, copies = DATASETS[name]
        self.work = work
        self.ontology = self._unpacked(folder / ontology, 1)
        self.data = [self._unpacked(folder / data, copies)] if data else []

    def _unpacked(self, path: Path, copies: int) -> Path:
        if path.suffix != ".xz":
            return path
        with (self.work / path.stem).open("wb") as output:
            for copy in range(copies):
                with lzma.open(path) as lines:
                    renamed = (line.replace(b"<http://www.", b"<http://copy%d." % copy) for line in lines)
                    output.writelines((re.sub(rb"copy\d+\.w3", b"www.w3", line) for line in renamed) if copy else lines)
        return self.work / path.stem

    @cached_property
    def merged(self) -> Path:
        """Ontology and data as one N-Triples file, named as Turtle because reasonable goes by the extension."""
        from owl2dl.load.data import ntriples_file

        with (self.work / "merged.ttl").open("wb") as output:
            for source in (self.ontology, *self.data):
                with ntriples_file(source, self.work).open("rb") as lines:
                    output.writelines(line for line in lines if b"owl#imports>" not in line)
        return self.work / "merged.ttl"

    @cached_property
    def functional(self) -> Path:
        """The same in functional syntax. A child process writes it, since children inherit the peak of memory."""
        code = "import sys; from benchmarks.materialise import write_functional; write_functional(*sys.argv[1:])"
        subprocess.run([sys.executable, "-c", code, self.work / "merged.ofn", self.ontology, *self.data], check=True)
        return self.work / "merged.ofn"


def write_functional(target: str, ontology: str, *data: str) -> None:
    from owl2dl.load.data import ntriples_file
    from owl2dl.load.loader import load_ontology
    from owl2dl.load.syntaxes.functional_writer import Writer

    loaded, writer = load_ontology(Path(ontology)), Writer({}, standard_prefixes=False)
    with open(target, "w", encoding="utf-8") as output:
        output.write("Ontology(<urn:benchmark>\n")
        output.writelines(f"Declaration({type(one).__name__}(<{one.iri}>))\n" for one in loaded.entities)
        output.writelines(f"{writer.exact(axiom)}\n" for axiom in loaded.axioms)
        for source in data:
            with ntriples_file(Path(source), Path(target).parent).open(encoding="utf-8") as lines:
                for s, p, o in (line[:-3].split(" ", 2) for line in lines):
                    if (o if p == TYPE else p).startswith("<http://www.w3.org/"):
                        continue
                    kind = "Data" if o[0] == '"' else "Object"
                    output.write(
                        f"ClassAssertion({o} {s})\n" if p == TYPE else f"{kind}PropertyAssertion({p} {s} {o})\n"
                    )
        output.write(")\n")


def command_for(system: str, inputs: Inputs) -> list[object] | None:
    """None if the system is not installed."""
    output, report = inputs.work / "output", inputs.work / "report.json"
    if system == "owl2dl":
        files = [inputs.ontology, *inputs.data]
        return [sys.executable, "-m", "owl2dl", "materialise", *files, "-o", output, "--report", report]
    if system == "konclude":
        arguments = ["realization", "-w", max(2, os.cpu_count() or 2), "-o", output, "-i"]
        return ["Konclude", *arguments, inputs.functional] if shutil.which("Konclude") else None
    package = importlib.util.find_spec("owlready2" if system == "hermit" else system)
    if package is None or package.origin is None:
        return None
    if system == "hermit":
        folder = Path(package.origin).parent / "hermit"
        java = ["java", "-Xmx8g", "-cp", f"{folder}:{folder / 'HermiT.jar'}", "org.semanticweb.HermiT.cli.CommandLine"]
        return [*java, "--classify", "--classifyIs", inputs.functional.as_uri()] if shutil.which("java") else None
    return [sys.executable, "-m", "benchmarks.materialise_peers", system, inputs.merged, output]


def measure(dataset: str, system: str, command: list[object], limit: float) -> Measurement:
    start, failure = time.monotonic(), ""
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        resident = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        if not failure and (time.monotonic() - start > limit or resident > MOST_MEMORY):
            failure = "out of memory" if resident > MOST_MEMORY else "unfinished"
            os.kill(process.pid, 9)
        time.sleep(0.01)
    _, status, usage = ended
    process.returncode = status
    seconds, cpu_seconds = time.monotonic() - start, usage.ru_utime + usage.ru_stime
    return Measurement(
        dataset, system, seconds, cpu_seconds, usage.ru_maxrss / 1024, failure or "failed" * bool(status)
    )


def as_row(one: Measurement) -> str:
    seconds = f"{one.seconds:.1f}" + (f", {one.failure}" if one.failure else "")
    return f"| {one.dataset} | {one.system} | {seconds} | {one.cpu_seconds:.1f} | {one.megabytes:,.0f} | {one.note} |"


def plot(measurements: list[Measurement]) -> str:
    """Bars of seconds on a logarithmic axis, as SVG. Those that did not finish are hollow."""

    def x(seconds: float) -> float:
        return round(180 + 140 * math.log10(max(seconds, 0.5) / 0.5), 1)

    shapes, y, previous = [], 20, None
    for one in measurements:
        if one.dataset != previous:
            y, previous = y + 12, one.dataset
            shapes.append(f'<text x="8" y="{y + 11}" font-weight="bold">{escape(one.dataset)}</text>')
        colour, label = COLOURS[one.system], f"{one.seconds:.1f} s {one.failure}"
        shapes += [
            f'<text x="172" y="{y + 11}" text-anchor="end">{one.system}</text>',
            f'<rect x="180" y="{y}" width="{x(one.seconds) - 180:.1f}" height="13" stroke="{colour}" '
            f'fill="{"white" if one.failure else colour}"/>',
            f'<text x="{x(one.seconds) + 6:.1f}" y="{y + 11}">{label}</text>',
        ]
        y += 18
    grid = [
        f'<path d="M{x(s)} 24V{y}" stroke="#ddd"/><text x="{x(s)}" y="18" text-anchor="middle">{s} s</text>'
        for s in (1, 10, 100)
    ]
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{y + 8}" font-family="sans-serif" font-size="12">'
    )
    return "\n".join([start, '<rect width="100%" height="100%" fill="white"/>', *grid, *shapes, "</svg>\n"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--datasets", default=",".join(DATASETS))
    parser.add_argument("--systems", help="by default all, but HermiT and owlrl only on the two smallest datasets")
    parser.add_argument("--limit", type=float, default=40, help="seconds for a peer, but at least twice owl2dl's")
    parser.add_argument("--plot", type=Path, help="write an SVG file")
    options = parser.parse_args()
    datasets, systems = options.datasets.split(","), (options.systems or ",".join(SYSTEMS)).split(",")
    if unknown := [*set(datasets).difference(DATASETS), *set(systems).difference(SYSTEMS)]:
        parser.error(f"{unknown[0]} is none of {', '.join([*DATASETS, *SYSTEMS])}")
    print("| Data | System | Seconds | CPU seconds | Peak MB | Exact predicates |\n|---|---|---|---|---|---|")
    measurements = []
    for dataset in datasets:
        with TemporaryDirectory() as work:
            inputs, limit = Inputs(dataset, options.folder.resolve(), Path(work)), options.limit
            for system in systems:
                if not options.systems and system in SYSTEMS[3:] and dataset not in SLOW_PEERS_RUN_ON:
                    continue
                if (command := command_for(system, inputs)) is None:
                    print(f"{system} is not installed", file=sys.stderr)
                    continue
                one = measure(dataset, system, command, math.inf if system == "owl2dl" else limit)
                if system == "owl2dl" and not one.failure:
                    limit = max(limit, 2 * one.seconds)
                    predicates = json.loads(Path(work, "report.json").read_text("utf-8"))["predicates"]
                    one = one._replace(
                        note=f"{sum(p['guarantee'] == 'exact' for p in predicates)} of {len(predicates)}"
                    )
                measurements.append(one)
                print(as_row(one), flush=True)
    if options.plot:
        options.plot.write_text(plot(measurements), "utf-8")
    return int(any(one.failure for one in measurements if one.system == "owl2dl"))


if __name__ == "__main__":
    sys.exit(main())
