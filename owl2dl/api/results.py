"""What `materialise` returns, and what it raises."""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from owl2dl.api.answers import Answer, answer_of, rdflib_term
from owl2dl.api.arguments import Data, paths_among, read_triples, several
from owl2dl.api.frames import ROWS_SHOWN, as_frame, html_table
from owl2dl.commands.clashes import Words, clash_lines
from owl2dl.context import Context
from owl2dl.errors import Owl2dlError, UsageError
from owl2dl.files import check_outputs
from owl2dl.phrases import counted
from owl2dl.report import Report
from owl2dl.run.formats import choose_format

if TYPE_CHECKING:
    import pyarrow
    import rdflib

    from owl2dl.commands.running import Run, Running
    from owl2dl.run.horn.dataset import Triple
    from owl2dl.run.horn.store import NumberedTriple
    from owl2dl.run.sparql.evaluation import Endpoint

__all__ = ["Answer", "InconsistentError", "Materialisation", "rdflib_term"]


class InconsistentError(Owl2dlError):
    """The ontology and the data contradict each other, so that every fact would follow."""

    code = "inconsistent"

    def __init__(self, report: Report) -> None:
        _, *lines = clash_lines(report.to_dict(), option="keep_going=True")
        involved = "".join(f"\n{line}" for line in lines)
        super().__init__(f"the input is inconsistent{involved}", hint="owl2dl.explain gives a minimal explanation.")
        self.report = report

    def __reduce__(self) -> tuple[type[InconsistentError], tuple[Report]]:
        return InconsistentError, (self.report,)


