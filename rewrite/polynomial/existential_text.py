"""Disjunctive existential rules as text. They differ from programs only in their heads."""

from __future__ import annotations

from collections.abc import Sequence

from owl2dl.normalise.notation.document import Document
from owl2dl.normalise.notation.writer import Writer
from owl2dl.rewrite.polynomial.existential import ExistentialRule, RuleSet
from owl2dl.signature import DISTINCT, Kind
from owl2dl.skolem.clauses import Atom, is_skolem, is_variable

STAGE = "existential"


def write_rules(rule_set: RuleSet, preamble: Sequence[str] = ()) -> str:
    writer = Writer(rule_set.notes)

    def spelled(rule: ExistentialRule) -> str:
        disjuncts = (
            "".join(f"∃{writer.term(variable)} " for variable in rule.existential_variables(disjunct))
            + ", ".join(writer.atom(*atom) for atom in disjunct)
            for disjunct in rule.head
        )
        head, body = " | ".join(disjuncts), ", ".join(writer.atom(*atom) for atom in rule.body)
        return head if head and not body else f"{head} :- {body}".strip()

    return writer.document(STAGE, ((spelled(rule), rule.sources) for rule in rule_set.rules), preamble)


def parse_rules(text: str, file: object = "<text>") -> RuleSet:
    """
    >>> [rule] = parse_rules("Stray(?x) | ∃?y owns(?y, ?x), Person(?y) :- Cat(?x).").rules
    >>> [(len(disjunct), rule.existential_variables(disjunct)) for disjunct in rule.head]
    [(1, []), (2, ['?y'])]
    """
    document = Document(text, file)
    entries = document.read(STAGE, lambda: _rule(document))
    return RuleSet(tuple(rule._replace(sources=sources) for rule, sources, _ in entries), document.notes)


def _rule(document: Document) -> ExistentialRule:
    def conjunction() -> tuple[Atom, ...]:
        return tuple(Atom(*statement) for statement in document.separated(document.atom, ","))

    def disjunct() -> tuple[set[str], tuple[Atom, ...]]:
        quantified = set()
        while document.take("∃"):
            quantified.add(document.term())
        return quantified, conjunction()

    start = document.current
    head = [] if start.text == ":-" else document.separated(disjunct, "|")
    body = conjunction() if document.take(":-") and document.current.text not in (".", "[") else ()
    rule = ExistentialRule(tuple(atoms for _, atoms in head), body)

    concluded = [atom for atoms in rule.head for atom in atoms]
    tests = [atom for atom in body if atom.predicate.kind is Kind.TEST]
    bound = {term for atom in body if atom not in tests for term in atom.terms}
    if any(is_skolem(term) for atom in (*concluded, *body) for term in atom.terms):
        raise document.error("this rule has a function symbol", "Write ∃?y before a disjunct instead.", start)
    if any(atom.predicate.kind is Kind.TEST for atom in concluded) or any(a.predicate != DISTINCT for a in tests):
        raise document.error("this rule has a test that the chase lacks", "Only != can stand in a body.", start)
    if any(is_variable(term) and term not in bound for atom in tests for term in atom.terms):
        raise document.error("a variable of != is not bound", "Add an atom such as owl:Thing(?x) to the body.", start)
    for quantified, atoms in head:
        if wrong := quantified.symmetric_difference(rule.existential_variables(atoms)):
            hint = "Write ∃?y before a disjunct for each of its variables that the body lacks, and for no other."
            raise document.error(f"{min(wrong)} is not quantified as it should be", hint, start)
    return rule
