"""An ontology that is compiled once, for any number of datasets."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Unpack

from owl2dl.api.answers import Answer
from owl2dl.api.arguments import Data, SharedOptions, Source, loaded, open_dataset, paths_among, several
from owl2dl.api.results import Materialisation
from owl2dl.commands.running import Compiled, Running, compile_to_run
from owl2dl.context import Context
from owl2dl.errors import UsageError
from owl2dl.phrases import counted

if TYPE_CHECKING:
    from owl2dl.commands.explain.explanation import Explanation


class Reasoner:
    """Holds a compiled ontology. Its methods are the functions of the same names, and do not compile it again.

    What closed predicates compile to depends on the data, so with those it only saves reading the ontology.
    """

    def __init__(
        self,
        ontology: Source,
        *,
        closed: Iterable[str] = (),
        close_entailed: bool = False,
        datalog_only: bool = False,
        **options: Unpack[SharedOptions],
    ) -> None:
        self._source, context = loaded(
            ontology, options, runs=True, closed=several(closed), close_entailed=close_entailed
        )
        self._files = paths_among(several(ontology))
        self._options = context.options
        self._datalog_only = datalog_only
        self._compiled: Compiled | None = None
        self._ready(context)

    def materialise(
        self,
        *data: Data,
        schema: bool = False,
        direct: bool = False,
        keep_going: bool = False,
        skip_bad_lines: bool = False,
        memory_limit: str | None = None,
    ) -> Materialisation:
        context = Context(self._options)
        with ExitStack() as unless_done:
            dataset = open_dataset(data, context, memory_limit, skip_bad_lines=skip_bad_lines)
            unless_done.enter_context(dataset)
            compiled = self._ready(context)
            running = Running(self._source, dataset, compiled, datalog_only=self._datalog_only, keep_going=keep_going)
            facts = Materialisation(running, context, self._files, schema=schema, direct=direct)
            unless_done.pop_all()
        return facts

    materialize = materialise

    def query(self, *data: Data, sparql: str, memory_limit: str | None = None) -> Answer:
        with self.materialise(*data, memory_limit=memory_limit) as facts:
            return facts.query(sparql)

    def explain(self, *data: Data, fact: str | None = None) -> Explanation:
        from owl2dl.commands.explain.explain import explain_on

        if self._options.rdfs:
            raise UsageError("explain cannot apply rdfs", hint="Use a Reasoner without it.")
        context, stages = Context(self._options), self._source
        # The stages do not hold the large maxima.
        if (compiled := self._ready(context)) and not compiled.rulebook.maxima:
            compiled.renew(context)
            stages = compiled.stages
        with open_dataset(data, context) as dataset:
            return explain_on(stages, dataset, context, fact)

    def _ready(self, context: Context) -> Compiled | None:
        if not self._options.closed and (self._compiled is None or self._compiled.is_spent):
            self._compiled = compile_to_run(self._source, context, None, datalog_only=self._datalog_only)
        return self._compiled

    def __repr__(self) -> str:
        notes = self._source.notes
        return f"<Reasoner for {notes.title or 'an ontology'}: {counted(len(notes.axioms), 'axiom')}>"