class Materialisation:
    """The stated and the entailed facts.

    They stay in a temporary database until the result is closed, leaves a `with` block, or is garbage collected.
    """

    report: Report

    def __init__(
        self, running: Running, context: Context, ontology: object, *, schema: bool = False, direct: bool = False
    ) -> None:
        self._running = running
        self._schema, self._direct = schema, direct
        self._options = context.options
        self._closing = weakref.finalize(self, running.dataset.close)
        self._changes = count()
        self._inputs = [*paths_among(several(ontology)), *(feed.path for feed in running.dataset.feeds if feed.path)]
        self._run: Run | None = None
        """None after a change that failed, until the facts are next read."""
        self._endpoint: Endpoint | None = None
        self._accept(running.start(context))

    def count(self, *, new_only: bool = False) -> int:
        """`new_only` leaves out the triples that the data states, here and in the other methods."""
        return self._open().result.count(new_only)

    def triples(self, *, new_only: bool = False) -> Iterator[tuple[str, str, str]]:
        """The triples in a fixed order, each term spelt as in N-Triples."""
        # As a generator this keeps the database alive.
        yield from self._open().result.triples(new_only)

    def to_graph(self, *, new_only: bool = False) -> rdflib.Graph:
        import rdflib

        graph = rdflib.Graph()
        for prefix, namespace in self._open().result.prefixes.items():
            graph.bind(prefix, namespace)
        for subject, predicate, value in self.triples(new_only=new_only):
            graph.add((rdflib_term(subject), rdflib_term(predicate), rdflib_term(value)))
        return graph

    def to_arrow(self, *, new_only: bool = False) -> pyarrow.Table:
        """The columns s, p and o, with terms spelt as in N-Triples. Such a table is also accepted as data."""
        return self._open().result.table(new_only)

    def to_pandas(self, *, new_only: bool = False) -> Any:
        return as_frame(self.to_arrow(new_only=new_only), "pandas")

    def to_polars(self, *, new_only: bool = False) -> Any:
        return as_frame(self.to_arrow(new_only=new_only), "polars")

    def write(self, path: str | os.PathLike[str], *, format: str | None = None, new_only: bool = False) -> None:
        """The format is by default that of the extension, or else N-Triples."""
        check_outputs([Path(path)], self._files_read())
        self._open().result.write(Path(path), choose_format(format, Path(path)), new_only)

    def undecided(self) -> list[tuple[str, str, str]]:
        """The triples that the solver could neither prove nor refute within its budget."""
        return self._open().result.undecided()

    def query(self, sparql: str) -> Answer:
        """Answer a SELECT, ASK or CONSTRUCT query over the facts as they are now."""
        from owl2dl.commands.query import endpoint_of

        run = self._open()
        self._endpoint = self._endpoint or endpoint_of(run.stages, self._every_fact, Context(self._options))
        return answer_of(self._endpoint.query(sparql, "<query>"), run.report, self._files_read())

    def add(self, *data: Data | Iterable[Triple]) -> None:
        """State more facts, and go on from those that were found. A list of triples is spelt as `triples` spells them.

        If the new facts contradict the others, this raises InconsistentError and adds none of them.
        """
        from owl2dl.run.horn.changes import add_triples, remove_triples

        context, triples = self._read(data)
        if added := add_triples(self._running.dataset, triples):
            self._change(
                lambda: self._running.go_on(added, context), lambda: remove_triples(self._running.dataset, added)
            )

    def remove(self, *data: Data | Iterable[Triple]) -> None:
        """Take back stated facts of the data, and reason again from the rest."""
        from owl2dl.run.horn.changes import add_triples, remove_triples

        context, triples = self._read(data)
        if removed := remove_triples(self._running.dataset, triples):
            self._change(lambda: self._running.start(context), lambda: add_triples(self._running.dataset, removed))

    def close(self) -> None:
        self._closing()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Materialisation: {self._summary() if self._closing.alive else 'closed'}>"

    def _repr_html_(self) -> str | None:
        if not self._closing.alive:
            return None
        result = self._open().result
        first = list(result.triples(new_only=True, most=ROWS_SHOWN))
        words = Words(result.notes, self._running.dataset, (term for triple in first for term in triple))
        caption = f"{self._summary()}." + (" The first entailed ones:" if first else "")
        return html_table(caption, "spo", [list(map(words.term, triple)) for triple in first])

    def _summary(self) -> str:
        result = self._open().result
        if result.clashes:
            verdict = "inconsistent"
        else:
            verdict = f"{len(result.unsure):,} classes and properties unsure" if result.unsure else "complete"
        stated = counted(len(self._running.dataset), "triple")
        return f"{stated} stated, {result.count(new_only=True):,} more entailed; {verdict}"

    def _files_read(self) -> list[Path]:
        ontology = self._open().stages.ontology
        documents = [Path(document.name) for document in ontology.documents] if ontology else []
        return [*self._inputs, *documents]

    def _read(self, data: Iterable[Data | Iterable[Triple]]) -> tuple[Context, list[NumberedTriple]]:
        from owl2dl.run.horn.changes import numbered

        self._open()
        context, sources = Context(self._options), list(data)
        triples = read_triples(sources, context, blank_prefix=f"added{next(self._changes)}x")
        self._inputs += paths_among(sources)
        return context, numbered(self._running.dataset, triples)

    def _change(self, reason: Callable[[], Run], undo: Callable[[], object]) -> None:
        self._run = None
        try:
            self._accept(reason())
        except BaseException:
            undo()
            raise

    def _accept(self, run: Run) -> None:
        if run.result.clashes and not self._running.keep_going:
            raise InconsistentError(run.report)
        self._every_fact = run.result
        if self._schema or self._direct:
            from owl2dl.commands.classify.schema import with_hierarchies

            run = with_hierarchies(run, Context(self._options), schema=self._schema, direct=self._direct)
        self._run, self.report, self._endpoint = run, run.report, None

    def _open(self) -> Run:
        if not self._closing.alive:
            raise UsageError("this result is closed", hint="Read it inside the `with` block.")
        if self._run is None:
            self._accept(self._running.start(Context(self._options)))
        assert self._run
        return self._run
