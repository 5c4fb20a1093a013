"""The findings as a page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from xml.etree.ElementTree import Element

from owl2dl.commands.check.advice import MOST_NAMES
from owl2dl.commands.check.findings import Findings
from owl2dl.commands.check.graph import draw
from owl2dl.commands.check.plain_text import ON_DATA, UNFINISHED, WORDS
from owl2dl.commands.pages.markup import Cell, Child, legend, page, plain_table, searchable_table, section, tag, tiles
from owl2dl.ddlog.program import Rule
from owl2dl.lookup import labelled_axiom, local_name, short_name
from owl2dl.normalise.notation.writer import Writer
from owl2dl.phrases import counted
from owl2dl.rewrite.obstacles import predicate_statuses
from owl2dl.rewrite.rules import sources_of

_MOST_GRAPHS = 12
_MOST_EXACT_GROUPS = 3
_AXIOMS_IN_SIGHT = 8
_MOST_SOURCES_OF_A_RULE = 12
_PREDICATE_COLUMNS = (("Name", "name"), ("Kind", "badge"), ("Guarantee", "badge"), ("Layer", "badge"), ("Why", "text"))
_LEGEND = (
    ("settled", "settled: no choice adds to it"),
    ("open", "open: a choice can derive it"),
    ("marked", "marked: open, and flipped by a marking"),
    ("invented", "made by the compiler"),
)


def as_html(findings: Findings) -> str:
    return _Page(findings).write()


class _Page:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._program = findings.rewriting.program
        self._notes = notes = self._program.notes
        self._statuses = predicate_statuses(findings.rewriting)
        self._axiom = cache(lambda position: labelled_axiom(position, notes))
        self._graphs = 0

    def write(self) -> str:
        findings, notes = self._findings, self._notes
        details = findings.report.to_dict()
        verdict = tag(
            "div.verdict" + ".exact" * findings.guarantee.exact,
            tag("strong", findings.verdict),
            tag("p", findings.meaning),
            (tag("p", f"Assumes: {assumption}") for assumption in notes.assumptions),
        )
        name, _, kind = findings.logic.rpartition(", ")
        figures = [
            (name or kind, f"logic, {kind}" if name else "program"),
            (f"{len(notes.axioms):,}", "axioms"),
            (f"{len(findings.disjunctive.rules):,}", "rules in DD(O)"),
            (f"{len(self._program.rules):,}", "datalog rules"),
            (f"{len(findings.rewriting.groups):,}", "groups of choices"),
        ]
        sections = [] if findings.guarantee.exact else [self._advice(), self._blockers()]
        sections += [
            section("predicates", "Predicates", searchable_table("predicates", _PREDICATE_COLUMNS, self._predicates())),
            self._methods(),
            section("rules", "Rules", searchable_table("rules", (("Rule", "code"), ("From", "lines")), self._rules())),
        ]
        if warnings := details["warnings"]:
            sections.append(section("warnings", "Warnings", tag("ul", (tag("li", text) for text in warnings))))
        files = [document["name"].replace("\\", "/").rpartition("/")[2] for document in details["documents"]]
        title = next(iter(files), "") or local_name(notes.title.rstrip("/#")) or "Ontology"
        return page(title, notes.title, [verdict, tiles(figures)], sections)

    def _advice(self) -> Element:
        items = [
            tag(
                "li",
                tag("b", f"{one.change}. "),
                self._findings.gain(one),
                tag("p", tag("code", one.axiom)) if one.axiom else None,
                tag("details", tag("summary", "All of these names"), ", ".join(one.unused))
                if len(one.unused) > MOST_NAMES
                else None,
            )
            for one in self._findings.advice
        ]
        before, command, after = ON_DATA.split("`")
        note = tag("p.faint", "Each figure comes from compiling again with that change.") if items else None
        return section(
            "help", "What would help", note, tag("ul", items, tag("li", before, tag("code", command), after))
        )

    def _blockers(self) -> Element:
        cards = (
            tag(
                "div.card",
                tag("h3", f"{number}. {one.heading}"),
                tag("p.faint", one.effect),
                self._axiom_list(one.axioms),
                self._graph(one.rules) if number <= _MOST_GRAPHS else None,
            )
            for number, one in enumerate(self._findings.blockers, 1)
        )
        return section("obstacles", "In the way", cards)

    def _axiom_list(self, positions: Sequence[int]) -> Child:
        items = [tag("li", tag("code", self._axiom(position))) for position in positions]
        first, rest = items[:_AXIOMS_IN_SIGHT], items[_AXIOMS_IN_SIGHT:]
        folded = tag("details", tag("summary", f"{len(rest):,} more"), tag("ul", rest)) if rest else None
        return [tag("ul", first), folded] if items else None

    def _graph(self, rules: Sequence[Rule]) -> Child:
        if not (rules := [rule for rule in rules if rule.variables()]):
            return None
        self._graphs += 1
        others = self._findings.disjunctive.rules
        picture, left_out = draw(rules, others, self._statuses, self._notes, f"arrow{self._graphs}")
        reading = (
            "Arrows lead from conditions to conclusions: ∧ needs all, ∨ gives one, ⊥ forbids. Faint ones are context."
        )
        note = f" {counted(left_out, 'more rule')} did not fit." * (left_out > 0)
        return [picture, legend(_LEGEND), tag("p.legend", reading + note)]

    def _predicates(self) -> Iterator[list[Cell]]:
        inexact, notes = self._findings.guarantee.inexact, self._notes
        names = {one: notes.labels.get(one.name) or local_name(one.name) or one.name for one in notes.signature}
        for one in sorted(names, key=lambda one: (one not in inexact, names[one].casefold())):
            reasons = ", ".join(sorted({gap.reason.value for gap in inexact.get(one, ())}))
            name = [names[one], short_name(one.name, notes)]
            yield [name, one.kind.replace("-", " "), "sound" if reasons else "exact", self._statuses[one], reasons]

    def _methods(self) -> Element:
        findings = self._findings
        rows = [
            [name, *(tag(f"span.badge.{WORDS[one]}", WORDS[one]) if one is not None else None for one in results)]
            for name, *results in findings.tests
        ]
        exact = [group for group in findings.rewriting.groups if group.method and group.rules]
        cards = [
            tag(
                "div.card",
                tag("h3", f"Choices rewritten exactly, by {group.method}"),
                self._axiom_list(self._sources(rule for rule in group.rules if not rule.is_horn)),
                self._graph(group.rules),
            )
            for group in exact[:_MOST_EXACT_GROUPS]
        ]
        about = (
            "The tests and rewritings of Kaminski, Nenov and Cuenca Grau (2014), within a small budget of steps. They "
            "take the ontology whole, so the compiler can be exact where they all fail. "
        )
        note = tag("p.faint", about + UNFINISHED * (findings.saturated is False))
        table = plain_table(("Test", "As it is", "Without equality"), rows)
        return section("methods", "Methods", note, table, tag("p", findings.about_groups), cards)

    def _rules(self) -> Iterator[list[Cell]]:
        writer = Writer(self._notes)
        for rule in self._program.rules:
            sources = self._sources([rule])
            lines = list(map(self._axiom, sources[:_MOST_SOURCES_OF_A_RULE]))
            lines += [f"and {len(sources) - len(lines):,} more"] * (len(sources) > len(lines))
            yield [f"{writer.rule(rule.head, rule.body)}.", lines]

    def _sources(self, rules: Iterable[Rule]) -> list[int]:
        return sorted(position for position in sources_of(rules) if position < len(self._notes.axioms))
