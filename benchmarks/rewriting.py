"""How the cost of running a rewriting grows with the data, on the RL⊔ part of UOBM.

    python -m benchmarks.rewriting ../shared/benchmarks/uobm [--methods auto,horn] [--sizes 1,5]

The RL⊔ part is the ontology without the normal axioms that ask for an unnamed individual. Each run is a process of its
own, which compiles it and runs the program on DuckDB. Times are CPU seconds of the rules alone, after the data is read;
memory is the peak of the whole process. The Horn rules are the peer: no rewriting can cost less. The exit status is 1
if the time or memory of `auto` grows more than 7 times from the first size to the last.
"""

from __future__ import annotations

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from owl2dl.context import Context
from owl2dl.normalise.forms import AtLeast
from owl2dl.options import Options
from owl2dl.pipeline import Stages, load, to_datalog
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise

MOST_GROWTH = 7


class Run(NamedTuple):
    rules: int
    stated: int
    derived: int
    seconds: float
    megabytes: float


def measure(folder: Path, method: str, size: str, unique_names: bool) -> Run:
    context = Context(Options(method=method, unique_names=unique_names))
    normal = load([folder / "univ-bench-dl.owl"], context).normal
    assert normal
    axioms = tuple(entry for entry in normal.axioms if not isinstance(entry[0], AtLeast))
    program = to_datalog(Stages(normal=replace(normal, axioms=axioms)), context).program
    with Dataset([folder / f"uobm{size}.nt.xz"]) as dataset:
        start = time.process_time()
        result = materialise(program, dataset)
        seconds = time.process_time() - start
        if result.clash:
            raise SystemExit(f"uobm{size} was found inconsistent")
        stated, derived = len(dataset), result.count(new_only=True)
    return Run(len(program.rules), stated, derived, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--methods", default="auto,horn")
    parser.add_argument("--sizes", default="1,5")
    parser.add_argument("--unique-names", action="store_true")
    options = parser.parse_args()
    too_steep = False
    print(f"{'method':10}{'size':>6}{'rules':>8}{'stated':>10}{'derived':>10}{'seconds':>9}{'MB':>7}")
    for method in options.methods.split(","):
        runs = []
        for size in options.sizes.split(","):
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                runs.append(process.submit(measure, options.folder, method, size, options.unique_names).result())
            print("{:10}{:>6}{:8}{:10}{:10}{:9.1f}{:7.0f}".format(method, size, *runs[-1]), flush=True)
        growth = [last / first for first, last in zip(runs[0], runs[-1], strict=True)]
        print("{:10}{:>6}{:8.1f}{:10.1f}{:10.1f}{:9.1f}{:7.1f}".format(method, "growth", *growth))
        too_steep |= method == "auto" and max(growth[-2:]) > MOST_GROWTH
    return int(too_steep)


if __name__ == "__main__":
    sys.exit(main())
