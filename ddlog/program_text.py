"""Programs as text, whether owl2dl wrote them or a person did."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from owl2dl.ddlog.built_ins import with_built_in_gaps
from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, Cause, Check, Program, Rule
from owl2dl.ddlog.program_lines import PlainLines
from owl2dl.ddlog.signature_inference import with_inferred_signature
from owl2dl.normalise.forms import Statement
from owl2dl.normalise.notation.document import DIRECTIVES, Document
from owl2dl.normalise.notation.spelling import HEADER
from owl2dl.normalise.notation.tokens import Token, tokens_of
from owl2dl.normalise.notation.writer import Writer
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, is_skolem, is_variable
from owl2dl.values.terms import quote


def write_program(program: Program, preamble: Sequence[str] = ()) -> str:
    """The lines of the preamble become comments. A check with no rules is not written."""
    writer = Writer(program.notes)
    return writer.document("program", _statements(program, writer), preamble)


def _statements(program: Program, writer: Writer) -> Iterator[tuple[str, Sources]]:
    def spelled(rules: Sequence[Rule]) -> Iterator[tuple[str, Sources]]:
        return ((writer.rule(head, body, negated), sources) for head, body, sources, negated in rules)

    yield from spelled(program.rules)
    check = program.check
    if check is None or not check.strata:
        return
    writer.format = 2
    for stratum in check.strata:
        yield "@stratum", NO_SOURCES
        yield from spelled(stratum)
    for directive, causes in (("@cause", check.causes), ("@condition", check.conditions)):
        yield from ((f"{directive} {writer.term(name)} {quote(text)}", sources) for name, text, sources in causes)
    if check.conditional:
        yield f"@conditional {writer.predicates(check.conditional)}", NO_SOURCES


def parse_program(text: str, file: object = "<text>") -> Program:
    """
    >>> program = parse_program("Blue(?x) | Green(?x) :- Vertex(?x).  weight(a, 3).")
    >>> [predicate.kind.value for predicate in program.notes.signature]
    ['class', 'class', 'class', 'data-property']
    """
    return _Parser(Document(text, file)).program()


class _Parser:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._plain = PlainLines(document)
        self._parts: list[list[Rule]] = [[]]
        """The program's rules, and then each stratum of the check."""
        self._starts: list[Token] = []
        """Of the strata."""
        self._unchecked: list[tuple[Rule, Token]] = []
        self._causes: list[Cause] = []
        self._conditions: list[Cause] = []
        self._conditional: set[Predicate] = set()

    def program(self) -> Program:
        document = self._document
        directives = {
            "@stratum": self._stratum,
            "@cause": lambda: self._causes.append(self._cause()),
            "@condition": lambda: self._conditions.append(self._cause()),
            "@conditional": lambda: self._conditional.update(document.predicates()),
        }
        document.read("program", self._statement, directives=directives, line=self._line)
        for rule, start in self._unchecked:
            _check(rule, document, start)
        rules, *strata = map(tuple, self._parts)
        program = Program(rules, document.notes)
        if not strata:
            if not document.states_signature:
                program = with_inferred_signature(program, document.data_properties)
            return with_built_in_gaps(program, program.rules)
        derived = self._check_strata(program, strata)
        lists_possible = POSSIBLE_CLASS in derived or POSSIBLE_PROPERTY in derived
        causes, conditional, conditions = tuple(self._causes), frozenset(self._conditional), tuple(self._conditions)
        return replace(program, check=Check(tuple(strata), causes, conditional, conditions, lists_possible))

    def _line(self, text: str, sources: Sources) -> bool:
        rule = self._plain.rule(text, sources)
        if rule is not None:
            self._parts[-1].append(rule)
        return rule is not None

    def _statement(self) -> None:
        start = self._document.current
        heads, body, negated = self._document.rule()
        sources = self._document.sources()
        for head in heads:
            rule = Rule(_atoms(head), _atoms(body), sources, _atoms(negated))
            self._parts[-1].append(rule)
            self._unchecked.append((rule, start))

    def _stratum(self) -> None:
        self._parts.append([])
        self._starts.append(self._document.previous)

    def _cause(self) -> Cause:
        return Cause(self._document.term(), self._document.string(), self._document.sources())

    def _check_strata(self, program: Program, strata: Sequence[Sequence[Rule]]) -> set[Predicate]:
        """What the last stratum derives."""
        hint = "Compile the ontology again, or delete the check: all from the first @stratum to the last rule."
        if not self._document.states_signature or not program.is_datalog:
            raise self._document.error("only datalog with a @signature can have a check", hint, self._starts[0])
        earlier = set(program.predicates())
        for stratum, start in zip(strata, self._starts, strict=True):
            derived = {atom.predicate for rule in stratum for atom in rule.head}
            earlier.update(atom.predicate for rule in stratum for atom in rule.negated)
            is_new = all(p.kind is Kind.INVENTED and p not in earlier for p in derived)
            if not is_new or any(len(rule.head) != 1 for rule in stratum):
                cause = "a rule of a stratum must derive one $predicate, which is neither negated nor used before"
                raise self._document.error(cause, hint, start)
            earlier.update(atom.predicate for rule in stratum for atom in rule.atoms())
        return derived


