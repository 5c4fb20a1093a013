"""What a target must say about its syntax, and the printing that all targets share."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar

from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.lowering.identifiers import Identifiers
from owl2dl.emit.lowering.native import PARTS
from owl2dl.emit.lowering.plain import NAMESPACE, Section, own_name, own_rules
from owl2dl.normalise.notation.spelling import one_line
from owl2dl.signature import OWL, RDF, RDFS, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, is_variable

RESERVED_NAMESPACES = (OWL, RDF, RDFS, NAMESPACE)
RESERVED_PATTERN = "^(" + "|".join(namespace.replace(".", "[.]") for namespace in RESERVED_NAMESPACES) + ")"

_MOST_AXIOMS = 3
_LONGEST_COMMENT = 400


class Dialect(ABC):
    """One target, printing one program."""

    name: ClassVar[str]
    comment_mark: ClassVar[str]
    conditions: ClassVar[Mapping[str, str]]
    """A template for each of the conditions of `plain.CONDITIONS`. In that of "join", {0} is the list of parts."""
    negation: ClassVar[str | None]
    """What goes before a negated atom, if the target may be given any."""
    wildcard: ClassVar[str] = ""
    """Stands for a variable that occurs once, where the target warns of those."""
    reads_common_literals: ClassVar[bool] = True
    works_in_place: ClassVar[bool] = False
    """Whether the input's classes and properties are the triples themselves, so that nothing is copied in or out."""
    most_rules: ClassVar[float] = 600
    """Beyond this many rules, a layout by shape starts faster."""

    def __init__(self, program: Program, file_name: str) -> None:
        self.program = program
        self.file_name = file_name
        self.names = Identifiers(program.notes)
        self.relations = [predicate for predicate in program.notes.signature if predicate.kind is Kind.RELATION]
        self.literal_first: set[Predicate] = set()
        """The predicates of the program whose first argument can be a literal."""

    @abstractmethod
    def usage(self, outputs: Sequence[str]) -> list[str]:
        """How to run the program, for the header. `outputs` names the emitters' own relations that it fills."""

    @abstractmethod
    def opening(self, predicates: Sequence[Predicate], outputs: Sequence[str]) -> Iterable[str]:
        """The declarations."""

    @abstractmethod
    def constant(self, term: Term) -> str:
        """An N-Triples term, or a text."""

    @abstractmethod
    def variable(self, name: str) -> str:
        """The name is a lower-case letter, perhaps with digits."""

    def can_write(self, term: Term) -> bool:
        """Whether the target has a way to write this literal."""
        return True

    def literal_parts(self) -> list[Rule]:
        return own_rules(PARTS)

    def atom(self, predicate: Predicate, terms: Sequence[str]) -> str:
        return f"{self.names(predicate)}({', '.join(terms)})"

    def comment(self, line: str) -> str:
        return f"{self.comment_mark} {line}".rstrip()

    def spelled(self, rule: Rule) -> Rule:
        """The rule with each term in the target's syntax."""
        rule = rule._replace(body=tuple(dict.fromkeys(rule.body)))
        variables = rule.variables() if rule.body else []
        is_plain = all(re.fullmatch(r"\?[a-z][0-9]*", variable) for variable in variables)
        names = {v: self.variable(v[1:] if is_plain else f"x{n + 1}") for n, v in enumerate(variables)}
        if self.wildcard and variables:
            uses = Counter(term for atom in rule.atoms() for term in atom.terms)
            names |= {variable: self.wildcard for variable in variables if uses[variable] == 1}

        def spell(atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
            return tuple(
                Atom(p, tuple(names[t] if is_variable(t) else self.constant(t) for t in ts)) for p, ts in atoms
            )

        return Rule(spell(rule.head), spell(rule.body), rule.sources, spell(rule.negated))

    def condition(self, test: Predicate, terms: Sequence[str]) -> str:
        name = own_name(test) or ""
        return self.conditions[name].format(*((", ".join(terms[:-1]), terms[-1]) if name == "join" else terms))

    def rule(self, rule: Rule) -> str:
        rule = self.spelled(rule)
        head = " ; ".join(self.atom(*atom) for atom in rule.head)
        body = [self.condition(*atom) if atom.predicate.kind is Kind.TEST else self.atom(*atom) for atom in rule.body]
        body += (f"{self.negation}{self.atom(*atom)}" for atom in rule.negated)
        return f"{head} :- {', '.join(body)}.".lstrip() if body or not head else f"{head}."

    def rules(self, rules: Sequence[Rule]) -> Iterator[str]:
        """Each run of rules with the same sources follows a comment that quotes them."""
        axioms = self.program.notes.axioms
        previous: frozenset[int] = frozenset()
        for rule in rules:
            if rule.sources != previous:
                previous = rule.sources
                quoted = [axioms[source] for source in sorted(previous) if source < len(axioms)]
                yield ""
                for axiom in quoted[:_MOST_AXIOMS]:
                    yield self.comment(one_line(axiom[:_LONGEST_COMMENT]) + " ..." * (len(axiom) > _LONGEST_COMMENT))
                if len(quoted) > _MOST_AXIOMS:
                    yield self.comment(f"and {len(quoted) - _MOST_AXIOMS} more")
            yield self.rule(rule)

    def file(self, header: Iterable[str], sections: Sequence[Section], outputs: Sequence[str]) -> str:
        atoms = (atom for section in sections for rule in section.rules for atom in rule.atoms())
        predicates = [p for p in dict.fromkeys([*(a.predicate for a in atoms), *self.relations]) if p.kind != Kind.TEST]
        lines = [*map(self.comment, header), "", *self.opening(predicates, outputs)]
        for title, rules in sections:
            if rules:
                lines += "", self.comment(f"==== {title} ===="), *self.rules(rules)
        return "\n".join(lines) + "\n"
