"""Programs as text, whether owl2dl wrote them or a person did."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from owl2dl.ddlog.program import Program, Rule
from owl2dl.ddlog.signature_inference import with_inferred_signature
from owl2dl.normalise.notation.document import DIRECTIVES, Document
from owl2dl.normalise.notation.spelling import HEADER
from owl2dl.normalise.notation.tokens import Token, tokens_of
from owl2dl.signature import Kind
from owl2dl.skolem.clause_text import read_stage, write_stage
from owl2dl.skolem.clauses import is_skolem, is_variable


def write_program(program: Program, preamble: Sequence[str] = ()) -> str:
    """The lines of the preamble become comments."""
    return write_stage("program", program.rules, program.notes, preamble)


def parse_program(text: str, file: object = "<text>") -> Program:
    """
    >>> program = parse_program("Blue(?x) | Green(?x) :- Vertex(?x).  weight(a, 3).")
    >>> [predicate.kind.value for predicate in program.notes.signature]
    ['class', 'class', 'class', 'data-property']
    """
    document = Document(text, file)
    rules = []
    for rule, start in read_stage("program", document):
        _check(rule, document, start)
        rules.append(rule)
    program = Program(tuple(rules), document.notes)
    return program if document.states_signature else with_inferred_signature(program, document.data_properties)


def stage_of(text: str) -> str | None:
    """The stage that a file holds, going by how it starts: "normal", "clauses", "program", or None for an ontology.

    >>> stage_of("edge(a, b)."), stage_of("Ontology(<http://example.org/>)"), stage_of("<a> <b> (<c>) .")
    ('program', None, None)
    """
    if header := HEADER.match(text):
        return header[1]
    tokens = list(islice(tokens_of(text), 5000))
    while len(tokens) > 3 and tokens[0].text.lower() in ("prefix", "@prefix") and tokens[2].kind == "iri":
        del tokens[: 4 if tokens[3].text == "." else 3]
    if len(tokens) < 2:
        return None
    first, second = tokens[:2]
    if first.text == ":-" or first.kind in ("variable", "invented") or first.text in DIRECTIVES[1:]:
        return "program"
    if first.kind not in ("word", "prefixed", "iri") or first.text in ("Prefix", "Ontology"):
        return None
    texts = [token.text for token in tokens]
    has_rule_or_fact = ":-" in texts or (")", ".") in pairwise(texts)
    return "program" if second.text in ("(", ":-", "|", ";", ".", "=") and has_rule_or_fact else None


def _check(rule: Rule, document: Document, start: Token) -> None:
    terms = [term for atom in rule.atoms() for term in atom.terms]
    if function := next(filter(is_skolem, terms), None):
        hint = "Datalog has only variables and constants. A file of clauses starts with: # owl2dl clauses, format 1"
        raise document.error(f"{function} has a function symbol", hint, start)
    if any(atom.predicate.kind is Kind.TEST for atom in rule.head):
        raise document.error("a test stands in the head of this rule", "Move its opposite to the body.", start)
    bound = {term for atom in rule.body if atom.predicate.kind is not Kind.TEST for term in atom.terms}
    if unbound := next((term for term in terms if is_variable(term) and term not in bound), None):
        name = "_" if unbound.startswith("?_'") else unbound
        hint = f"Add an atom to the body that is neither a test nor negated, such as owl:Thing({name})."
        raise document.error(f"the rule is unsafe: nothing in its body binds {name}", hint, start)
    if rule.body and not document.states_signature and not any(map(is_variable, terms)):
        form = re.compile(f"<{re.escape(document.prefixes.get('', ' '))}([A-Z][0-9]?)>")
        if letter := next(filter(None, map(form.fullmatch, terms)), None):
            hint = f"Write ?{letter[1]} for a variable. For a constant, use a longer name."
            raise document.error(f"{letter[1]} looks like a variable, but would be read as a constant", hint, start)
