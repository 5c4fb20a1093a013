"""`owl2dl verify`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from owl2dl.cli import BUG, INCONSISTENT
from owl2dl.cli.parameters import Data, DatalogOnly, Input, Output, ReportFile, data_sources, with_options
from owl2dl.cli.summary import conclude
from owl2dl.cli.terminal import printable, spinner, write_result
from owl2dl.options import Options
from owl2dl.phrases import counted

if TYPE_CHECKING:
    from owl2dl.commands.verify.comparison import Comparison


@with_options("queries", "closed", "bounds")
def verify_command(
    ontology: Input,
    data: Data = None,
    output: Output = None,
    datalog_only: DatalogOnly = False,
    hermit_timeout: Annotated[float, Option(min=0, max=1e6, metavar="SECONDS", help="HermiT's time in all.")] = 300,
    report: ReportFile = None,
    *,
    options: Options,
) -> None:
    """Compare the entailed facts and the class hierarchy with HermiT's. Needs Java and owlready2."""
    from owl2dl.commands.verify.comparison import compare
    from owl2dl.commands.verify.hermit import Hermit
    from owl2dl.context import Context
    from owl2dl.pipeline import load
    from owl2dl.run.horn.dataset import Dataset

    hermit = Hermit(hermit_timeout)
    with spinner() as progress:
        context = Context(options, progress)
        stages = load([ontology], context)
        with Dataset(data_sources(data)) as dataset:
            comparison = compare(stages, dataset, context, hermit, datalog_only=datalog_only)
    write_result(output, printable("\n".join(_lines(comparison)) + "\n"))
    try:
        conclude(comparison.report, report, require_exact=False, quiet=True)
    finally:
        if comparison.conflicts:
            raise Exit(BUG)
    if not comparison.consistent_for_hermit:
        raise Exit(INCONSISTENT)


def _lines(comparison: "Comparison") -> Iterator[str]:
    ours, theirs = comparison.report.consistent, comparison.consistent_for_hermit
    if ours is False and not theirs:
        yield "owl2dl and HermiT agree that the input is inconsistent."
    elif ours is False:
        yield "owl2dl finds the input inconsistent, and HermiT does not."
    elif not theirs:
        yield f"HermiT finds the input inconsistent, and owl2dl {'does not' if ours else 'leaves that open'}."
    else:
        others = sum(map(len, comparison.differences.values()))
        rest = f"Their lists differ in {others:,}" if others else "There is no difference"
        facts = counted(comparison.shared, "class and object property fact")
        yield f"owl2dl and HermiT both list {facts} and {counted(comparison.shared_links, 'subsumption')}. {rest}."
    for finding, triples in comparison.differences.items():
        yield f"\n{finding} ({len(triples):,}):"
        yield from (f"  {' '.join(triple)} ." for triple in triples)
