"""What compiling once and `add` save, beside compiling and a fresh run.

python -m benchmarks.materialise_again ONTOLOGY DATA.nt [--datalog-only [--no-check]]

A hundred triples of the data, chosen with a fixed seed, are held back and then added.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import owl2dl

HELD_BACK = 100


@contextmanager
def timed(what: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    print(f"{what:<32}{time.perf_counter() - wall:8.2f} s{time.process_time() - cpu:8.2f} s of CPU", flush=True)


def main(ontology: Path, data: Path, **options: bool) -> int:
    lines = data.read_text("utf-8").splitlines(keepends=True)
    late = set(Random(0).sample([line for line in lines if "_:" not in line and "/owl#" not in line], HELD_BACK))
    with TemporaryDirectory() as folder:
        first, second = Path(folder, "first.nt"), Path(folder, "second.nt")
        first.write_text("".join(line for line in lines if line not in late), "utf-8")
        second.write_text("".join(sorted(late)), "utf-8")
        with timed("a fresh run"):
            fresh = owl2dl.materialise(ontology, data, **options)
        with timed("compiling for any data"):
            reasoner = owl2dl.Reasoner(ontology, **options)
        with timed("a run of the compiled ontology"):
            facts = reasoner.materialise(first)
        with timed(f"adding {HELD_BACK} triples"):
            facts.add(second)
    is_same = set(facts.triples()) == set(fresh.triples())
    print(f"{facts!r}: {'the same facts as' if is_same else 'OTHER FACTS THAN'} the fresh run")
    return 0 if is_same else 1


if __name__ == "__main__":
    ontology, data, *flags = sys.argv[1:]
    sys.exit(main(Path(ontology), Path(data), datalog_only="--datalog-only" in flags, check="--no-check" not in flags))
