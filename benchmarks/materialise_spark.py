"""Check that Spark and DuckDB give the same facts for the datalog program.

    python -m benchmarks.materialise_spark MASTER ONTOLOGY DATA [ONTOLOGY DATA ...]

The data is N-Triples without blank nodes. The exit status is 1 if the engines differ.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from owl2dl.context import Context
from owl2dl.options import Options
from owl2dl.pipeline import load, to_datalog
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise
from owl2dl.run.spark.engine import materialise_on_spark, session


def agree(master: str, ontology: str, data: str) -> bool:
    context = Context(Options(ignore_missing_imports=True))
    program = to_datalog(load([Path(ontology)], context), context).program
    with Dataset([Path(data)]) as dataset:
        result = materialise(program, dataset)
        expected = [] if result.clash else sorted(f"{s} {p} {o} ." for s, p, o in result.triples())
    start = time.monotonic()
    with TemporaryDirectory() as folder:
        run = materialise_on_spark(program, [data], Path(folder, "out"), master)
        found = sorted(
            line for part in Path(folder).glob("out/part-*") for line in part.read_text("utf-8").splitlines()
        )
    is_same = (found, run.consistent) == (expected, result.consistent)
    outcome = "a clash" if run.clash else f"{len(found):,} triples"
    print(f"{data}: {'same' if is_same else 'DIFFERENT'}, {outcome}, {time.monotonic() - start:.0f} s", flush=True)
    return is_same


if __name__ == "__main__":
    with session(sys.argv[1], {}):
        verdicts = [agree(sys.argv[1], *pair) for pair in zip(sys.argv[2::2], sys.argv[3::2], strict=True)]
    sys.exit(not all(verdicts))
