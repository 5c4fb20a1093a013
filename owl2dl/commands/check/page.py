"""The findings as a page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from xml.etree.ElementTree import Element

from owl2dl.commands.check.advice import MOST_NAMES
from owl2dl.commands.check.findings import Findings
from owl2dl.commands.check.graph import draw
from owl2dl.commands.check.plain_text import EXACT, ON_DATA, UNFINISHED, WORDS
from owl2dl.commands.classify.tree import about_unsatisfiable, list_unsatisfiable
from owl2dl.commands.pages.markup import Cell, Child, legend, page, plain_table, searchable_table, section, tag, tiles
from owl2dl.commands.verdict import verdict
from owl2dl.ddlog.program import Rule
from owl2dl.lookup import labelled_axiom, local_name, short_name
from owl2dl.normalise.notation.writer import Writer
from owl2dl.phrases import counted
from owl2dl.rewrite.obstacles import predicate_statuses
from owl2dl.rewrite.rules import sources_of

_MOST_GRAPHS = 12
_MOST_RULES = 20_000
_MOST_AXIOMS = 500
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


def _with_code(sentence: str) -> Child:
    """What stands between backticks is set as code."""
    return [tag("code", part) if number % 2 else part for number, part in enumerate(sentence.split("`"))]


class _Page:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._compiled = compiled = findings.compiled
        self._contents = compiled.contents
        self._program = compiled.stages.program
        self._notes = notes = self._program.notes
        self._statuses = predicate_statuses(compiled.rewriting)
        self._axiom = cache(lambda position: labelled_axiom(position, notes))
        self._graphs = 0

    def write(self) -> str:
        compiled, contents, notes = self._compiled, self._contents, self._notes
        details = contents.details
        name, _, kind = compiled.logic.rpartition(", ")
        figures = [
            (name or kind, f"logic, {kind}" if name else "program"),
            (f"{len(notes.axioms):,}", "axioms"),
            (f"{contents.total:,}", "classes and properties"),
            (f"{len(self._program.rules):,}", "datalog rules"),
        ]
        sections = [self._unsatisfiable()] if self._findings.unsatisfiable else []
        if not contents.guarantee.exact:
            sections.append(self._advice())
        if contents.conditional:
            sections.append(self._conditions())
        if self._findings.blockers and not contents.guarantee.exact:
            sections.append(self._blockers())
        predicates = searchable_table("predicates", _PREDICATE_COLUMNS, self._predicates())
        sections += [section("predicates", "Predicates", predicates), self._rule_section()]
        if warnings := details["warnings"]:
            sections.append(section("warnings", "Warnings", tag("ul", (tag("li", text) for text in warnings))))
        sections.append(self._methods())
        files = [document["name"].replace("\\", "/").rpartition("/")[2] for document in details["documents"]]
        title = next(iter(files), "") or local_name(notes.title.rstrip("/#")) or "Ontology"
        return page(title, notes.title, [self._verdict(), tiles(figures)], sections)

    def _verdict(self) -> Element:
        contents = self._contents
        headline, *rest = verdict(contents)
        shares = {
            "exact": (contents.exact, "exact on all data"),
            "conditional": (len(contents.conditional), "exact under a condition"),
            "sound": (contents.total - contents.exact - len(contents.conditional), "checked on each run"),
        }
        bar = tag("div.shares", (tag(f"i.{style}", style=f"flex: {n}") for style, (n, _) in shares.items() if n))
        key = legend((style, f"{n:,} {meaning}") for style, (n, meaning) in shares.items())
        return tag(
            "div.verdict.exact" if contents.guarantee.exact else "div.verdict",
            tag("strong", headline),
            tag("p", EXACT) if contents.guarantee.exact else [[tag("p", _with_code(line)) for line in rest], bar, key],
            (tag("p", f"Assumes: {assumption}") for assumption in self._notes.assumptions),
        )

    def _unsatisfiable(self) -> Element:
        classes = self._findings.unsatisfiable
        table = searchable_table(
            "classes", (("Class", "text"),), ([one] for one in list_unsatisfiable(classes, self._notes))
        )
        about = tag("p", _with_code(about_unsatisfiable(classes, self._notes)))
        return section("unsatisfiable", "Unsatisfiable classes", about, table)

    def _conditions(self) -> Element:
        contents = self._contents
        assert contents.check
        rows: list[list[Cell]] = [
            [cause.text, self._axiom_lines(contents.positions(cause.sources))] for cause in contents.check.conditions
        ]
        about = "The predicates that are called conditional below are exact unless the data does one of these."
        table = searchable_table("conditions", (("The data…", "text"), ("Because of", "lines")), rows)
        return section("conditions", "Conditions", tag("p.faint", about), table)

    def _advice(self) -> Element:
        items = [
            tag(
                "li",
                tag("b", f"{one.change}. "),
                self._compiled.gain(one),
                tag("p", tag("code", one.axiom)) if one.axiom else None,
                tag("details", tag("summary", "All of these names"), ", ".join(one.unused))
                if len(one.unused) > MOST_NAMES
                else None,
            )
            for one in self._findings.advice
        ]
        note = tag("p.faint", "Each figure comes from compiling again with that change.") if items else None
        return section("help", "What would help", note, tag("ul", items, tag("li", _with_code(ON_DATA))))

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
        items = [tag("li", tag("code", self._axiom(position))) for position in positions[:_MOST_AXIOMS]]
        if len(positions) > _MOST_AXIOMS:
            items.append(tag("li", f"and {len(positions) - _MOST_AXIOMS:,} more, which --report lists"))
        first, rest = items[:_AXIOMS_IN_SIGHT], items[_AXIOMS_IN_SIGHT:]
        folded = (
            tag("details", tag("summary", f"{len(positions) - len(first):,} more"), tag("ul", rest)) if rest else None
        )
        return [tag("ul", first), folded] if items else None

    def _graph(self, rules: Sequence[Rule]) -> Child:
        if not (rules := [rule for rule in rules if rule.variables()]):
            return None
        self._graphs += 1
        others = self._compiled.disjunctive.rules
        picture, left_out = draw(rules, others, self._statuses, self._notes, f"arrow{self._graphs}")
        reading = (
            "Arrows lead from conditions to conclusions: ∧ needs all, ∨ gives one, ⊥ forbids. Faint ones are context."
        )
        note = f" {counted(left_out, 'more rule')} did not fit." if left_out else ""
        return [picture, legend(_LEGEND), tag("p.legend", reading + note)]

    def _predicates(self) -> Iterator[list[Cell]]:
        inexact, notes = self._contents.guarantee.inexact, self._notes
        names = {one: notes.labels.get(one.name) or local_name(one.name) or one.name for one in notes.signature}
        for one in sorted(names, key=lambda one: (one not in inexact, names[one].casefold())):
            reasons = ", ".join(sorted({gap.reason.value for gap in inexact.get(one, ())}))
            name = [names[one], short_name(one.name, notes)]
            guarantee = "conditional" if one in self._contents.conditional else "sound" if reasons else "exact"
            yield [name, one.kind.replace("-", " "), guarantee, self._statuses[one], reasons]

    def _methods(self) -> Element:
        findings = self._findings
        rows = [
            [name, *(tag(f"span.badge.{WORDS[one]}", WORDS[one]) if one is not None else None for one in results)]
            for name, *results in findings.tests
        ]
        exact = [group for group in self._compiled.rewriting.groups if group.method and group.rules]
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
        note = tag("p.faint", about, UNFINISHED if self._compiled.stages.saturated is False else None)
        table = plain_table(("Test", "As it is", "Without equality"), rows)
        return section("methods", "Published tests", note, table, tag("p", self._compiled.about_groups), cards)

    def _rule_section(self) -> Element:
        writer, rules = Writer(self._notes), self._program.rules
        rows: list[list[Cell]] = [
            [f"{writer.rule(rule.head, rule.body)}.", self._axiom_lines(self._sources([rule]))]
            for rule in rules[:_MOST_RULES]
        ]
        note = f"The first {_MOST_RULES:,} of {len(rules):,}. `owl2dl compile --target text` writes them all."
        table = searchable_table("rules", (("Rule", "code"), ("From", "lines")), rows)
        return section("rules", "Rules", tag("p.faint", _with_code(note)) if len(rules) > _MOST_RULES else None, table)

    def _axiom_lines(self, positions: Sequence[int]) -> list[str]:
        lines = list(map(self._axiom, positions[:_MOST_SOURCES_OF_A_RULE]))
        if len(positions) > len(lines):
            lines.append(f"and {len(positions) - len(lines):,} more")
        return lines

    def _sources(self, rules: Iterable[Rule]) -> list[int]:
        return sorted(position for position in sources_of(rules) if position < len(self._notes.axioms))
