"""Data, loaded in bulk into DuckDB as `term(id, text)` and `triple(s, p, o)`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Self

import duckdb

from owl2dl.errors import OutputError
from owl2dl.load.bad_lines import BadLines
from owl2dl.load.model.draft import usable_prefixes
from owl2dl.load.syntaxes.rdf.vocabulary import states_fact
from owl2dl.run.horn.database import Database
from owl2dl.run.horn.feeds import Feed, Feeder, all_triples
from owl2dl.signature import XSD, Kind, Predicate
from owl2dl.sql.triples import CLASS, TYPE, Encoding, sorted_triples

Triple = tuple[str, str, str]
"""Terms as N-Triples writes them."""

KINDS = (Kind.CLASS, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
"""By the sorts of `sql_input`."""

CANONICAL_IRI = r"<[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>\"{}|^`\\]*>"
_ESCAPE = r"\\[\"\\nrtbf]|\\u00(?:0[0-7BEF]|1[0-9A-F]|7F)"
_LITERAL = rf"\"(?:[^\x00-\x1f\x7f\"\\]|{_ESCAPE})*\"(?:@[a-z]+(?:-[a-z0-9]+)*|\^\^{CANONICAL_IRI})?"
_CANONICAL_TERM = rf"{CANONICAL_IRI}|_:[A-Za-z0-9]+|{_LITERAL}"
_READ_TWICE_FROM = 100_000_000

FIRST_IRI, FIRST_BLANK = 700_000_000, 1_400_000_000
"""Each sort of term has its range of numbers, with room for more. Triple terms go with the literals."""
_OFFSET = f"CASE WHEN text < '<=' THEN 0 WHEN text < '_' THEN {FIRST_IRI} ELSE {FIRST_BLANK} END"


class Name(NamedTuple):
    """A class or property as the data uses it."""

    id: int
    text: str
    sort: int
    is_fact: bool = True
    """Whether its triples are facts about individuals, and neither annotations nor parts of axioms."""

    @property
    def predicate(self) -> Predicate:
        return Predicate(self.text[1:-1], 2 if self.sort else 1, KINDS[self.sort])


class Dataset:
    """The union of some sources. Use it in a `with` block.

    A source is a file, None for standard input, a graph of rdflib or owlready2, an Arrow table or a data frame. Each
    one's blank nodes are its own. Past `memory_limit`, such as "2GB", DuckDB spills to a temporary folder.
    """

    def __init__(
        self, sources: Sequence[Any], *, memory_limit: str | None = None, skip_bad_lines: bool = False
    ) -> None:
        self.annotations: Iterable[Triple] = ()
        """Those of the ontology that the data was merged with."""
        self.annotation_properties: frozenset[str] = frozenset()
        self.is_merged = False
        """Whether an ontology has taken over the axioms that stand in the data."""
        self.audit: Any = None
        self.doubted: frozenset[Predicate] = frozenset()
        """Properties with triples that no rule reads. Their rules are kept, to show what those triples may cost."""
        with ExitStack() as stack:
            self.scratch = Path(stack.enter_context(TemporaryDirectory(prefix="owl2dl-")))
            self.database = Database.open(self.scratch, memory_limit)
            stack.callback(self.database.close)
            try:
                self.feeds = self._load(sources, skip_bad_lines)
            except OSError as error:
                hint = "Make room in the folder that TMPDIR names."
                raise OutputError(f"cannot write a temporary file: {error.strerror}", hint=hint) from None
            self._resources = stack.pop_all()
        self.warnings = [warning for feed in self.feeds for warning in feed.found.warnings]
        self.prefixes = usable_prefixes(feed.found.prefixes for feed in self.feeds)
        self.graph_nodes = {label: node for feed in self.feeds for label, node in feed.nodes.items()}
        """The blank nodes of the rdflib graphs, by their labels here."""
        self.bad_lines = BadLines()
        for feed in self.feeds:
            self.bad_lines.add(feed.found.bad_lines)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._resources.close()

    def __len__(self) -> int:
        return int(self.database.rows("SELECT count(*) FROM triple")[0][0])

    def triples(self) -> Iterator[Triple]:
        return self.database.stream(spelled_out("SELECT * FROM triple"))

    def vocabulary(self) -> frozenset[Predicate]:
        """The classes and properties of individuals that occur. A property's objects decide its kind."""
        return frozenset(name.predicate for name in self.names if name.is_fact) | self.doubted

    @cached_property
    def names(self) -> list[Name]:
        """The classes of class assertions, and the predicates of all other triples."""
        name = f"CASE WHEN name < {FIRST_BLANK} THEN name ELSE 0 END AS name"
        used = f"SELECT DISTINCT {name}, sort FROM ({sorted_triples(self.encoding)})"
        rows = self.database.rows(f"SELECT name, text, sort FROM ({used}) LEFT JOIN term ON id = name ORDER BY ALL")
        self.has_unnamed_classes = bool(rows) and rows[0][1] is None
        return [Name(id, text, sort, states_fact(text[1:-1], sort == CLASS)) for id, text, sort in rows if text]

    def changed(self) -> None:
        """To be called after any change to the table `triple`."""
        vars(self).pop("names", None)
        self.is_merged, self.audit = False, None

    def ids(self, terms: Iterable[str]) -> dict[str, int]:
        """The number of each term. Those that the data lacks are numbered after its own of the same sort."""
        self.database.terms("wanted", dict.fromkeys(terms))
        number = f"{_OFFSET} + (SELECT count(*) FROM term) + row_number() OVER (ORDER BY text)"
        self.database.execute(f"INSERT INTO term SELECT {number}, text FROM wanted ANTI JOIN term USING (text)")
        return dict(self.database.rows("SELECT text, id FROM term SEMI JOIN wanted USING (text)"))

    def insert(self, triples: Iterable[Triple]) -> None:
        """Add triples whose blank nodes have the labels that they have here."""
        self._define("inserted_triple", triples)
        self.database.execute("INSERT INTO triple SELECT * FROM inserted_triple ANTI JOIN triple USING (s, p, o)")
        self.changed()

    def rename(self, blank_nodes: Mapping[str, str]) -> None:
        """Give these blank nodes new labels, which no other has."""
        if blank_nodes:
            pairs = "(SELECT unnest(?) AS old, unnest(?) AS new)"
            update = f"UPDATE term SET text = new FROM {pairs} WHERE text = old"
            self.database.execute(update, list(blank_nodes), list(blank_nodes.values()))
            self.graph_nodes = {blank_nodes.get(label, label): node for label, node in self.graph_nodes.items()}

    def files_of(self, triples: Iterable[Triple]) -> dict[Triple, str]:
        """The first source that states each. A triple that none states is left out."""
        self._define("asked_triple", triples)
        asked = f"({self.origins()}) SEMI JOIN asked_triple USING (s, p, o)"
        found = f"SELECT s, p, o, min(file) AS file FROM {asked} GROUP BY ALL"
        rows = self.database.rows(spelled_out(found, "st.text, pt.text, ot.text, file"))
        return {(s, p, o): self.feeds[file].name for s, p, o, file in rows} if self.feeds else {}

    def origins(self) -> str:
        """A query for s, p, o and the number of a source that states the triple. Rows may repeat."""
        return "SELECT * FROM origin" if len(self.feeds) > 1 else "SELECT *, 0 AS file FROM triple"

    def _define(self, table: str, triples: Iterable[Triple]) -> None:
        distinct = list(dict.fromkeys(triples))
        ids = self.ids(term for triple in distinct for term in triple)
        self.database.numbers(table, "spo", [(ids[s], ids[p], ids[o]) for s, p, o in distinct])

    def texts(self, ids: Iterable[int]) -> dict[int, str]:
        self.database.numbers("wanted", ["id"], ((number,) for number in ids))
        return dict(self.database.rows("SELECT id, text FROM term SEMI JOIN wanted USING (id)"))

    def _load(self, sources: Sequence[Any], skip_bad_lines: bool) -> list[Feed]:
        with TemporaryDirectory(dir=self.scratch) as folder:
            feeder = Feeder(self.database, Path(folder), skip_bad_lines=skip_bad_lines)
            feeds = [feeder.open(source, number) for number, source in enumerate(sources)]
            trusted = [feed for feed in feeds if feed.trusted]
            if not trusted or not self._read_if_canonical(feeds):
                for feed in trusted:
                    feeder.check(feed)
                self._read(feeds)
        return feeds

    def _read_if_canonical(self, feeds: Sequence[Feed]) -> bool:
        try:
            self._read(feeds)
        except duckdb.Error:
            return False
        misplaced = f"SELECT 1 FROM triple WHERE s < {FIRST_IRI} OR p < {FIRST_IRI} OR p >= {FIRST_BLANK}"
        misspelt = f"SELECT 1 FROM term WHERE NOT regexp_full_match(text, ?) OR suffix(text, '\"^^<{XSD}string>')"
        return not self.database.rows(f"{misplaced} UNION ALL {misspelt} LIMIT 1", _CANONICAL_TERM)

    def _read(self, feeds: Sequence[Feed]) -> None:
        database = self.database
        lines = f"({all_triples(feeds)})"
        if sum(feed.lines.stat().st_size for feed in feeds if feed.lines) < _READ_TWICE_FROM:
            database.define("line", lines)
            lines = "line"
        texts = f"SELECT unnest([s, p, o]) AS text FROM {lines} UNION SELECT '{TYPE}'"
        database.define(
            "term", f"SELECT ({_OFFSET} + row_number() OVER (ORDER BY text))::INTEGER AS id, text FROM ({texts})"
        )
        joins = " ".join(f"JOIN term {column}t ON {column} = {column}t.text" for column in "spo")
        numbered = f"(SELECT st.id AS s, pt.id AS p, ot.id AS o, file FROM {lines} {joins})"
        if len(feeds) > 1:
            database.define("origin", numbered)
            numbered = "origin"
        database.define("triple", f"SELECT DISTINCT s, p, o FROM {numbered}")
        ((number,),) = database.rows(f"DROP TABLE IF EXISTS line; SELECT id FROM term WHERE text = '{TYPE}'")
        self.encoding = Encoding(str(number), str(FIRST_IRI), str(FIRST_BLANK))


def spelled_out(triples: str, columns: str = "st.text, pt.text, ot.text") -> str:
    """A query for the texts of these triples, in the order of their numbers."""
    joins = " ".join(f"JOIN term {column}t ON {column} = {column}t.id" for column in "spo")
    return f"SELECT {columns} FROM ({triples}) {joins} ORDER BY s, p, o"


def sorted_by_text(triples: str, columns: str = "st.text, pt.text, ot.text") -> str:
    """The same in the order of their texts, for outputs: a term's number depends on when it was first needed."""
    joins = " ".join(f"JOIN placed {column}t ON {column} = {column}t.id" for column in "spo")
    placed = "placed AS MATERIALIZED (SELECT *, (row_number() OVER (ORDER BY text) - 1)::INTEGER AS place FROM term)"
    return f"WITH {placed} SELECT {columns} FROM ({triples}) {joins} ORDER BY st.place, pt.place, ot.place"
