"""`owl2dl batch`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from owl2dl.cli import BAD_INPUT, NOT_EXACT
from owl2dl.cli.parameters import Quiet, with_options
from owl2dl.cli.terminal import is_fancy, say, write_result
from owl2dl.options import Options
from owl2dl.phrases import counted


@with_options("method", "unique_names", "queries", "closed", "bounds", "timeout")
def batch_command(
    source: Annotated[
        Path, Argument(metavar="FOLDER_OR_MANIFEST", help="A manifest is a table of name and main_file.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="Where to write.")] = Path("owl2dl-batch"),
    root: Annotated[Path | None, Option(metavar="DIR", help="Where the manifest's paths start.")] = None,
    jobs: Annotated[int | None, Option("--jobs", "-j", min=1, metavar="N", help="By default one a core.")] = None,
    time_limit: Annotated[float, Option(min=0, max=1e6, metavar="SECONDS", help="For each ontology.")] = 300,
    memory_limit: Annotated[int, Option(min=1, max=10**9, metavar="MEGABYTES", help="For each ontology.")] = 4000,
    papers: Annotated[bool, Option(help="Try the papers' methods too.")] = True,
    require_exact: Annotated[bool, Option("--require-exact", help="Exit with status 3 unless all are exact.")] = False,
    quiet: Quiet = False,
    *,
    options: Options,
) -> None:
    """Measure many ontologies, and write a CSV, an evaluation table and an overview page."""
    from owl2dl.commands.batch import tables
    from owl2dl.commands.batch.cache import Cache
    from owl2dl.commands.batch.manifest import entries_of
    from owl2dl.commands.batch.page import overview
    from owl2dl.commands.batch.running import Figures, Job, Status, available_cores, run_batch
    from owl2dl.files import check_outputs, write_text

    entries = entries_of(source, root)
    written = tuple(output / name for name in ("results.csv", "table.md", "index.html"))
    check_outputs(written, [source, *(entry.path for entry in entries), *filter(None, [options.catalog])])
    job = Job(options=replace(options, outputs=()), papers=papers, seconds=time_limit, megabytes=memory_limit)
    cache, reused = Cache(output / "cache", options.catalog), []
    with _progress(len(entries), quiet) as advance:

        def finished(figures: Figures, was_cached: bool) -> None:
            reused.append(was_cached)
            advance(f"{figures['name']}: {figures['status']}{' (unchanged)' if was_cached else ''}")

        results = run_batch(entries, job, cache, jobs or available_cores(), finished)
    table = tables.as_markdown(tables.evaluation(results))
    flags = ["--ignore-missing-imports"] if options.ignore_missing_imports else []
    if options.effort != 1:
        flags.append(f"--effort {options.effort:g}")
    write_text(output / "results.csv", tables.as_csv(results))
    write_text(output / "table.md", table)
    place = source.resolve()
    write_text(
        output / "index.html",
        overview(place.name if source.is_dir() else f"{place.parent.name}/{place.name}", results, flags),
    )
    write_result(None, table)
    failures = [figures for figures in results if figures["status"] != Status.DONE]
    for figures in failures:
        say(f"warning: {figures['name']}: {figures['error']}", "yellow")
    if not quiet:
        measured = counted(reused.count(False), "file")
        say(f"Measured {measured}; {sum(reused):,} unchanged. Wrote results.csv, table.md and index.html to {output}.")
    if len(failures) == len(results):
        raise Exit(BAD_INPUT)
    if require_exact and not all(figures.get("exact") for figures in results):
        raise Exit(NOT_EXACT)


@contextmanager
def _progress(total: int, quiet: bool) -> Iterator[Callable[[str], None]]:
    """A bar on a terminal, and otherwise a line for each ontology."""
    if quiet or not is_fancy():
        numbers = iter(range(1, total + 1))
        yield lambda text: None if quiet else say(f"[{next(numbers)}/{total}] {text}")
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    from owl2dl.cli.terminal import printable

    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task("", total=total)
        yield lambda text: progress.update(task, advance=1, description=printable(text))