def _atoms(statements: Sequence[Statement]) -> tuple[Atom, ...]:
    return tuple(Atom(*statement) for statement in statements)


def stage_of(text: str) -> str | None:
    """The stage that a file holds, going by how it starts: "normal", "clauses", "program", or None for an ontology.

    >>> stage_of("edge(a, b)."), stage_of("Ontology(<http://example.org/>)"), stage_of("<a> <b> (<c>) .")
    ('program', None, None)
    """
    if header := HEADER.match(text):
        return header[1]
    tokens = list(islice(tokens_of(text), 5000))
    while len(tokens) > 3 and tokens[0].text.lower() in ("prefix", "@prefix") and tokens[2].kind == "iri":
        del tokens[: 4 if tokens[3].text == "." else 3]
    if len(tokens) < 2:
        return None
    first, second = tokens[:2]
    if first.text == ":-" or first.kind in ("variable", "invented") or first.text in DIRECTIVES[1:]:
        return "program"
    if first.kind not in ("word", "prefixed", "iri") or first.text in ("Prefix", "Ontology"):
        return None
    texts = [token.text for token in tokens]
    has_rule_or_fact = ":-" in texts or (")", ".") in pairwise(texts)
    return "program" if second.text in ("(", ":-", "|", ";", ".", "=") and has_rule_or_fact else None


def _check(rule: Rule, document: Document, start: Token) -> None:
    terms = [term for atom in rule.atoms() for term in atom.terms]
    if function := next(filter(is_skolem, terms), None):
        hint = "Datalog has only variables and constants. A file of clauses starts with: # owl2dl clauses, format 1"
        raise document.error(f"{function} has a function symbol", hint, start)
    if any(atom.predicate.kind is Kind.TEST for atom in rule.head):
        raise document.error("a test stands in the head of this rule", "Move its opposite to the body.", start)
    bound = {term for atom in rule.body if atom.predicate.kind is not Kind.TEST for term in atom.terms}
    if unbound := next((term for term in terms if is_variable(term) and term not in bound), None):
        name = "_" if unbound.startswith("?_'") else unbound
        hint = f"Add an atom to the body that is neither a test nor negated, such as owl:Thing({name})."
        raise document.error(f"the rule is unsafe: nothing in its body binds {name}", hint, start)
    if rule.body and not document.states_signature and not any(map(is_variable, terms)):
        form = re.compile(f"<{re.escape(document.prefixes.get('', ' '))}([A-Z][0-9]?)>")
        if letter := next(filter(None, map(form.fullmatch, terms)), None):
            hint = f"Write ?{letter[1]} for a variable. For a constant, use a longer name."
            raise document.error(f"{letter[1]} looks like a variable, but would be read as a constant", hint, start)
