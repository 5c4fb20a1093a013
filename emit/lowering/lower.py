"""From a program to the plain rules that one target prints."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering import frame
from owl2dl.emit.lowering.by_value import ByValue
from owl2dl.emit.lowering.dialect import Dialect
from owl2dl.emit.lowering.keys import questions
from owl2dl.emit.lowering.native import COMMON_LITERALS, native_rules
from owl2dl.emit.lowering.plain import Section, needed_by, own, own_name
from owl2dl.emit.lowering.sorts import Sorts
from owl2dl.emit.lowering.tables import by_shape
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.signature import NOTHING, SAME, THING, Kind
from owl2dl.skolem.clauses import WITNESS, Atom, X, is_variable
from owl2dl.sql.shapes import split_long_bodies
from owl2dl.values.sets import Ask, ValueSet


class Lowered(NamedTuple):
    sections: list[Section]
    outputs: list[str]
    gaps: tuple[Gap, ...]
    assumptions: tuple[str, ...]


def lower(dialect: Dialect, layout: str) -> Lowered:
    program = dialect.program
    gaps = tuple(_gaps(dialect))
    if gaps and any(rule.negated for rule in program.rules):
        hint = "With negation, a rule left out could give wrong facts. Use materialise, or --target text."
        raise UnsupportedError(gaps[0].detail, hint=hint)
    rules = [rule for rule in program.rules if not gaps or _can_write(dialect, rule)]
    assumptions = []
    witness = Rule((Atom(THING, (WITNESS,)),), ())
    if dialect.works_in_place and any(rule[:2] == witness[:2] for rule in rules):
        # Facts about the witness would show among the user's triples. Any other individual does its job.
        rules = [rule for rule in rules if rule[:2] != witness[:2]]
        assumptions.append("The data has at least one individual.")
    program = replace(program, rules=tuple(rules))

    shown, stated = frame.shown(program), frame.stated(program)
    # Shared tables would hide from the engine that negation is stratified.
    is_large = len(rules) + 3 * len(stated) > dialect.most_rules and not any(rule.negated for rule in rules)
    is_by_shape = layout == "shapes" or (layout == "auto" and is_large)
    rules.append(Rule((), (Atom(NOTHING, (X,)),)))
    if program.is_datalog:
        rules = [rule if rule.head else rule._replace(head=(own("inconsistent"),)) for rule in rules]
    if is_by_shape:
        rules = [*split_long_bodies(r for r in rules if not r.negated), *(r for r in rules if r.negated)]
    copied_in = sorted(set(stated) - set(shown)) if dialect.works_in_place else stated
    copied_out = [] if dialect.works_in_place else shown
    results = list(frame.output_rules(program, copied_out, has_negation=dialect.negation is not None))

    sorts = Sorts(rules + results, stated)
    dialect.literal_first = {predicate for predicate, index in sorts.literals if index == 0}
    by_value = ByValue(sorts)
    sections = [
        Section("Rules", by_value.rewrite(rules)),
        Section("From triples to facts", list(frame.input_rules(copied_in))),
        Section("Equal individuals", list(frame.equality_rules(program, sorts))),
        Section("Results", by_value.rewrite(results)),
    ]
    support = [frame.individual_rules(program), *by_value.support()]
    if by_value.reads_data() and dialect.reads_common_literals:
        title, native = native_rules(by_value.unknown_datatypes())
        support.append(Section(title, [*dialect.literal_parts(), *native]))
        assumptions.append(
            f"The data was converted by `owl2dl facts --target {dialect.name}`, which describes each literal. "
            f"Without that the rules stay sound, and read by value only {COMMON_LITERALS}."
        )
    sections += needed_by((rule for section in sections for rule in section.rules), support)
    if is_by_shape:
        negated = {atom.predicate for rule in rules for atom in rule.negated}
        sections = by_shape(sections, {SAME, *negated, *dialect.relations}, dialect.names)
    outputs = ["entailed", *["inconsistent"] * program.is_datalog]
    outputs += ["possible"] * any(own_name(rule.head[0].predicate) == "possible" for rule in results)
    return Lowered(sections, outputs, gaps, tuple(assumptions))


def _can_write(dialect: Dialect, rule: Rule) -> bool:
    return all(dialect.can_write(term) for _, terms in rule.head + rule.body for term in terms if term[0] == '"')


def _gaps(dialect: Dialect) -> Iterator[Gap]:
    for rule in dialect.program.rules:
        patterns = [
            pattern
            for test, terms in rule.body + rule.negated
            if test.kind is Kind.TEST and test.arity == 1 and is_variable(terms[0])
            for pattern in questions(ValueSet.parse(test.name), Ask.PATTERN)
        ]
        if not _can_write(dialect, rule):
            detail = f"the {dialect.name} target cannot write a typed literal that is empty or holds a quotation mark"
        elif patterns:
            detail = f"the {dialect.name} target cannot match the data's strings against the pattern {patterns[0]}"
        else:
            continue
        reads = frozenset(atom.predicate for atom in rule.body if atom.predicate.kind is not Kind.TEST)
        yield Gap(Reason.TARGET, detail, rule.sources, frozenset(atom.predicate for atom in rule.head), reads or None)
