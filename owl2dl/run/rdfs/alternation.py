"""The rules over triples and the OWL reasoning, in turns until neither finds more."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.load.model.ontology import Ontology
from owl2dl.notes import Gap, Reason
from owl2dl.run.horn.changes import add_triples, remove_triples
from owl2dl.run.horn.dataset import FIRST_BLANK, Name
from owl2dl.run.horn.store import NumberedTriple
from owl2dl.run.rdfs.closure import Closure
from owl2dl.run.rdfs.rules import OWL_FACTS, RDFS_FACTS
from owl2dl.run.rdfs.seeds import links_between_names, links_outside_owl, outside_owl
from owl2dl.run.result import Materialisation
from owl2dl.signature import DIFFERENT, NOTHING, RDFS, SAME, THING
from owl2dl.sql.triples import CLASS, sorted_triples, states_axiom

ASSUMPTION = "The rules of RDFS apply to the triples that follow, and take no part in reasoning by cases."


@dataclass(frozen=True)
class _WithRdfs(Materialisation):
    @cached_property
    def _entailed(self) -> str:
        return "rdfs_entailed"


def with_rdfs(
    result: Materialisation, ontology: Ontology, go_on: Callable[[Sequence[NumberedTriple]], Materialisation]
) -> Materialisation:
    """`go_on` reasons further once the dataset has gained some triples. The dataset is left as it was found."""
    dataset = result.store.dataset
    seeds = [*outside_owl(ontology), *links_between_names(ontology)]
    lent: list[NumberedTriple] = []
    try:
        while True:
            closure = Closure(dataset, result.store.database, RDFS_FACTS + OWL_FACTS)
            closure.give(result.select(new_only=False))
            closure.give_triples(seeds)
            closure.close()
            _keep_derived(closure, result)
            if not (new := add_triples(dataset, _readable(result))):
                break
            lent += new
            result = go_on(new)
        database = result.store.database
        database.numbers("rdfs_lent", "spo", lent)
        tables = (result.select(new_only=True), "SELECT * FROM rdfs_lent", "SELECT * FROM rdfs_new")
        database.define("rdfs_entailed", " UNION ".join(tables))
    finally:
        remove_triples(dataset, lent)
    leads_outside = bool(lent or links_outside_owl(ontology))
    result = replace(
        result,
        guarantee=_guarantee(result, leads_outside=leads_outside),
        notes=replace(result.notes, assumptions=(*result.notes.assumptions, ASSUMPTION)),
    )
    return _WithRdfs(**{field.name: getattr(result, field.name) for field in fields(result)})


def _keep_derived(closure: Closure, result: Materialisation) -> None:
    """Fill the table `rdfs_new`. A class expression is nobody's type."""
    database, encoding = result.store.database, result.store.dataset.encoding
    thing = f"SELECT id FROM term WHERE text IN ('<{THING.name}>', '<{RDFS}Resource>')"
    is_left_out = f"p = {encoding.type} AND (o >= {FIRST_BLANK} OR o IN ({thing}))"
    database.define("rdfs_new", f"SELECT * FROM ({closure.new()}) WHERE NOT ({is_left_out})")


def _names_in(table: str, result: Materialisation) -> list[Name]:
    database, encoding = result.store.database, result.store.dataset.encoding
    used = f"WITH triple AS (FROM {table}) SELECT DISTINCT name, sort FROM ({sorted_triples(encoding)})"
    return [Name(*row) for row in database.rows(f"SELECT id, text, sort FROM term JOIN ({used}) ON id = name")]


def _readable(result: Materialisation) -> list[NumberedTriple]:
    """The new triples that the OWL reasoning can use. After a contradiction it has stopped."""
    database, encoding = result.store.database, result.store.dataset.encoding
    if result.clashes:
        return []
    read = {*result.notes.signature, SAME, DIFFERENT, NOTHING}
    names = _names_in("rdfs_new", result)
    wanted = [(name.id, name.sort) for name in names if name.predicate in read and not states_axiom(name.text)]
    database.numbers("rdfs_wanted", ["name", "sort"], wanted)
    rows = f"WITH triple AS (FROM rdfs_new) FROM ({sorted_triples(encoding)}) SEMI JOIN rdfs_wanted USING (name, sort)"
    return database.rows(f"SELECT s, if(sort = {CLASS}, {encoding.type}, name), o FROM ({rows}) ORDER BY ALL")


def _guarantee(result: Materialisation, *, leads_outside: bool) -> Guarantee:
    guarantee = result.guarantee
    gaps: tuple[Gap, ...]
    if axioms := sorted(name.text for name in _names_in("rdfs_entailed", result) if states_axiom(name.text)):
        gaps = (
            Gap(Reason.UNREAD_INPUT, f"the rules of RDFS derive axioms, with {axioms[0]}, which were not compiled"),
        )
    elif guarantee.inexact and leads_outside:
        # A missing fact may reach any predicate by a link that the program does not have.
        gaps = tuple(replace(gap, writes=None) for gap in next(iter(guarantee.inexact.values()))[:1])
    else:
        return guarantee
    inexact = {predicate: (*guarantee.inexact.get(predicate, ()), *gaps) for predicate in result.notes.signature}
    return Guarantee(inexact, finds_every_clash=False, finds_every_equality=False)
