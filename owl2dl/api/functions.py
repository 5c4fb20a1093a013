"""The public functions, one for each command.

An ontology or a piece of data is a path, an rdflib Graph, or an owlready2 Ontology or World. Data may also be an Arrow
table or a data frame.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Unpack

from owl2dl.api.answers import Answer
from owl2dl.api.arguments import Data, SharedOptions, Source, loaded, open_dataset, several
from owl2dl.api.results import Materialisation
from owl2dl.commands.compile import Compilation, compile_for
from owl2dl.context import Context
from owl2dl.emit.registry import check_target
from owl2dl.pipeline import Stages, Vocabulary

if TYPE_CHECKING:
    from owl2dl.commands.check.result import Check
    from owl2dl.commands.explain.explanation import Explanation


def compile(
    ontology: Source,
    *,
    target: str = "souffle",
    method: str = "auto",
    data: Source | Iterable[Source] = (),
    queries: Iterable[str] = (),
    closed: Iterable[str] = (),
    bounds: bool = False,
    **options: Unpack[SharedOptions],
) -> Compilation:
    """Compile an ontology to rules for a datalog engine.

    With `data`, the guarantees cover the datasets that use only its classes and properties. With `queries`, only the
    classes and properties of those names matter. With `bounds`, the program also outputs what is possible but unproved.
    """
    check_target(target)
    stages, context = loaded(
        ontology, options, method=method, queries=several(queries), closed=several(closed), bounds=bounds
    )
    return compile_for(stages, context, target, vocabulary=_vocabulary(data, stages, context))[0]


def check(ontology: Source, *, data: Source | Iterable[Source] = (), **options: Unpack[SharedOptions]) -> Check:
    """What can be compiled exactly, what stands in the way, and what would help. `data` is as for `compile`."""
    from owl2dl.commands.check.findings import compile_to_check, examine
    from owl2dl.commands.check.result import Check

    stages, context = loaded(ontology, options)
    vocabulary = _vocabulary(data, stages, context)
    return Check(examine(compile_to_check(stages, context, vocabulary), context, vocabulary))


def materialise(
    ontology: Source,
    *data: Data,
    closed: Iterable[str] = (),
    close_entailed: bool = False,
    datalog_only: bool = False,
    schema: bool = False,
    direct: bool = False,
    keep_going: bool = False,
    skip_bad_lines: bool = False,
    memory_limit: str | None = None,
    **options: Unpack[SharedOptions],
) -> Materialisation:
    """The facts that follow from an ontology and data.

    If they contradict each other this raises InconsistentError, or with `keep_going` lists the clashes in the report.
    `schema` adds the class and property hierarchies, and `direct` keeps only the most specific types.
    """
    from owl2dl.commands.running import Running

    stages, context = loaded(ontology, options, runs=True, closed=several(closed), close_entailed=close_entailed)
    with ExitStack() as unless_done:
        dataset = unless_done.enter_context(open_dataset(data, context, memory_limit, skip_bad_lines=skip_bad_lines))
        running = Running(stages, dataset, datalog_only=datalog_only, keep_going=keep_going)
        facts = Materialisation(running, context, ontology, schema=schema, direct=direct)
        unless_done.pop_all()
    return facts


def query(
    ontology: Source,
    *data: Data,
    sparql: str,
    closed: Iterable[str] = (),
    close_entailed: bool = False,
    datalog_only: bool = False,
    memory_limit: str | None = None,
    **options: Unpack[SharedOptions],
) -> Answer:
    """Answer a SELECT, ASK or CONSTRUCT query, given as text, over the facts that `materialise` finds."""
    from owl2dl.run.sparql.parser import check_query

    # A fault in the query should not wait for the reasoning.
    check_query(sparql, "<query>")
    with materialise(
        ontology,
        *data,
        closed=closed,
        close_entailed=close_entailed,
        datalog_only=datalog_only,
        memory_limit=memory_limit,
        **options,
    ) as facts:
        return facts.query(sparql)


def explain(ontology: Source, *data: Data, fact: str | None = None, **options: Unpack[SharedOptions]) -> Explanation:
    """Why a fact such as ":tom a :Mammal" follows; without one, why the input is inconsistent."""
    from owl2dl.commands.explain.explain import explain_on

    stages, context = loaded(ontology, options)
    with open_dataset(data, context) as dataset:
        return explain_on(stages, dataset, context, fact)


def _vocabulary(data: Source | Iterable[Source], stages: Stages, context: Context) -> Vocabulary | None:
    if not (sources := several(data)):
        return None
    from owl2dl.commands.materialise import read_vocabulary

    with open_dataset(sources, context) as dataset:
        return read_vocabulary(dataset, stages, context)
