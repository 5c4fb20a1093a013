"""Compiles the ontologies of the manifest, and fails if a figure is worse than the recorded one.

Run it as `python -m corpora.regress FOLDER`. With `--record` it writes the figures instead.
"""

import argparse
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from owl2dl.commands.batch.cache import Cache
from owl2dl.commands.batch.manifest import entries_of, read_manifest
from owl2dl.commands.batch.running import Figures, Job, Status, available_cores, run_batch
from owl2dl.errors import Owl2dlError
from owl2dl.files import write_text
from owl2dl.options import Options

HERE = Path(__file__).parent
MAY_NOT_FALL = (
    "axioms",
    "predicates",
    "dd_computed",
    "exact",
    "exact_predicates",
    "exact_predicates_with_unique_names",
)
COLUMNS = (*MAY_NOT_FALL, "rules")
GROWTH_OF_RULES = 1.25
"""A program may grow by this factor, or by any if more of it is exact."""


def setbacks(figures: Figures, recorded: Mapping[str, str] | None) -> Iterator[str]:
    if figures["status"] != Status.DONE:
        yield f"{figures['status']}: {figures['error']}"
    elif recorded is None:
        yield "has no recorded figures"
    else:
        for column in MAY_NOT_FALL:
            if figures[column] < int(recorded[column]):
                yield f"{column} fell from {recorded[column]} to {int(figures[column])}"
        has_gained = figures["exact_predicates"] > int(recorded["exact_predicates"])
        if figures["rules"] > GROWTH_OF_RULES * int(recorded["rules"]) and not has_gained:
            yield f"rules grew from {recorded['rules']} to {figures['rules']}"


def line_of(figures: Figures) -> dict[str, str]:
    return {"name": figures["name"], **{column: str(int(figures[column])) for column in COLUMNS}}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--record", action="store_true")
    parser.add_argument("--only", help="names, with commas between them")
    parser.add_argument("--manifest", type=Path, default=HERE / "bioportal.tsv")
    parser.add_argument("--figures", type=Path, default=HERE / "bioportal-figures.tsv")
    parser.add_argument("--cache", type=Path, default=HERE.parent / "build" / "regress")
    parser.add_argument("--jobs", type=int, default=available_cores())
    arguments = parser.parse_args()
    entries = entries_of(arguments.manifest, arguments.folder)
    rows = read_manifest(arguments.figures, "name", *COLUMNS) if arguments.figures.exists() else []
    recorded = {row["name"]: row for row in rows}
    wanted = set(arguments.only.split(",")) if arguments.only else {entry.name for entry in entries}
    if unknown := wanted.difference(entry.name for entry in entries):
        parser.error(f"the manifest has no {min(unknown)}")
    if not arguments.folder.is_dir():
        parser.error(f"there is no folder {arguments.folder}; `make download` fetches the files")
    job = Job(options=Options(ignore_missing_imports=True), papers=False, seconds=900)
    chosen = [entry for entry in entries if entry.name in wanted]
    results = run_batch(chosen, job, Cache(arguments.cache), arguments.jobs, lambda *_: None)
    measured = {one["name"]: line_of(one) for one in results if one["status"] == Status.DONE}
    changed = sum(recorded.get(name) != line for name, line in measured.items())
    if arguments.record:
        recorded |= measured
        lines = [("name", *COLUMNS), *(recorded[entry.name].values() for entry in entries if entry.name in recorded)]
        write_text(arguments.figures, "".join("\t".join(line) + "\n" for line in lines))
    worse = [f"{one['name']}: {text}" for one in results for text in setbacks(one, recorded.get(one["name"]))]
    print(
        *worse, f"{len(results)} ontologies, {changed} with other figures than before, {len(worse)} setbacks.", sep="\n"
    )
    if changed and not worse and not arguments.record:
        print("`make record` keeps the new figures.")
    return int(bool(worse))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Owl2dlError as error:
        sys.exit(f"error: {error}")
