"""`owl2dl compile` and `owl2dl facts`."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from owl2dl.cli.parameters import (
    Inputs,
    Output,
    Quiet,
    ReportFile,
    RequireExact,
    Target,
    data_sources,
    guard_files,
    with_options,
)
from owl2dl.cli.summary import conclude
from owl2dl.cli.terminal import result_stream, warn, working, write_result
from owl2dl.files import check_outputs, extension_of, make_folder, write_text
from owl2dl.options import Options
from owl2dl.phrases import counted


class Layout(StrEnum):
    AUTO = "auto"
    RULES = "rules"
    SHAPES = "shapes"


class LastStage(StrEnum):
    DDLOG = "ddlog"
    REWRITE = "rewrite"


TargetOption = Annotated[
    Target | None, Option("--target", "-t", help="The engine; by default that of the output's extension, or souffle.")
]
EXTENSIONS = {
    ".dl": Target.SOUFFLE,
    ".facts": Target.SOUFFLE,
    ".dlog": Target.RDFOX,
    ".rls": Target.NEMO,
    ".lp": Target.CLINGO,
    ".asp": Target.CLINGO,
    ".sql": Target.SQL,
}


@with_options("close_entailed")
def compile_command(
    ontologies: Inputs,
    target: TargetOption = None,
    output: Output = None,
    report: ReportFile = None,
    keep: Annotated[Path | None, Option(metavar="DIR", help="Write the result of each stage here.")] = None,
    data: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Data will use only this file's predicates.")
    ] = None,
    stop_after: Annotated[LastStage, Option(help="ddlog writes the disjunctive program.")] = LastStage.REWRITE,
    layout: Annotated[Layout, Option(help="A rule a line, or tables by rule shape.")] = Layout.AUTO,
    require_exact: RequireExact = False,
    quiet: Quiet = False,
    *,
    options: Options,
) -> None:
    """Compile an ontology to rules for a datalog engine."""
    from owl2dl.commands.compile import STAGE_FILES, assumptions_to_show, compile_for, narrowed_to, stage_files
    from owl2dl.pipeline import load

    target = _chosen_target(target, output)
    if keep:
        options = replace(options, outputs=(*options.outputs, *(keep / name for name in STAGE_FILES)))
        check_outputs(options.outputs, [*ontologies, *(data or ())])
    with working(options) as context:
        stages, vocabulary = narrowed_to(data_sources(data), load(ontologies, context), context)
        compilation, stages = compile_for(
            stages,
            context,
            target.value,
            layout=layout.value,
            disjunctive=stop_after is LastStage.DDLOG,
            vocabulary=vocabulary,
            file_name=output.name if output else "program",
        )
        if keep:
            make_folder(keep)
            with context.stage("keep"):
                for name, text in stage_files(stages):
                    write_text(keep / name, text)
    write_result(output, compilation.text)
    outcome = f"Wrote {counted(compilation.rules, 'rule')} for {target.value}" + (f" to {output}." if output else ".")
    assumptions = assumptions_to_show(compilation, stages, target.value)
    conclude(
        compilation.report, report, require_exact=require_exact, quiet=quiet, outcome=outcome, assumptions=assumptions
    )
    raise Exit  # Unlike a return, this frees nothing: see `entry.main`.


def facts_command(
    data: Annotated[list[Path], Argument(metavar="DATA...", help="RDF files; - is standard input.")],
    target: TargetOption = None,
    output: Output = None,
    quiet: Quiet = False,
) -> None:
    """Convert RDF data to the form that a compiled program reads."""
    from tempfile import TemporaryDirectory

    from owl2dl.emit.facts import write_facts
    from owl2dl.load.data import ntriples_file

    guard_files({"data": data, "output": output})
    target = _chosen_target(target, output)
    warnings: list[str] = []
    with TemporaryDirectory(prefix="owl2dl-") as scratch:
        files = [ntriples_file(source, Path(scratch), warnings) for source in data_sources(data)]
        with result_stream(output) as stream:
            write_facts(files, target.value, stream)
    for warning in warnings:
        warn(warning)


def _chosen_target(stated: Target | None, output: Path | None) -> Target:
    usual = EXTENSIONS.get(extension := extension_of(output))
    if stated and usual and stated is not usual:
        warn(f"{output} is written for {stated}, but {extension} is the extension of {usual}")
    return stated or usual or Target.SOUFFLE
