"""What a run without the rules of RDFS has left for them. This costs next to nothing if there is none."""

from __future__ import annotations

from owl2dl.load.model.ontology import Ontology
from owl2dl.load.syntaxes.rdf.vocabulary import RESERVED
from owl2dl.run.horn.dataset import KINDS
from owl2dl.run.rdfs.seeds import links_between_names, links_outside_owl
from owl2dl.run.result import Materialisation
from owl2dl.signature import DIFFERENT, RDF, SAME, THING
from owl2dl.sql.triples import CLASS


def passed_over(result: Materialisation, ontology: Ontology) -> int:
    """How many triples the rules of RDFS would start from, and the OWL reasoning does not."""
    dataset, database = result.store.dataset, result.store.database
    conditions = []
    if names := _starting_names(result, ontology):
        database.terms("rdfs_start", names)
        ids = "(SELECT id FROM term SEMI JOIN rdfs_start USING (text))"
        conditions.append(f"p IN {ids} OR (p = {dataset.encoding.type} AND o IN {ids})")
    annotations = [str(name.id) for name in dataset.names if name.sort != CLASS and not name.is_fact]
    if annotations and database.rows("FROM same LIMIT 1"):
        conditions.append(f"p IN ({', '.join(annotations)}) AND s IN (SELECT a FROM same UNION SELECT b FROM same)")
    if not conditions:
        return 0
    triples = result.select(new_only=False) if names else "FROM triple"
    return int(database.rows(f"SELECT count(*) FROM ({triples}) WHERE {' OR '.join(conditions)}")[0][0])


def _starting_names(result: Materialisation, ontology: Ontology) -> set[str]:
    """The classes and properties from which a link leads that only RDFS follows."""
    signature = {*result.notes.signature, SAME, DIFFERENT}
    others = {n.text for n in result.store.dataset.names if n.sort != CLASS and n.predicate not in signature}
    names = {subject for subject, _, _ in links_outside_owl(ontology)}
    names |= {name for name in others if name.startswith(f"<{RDF}_")}
    of_other_kind = {name for name in others if any((name[1:-1], 2, kind) in signature for kind in KINDS)}
    reserved = {f"<{p.name}>" for p in result.notes.signature if p.name.startswith(RESERVED) and p != THING}
    if of_other_kind or reserved:
        names |= {one for one, _, other in links_between_names(ontology) if one in of_other_kind or other in reserved}
    return names
