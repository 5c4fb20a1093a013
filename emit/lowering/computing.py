"""Built-ins as plain rules, on the inputs for which every target is certainly right: short integers and plain strings.

The rules may miss a result, so the gap of a rule that computes always stays.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from owl2dl.ddlog.built_ins import computes, finite_questions
from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.lowering.plain import Section, fact, own, own_rules, text
from owl2dl.errors import UnsupportedError
from owl2dl.signature import XSD, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.values.numbers import INTEGER_TYPES

_SUPPORT = f"""
$integer(?l, ?t) :- $lexical(?l, ?t), $typed(?l, ?d), $integer_type(?d), $value(?l, ?k),
    $is_short(?t), $matches(?t, "^(0|-?[1-9][0-9]?[0-9]?[0-9]?[0-9]?[0-9]?[0-9]?[0-9]?[0-9]?)$").
$string(?l, ?t) :- $lexical(?l, ?t), $typed(?l, "{XSD}string").
$ascii(?l, ?t) :- $string(?l, ?t), $is_short(?t), $matches(?t, "^[ -~]*$").
"""
_ARITHMETIC = {"add": "sum", "subtract": "difference", "multiply": "product"}
_CONDITIONS = {"contains": "contains", "startsWith": "starts_with", "endsWith": "ends_with"}


def with_built_ins_written_out(program: Program, *, can_compute: bool) -> Program:
    """The program with rules that define its built-ins, and without the rules whose built-ins cannot be defined."""
    if not any(map(computes, program.rules)):
        return program
    if any(rule.negated for rule in program.rules):
        hint = "With negation, a missing result could give wrong facts. Use --target text."
        raise UnsupportedError("no target works out built-ins in full", hint=hint)
    rules, questions = finite_questions(program.rules, lambda one: can_compute and _definition(one) is not None)
    for number, question in enumerate(questions):
        assert question.asking
        asks = own(f"asks_{number}", *question.asking.head[0].terms)
        rules += question.asking._replace(head=(asks,)), *_defining(question.atom.predicate, asks.predicate)
    # The check has a guard for the gap of each rule that computes.
    check = program.check and replace(
        program.check, strata=tuple(tuple(r for r in stratum if not computes(r)) for stratum in program.check.strata)
    )
    return Program(tuple(rules), program.notes, check)


def support(defined: Collection[Predicate]) -> Section:
    """The texts of the literals that can be inputs, and the parts of the results."""
    types = [fact("integer_type", text(XSD + name)) for name in INTEGER_TYPES]
    parts = [
        Rule((part,), (_result(name),))
        for name in ("integer", "string")
        if _result(name).predicate in defined
        for part in (own("lexical", "?r", "?t"), own("typed", "?r", text(XSD + name)))
    ]
    return Section("The inputs and results of built-ins", own_rules(_SUPPORT) + parts + types)


def _result(datatype: str) -> Atom:
    """?r was computed, and has the text ?t."""
    return Atom(Predicate(f"{datatype} result", 2, Kind.COMPUTED), ("?r", "?t"))


def _definition(built_in: Predicate) -> tuple[str, Sequence[Atom], str | None] | None:
    """The relation that has the inputs; how the text ?t comes from their texts ?t1, ?t2 and on; and its datatype."""
    name, arity = built_in.name, built_in.arity
    texts = [f"?t{number}" for number in range(1, arity)]
    if name in _ARITHMETIC and arity == 3:
        return "integer", [own(_ARITHMETIC[name], *texts, "?t")], "integer"
    if name == "stringConcat" and arity > 2:
        return "string", [own("join", *texts, "?t")], "string"
    if name == "stringLength":
        return "ascii", [own("length", "?t1", "?t")], "integer"
    if name in _CONDITIONS:
        return "string", [own(_CONDITIONS[name], "?t1", "?t2")], None
    return None


def _defining(built_in: Predicate, asks: Predicate) -> list[Rule]:
    definition = _definition(built_in)
    assert definition
    given, steps, made = definition
    inputs = tuple(f"?a{number}" for number in range(1, asks.arity + 1))
    body = (Atom(asks, inputs), *(own(given, term, term.replace("a", "t")) for term in inputs), *steps)
    if made is None:
        return [Rule((Atom(built_in, inputs),), body)]
    body += (own(f"{made}_literal", "?t", "?r"),)
    return [Rule((Atom(built_in, ("?r", *inputs)),), body), Rule((_result(made),), body)]
