"""The pass from an OWL ontology to normal axioms."""

from __future__ import annotations

from collections.abc import Iterator

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as owl
from owl2dl.load.model.ontology import Ontology
from owl2dl.normalise.axiom_texts import AxiomTexts
from owl2dl.normalise.axioms import Translation
from owl2dl.normalise.concepts import UNIVERSAL_DATA_ROLE, UNIVERSAL_OBJECT_ROLE, role_of
from owl2dl.normalise.forms import (
    AtLeast,
    DisjointRoles,
    Inclusion,
    Nominal,
    NormalAxiom,
    NormalOntology,
    Role,
    RoleInclusion,
    SafeRule,
    SomeImplies,
    Statement,
)
from owl2dl.normalise.structure import Structure
from owl2dl.notes import NO_SOURCES, Gap, Notes, Reason
from owl2dl.signature import DIFFERENT, NOTHING, OWL, THING, Kind, Predicate
from owl2dl.values.literals import iri_term

KINDS: dict[type, tuple[int, Kind]] = {
    owl.Class: (1, Kind.CLASS),
    owl.ObjectProperty: (2, Kind.OBJECT_PROPERTY),
    owl.DataProperty: (2, Kind.DATA_PROPERTY),
}
EMPTY_ROLES = (
    role_of(owl.ObjectProperty(OWL + "bottomObjectProperty")),
    role_of(owl.DataProperty(OWL + "bottomDataProperty")),
)
RESERVED = frozenset(
    {OWL + name for name in ("Thing", "Nothing", "sameAs", "differentFrom")}
    | {f"{OWL}{extreme}{kind}Property" for extreme in ("top", "bottom") for kind in ("Object", "Data")}
)


def normalise(ontology: Ontology, *, unique_names: bool = False) -> NormalOntology:
    """A conservative extension of the ontology in normal form; weaker only where `notes.gaps` says so.

    >>> from owl2dl.load.loader import load_text
    >>> ontology = load_text("Prefix(:=<urn:x:>) Ontology(SubClassOf(:Vegan ObjectAllValuesFrom(:eats :Plant)))")
    >>> axiom, _ = normalise(ontology).axioms[0]
    >>> type(axiom).__name__, axiom.role.inverse, axiom.filler.name, axiom.conclusion.name
    ('SomeImplies', True, 'urn:x:Vegan', 'urn:x:Plant')
    """
    definitions, gaps = _datatype_definitions(ontology)
    structure = Structure(ontology.labels, definitions)
    translation = Translation(structure, unique_names)
    for position, axiom in enumerate(ontology.axioms):
        structure.sources = frozenset((position,))
        translation.translate(axiom)
    translation.finish()
    structure.sources = NO_SOURCES
    used: set[Predicate] = set()
    for normal, sources in structure.axioms.items():
        if not isinstance(normal, Inclusion):
            properties = [role.property for role in roles_of(normal)]
            used.update(properties)
            if UNIVERSAL_OBJECT_ROLE in properties or UNIVERSAL_DATA_ROLE in properties:
                gaps.append(Gap(Reason.UNSUPPORTED_AXIOM, "the universal property is read as an ordinary one", sources))
    for normal in list(_built_in_axioms(ontology, structure, used)):
        structure.add(normal)
    notes = Notes(
        title=ontology.iri or next((document.name for document in ontology.documents), ""),
        signature=signature_of(ontology),
        axioms=AxiomTexts(ontology.axioms, ontology.prefixes),
        prefixes=ontology.prefixes,
        labels=ontology.labels,
        gaps=(*gaps, *translation.gaps, *structure.ranges.gaps()),
        unique_names=unique_names,
    )
    return NormalOntology(tuple(structure.axioms.items()), notes)


def signature_of(ontology: Ontology) -> tuple[Predicate, ...]:
    named = (entity for entity in ontology.entities if type(entity) in KINDS and entity.iri not in RESERVED)
    # Entities mostly come sorted, which a dict keeps and sorting gains from.
    return tuple(sorted(dict.fromkeys(Predicate(entity.iri, *KINDS[type(entity)]) for entity in named)))


def roles_of(axiom: NormalAxiom) -> tuple[Role, ...]:
    match axiom:
        case AtLeast() | SomeImplies():
            return (axiom.role,)
        case Inclusion() | Nominal():
            return ()
        case RoleInclusion(chain, role):
            return (*chain, role)
        case DisjointRoles(first, second):
            return first, second
        case SafeRule(head, body):
            return tuple(Role(atom.predicate) for atom in head + body if atom.predicate.arity == 2)
    return (axiom.role,)


def _datatype_definitions(ontology: Ontology) -> tuple[dict[owl.Datatype, owl.DataRange], list[Gap]]:
    definitions: dict[owl.Datatype, owl.DataRange] = {}
    gaps = []
    for position, axiom in enumerate(ontology.axioms):
        if (
            isinstance(axiom, ax.DatatypeDefinition)
            and definitions.setdefault(axiom.datatype, axiom.range) != axiom.range
        ):
            gaps.append(Gap(Reason.DATATYPE, "only a datatype's first definition is used", frozenset((position,))))
    return definitions, gaps


def _built_in_axioms(ontology: Ontology, structure: Structure, used: set[Predicate]) -> Iterator[NormalAxiom]:
    yield Inclusion((NOTHING,), ())
    yield SafeRule((), (Statement(DIFFERENT, ("?x", "?x")),))
    for role in EMPTY_ROLES:
        if role.property in used:
            yield SomeImplies(role, THING, None)
    rules = [axiom for axiom in structure.axioms if isinstance(axiom, SafeRule)]
    if any(atom.predicate == DIFFERENT for rule in rules for atom in rule.body):
        yield SafeRule((Statement(DIFFERENT, ("?y", "?x")),), (Statement(DIFFERENT, ("?x", "?y")),))
    stated = {term for rule in rules if not rule.body for atom in rule.head for term in atom.terms}
    for entity in ontology.entities:
        if isinstance(entity, owl.NamedIndividual) and iri_term(entity.iri) not in stated:
            yield SafeRule((Statement(THING, (iri_term(entity.iri),)),), ())
