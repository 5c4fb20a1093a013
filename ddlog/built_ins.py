"""Rules with built-ins that compute: what they ask an engine for, and what is missing if it does not answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from owl2dl.ddlog.guarantee import Dependents
from owl2dl.ddlog.literal_flow import Column, copies, readers_of
from owl2dl.ddlog.program import Program, Rule
from owl2dl.notes import Gap, Reason
from owl2dl.signature import NAMED, THING, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term, is_variable
from owl2dl.values.built_ins.table import inputs_of

_IN_PART = "a built-in computes values, which only materialise does in full"
_BY_CASES = "a built-in is not worked out case by case"


class Question(NamedTuple):
    """One built-in atom of a rule, and a rule that derives the inputs for which it must be worked out."""

    rule: Rule
    atom: Atom
    asking: Rule | None
    """None if nothing binds the inputs."""


def computes(rule: Rule) -> bool:
    return any(atom.predicate.kind is Kind.COMPUTED for atom in rule.body)


def gap_for(rule: Rule, reason: Reason, detail: str) -> Gap:
    """The rule may fire too seldom."""
    read = (atom.predicate for atom in rule.body if not atom.predicate.is_worked_out)
    reads = frozenset(predicate for predicate in read if predicate not in (THING, NAMED))
    return Gap(reason, detail, rule.sources, frozenset(atom.predicate for atom in rule.head), reads or None)


def with_built_in_gaps(program: Program, safe_rules: Iterable[Rule]) -> Program:
    """A gap for each rule that computes. An engine that answers its questions closes those of the reason BUILT_IN.

    It cannot close the others: a rewriting reasons by cases only about the literals that are there from the start,
    and the solver asks no questions. `safe_rules` are those that the program's built-ins came from.
    """
    has_them = any(gap.detail in (_IN_PART, _BY_CASES) for gap in program.notes.gaps)
    if has_them or not any(map(computes, safe_rules)):
        return program
    chosen = Dependents(program).of(atom.predicate for rule in program.rules if not rule.is_horn for atom in rule.head)
    gaps = []
    for rule in filter(computes, program.rules):
        if chosen is None or any(atom.predicate in chosen for atom in rule.atoms()):
            gaps.append(gap_for(rule, Reason.UNSUPPORTED_AXIOM, _BY_CASES))
        else:
            gaps.append(gap_for(rule, Reason.BUILT_IN, _IN_PART))
    return replace(program, notes=program.notes.with_gaps(*dict.fromkeys(gaps)))


def questions_of(rules: Iterable[Rule]) -> list[Question]:
    """Each built-in is asked for just the inputs that the rest of its rule's body finds.

     φ ∧ f(r, a, b) ∧ ψ → H
    ────────────────────────   where φ has all that does not need r
         φ → asks(a, b)
    """
    questions: list[Question] = []
    for rule in filter(computes, rules):
        body = [atom for atom in rule.body if not atom.predicate.is_worked_out]
        waiting = [atom for atom in rule.body if atom.predicate.kind is Kind.COMPUTED]
        while waiting:
            bound = {term for atom in body for term in atom.terms}
            ready = [atom for atom in waiting if _within(inputs_of(*atom), bound)]
            if not ready:
                questions += (Question(rule, atom, None) for atom in waiting)
                break
            # A condition can only spare the functions work.
            atom = max(ready, key=lambda atom: inputs_of(*atom) == atom.terms)
            tests = [test for test in rule.body if test.predicate.kind is Kind.TEST and _within(test.terms, bound)]
            head = Atom(_asks(len(questions), len(inputs_of(*atom))), inputs_of(*atom))
            questions.append(Question(rule, atom, Rule((head,), (*body, *tests), rule.sources)))
            body.append(atom)
            waiting.remove(atom)
    return questions


def _asks(number: int, arity: int) -> Predicate:
    """The space keeps the name apart from those of a program."""
    return invented(f"asks {number}", arity)


def _within(terms: Iterable[Term], bound: set[Term]) -> bool:
    return all(term in bound for term in terms if is_variable(term))


def finite_questions(
    rules: Sequence[Rule], can_answer: Callable[[Predicate], bool]
) -> tuple[list[Rule], list[Question]]:
    """The rules that a target can run, and their questions. It has no budget, so no result may be an input again."""
    questions = questions_of(rules)
    readers = readers_of(rules if questions else ())
    dropped = {
        question.rule
        for question in questions
        if not question.asking or not can_answer(question.atom.predicate) or _is_recursive(question, readers)
    }
    kept = [rule for rule in rules if rule not in dropped] if dropped else list(rules)
    return kept, [question for question in questions if question.rule not in dropped]


def _is_recursive(question: Question, readers: Mapping[Predicate, Sequence[Rule]]) -> bool:
    """Whether a result can come back as an input, by way of any other built-ins."""
    rule, atom, _ = question
    if inputs_of(*atom) == atom.terms:
        return False
    # A rule that computes may turn any literal that it reads into any that it writes.
    reached = {column for start in _written(rule) for column in copies(start, readers)}
    pending = list(reached)
    while pending:
        predicate, position = pending.pop()
        for reader in filter(computes, readers.get(predicate, ())):
            taken = {other.terms[position] for other in reader.body if other.predicate == predicate}
            if any(other.predicate.kind is Kind.COMPUTED and taken.intersection(other.terms) for other in reader.body):
                if reader == rule:
                    return True
                new = {column for start in _written(reader) for column in copies(start, readers)} - reached
                reached |= new
                pending += new
    return False


def _written(rule: Rule) -> list[Column]:
    """The columns of the head that get a term of a built-in."""
    values = {term for atom in rule.body if atom.predicate.kind is Kind.COMPUTED for term in atom.terms}
    return [(p, index) for p, terms in rule.head for index, term in enumerate(terms) if term in values]
