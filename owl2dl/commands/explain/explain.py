"""Explaining: the engine says whether the fact follows, and a search near it says why."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from owl2dl.commands.explain.explanation import Explanation
from owl2dl.commands.explain.neighbourhood import atom_of
from owl2dl.commands.explain.premises import Claim, Premises, find_premises
from owl2dl.commands.explain.proof import EQUALITY, MOST_CASES, Step, prove
from owl2dl.commands.explain.wording import Wording
from owl2dl.commands.materialise import materialise_on
from owl2dl.context import Context
from owl2dl.errors import UsageError
from owl2dl.lookup import labelled_axiom
from owl2dl.phrases import counted
from owl2dl.pipeline import Stages, enter, to_disjunctive, with_data
from owl2dl.report import Report
from owl2dl.run.hierarchy.questions import DEFAULT_STEPS, Questions
from owl2dl.run.horn.dataset import Dataset, spelled_out
from owl2dl.run.result import Materialisation, as_triple
from owl2dl.signature import SAME, THING
from owl2dl.skolem.clauses import Atom
from owl2dl.values.literals import canonical


def explain_on(stages: Stages, dataset: Dataset, context: Context, fact: str | None) -> Explanation:
    """The stages may be compiled already."""
    if stages.ontology is None:
        raise UsageError("explain needs the ontology itself, not a compiled file", hint="Pass the OWL file.")
    stages = with_data(stages, dataset, context)
    assert stages.ontology
    wording = Wording(stages.ontology, stages.notes, dataset)
    claim = None if fact is None else wording.read(fact)
    result, report, compiled = materialise_on(stages, dataset, context)
    wording.learn_labels(claim.goal.terms if claim else ())
    text = wording.claim(claim) if claim else ""
    if result.clash:
        opening = f"The input is inconsistent{f', so every fact follows, {text} too' if claim else ''}. "
        claim, text = None, f"{opening}A contradiction"
        centre = [term for atom in result.clash.facts for term in atom.terms]
    elif claim and claim.given:
        has_more_facts = len(dataset) > 0 or context.options.unique_names
        # A fresh individual may be one that has a name.
        context = replace(context, options=replace(context.options, unique_names=False))
        compiled = _compiled_for(claim.given, compiled if compiled.normal is stages.normal else stages, context)
        with context.stage("explain"):
            doubts = _doubts(claim, compiled, context, has_more_facts)
        if doubts is not None:
            follows, text = _not_derived(text, doubts, result, report)
            return Explanation(follows=follows, report=report, _text=text)
        centre = []
    elif claim is None or not _holds(claim.goal, result):
        follows, text = _negative_answer(claim and claim.goal, text, result, report)
        return Explanation(follows=follows, report=report, _text=text)
    elif claim.goal.predicate == SAME and claim.goal.terms[0] == claim.goal.terms[1]:
        return Explanation(follows=True, minimal=True, report=report, _text=f"{text} holds of every individual.")
    else:
        centre = list(claim.goal.terms)
        claim = Claim(Atom(claim.goal.predicate, tuple(map(canonical, claim.goal.terms))))
    with context.stage("explain"):
        premises = find_premises(compiled, dataset, context, claim, centre)
    if premises is None:
        text = f"{text} follows, but no explanation was found within the budget. Try a higher --effort."
        return Explanation(follows=True, report=report, _text=text)
    wording.learn_labels(term for triple in premises.triples.values() for term in triple)
    axioms = tuple(labelled_axiom(position, result.notes) for position in premises.axioms)
    lines = [f"{text} follows from {_amounts(premises)}", *_body(premises, axioms, claim, wording)]
    lines += (f"\nAssumes: {assumption}" for assumption in compiled.notes.assumptions)
    facts, text = tuple(premises.triples.values()), "\n".join(lines)
    return Explanation(follows=True, axioms=axioms, facts=facts, minimal=premises.minimal, report=report, _text=text)


def _compiled_for(given: Atom, stages: Stages, context: Context) -> Stages:
    """Just the rules that this fact and the ontology's assertions can reach."""
    assert stages.ontology
    if stages.notes.unique_names:
        stages = enter(stages.ontology, context)
    stages = Stages(stages.ontology, stages.normal, stages.clauses)
    return to_disjunctive(stages, context, frozenset((given.predicate,)), on_demand=True)


