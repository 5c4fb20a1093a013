"""Hold the answers on LUBM and UOBM against the published counts, and UOBM(1)'s classes against Konclude's.

    python -m benchmarks.materialise_counts FOLDER

The exit status is 1 if a count differs or an answer is not exact.
"""

import sys
from collections import Counter
from pathlib import Path

from owl2dl.commands.materialise import materialise_on
from owl2dl.context import Context
from owl2dl.pipeline import load
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.sparql.evaluation import Endpoint
from owl2dl.sql.triples import TYPE

SUITES = (
    ("lubm", "univ-bench.owl", "lubm1", 1),
    ("uobm", "univ-bench-dl.owl", "uobm1", 1),
    ("uobm", "univ-bench-dl.owl", "uobm2", 2),
)


def read_counts(path: Path, column: int) -> dict[str, int]:
    return {row[0]: int(row[column]) for row in map(str.split, path.read_text("utf-8").splitlines()[1:])}


def compare(title: str, expected: dict[str, int], found: dict[str, int | str]) -> bool:
    wrong = [name for name, count in expected.items() if found.get(name, 0) != count]
    print(f"{title}: {len(expected) - len(wrong)} of {len(expected)} counts agree")
    for name in wrong:
        print(f"  {name}: {found.get(name, 0)}, expected {expected[name]}")
    return not wrong


def main(root: Path) -> int:
    verdicts = []
    for suite, ontology, data, column in SUITES:
        folder = root / suite
        context = Context()
        stages = load([folder / ontology], context)
        with Dataset([folder / f"{data}.nt.xz"]) as dataset:
            result = materialise_on(stages, dataset, context).result
            endpoint = Endpoint(result)
            found: dict[str, int | str] = {}
            for query in sorted(folder.glob("queries/*.rq")):
                answer = endpoint.query(query.read_text("utf-8"), str(query))
                distinct = len(set(answer.rows))
                found[query.stem] = distinct if answer.exact else f"{distinct}, not exact"
            verdicts.append(compare(f"{data} queries", read_counts(folder / "answer-counts.tsv", column), found))
            if (classes := folder / f"{data}-class-counts.tsv").exists():
                counts = Counter(o[1:-1] for _, p, o in result.triples() if p == TYPE and "www.w3.org" not in o)
                expected = dict.fromkeys(counts, 0) | read_counts(classes, 1)
                verdicts.append(compare(f"{data} classes", expected, dict(counts)))
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
