"""What a shape is called, and how its rules look."""

from __future__ import annotations

from collections.abc import Mapping

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering.plain import own_name
from owl2dl.signature import SAME, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term

_LETTERS = {1: "ABCDEFGH", 2: "RSTUVW"}
_NAMES = {
    "A(x) :- B(x)": "subclass",
    "A(x) :- B(x), C(x)": "intersection",
    "A(x) :- B(x), C(x), D(x)": "intersection_of_3",
    "A(x) :- R(x, y), B(y)": "some_values",
    "A(x) :- R(y, x), B(y)": "all_values",
    "A(x) :- R(x, y), B(x), C(y)": "class_and_some_values",
    "A(x) :- R(y, x), B(x), C(y)": "class_and_all_values",
    "A(x) :- R(x, y), B(y), C(y)": "some_values_in_both",
    "A(x) :- R(y, x), B(y), C(y)": "all_values_of_both",
    "A(x) :- R(x, y), B(x)": "class_and_domain",
    "A(x) :- R(y, x), B(x)": "class_and_range",
    "A(x) :- R(x, y)": "property_domain",
    "A(x) :- R(y, x)": "property_range",
    "A(x) :- R(x, x)": "from_self",
    "R(x, x) :- A(x)": "to_self",
    "R(x, y) :- S(x, y)": "subproperty",
    "R(x, y) :- S(y, x)": "inverse",
    "R(x, y) :- S(x, z), T(z, y)": "chain",
    "x = y :- R(z, x), S(z, y)": "functional",
    "x = y :- R(x, z), S(y, z)": "inverse_functional",
    "inconsistent :- A(x)": "empty_class",
    "inconsistent :- A(x), B(x)": "disjoint_classes",
    "inconsistent :- R(x, y), S(x, y)": "disjoint_properties",
    "A(k1)": "class_assertion",
    "R(k1, k2)": "property_assertion",
    "A(x) :- B(x), not C(x)": "but_not",
    "A(x) :- alias(y, x), B(y)": "equal_member",
    "R(x, y) :- alias(z, x), S(z, y)": "equal_subject",
    "R(x, y) :- S(x, z), alias(z, y)": "equal_object",
}
_BY_CONDITION = {"is_node": "object_property", "is_literal": "data_property"}


def letters_for(slots: list[Predicate]) -> dict[Predicate, str]:
    """Classes are A, B, C and properties R, S, T, as in the literature."""
    letters: dict[Predicate, str] = {}
    for number, slot in enumerate(slots, 1):
        position = sum(other.arity == slot.arity for other in letters)
        usual = _LETTERS.get(slot.arity, "")
        letters[slot] = usual[position] if position < len(usual) else f"P{number}"
    return letters


def form_of(shape: Rule, letters: Mapping[Predicate, str], constants: Mapping[Term, str]) -> str:
    def spelled(atom: Atom) -> str:
        predicate = atom.predicate
        terms = [constants.get(term) or term.lstrip("?'") for term in atom.terms]
        if predicate == SAME:
            return " = ".join(terms)
        name = letters.get(predicate) or own_name(predicate) or predicate.name
        return f"{name}({', '.join(terms)})" if terms else name

    head = " | ".join(map(spelled, shape.head))
    body = ", ".join([*map(spelled, shape.body), *(f"not {spelled(atom)}" for atom in shape.negated)])
    return f"{head} :- {body}".strip() if body else head


def name_of(shape: Rule, form: str) -> str:
    """Shapes with no usual name are called after what they conclude."""
    if form in _NAMES:
        return _NAMES[form]
    if len(shape.head) != 1:
        return "choice" if shape.head else "constraint"
    head = shape.head[0].predicate
    if any(own_name(atom.predicate) == "triple" for atom in shape.body):
        tests = [own_name(atom.predicate) or "" for atom in shape.body if atom.predicate.kind is Kind.TEST]
        return _BY_CONDITION.get(tests[0], "from_triples") if tests else "class"
    if own_name(head) == "entailed":
        return "shown"
    if own_name(head) == "inconsistent":
        return "contradiction"
    if head == SAME:
        return "to_equality"
    return "to_" + (own_name(head) or {0: "proposition", 1: "class", 2: "property"}.get(head.arity, "relation"))
