"""SWRL rules from their RDF form."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from owl2dl.load.model import axioms as ax
from owl2dl.load.model.draft import MalformedError
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.load.syntaxes.rdf.expression_mapping import Expressions
from owl2dl.load.syntaxes.rdf.graph import is_blank
from owl2dl.load.syntaxes.rdf.triples import Node, Term
from owl2dl.load.syntaxes.rdf.vocabulary import SWRL


def read_rule(node: Node, expressions: Expressions, variables: set[Node]) -> ax.DLSafeRule:
    graph = expressions.graph
    body, head = (
        tuple(_atom(atom, expressions, variables) for atom in graph.members(graph.value(node, SWRL + side)))
        for side in ("body", "head")
    )
    return ax.DLSafeRule(body, head)


def _atom(node: Node, expressions: Expressions, variables: set[Node]) -> ax.RuleAtom:
    graph = expressions.graph

    def part(name: str) -> Any:
        return graph.value(node, SWRL + name)

    def argument(term: Term, constant: Callable[[Term], Any]) -> Any:
        if isinstance(term, str) and term in variables:
            return ax.Variable(f"urn:owl2dl:variable:{term[2:]}" if is_blank(term) else term)
        return constant(term)

    def individual(number: int) -> Any:
        return argument(part(f"argument{number}"), expressions.individual)

    def value(term: Term) -> Any:
        # No IRI is a literal, so here even an undeclared one can only be a variable.
        return argument(
            term,
            lambda term: (
                ax.Variable(term) if isinstance(term, str) and not is_blank(term) else expressions.literal(term)
            ),
        )

    match [name.removeprefix(SWRL) for name in graph.types.get(node, ()) if name in terms.ATOM_TYPES]:
        case ["ClassAtom"]:
            return ax.ClassAtom(expressions.class_expression(part("classPredicate")), individual(1))
        case ["DataRangeAtom"]:
            return ax.DataRangeAtom(expressions.data_range(part("dataRange")), value(part("argument1")))
        case ["IndividualPropertyAtom"]:
            role = expressions.object_property(part("propertyPredicate"))
            return ax.ObjectPropertyAtom(role, individual(1), individual(2))
        case ["DatavaluedPropertyAtom"]:
            attribute = expressions.data_property(part("propertyPredicate"))
            return ax.DataPropertyAtom(attribute, individual(1), value(part("argument2")))
        case ["BuiltinAtom"] if isinstance(part("builtin"), str) and not is_blank(part("builtin")):
            return ax.BuiltInAtom(part("builtin"), tuple(map(value, graph.members(part("arguments")))))
        case ["SameIndividualAtom"]:
            return ax.SameIndividualAtom(individual(1), individual(2))
        case ["DifferentIndividualsAtom"]:
            return ax.DifferentIndividualsAtom(individual(1), individual(2))
    raise MalformedError("a rule holds something that is no SWRL atom")
