"""The account of a dataset: every triple feeds the rules, is an annotation, or leaves a warning or a gap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from owl2dl.errors import UsageError
from owl2dl.load.loader import load_ontology
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.ontology import Ontology
from owl2dl.load.syntaxes.functional_writer import Writer
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.run.horn.database import quoted
from owl2dl.run.horn.dataset import FIRST_IRI, Dataset, Name, spelled_out
from owl2dl.run.horn.one_input import property_uses
from owl2dl.run.horn.schema import is_schema, pick_schema
from owl2dl.signature import OWL, XSD, Kind, Predicate
from owl2dl.sql.triples import CLASS, DATA_PROPERTY, sorted_triples
from owl2dl.values.ill_formed import ill_formed_warning, is_ill_formed

_ENTITIES: dict[Kind, type] = {
    Kind.CLASS: ex.Class,
    Kind.OBJECT_PROPERTY: ex.ObjectProperty,
    Kind.DATA_PROPERTY: ex.DataProperty,
}
_NEED_NO_AXIOM = (
    terms.INDIVIDUAL_TYPES
    | terms.ANNOTATION_PROPERTIES
    | terms.PARTS
    | terms.SILENT_TYPES
    | {OWL + "sameAs", OWL + "differentFrom"}
)
_DAY = r"[12]\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30))"
_PLAINLY_WELL_FORMED = "|".join(
    rf'"{lexical}"\^\^<{XSD}(?:{datatypes})>'
    for lexical, datatypes in (
        (r"\d{1,9}", "int|long|nonNegativeInteger"),
        (r"-?\d{1,99}", "integer"),
        (r"-?\d{1,30}(?:\.\d{1,30})?", "decimal|double|float"),
        ("(?:true|false)", "boolean"),
        (_DAY, "date"),
        (_DAY + r"T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?(?:Z|[+-]0\d:00)?", "dateTime"),
    )
)
"""Most typed literals, which SQL can pass without asking Python."""


@dataclass
class Audit:
    signature: tuple[Predicate, ...]
    gaps: list[Gap] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    """The warning about names that the ontology lacks, which RDFS's rules may read all the same."""

    def leave(self, detail: str, properties: Sequence[Name] | None = None) -> None:
        """Some triples were not used. They can mean no more than facts about these properties, if any are given."""
        kinds = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
        writes = frozenset(Predicate(name.text[1:-1], 2, kind) for name in properties or () for kind in kinds)
        self.gaps.append(Gap(Reason.UNREAD_INPUT, detail, writes=writes or None))
        self.warnings.append(detail)


def audit(dataset: Dataset, notes: Notes) -> Audit:
    """Settle which of the dataset's names state facts for a program with these notes, and account for the others."""
    if isinstance(dataset.audit, Audit) and dataset.audit.signature == notes.signature:
        return dataset.audit
    account = Audit(notes.signature)
    if not dataset.is_merged:
        _refuse_axioms(dataset, notes, account)
    if dataset.bad_lines.count:
        account.leave(f"skipped {_counted(dataset.bad_lines.count, 'bad line')}: {'; '.join(dataset.bad_lines.first)}")
    _sort_names(dataset, frozenset(notes.signature), account)
    _check_literals(dataset, account)
    dataset.audit = account
    dataset.doubted = frozenset(one for gap in account.gaps for one in gap.writes or () if one in notes.signature)
    return account


def _refuse_axioms(dataset: Dataset, notes: Notes, account: Audit) -> None:
    """Axioms in the data of a compiled program leave a gap, unless it was compiled from them."""
    for feed in dataset.feeds:
        if feed.found.ontology:
            hint = "Compile it together with the ontology, or give the ontology in place of the program."
            raise UsageError(
                "this is an ontology, and a compiled program cannot take new axioms", file=feed.name, hint=hint
            )
    if not (picked := pick_schema(dataset)):
        return
    entities = tuple(_ENTITIES[p.kind](p.name) for p in notes.signature if p.kind in _ENTITIES)
    known = Ontology((), entities, notes.title)
    # The program's own imports are not known, so none is looked for.
    unplaced = [replace(document, path=None) for document in picked]
    read = load_ontology(known, *unplaced, uses=property_uses(dataset))
    dataset.annotation_properties |= {entity.iri for entity in read.entities if type(entity) is ex.AnnotationProperty}
    compiled = set(notes.axioms) if read.axioms else set()
    new = [text for text in map(Writer(notes.prefixes).axiom, read.axioms) if text not in compiled]
    new += [statement.text for statement in read.unread if statement.logical]
    new += [f"Import(<{iri}>)" for iri in read.missing_imports]
    if new:
        account.leave(
            f"the data states axioms that a compiled program cannot take ({len(new):,}, such as {new[0][:200]}): "
            "compile them with the ontology"
        )


