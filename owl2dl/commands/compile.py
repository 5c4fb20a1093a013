"""Compiling an input for a target."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from owl2dl.account import assuming
from owl2dl.budget import Budget
from owl2dl.commands import translations
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.narrowing import derivable
from owl2dl.ddlog.program import Program, Rule
from owl2dl.ddlog.program_text import write_program
from owl2dl.emit.registry import emit
from owl2dl.load.syntaxes.functional_writer import write_ontology
from owl2dl.normalise.normal_text import write_normal
from owl2dl.pipeline import Stages, Vocabulary, to_datalog, to_disjunctive, with_data
from owl2dl.report import Report, contents_of, make_report
from owl2dl.signature import DISTINCT, NAMED, THING, XSD, Kind, Predicate
from owl2dl.skolem.clause_text import write_clauses
from owl2dl.values.ranges import DATATYPES
from owl2dl.values.sets import ValueSet

_STEPS_FOR_ASSERTIONS = 100_000
STAGE_FILES: dict[str, Callable[[Any], str]] = {
    "1-ontology.ofn": write_ontology,
    "2-normal.txt": write_normal,
    "3-clauses.txt": write_clauses,
    "4-disjunctive.txt": write_program,
    "5-datalog.txt": write_program,
}


@dataclass(frozen=True)
class Compilation:
    """A program for one target, with its report."""

    text: str
    """The program, in the target's syntax."""
    report: Report
    rules: int
    """How many the program has, before the target adds its own."""


def compile_for(
    stages: Stages,
    context: Context,
    target: str,
    *,
    layout: str = "auto",
    disjunctive: bool = False,
    vocabulary: Vocabulary | None = None,
    file_name: str = "program",
) -> tuple[Compilation, Stages]:
    """With `disjunctive`, the program is DD(O) itself, and the guarantee is that of cautious reasoning with it."""
    if method := translations.chosen_translation(context.options, compiling=True):
        translations.check_target(context.options, method, target)
        if method == translations.EXISTENTIAL_RULES:
            return _compile_existential_rules(stages, context), stages
        stages = translations.translate(stages, context, method)
    elif disjunctive:
        stages = to_disjunctive(stages, context, vocabulary)
    else:
        stages = to_datalog(stages, context, vocabulary)
    with context.stage("emit"):
        emitted = emit(stages.program, target, layout=layout, file_name=file_name)
        program = replace(stages.program, notes=assuming(stages.notes, *emitted.assumptions).with_gaps(*emitted.gaps))
        guarantee, check = guarantee_of(program), emitted.check
    # The Horn rules of a translation enumerate every type, so they are never run here.
    consistent = False if not method and _contradicts_itself(stages, context) else None
    report = make_report(stages, context, program.notes, guarantee, consistent, check=check, target=target)
    return Compilation(emitted.text, report, len(program.rules)), stages


def _contradicts_itself(stages: Stages, context: Context) -> bool:
    """Whether the Horn rules quickly refute the input's own assertions. If so, warn."""
    if not stages.disjunctive or all(rule.body for rule in stages.disjunctive.rules) or not context.budget(1).spend():
        return False
    horn = [rule for rule in stages.disjunctive.rules if rule.is_horn and not rule.negated]
    rules = derivable(horn, (THING, NAMED))[1]
    if all(rule.body for rule in rules if rule.head) or all(rule.head for rule in rules):
        return False
    with context.stage("assertions"):
        clashes = _breaks_a_constraint(rules, Budget(_STEPS_FOR_ASSERTIONS))
    if clashes:
        context.warnings.append("the ontology is inconsistent by itself; `owl2dl explain` says why")
    return clashes


def _breaks_a_constraint(horn: Sequence[Rule], budget: Budget) -> bool:
    """In plain Python, since starting the engine would take longer than most compilations. False proves nothing."""
    from owl2dl.run.instances import Instances, RuleIndex

    index = RuleIndex(horn)
    instances = Instances(index, budget)
    pending = deque([*instances.unconditional(), *index.facts_of_individuals()])
    while pending and not budget.exhausted:
        if not (head := pending.popleft().head):
            return True
        pending += instances.add_atom(head[0])
    return any(not rule.head for rule in pending)


def _compile_existential_rules(stages: Stages, context: Context) -> Compilation:
    from owl2dl.rewrite.polynomial.existential_text import write_rules

    rule_set = translations.translate_to_existential_rules(stages, context)
    text = write_rules(rule_set, ["Disjunctive existential rules. `owl2dl chase` runs them on small data."])
    report = make_report(stages, context, rule_set.notes, guarantee_of(Program((), rule_set.notes)), target="text")
    return Compilation(text, report, len(rule_set.rules))


def narrowed_to(data: Sequence[Any], stages: Stages, context: Context) -> tuple[Stages, Vocabulary | None]:
    """For `--data`: the stages with any axioms that the data holds, and the vocabulary that it uses."""
    if not data:
        return stages, None
    from owl2dl.commands.materialise import read_vocabulary
    from owl2dl.run.horn.dataset import Dataset

    with context.stage("data"):
        dataset = Dataset(data)
    with dataset:
        stages = with_data(stages, dataset, context)
        return stages, read_vocabulary(dataset, stages, context)


def assumptions_to_show(compilation: Compilation, stages: Stages, target: str) -> Iterator[str]:
    """For the summary. A target's note on literals stays in the header and the report, and is cut to what matters."""
    for assumption in contents_of(compilation.report).notes.assumptions:
        if "`owl2dl facts" not in assumption:
            yield assumption
        elif any(map(_reads_uncommon_literals, stages.program.predicates())):
            yield f"The data was converted by `owl2dl facts --target {target}`, so that all literals are read by value."


def _reads_uncommon_literals(predicate: Predicate) -> bool:
    """Every target can tell strings, decimals and booleans from other values, and can order the decimals."""
    if predicate.kind is not Kind.TEST or predicate == DISTINCT:
        return False
    if predicate.arity != 1:
        return True
    values, plain = ValueSet.parse(predicate.name), DATATYPES[XSD + "decimal"] | DATATYPES[XSD + "boolean"]
    return not any(side <= plain or side == DATATYPES[XSD + "string"] for side in (values, ~values))


def stage_files(stages: Stages) -> Iterator[tuple[str, str]]:
    """The name and text of a file for each stage that the input went through."""
    results = (stages.ontology, stages.normal, stages.clauses, stages.disjunctive, stages.rewriting and stages.program)
    for (name, write), result in zip(STAGE_FILES.items(), results, strict=True):
        if result:
            yield name, write(result)
