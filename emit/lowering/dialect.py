"""What a target must say about its syntax, and the printing that all targets share."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count
from typing import ClassVar, NamedTuple

from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.comments import Comments
from owl2dl.emit.lowering.identifiers import Identifiers, slot_field
from owl2dl.emit.lowering.native import PARTS
from owl2dl.emit.lowering.plain import NAMESPACE, output, own_name, own_rules
from owl2dl.notes import NO_SOURCES
from owl2dl.signature import OWL, RDF, RDFS, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.shapes import NO_ORIGIN, Group, fill, predicates_of

RESERVED_NAMESPACES = (OWL, RDF, RDFS, NAMESPACE)
RESERVED_PATTERN = "^(" + "|".join(namespace.replace(".", "[.]") for namespace in RESERVED_NAMESPACES) + ")"

_PLAIN_VARIABLE = re.compile(r"\?[a-z][0-9]*")


class Block(NamedTuple):
    title: str
    groups: Sequence[Group]
    is_minor: bool = False


class Dialect(ABC):
    """One target, printing one program."""

    name: ClassVar[str]
    comment_mark: ClassVar[str]
    conditions: ClassVar[Mapping[str, str]]
    """A template for each of the conditions of `plain.CONDITIONS`. In that of "join", {0} is the list of parts."""
    negation: ClassVar[str]
    """What goes before a negated atom."""
    wildcard: ClassVar[str] = ""
    """Stands for a variable that occurs once, where the target warns of those."""
    reads_common_literals: ClassVar[bool] = True
    works_in_place: ClassVar[bool] = False
    """Whether the input's classes and properties are the triples themselves, so that nothing is copied in or out."""
    joins_most_bound_first: ClassVar[bool] = False
    """Whether the engine goes on with the atom that has the most known arguments. It would then pair the facts of all
    predicates before it looks at a shape's table, unless the table has constant arguments to make up the number."""
    most_rules: ClassVar[float] = 600
    """Beyond this many rules, a layout by shape starts faster."""

    def __init__(self, program: Program, file_name: str, is_datalog: bool) -> None:
        self.program = program
        self.is_datalog = is_datalog
        self.file_name = file_name
        self.names = Identifiers(program.notes)
        self.relations = [predicate for predicate in program.notes.signature if predicate.kind is Kind.RELATION]
        self.literal_first: set[Predicate] = set()
        """The predicates of the program whose first argument can be a literal."""
        self._names = cache(self.name_of)
        self._constants = cache(self.constant)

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

    def name_of(self, predicate: Predicate) -> str:
        return self.names(predicate)

    def atom(self, predicate: Predicate, terms: Sequence[str]) -> str:
        return f"{self.names(predicate)}({', '.join(terms)})"

    def comment(self, line: str) -> str:
        return f"{self.comment_mark} {line}".rstrip()

    def spelled(self, rule: Rule) -> Rule:
        """The rule with each term in the target's syntax."""
        rule = rule._replace(body=tuple(dict.fromkeys(rule.body)))
        variables = rule.variables() if rule.body else []
        is_plain = all(map(_PLAIN_VARIABLE.fullmatch, variables))
        names = {v: self.variable(v[1:] if is_plain else f"x{n + 1}") for n, v in enumerate(variables)}
        if self.wildcard and variables:
            uses = Counter(term for atom in rule.atoms() for term in atom.terms)
            names |= {variable: self.wildcard for variable in variables if uses[variable] == 1}

        def term(term: Term) -> str:
            is_field = term[0] == "{"
            return names.get(term) or (term if is_field else self._constants(term))

        def spell(atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
            return tuple([Atom(predicate, tuple(map(term, terms))) for predicate, terms in atoms])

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

    def lines(self, group: Group) -> Iterable[str]:
        """A line for each row. The shape is printed once, with a field for each slot."""
        if len(group.origins) == 1:
            return [self.rule(group.rule(0))]
        fields = count()
        predicates = {key: slot_field(next(fields), key) for key in group.predicates}
        constants = {key: f"{{{next(fields)}}}" for key in group.constants}
        template = self.rule(fill(group.shape, predicates, constants))
        names = (map(self._names, column) for column in group.predicates.values())
        return map(template.format, *names, *(map(self._constants, column) for column in group.constants.values()))

    def block(self, groups: Iterable[Group], comments: Comments) -> Iterator[str]:
        """The rules in the order of their origins. Each run with the same sources follows a comment on them."""
        lines = [line for group in groups for line in zip(group.origins, self.lines(group), strict=False)]
        previous = NO_SOURCES
        for origin, line in sorted(lines, key=lambda line: (line[0] == NO_ORIGIN, line[0])):
            if (sources := comments.sources(origin)) != previous:
                previous = sources
                yield ""
                yield from map(self.comment, comments.quoted(sources))
            yield line

    def file(self, header: Iterable[str], blocks: Sequence[Block], outputs: Sequence[str], comments: Comments) -> str:
        used = predicates_of(group for block in blocks for group in block.groups)
        used |= dict.fromkeys([*self.relations, *(output(name) for name in outputs)])
        test = Kind.TEST
        lines = [*map(self.comment, header), "", *self.opening([p for p in used if p.kind is not test], outputs)]
        for title, groups, is_minor in blocks:
            lines += "", self.comment(title if is_minor else f"==== {title} ====")
            lines += self.block(groups, comments)
        return "\n".join([*lines, ""])
