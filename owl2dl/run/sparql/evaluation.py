"""SPARQL over the entailed facts."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph

from owl2dl.errors import UnsupportedError
from owl2dl.run.output import copy_as_ntriples
from owl2dl.run.result import Materialisation
from owl2dl.run.sparql.analysis import Needs, analyse
from owl2dl.signature import SAME, THING, XSD, Kind, Predicate
from owl2dl.skolem.clauses import WITNESS
from owl2dl.sql.triples import is_about_individuals


@dataclass(frozen=True, slots=True)
class QueryResult:
    form: str
    """SELECT, ASK, or CONSTRUCT, whose rows are triples. ASK has one row with one boolean."""
    columns: tuple[str, ...]
    rows: list[tuple[str | None, ...]]
    """N-Triples terms, and None where a variable is unbound. Sorted, unless the query orders them."""
    inexact: tuple[Predicate, ...]
    """The predicates that the query reads and that may lack facts."""
    not_monotone: tuple[str, ...]
    """The query's keywords under which one more fact can undo an answer."""

    @property
    def exact(self) -> bool:
        return not self.inexact

    @property
    def sound(self) -> bool:
        """Whether each row would still be there if no fact were missing."""
        return self.exact or not self.not_monotone

    @property
    def verdict(self) -> str:
        if self.exact:
            return "The answer is exact."
        more = f" and {len(self.inexact) - 1} more" if len(self.inexact) > 1 else ""
        cause = f"facts may be missing for <{self.inexact[0].name}>{more}"
        if self.sound:
            return f"Every row is right, but there may be others: {cause}."
        return f"Rows may be wrong or missing: {cause}, and the query uses {', '.join(self.not_monotone)}."


def run_query(result: Materialisation, sparql: str, file: str) -> QueryResult:
    """Variables range over the input's own individuals and literals. `file` names the query in messages."""
    needs = analyse(sparql, file)
    try:
        answer = _load(result, needs).query(sparql)
        rows: list[tuple[str | None, ...]]
        if isinstance(answer, pyoxigraph.QuerySolutions):
            form, columns = "SELECT", tuple(variable.value for variable in answer.variables)
            rows = [tuple(None if term is None else str(term) for term in row) for row in answer]
        elif isinstance(answer, pyoxigraph.QueryTriples):
            form, columns = "CONSTRUCT", ("subject", "predicate", "object")
            rows = [tuple(map(str, triple)) for triple in dict.fromkeys(answer)]
        else:
            form, columns, rows = "ASK", ("answer",), [(f'"{str(bool(answer)).lower()}"^^<{XSD}boolean>',)]
    except (RuntimeError, ValueError) as error:
        raise UnsupportedError(f"cannot run this query: {error}", file=file) from None
    if not needs.is_ordered:
        rows.sort(key=lambda row: [term or "" for term in row])
    return QueryResult(form, columns, rows, _inexact(result, needs), needs.not_monotone)


def _load(result: Materialisation, needs: Needs) -> pyoxigraph.Store:
    """Only the triples that the query can touch."""
    store = result.store
    dataset, rdf_type = store.dataset, store.dataset.encoding.type

    def among(column: str, names: frozenset[str] | None) -> str:
        return "TRUE" if names is None else f"{column} IN ({', '.join(map(str, [0, *dataset.ids(names).values()]))})"

    wanted = f"CASE WHEN p = {rdf_type} THEN {among('o', needs.classes)} ELSE {among('p', needs.properties)} END"
    triples = f"SELECT * FROM ({result.select(new_only=False)}) WHERE {wanted}"
    if (thing := f"<{THING.name}>") in (needs.classes or ()):
        individuals = f"SELECT a0 FROM fact1 WHERE p = {store.numbers[THING]} UNION SELECT a FROM same"
        triples += f" UNION SELECT a0, {rdf_type}, {dataset.ids([thing])[thing]} FROM ({individuals})"
        triples += f" WHERE a0 <> {store.ids.get(WITNESS, 0)}"
    graph = pyoxigraph.Store()
    with TemporaryDirectory(dir=dataset.scratch) as folder:
        copy_as_ntriples(store.database, triples, Path(folder, "facts.nt"))
        # Unlike `load`, this keeps the labels of blank nodes.
        facts = pyoxigraph.parse(path=Path(folder, "facts.nt"), format=pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
        graph.bulk_extend(facts)
    return graph


def _inexact(result: Materialisation, needs: Needs) -> tuple[Predicate, ...]:
    inexact = set(result.guarantee.inexact)
    signature = set(result.notes.signature)
    if inexact and (SAME in inexact or signature <= inexact):
        inexact.add(SAME)
    if SAME in inexact or result.store.database.rows("SELECT 1 FROM same LIMIT 1"):
        # Facts outside the signature are not copied to an individual's other names.
        names = result.store.dataset.names
        inexact |= {name.predicate for name in names if is_about_individuals(name.text)} - signature - {SAME, THING}

    def is_read(predicate: Predicate) -> bool:
        names = needs.classes if predicate.kind is Kind.CLASS else needs.properties
        return names is None or f"<{predicate.name}>" in names

    return tuple(sorted(filter(is_read, inexact)))
