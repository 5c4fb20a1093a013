"""Stand-ins for owlready2's reasoners, which change a World in place."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from owl2dl.api.arguments import SharedOptions
from owl2dl.api.in_place import Found, reasoning, warn_caller
from owl2dl.api.results import InconsistentError
from owl2dl.errors import UsageError
from owl2dl.report import Report

if TYPE_CHECKING:
    import owlready2

Scope: TypeAlias = "owlready2.World | owlready2.Ontology | list[owlready2.Ontology] | None"

_INFERENCES = "http://inferrences/"
"""Where owlready2 keeps what a reasoner adds, in its own spelling."""


def sync_reasoner(
    x: Scope = None,
    infer_property_values: bool = True,
    debug: int = 0,
    keep_tmp_file: bool = False,
    ignore_unsupported_datatypes: bool = False,
    *,
    source: Scope = None,
    infer_data_property_values: bool = True,
    schema: bool = False,
    **options: Unpack[SharedOptions],
) -> Report:
    """Write the entailed types, property values and equalities of named individuals into an owlready2 World.

    As in owlready2, the whole world is reasoned with, by default the default world, or else a list of ontologies. The
    facts go to the ontology that is given, else to that of the enclosing `with` block, else to <http://inferrences/>.
    `source` is another name for `x`. `schema` also rearranges classes and properties, and `debug` prints each change.
    There is no file to keep and no datatype to refuse, so those two arguments have no effect.
    An inconsistency raises an error that is both an InconsistentError and an OwlReadyInconsistentOntologyError.
    """
    scope = source if x is None else x
    return warn_caller(_sync(scope, infer_property_values, infer_data_property_values, debug, schema, options))


def sync_reasoner_hermit(
    x: Scope = None,
    infer_property_values: bool = False,
    debug: int = 1,
    keep_tmp_file: bool = False,
    ignore_unsupported_datatypes: bool = False,
    **options: Unpack[SharedOptions],
) -> Report:
    """`sync_reasoner` with `schema`, and with the arguments and defaults of owlready2's function of this name."""
    return warn_caller(_sync(x, infer_property_values, False, debug, True, options))


def sync_reasoner_pellet(
    x: Scope = None,
    infer_property_values: bool = False,
    infer_data_property_values: bool = False,
    debug: int = 1,
    keep_tmp_file: bool = False,
    **options: Unpack[SharedOptions],
) -> Report:
    """`sync_reasoner` with `schema`, and with the arguments and defaults of owlready2's function of this name."""
    return warn_caller(_sync(x, infer_property_values, infer_data_property_values, debug, True, options))


def _sync(scope: Any, links: bool, values: bool, debug: int, schema: bool, options: Mapping[str, Any]) -> Found:
    try:
        import owlready2
    except ImportError:
        raise UsageError("sync_reasoner needs owlready2", hint="Install owl2dl[owlready].") from None
    from owl2dl.api.world_writer import WorldWriter

    world = _world_of(scope)
    try:
        with reasoning(scope if isinstance(scope, list) else world, (), options, schema=schema) as found:
            triples = list(found.facts.triples())
    except InconsistentError as error:
        both = type("InconsistentError", (InconsistentError, owlready2.OwlReadyInconsistentOntologyError), {})
        raise both(error.report) from None
    if not isinstance(target := scope, owlready2.Ontology):
        enclosing = owlready2.CURRENT_NAMESPACES.get()
        is_enclosed = enclosing and enclosing[-1].world is world
        target = enclosing[-1].ontology if is_enclosed else world.get_ontology(_INFERENCES)
    writer = WorldWriter(target, debug)
    for hierarchy, kind in zip(found.hierarchies, ("class", "property"), strict=False):
        writer.rearrange(hierarchy, kind)
    writer.add_facts(triples, found.hierarchies[0] if schema else None, links=links, values=values)
    return found


def _world_of(scope: Any) -> Any:
    import owlready2

    if scope is None or isinstance(scope, owlready2.World):
        return scope or owlready2.default_world
    ontologies = scope if isinstance(scope, list) else [scope]
    hint = "Pass an owlready2 World, an Ontology, or a list of the ontologies of one world."
    for ontology in ontologies:
        if not isinstance(ontology, owlready2.Ontology):
            raise UsageError(f"cannot reason in a {type(ontology).__name__}", hint=hint)
    if len({id(ontology.world) for ontology in ontologies}) != 1:
        raise UsageError("the list does not name one world", hint=hint)
    return ontologies[0].world
