"""From a program to the plain rules that one target prints. Each step rewrites a shape once, and not each rule."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from owl2dl.ddlog.guarantee import Dependents
from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, Check, Program, Rule
from owl2dl.emit.lowering import frame
from owl2dl.emit.lowering.by_value import ByValue
from owl2dl.emit.lowering.computing import with_built_ins_written_out
from owl2dl.emit.lowering.dialect import Block, Dialect
from owl2dl.emit.lowering.limits import within_limits
from owl2dl.emit.lowering.native import COMMON_LITERALS, native_rules
from owl2dl.emit.lowering.plain import needed_by, own
from owl2dl.emit.lowering.sorts import about_literals
from owl2dl.emit.lowering.tables import by_shape
from owl2dl.emit.lowering.unconverted import unconverted_rules
from owl2dl.signature import BUILT_IN, NOTHING, SAME, Kind, Predicate
from owl2dl.skolem.clauses import WITNESS, Atom, X
from owl2dl.sql.long_bodies import split_long_bodies
from owl2dl.sql.shapes import Group, group_by_shape, predicates_of

_FIXED = {*BUILT_IN, POSSIBLE_CLASS, POSSIBLE_PROPERTY}
"""The steps look for these in the shapes."""
_NOTHING_IS_EMPTY = Rule((), (Atom(NOTHING, (X,)),))


class Lowered(NamedTuple):
    program: Program
    """What the target runs, with the gaps and assumptions that it adds, and a check that covers them."""
    blocks: list[Block]
    outputs: list[str]
    remarks: list[str]
    """For the header."""


def lower(dialect: Dialect, layout: str) -> Lowered:
    """Make the program's input, output, individuals, equality and values explicit, and lay the rules out."""
    dialect.program = with_built_ins_written_out(dialect.program, can_compute="sum" in dialect.conditions)
    program, rules = _grouped(dialect)
    strata = _strata(program)
    everything = [*rules, *chain.from_iterable(strata)]
    read = predicates_of(everything, lambda rule: rule.body + rule.negated)
    negated = predicates_of(rules, lambda rule: rule.negated)
    shown = frame.shown(program)
    stated = frame.stated(shown, read)
    individuals = frame.individuals_of(rules)

    # Shared tables would hide from the engine that a program's own negation is stratified.
    is_large = sum(len(group.origins) for group in everything) + 3 * len(stated) > dialect.most_rules
    is_by_shape = layout == "shapes" or (layout == "auto" and is_large and not negated)
    if is_by_shape:
        rules = split_long_bodies(rules)
        strata = [split_long_bodies(stratum, f"part{number}") for number, stratum in enumerate(strata, 1)]
    stratum_of = {p: number for number, stratum in enumerate(strata, 1) for p in _derived(stratum)}
    derived = {*stratum_of, *(atom.predicate for group in rules for atom in group.shape.head)}
    results, outputs = _results(dialect, program, shown, derived, WITNESS in individuals)

    sorts, (rules, results, *strata) = about_literals([rules, results, *strata], stated)
    dialect.literal_first = {predicate for predicate, index in sorts.literals if index == 0}
    by_value = ByValue(sorts)
    copied_in = sorted(set(stated).difference(shown)) if dialect.works_in_place else stated
    blocks = [
        Block("Rules", _by_value(rules, by_value)),
        Block("From triples to facts", list(frame.input_rules(copied_in))),
        Block("Equal individuals", list(frame.equality_rules(rules, stated, sorts, SAME in read))),
        *(
            Block(f"The check, stratum {number}", _by_value(stratum, by_value, negates_by_spelling=True))
            for number, stratum in enumerate(strata, 1)
        ),
        Block("Results", _by_value(results, by_value)),
    ]
    support = [frame.individual_rules(stated, individuals), *by_value.support()]
    remarks = []
    if by_value.reads_data() and dialect.reads_common_literals:
        native = native_rules(by_value.unknown_datatypes())
        support.append(native._replace(rules=[*dialect.literal_parts(), *native.rules]))
        program = _assuming_converted_data(program, dialect.name)
        remarks.append(f"Without conversion the rules stay sound, and read by value only {COMMON_LITERALS}.")
        if program.check is not None:
            guard = unconverted_rules(chain(_shapes(blocks), *(section.rules for section in support)), shown)
            blocks.append(Block("The check, for literals that were not converted", list(map(Group, guard))))
    blocks += [Block(title, list(map(Group, rules))) for title, rules in needed_by(_shapes(blocks), support)]
    blocks = [block for block in blocks if block.groups]
    if is_by_shape:
        apart = {SAME, NOTHING, *negated, *dialect.relations}
        blocks = by_shape(blocks, apart, stratum_of, dialect.names, shown, pads=dialect.joins_most_bound_first)
    return Lowered(program, blocks, outputs, remarks)


