"""What a target cannot write or test, and what that costs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.lowering.dialect import Dialect
from owl2dl.emit.lowering.sorts import has_test_or_literal
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.check.targets import check_for_target
from owl2dl.signature import THING, Kind
from owl2dl.skolem.clauses import WITNESS, Atom, is_variable
from owl2dl.sql.shapes import Group
from owl2dl.values.sets import Ask, ValueSet

_SOME_INDIVIDUAL = ((Atom(THING, (WITNESS,)),), ())


def within_limits(dialect: Dialect, groups: Iterable[Group]) -> Program:
    """The dialect's program without the rules that it cannot write, and with a gap for each that it cannot run."""
    program = dialect.program
    origins = sorted(origin for group in groups if has_test_or_literal(group.shape) for origin in group.origins)
    gaps = [_gap(rule, detail) for rule in map(program.rules.__getitem__, origins) if (detail := _limit(dialect, rule))]
    if gaps and any(rule.negated for rule in program.rules):
        hint = "With negation, a rule left out could give wrong facts. Use materialise, or --target text."
        raise UnsupportedError(gaps[0].detail, hint=hint)
    check = check_for_target(program, gaps, lambda rule: not _limit(dialect, rule))
    rules = [rule for rule in program.rules if _can_write(dialect, rule)] if gaps else program.rules
    notes = program.notes.with_gaps(*gaps)
    if dialect.works_in_place and any(rule[:2] == _SOME_INDIVIDUAL for rule in rules):
        # Facts about the witness would show among the user's triples. Any other individual does its job.
        rules = [rule for rule in rules if rule[:2] != _SOME_INDIVIDUAL]
        notes = replace(notes, assumptions=(*notes.assumptions, "The data has at least one individual."))
    return Program(tuple(rules), notes, check)


def _can_write(dialect: Dialect, rule: Rule) -> bool:
    return all(dialect.can_write(term) for _, terms in rule.atoms() for term in terms if term[0] == '"')


def _limit(dialect: Dialect, rule: Rule) -> str | None:
    """Why the target cannot run the rule in full, if so."""
    if not _can_write(dialect, rule):
        return f"the {dialect.name} target cannot write a typed literal that is empty or holds a quotation mark"
    for test, terms in rule.body + rule.negated:
        if test.kind is Kind.TEST and test.arity == 1 and is_variable(terms[0]):
            for pattern in ValueSet.parse(test.name).questions(Ask.PATTERN):
                return f"the {dialect.name} target cannot match the data's strings against the pattern {pattern}"
    return None


def _gap(rule: Rule, detail: str) -> Gap:
    reads = frozenset(atom.predicate for atom in rule.body if atom.predicate.kind is not Kind.TEST)
    return Gap(Reason.TARGET, detail, rule.sources, frozenset(atom.predicate for atom in rule.head), reads or None)
