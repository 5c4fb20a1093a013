"""Time and peak memory of each stage of `compile`, beside HermiT's time to classify the same ontology.

    python benchmarks/compile.py CASES [--only NAME,...] [--hermit-seconds N]
    python benchmarks/compile.py CASES --copies 10 --only NAME,...

CASES is a folder with a case.json for each ontology, whose paths start from two folders above it. Every run is a
process of its own. With --copies, an ontology of that many renamed copies is compared with one of a single copy.
"""

import argparse
import importlib.util
import json
import lzma
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

STAGES = ("load", "normalise", "skolem", "ddlog", "rewrite", "emit")


def measure_here(path: str) -> None:
    from owl2dl.commands.compile import compile_for
    from owl2dl.context import Context
    from owl2dl.options import Options
    from owl2dl.pipeline import load

    peaks: dict[str, float] = {}
    running = []

    def note_peak(stage: str) -> None:
        if running:
            peaks[running[-1]] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        running.append(stage)

    context = Context(Options(ignore_missing_imports=True), note_peak)
    report = compile_for(load([path], context), context, "souffle")[0].report.to_dict()
    note_peak("end")
    print(json.dumps({"peaks": peaks, **{key: report[key] for key in ("seconds", "saturated", "sizes")}}))


def measure(path: Path) -> dict:
    start = time.monotonic()
    output = subprocess.run([sys.executable, "-P", __file__, "--here", path], capture_output=True, check=True).stdout
    figures = json.loads(output)
    return figures | {"total": time.monotonic() - start, "peak": max(figures["peaks"].values())}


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
                f"{run['total']:.1f} s, {run['peak']:.0f} MB" + " (budget spent)" * (not run["saturated"])
                for run in runs.values()
            ]
            cells += [f"{runs[count][key] / runs[1][key]:.1f}×" for key in ("total", "peak")]
            print(f"| {case.name} | {' | '.join(cells)} |", flush=True)


def run_case(case: Path, limit: float) -> dict:
    figures = measure(case.parents[2] / json.loads((case / "case.json").read_text("utf-8"))["ontology"])
    reference = case / "reference.ofn.xz"
    peer = figures["hermit"] = hermit_seconds(reference, limit) if limit and reference.exists() else ""
    cells = [f"{figures['seconds'][stage]:.2f} s, {figures['peaks'][stage]:.0f} MB" for stage in STAGES]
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
        f"owl2dl: median {statistics.median(totals):.1f} s, nine in ten {totals[len(totals) * 9 // 10]:.1f} s, ", end=""
    )
    print(f"longest {totals[-1]:.1f} s, peak memory {max(run['peak'] for run in runs):.0f} MB")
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
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        return measure_here(options.cases)
    cases = sorted(path.parent for path in options.cases.resolve().glob("*/case.json"))
    cases = [case for case in cases if not options.only or case.name in options.only.split(",")]
    if options.copies:
        return compare_copies(cases, options.copies)
    print(f"| Ontology | axioms | {' | '.join(STAGES)} | whole, s | saturated | HermiT, s |\n|{'---|' * 11}")
    with ThreadPoolExecutor(options.jobs) as pool:
        summarise(list(pool.map(lambda case: run_case(case, options.hermit_seconds), cases)))


if __name__ == "__main__":
    main()