def _sort_names(dataset: Dataset, signature: frozenset[Predicate], account: Audit) -> None:
    properties = {predicate.name for predicate in signature if predicate.in_data and predicate.arity == 2}
    facts, misused, unknown = [], [], []
    for name in dataset.names:
        iri = name.text[1:-1]
        is_annotation = name.sort != CLASS and iri in dataset.annotation_properties
        if name.predicate in signature or (
            iri in _NEED_NO_AXIOM and terms.states_fact(iri, name.sort == CLASS) and not is_schema(name)
        ):
            facts.append(name)
        elif is_annotation or is_schema(name) or terms.final_name(iri) in _NEED_NO_AXIOM:
            continue
        elif name.sort != CLASS and iri in properties:
            misused.append(name)
        elif name.sort == CLASS or not iri.startswith(terms.ANNOTATION_NAMESPACES):
            unknown.append(name)
    on_schema = _describing_schema(dataset, unknown, signature)
    unknown = [name for name in unknown if name not in on_schema]
    quoting = _with_triple_terms(dataset)
    if misused:
        count, example = _count(dataset, misused)
        cause = "with a literal where the property takes individuals, or the reverse"
        account.leave(f"no rule reads {count} {cause}, such as {example}", misused)
    if unreadable := [name for name in facts if name in quoting]:
        count, example = _count(dataset, unreadable)
        account.leave(
            f"no rule reads {count} of a property that has triples among its values, such as {example}", unreadable
        )
    if unknown:
        count, example = _count(dataset, unknown)
        account.unknown.append(
            f"no rule reads {count} with a class or property that the ontology lacks, such as {example}"
        )
    facts += [name for name in unknown if terms.states_fact(name.text[1:-1], name.sort == CLASS)]
    read = set(facts) - quoting
    dataset.names = [name._replace(is_fact=name in read) for name in dataset.names]


def _describing_schema(dataset: Dataset, unknown: Sequence[Name], signature: frozenset[Predicate]) -> set[Name]:
    """An undeclared property is an annotation if it describes a header, an axiom, a class or a property."""
    candidates = [name for name in unknown if name.sort != CLASS]
    if not candidates:
        return set()
    database, type_id = dataset.database, dataset.encoding.type
    types = [name.id for name in dataset.names if name.sort == CLASS and not terms.states_fact(name.text[1:-1], True)]
    reifies = [name.id for name in dataset.names if name.text == f"<{terms.REIFIES}>"]
    database.terms("schema_term", (f"<{predicate.name}>" for predicate in signature))
    nodes = (
        f"SELECT s FROM triple WHERE p = {type_id} AND {_among('o', types)} OR {_among('p', reifies)} "
        "UNION ALL SELECT id FROM term SEMI JOIN schema_term USING (text)"
    )
    wanted = _among("p", [name.id for name in candidates])
    described = f"SELECT DISTINCT p FROM triple SEMI JOIN ({nodes}) USING (s) WHERE {wanted}"
    found = {number for (number,) in database.rows(described)}
    return {name for name in candidates if name.id in found}


def _with_triple_terms(dataset: Dataset) -> set[Name]:
    if not any(name.sort == DATA_PROPERTY for name in dataset.names):
        return set()
    values = f"SELECT id FROM term WHERE id < {FIRST_IRI} AND prefix(text, '<<')"
    found = {
        number for (number,) in dataset.database.rows(f"SELECT DISTINCT p FROM triple SEMI JOIN ({values}) ON id = o")
    }
    return {name for name in dataset.names if name.id in found and name.sort == DATA_PROPERTY}


def _check_literals(dataset: Dataset, account: Audit) -> None:
    if not any(name.sort == DATA_PROPERTY for name in dataset.names):
        return
    database = dataset.database
    typed = f"SELECT id, text FROM term WHERE id < {FIRST_IRI} AND suffix(text, '>') AND NOT prefix(text, '<<')"
    doubtful = database.stream(f"{typed} AND NOT regexp_full_match(text, {quoted(_PLAINLY_WELL_FORMED)})")
    if found := [(number,) for number, text in doubtful if is_ill_formed(text)]:
        database.numbers("ill_formed", ["o"], found)
        count, example = _count_and_example(dataset, "SELECT * FROM triple SEMI JOIN ill_formed USING (o)")
        if count:
            account.warnings.append(ill_formed_warning(count, example))


def _counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _among(column: str, numbers: Sequence[int]) -> str:
    return f"{column} IN ({', '.join(map(str, numbers))})" if numbers else "FALSE"


def _count(dataset: Dataset, names: Sequence[Name]) -> tuple[str, str]:
    dataset.database.numbers("counted_name", ["name", "sort"], [(name.id, name.sort) for name in names])
    predicate = f"if(sort = {CLASS}, {dataset.encoding.type}, name) AS p"
    triples = (
        f"SELECT s, {predicate}, o FROM ({sorted_triples(dataset.encoding)}) SEMI JOIN counted_name USING (name, sort)"
    )
    count, example = _count_and_example(dataset, triples)
    return _counted(count, "triple"), example[:300]


def _count_and_example(dataset: Dataset, triples: str) -> tuple[int, str]:
    first = f"SELECT *, count(*) OVER () AS total FROM ({triples}) ORDER BY s, p, o LIMIT 1"
    writer = Writer(dataset.prefixes)
    for count, *example in dataset.database.rows(spelled_out(first, "total, st.text, pt.text, ot.text")):
        return count, " ".join(writer.axiom(term[1:-1]) if term[0] == "<" != term[1] else term for term in example)
    return 0, ""