def _grouped(dialect: Dialect) -> tuple[Program, list[Group]]:
    """The program that the target can run, and its rules by shape. In datalog a constraint derives `inconsistent`."""
    rules = group_by_shape(dialect.program.rules, _FIXED)
    program = within_limits(dialect, rules)
    if len(program.rules) < len(dialect.program.rules):
        rules = group_by_shape(program.rules, _FIXED)
    if not any(group.shape[:2] == _NOTHING_IS_EMPTY[:2] for group in rules):
        rules.append(Group(_NOTHING_IS_EMPTY))
    return program, list(map(_deriving_inconsistent, rules)) if dialect.is_datalog else rules


def _strata(program: Program) -> list[list[Group]]:
    """Those of the check. Their origins follow those of the program's rules."""
    grouped, start = [], len(program.rules)
    for rules in (program.check or Check()).strata:
        grouped.append(group_by_shape(rules, _FIXED, start))
        start += len(rules)
    return grouped


def _shapes(blocks: Iterable[Block]) -> list[Rule]:
    return [group.shape for block in blocks for group in block.groups]


def _deriving_inconsistent(group: Group) -> Group:
    return group if group.shape.head else group._replace(shape=group.shape._replace(head=(own("inconsistent"),)))


def _derived(groups: Iterable[Group]) -> dict[Predicate, None]:
    return predicates_of(groups, lambda rule: rule.head)


def _results(
    dialect: Dialect, program: Program, shown: Sequence[Predicate], derived: Collection[Predicate], has_witness: bool
) -> tuple[list[Group], list[str]]:
    """The rules that fill the output relations, and the names of those."""
    outputs = frame.Outputs(has_witness)
    names = ["entailed"]
    respelled: list[Predicate] = []
    if dialect.is_datalog:
        names.append("inconsistent")
    else:
        choices = {atom.predicate for rule in program.rules if len(rule.head) > 1 or rule.negated for atom in rule.head}
        chosen = Dependents(program).of(choices)
        respelled = [p for p in shown if p.kind is Kind.DATA_PROPERTY and (chosen is None or p in chosen)]
    copied = [] if dialect.works_in_place else [predicate for predicate in shown if predicate not in respelled]
    rules = [*outputs.entailed(copied), *map(outputs.in_every_spelling, respelled)]
    if program.check is not None:
        names += "unsure", "unsure_because"
        rules += outputs.unsure(derived)
    possible = list(outputs.possible(derived, without_entailed=not dialect.works_in_place))
    if possible or (program.check and program.check.lists_possible):
        names.append("possible")
    return rules + possible, names


def _by_value(groups: Iterable[Group], by_value: ByValue, negates_by_spelling: bool = False) -> list[Group]:
    """Rewrite the groups that have no slots, which include all rules about literals.

    The check may read a negated atom by spelling, and must: reading it by value could break the order of the strata.
    """
    rewritten = []
    for group in groups:
        if group.predicates or group.constants:
            rewritten.append(group)
        elif negates_by_spelling:
            rules = by_value.rewrite([group.shape._replace(negated=())])
            rewritten += (group._replace(shape=rule._replace(negated=group.shape.negated)) for rule in rules)
        else:
            rewritten += (group._replace(shape=rule) for rule in by_value.rewrite([group.shape]))
    return rewritten


def _assuming_converted_data(program: Program, target: str) -> Program:
    assumption = f"Literals in unusual spellings were converted by `owl2dl facts --target {target}`."
    return replace(program, notes=replace(program.notes, assumptions=(*program.notes.assumptions, assumption)))
