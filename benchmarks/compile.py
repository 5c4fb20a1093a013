"""Time and peak memory of each stage of `compile`, beside HermiT's time to classify the same ontology.

    python -m benchmarks.compile CASES [--only NAME,...] [--hermit-seconds N] [--beside COMMAND]
    python -m benchmarks.compile CASES --copies 10 --only NAME,...

CASES is a folder with a case.json for each ontology, whose paths start from two folders above it. Every run is a
process of its own. With --copies, an ontology of that many renamed copies is compared with one of a single copy.
With --beside, another version of owl2dl compiles each ontology too.
"""

import argparse
import importlib.util
import json
import lzma
import re
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.processes import STAGES, compile_arguments, measure_compile, stage_cells
from benchmarks.processes import run as run_process


def measure(path: Path) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        figures = measure_compile(path, "--report", str(report := Path(folder, "report.json")))
        return json.loads(report.read_text("utf-8")) | figures


def hermit_seconds(reference: Path, limit: float) -> float | str:
    folder = Path(importlib.util.find_spec("owlready2").origin).parent / "hermit"
    with tempfile.NamedTemporaryFile(suffix=".ofn") as file:
        file.write(lzma.decompress(reference.read_bytes()))
        file.flush()
        command = [
            "java",
            "-Xmx4g",
            "-cp",
            f"{folder}:{folder / 'HermiT.jar'}",
            "org.semanticweb.HermiT.cli.CommandLine",
        ]
        command += ["--ignoreUnsupportedDatatypes", "-c", Path(file.name).as_uri()]
        start = time.monotonic()
        try:
            done = subprocess.run(command, capture_output=True, timeout=limit, check=False)
        except subprocess.TimeoutExpired:
            return f"over {limit:g}"
    return "refused" if done.returncode or b"Exception" in done.stderr else time.monotonic() - start


def renamed_copies(reference: Path, count: int) -> str:
    text = lzma.decompress(reference.read_bytes()).decode()
    head, body = re.split(r"^Ontology\(.*\n(?:<.*\n)?", text, maxsplit=1, flags=re.MULTILINE)
    body = body.rstrip().removesuffix(")")
    own_iri = re.compile(r'("(?:[^"\\]|\\.)*")|<(?!http://www.w3.org/200[0-3]/)([^<>]*)>')
    copies = (own_iri.sub(lambda match, n=n: match[1] or f"<{match[2]}_{n}>", body) for n in range(count))
    return f"{head}Ontology(\n{''.join(copies)})"


def compare_copies(cases: list[Path], count: int) -> None:
    print("| Ontology | 1 copy | copies | time | memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path, runs = Path(folder, "copies.ofn"), {}
        for case in cases:
            for copies in (1, count):
                path.write_text(renamed_copies(case / "reference.ofn.xz", copies), "utf-8")
                runs[copies] = measure(path)
            cells = [
                f"{run['total']:.1f} s, {run['peak']:.0f} MB{'' if run['saturated'] else ' (budget spent)'}"
                for run in runs.values()
            ]
            cells += [f"{runs[count][key] / runs[1][key]:.1f}×" for key in ("total", "peak")]
            print(f"| {case.name} | {' | '.join(cells)} |", flush=True)


def run_case(case: Path, limit: float, other: str | None) -> dict:
    ontology = case.parents[2] / json.loads((case / "case.json").read_text("utf-8"))["ontology"]
    figures = measure(ontology)
    if other:
        with tempfile.TemporaryDirectory() as folder:
            arguments = [*compile_arguments(ontology, Path(folder, "program.dl")), "--report", Path(folder, "report")]
            figures["other"] = run_process([other, *arguments])["total"]
    reference = case / "reference.ofn.xz"
    peer = figures["hermit"] = hermit_seconds(reference, limit) if limit and reference.exists() else ""
    cells = stage_cells(figures)
    cells += [
        f"{figures['total']:.1f}",
        "yes" if figures["saturated"] else "no",
        peer if isinstance(peer, str) else f"{peer:.1f}",
    ]
    print(f"| {case.name} | {figures['sizes']['axioms']} | {' | '.join(cells)} |", flush=True)
    return figures


def summarise(runs: list[dict]) -> None:
    totals = sorted(run["total"] for run in runs)
    print(f"\n{len(runs)} ontologies; saturation finished on {sum(run['saturated'] for run in runs)}")
    print(
        f"owl2dl: median {statistics.median(totals):.2f} s, nine in ten {totals[len(totals) * 9 // 10]:.1f} s, ", end=""
    )
    print(f"longest {totals[-1]:.1f} s, peak memory {max(run['peak'] for run in runs):.0f} MB")
    if others := [run["other"] for run in runs if "other" in run]:
        print(f"the other version: median {statistics.median(others):.2f} s, longest {max(others):.1f} s")
    for stage in STAGES:
        seconds = [run["seconds"][stage] for run in runs]
        print(f"  {stage}: median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s")
    if finished := [run["hermit"] for run in runs if isinstance(run["hermit"], float)]:
        slow = sum(str(run["hermit"]).startswith("over") for run in runs)
        refused = sum(run["hermit"] == "refused" for run in runs)
        print(
            f"HermiT: median {statistics.median(finished):.1f} s on {len(finished)}; {slow} too slow, {refused} refused"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--only", help="names, separated by commas")
    parser.add_argument("--copies", type=int)
    parser.add_argument("--hermit-seconds", type=float, default=20, help="HermiT's time limit; 0 leaves it out")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--beside", metavar="COMMAND")
    options = parser.parse_args()
    cases = sorted(path.parent for path in options.cases.resolve().glob("*/case.json"))
    cases = [case for case in cases if not options.only or case.name in options.only.split(",")]
    if options.copies:
        return compare_copies(cases, options.copies)
    print(f"| Ontology | axioms | {' | '.join(STAGES)} | whole, s | saturated | HermiT, s |\n|{'---|' * 11}")
    with ThreadPoolExecutor(options.jobs) as pool:
        summarise(list(pool.map(lambda case: run_case(case, options.hermit_seconds, options.beside), cases)))


if __name__ == "__main__":
    main()