def _doubts(claim: Claim, stages: Stages, context: Context, has_more_facts: bool) -> list[str] | None:
    """None if the subsumption follows, else the reasons why it still might. `has_more_facts` than the stages know."""
    assert claim.given
    with Questions(stages.program, stages.successors, context.budget(DEFAULT_STEPS)) as questions:
        answer = questions.ask(claim.given, [THING])
        if not answer.is_satisfiable or claim.goal.predicate in answer.above:
            return None
        doubts = [gap.detail for gap in questions.gaps(answer)]
    if answer.reads_individuals and has_more_facts:
        doubts.append("only the ontology was read for it, without the data and without unique names")
    return doubts


def _holds(goal: Atom, result: Materialisation) -> bool:
    subject, name, value = as_triple(goal)
    about = f"SELECT * FROM ({result.select(new_only=False)}) WHERE s IN (SELECT id FROM term WHERE text = ?)"
    found = {canonical(o) for _, p, o in result.store.database.rows(spelled_out(about), subject) if p == name}
    return canonical(value) in found or (goal.predicate == SAME and subject == value)


def _negative_answer(goal: Atom | None, text: str, result: Materialisation, report: Report) -> tuple[bool | None, str]:
    guarantee = result.guarantee
    if goal is None and result.consistent:
        return False, 'The input is consistent. To ask why a fact follows, add --fact "S P O".'
    if goal is None:
        return None, f"No contradiction was found, but one may go unnoticed: {'; '.join(_reasons(report))}."
    is_open = goal.predicate in guarantee.inexact or (goal.predicate == SAME and not guarantee.exact)
    return _not_derived(text, _reasons(report) if is_open else [], result, report)


def _not_derived(text: str, doubts: list[str], result: Materialisation, report: Report) -> tuple[bool | None, str]:
    if doubts:
        return None, f"{text} was not derived, but it may still follow: {'; '.join(doubts)}."
    if not result.consistent:
        reasons = "; ".join(_reasons(report))
        return None, f"{text} does not follow, unless the input is inconsistent, which was not ruled out: {reasons}."
    return False, f"{text} does not follow: it is false in some model of the ontology and the data."


def _reasons(report: Report) -> list[str]:
    return list(dict.fromkeys(gap["detail"] for gap in report.to_dict()["gaps"])) or ["the search did not finish"]


def _amounts(premises: Premises) -> str:
    amounts = ((len(premises.axioms), "axiom"), (len(premises.triples), "fact"))
    named = " and ".join(counted(number, noun) for number, noun in amounts if number) or "the meaning of OWL alone"
    if len(premises.axioms) + len(premises.triples) < 2:
        return f"{named}."
    return f"{named}. {'None can be left out' if premises.minimal else 'Fewer might do'}."


def _body(premises: Premises, axioms: Sequence[str], claim: Claim | None, wording: Wording) -> Iterator[str]:
    goal, given = claim or (None, None)
    numbers = {source: number for number, source in enumerate([*premises.axioms, *premises.triples], 1)}
    facts = [wording.fact(atom) for triple in premises.triples.values() if (atom := atom_of(triple))]
    for title, first, lines in (("Axioms", 1, axioms), ("Facts", 1 + len(axioms), facts)):
        if lines:
            yield f"\n{title}"
            yield from (f"{number:>4}. {line}" for number, line in enumerate(lines, first))
    steps = prove(premises.core, goal)
    if steps is None:
        end = "the fact or a contradiction" if goal else "a contradiction"
        yield f"\nProof\n  It has more than {MOST_CASES} cases. Every way of making these choices leads to {end}:"
        choices = [Step(rule.head, rule.sources) for rule in premises.core if not rule.is_horn]
        yield from _proof_lines(choices, numbers, wording, "  ")
    elif len(numbers) > 1:
        yield "\nProof"
        if given:
            yield f"  Suppose {wording.fact(given)}."
        yield from _proof_lines(steps, numbers, wording, "  ")


def _proof_lines(steps: Sequence[Step], numbers: Mapping[int, int], wording: Wording, indent: str) -> Iterator[str]:
    for step in steps:
        reasons = [str(numbers[source]) for source in sorted(step.sources - {EQUALITY})]
        by = ", ".join(reasons + ["equality"] * (EQUALITY in step.sources)) or "the meaning of OWL"
        yield f"{indent}{', or '.join(map(wording.fact, step.atoms)) or 'Contradiction'}  (by {by})"
        for atom, case in zip(step.atoms, step.cases, strict=False):
            yield f"{indent}Case {wording.fact(atom)}:{'' if case else ' this is the fact.'}"
            yield from _proof_lines(case, numbers, wording, indent + "    ")
