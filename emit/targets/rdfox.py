"""RDFox. The input's classes and properties are triples of the default graph; all else is kept in a named graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import ClassVar

from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.lowering.dialect import RESERVED_PATTERN, Dialect
from owl2dl.emit.lowering.frame import shown
from owl2dl.emit.lowering.plain import NAMESPACE, own_name
from owl2dl.normalise.notation.spelling import Abbreviations
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.values.terms import iri_term, quote

_PREFIX = "(?:[A-Za-z][A-Za-z0-9_-]*)?"
_LOCAL = "[A-Za-z0-9_][A-Za-z0-9_-]*"
_WORK = "owl2dl:work"
_ON_INDIVIDUALS = ("alias", "vocabulary", "describes", "compared", "inconsistent")
"""The emitters' own relations that can be plain triples, as their first argument is never a literal."""


class RDFox(Dialect):
    name = "rdfox"
    comment_mark = "#"
    # RDFox refuses negation beside owl:sameAs.
    negation = None
    works_in_place = True
    most_rules = float("inf")
    conditions: ClassVar[Mapping[str, str]] = {
        "before": "FILTER({0} < {1})",
        "not_after": "FILTER({0} <= {1})",
        "unlike": "FILTER(!sameTerm({0}, {1}))",
        "is_literal": "FILTER(isLiteral({0}))",
        "is_node": "FILTER(!isLiteral({0}))",
        "is_iri": "FILTER(isIRI({0}))",
        "is_ordinary": f'FILTER(isBlank({{0}}) || !REGEX(STR({{0}}), "{RESERVED_PATTERN}"))',
        "matches": "FILTER(REGEX({0}, {1}))",
        "mismatches": "FILTER(!REGEX({0}, {1}))",
        "is_short": "FILTER(STRLEN({0}) <= 200)",
        "join": "BIND(CONCAT({0}) AS {1})",
        "first": "BIND(SUBSTR({0}, 1, 1) AS {1})",
        "without_first": "BIND(SUBSTR({0}, 2) AS {1})",
        "without_last": "BIND(SUBSTR({0}, 1, STRLEN({0}) - 1) AS {1})",
        "length": "BIND(STR(STRLEN({0})) AS {1})",
        "lexical_of": r'BIND(STR({0}) AS {1}), FILTER(!REGEX({1}, "\\p{{Cc}}"))',
        "datatype_of": "BIND(STR(DATATYPE({0})) AS {1})",
        "language_of": "BIND(LANG({0}) AS {1})",
    }

    def __init__(self, program: Program, file_name: str) -> None:
        super().__init__(program, file_name)
        self._abbreviations = Abbreviations({**program.notes.prefixes, "owl2dl": NAMESPACE}, _PREFIX, _LOCAL)
        self._shown = set(shown(program))

    def usage(self, outputs: Sequence[str]) -> list[str]:
        work, possible = f"GRAPH <{NAMESPACE}work>", f"GRAPH <{NAMESPACE}possible>"
        lines = [
            "To load it, in the RDFox shell:",
            *("    dstore create store equality off", "    active store", "    import data.ttl"),
            f"    import {quote(self.file_name)}",
            "    set output out",
            "The facts are then in the default graph. This asks whether a contradiction follows:",
            f"    ASK {{ {work} {{ ?x a <{NAMESPACE}inconsistent> }} }}",
        ]
        if "possible" in outputs:
            lines.append("This lists the facts that may follow but were not proved:")
            lines.append(f"    SELECT * {{ {possible} {{ ?s ?p ?o }} FILTER NOT EXISTS {{ ?s ?p ?o }} }}")
        return lines

    def opening(self, predicates: Sequence[Predicate], outputs: Sequence[str]) -> Iterator[str]:
        return (f"PREFIX {name}: {iri_term(iri)}" for name, iri in sorted(self._abbreviations.namespaces.items()))

    def variable(self, name: str) -> str:
        return "?" + name

    def constant(self, term: Term) -> str:
        if term[0] == "<":
            return ":".join(self._abbreviations.split(term[1:-1]) or [term])
        return quote(term[1:]) if term[0] == "'" else term

    def rule(self, rule: Rule) -> str:
        rule = self.spelled(rule)
        tuples = (f"?tuple{number}" for number in count(1))
        body = [part for atom in rule.body for part in self._formulas(atom, tuples)]
        subjects = {terms[0] for predicate, terms in rule.body if predicate in self._shown}
        for predicate, terms in rule.body:
            if predicate in self._shown and predicate.arity == 2 and terms[1][0] == "?":
                # The store may hold triples whose object is of the wrong sort.
                if predicate.kind is Kind.DATA_PROPERTY:
                    body.append(self.conditions["is_literal"].format(terms[1]))
                elif terms[1] not in subjects:
                    body.append(self.conditions["is_node"].format(terms[1]))
        (atom,) = rule.head
        head = self._formulas(atom, iter(["?tuple"]))
        if self._is_reified(atom.predicate):
            body.append(f'SKOLEM("{self.names(atom.predicate)}", {", ".join(atom.terms)}, ?tuple)')
        if not body and head[0].endswith("]"):
            return f"{head[0]} ."
        return f"{', '.join(head)} :- {', '.join(dict.fromkeys(body))} ."

    def _is_reified(self, predicate: Predicate) -> bool:
        """Whether a fact needs a node of its own, with a triple for each argument."""
        if name := own_name(predicate):
            return name not in ("triple", "entailed", "possible", *_ON_INDIVIDUALS)
        return predicate.arity > 2 or predicate in self.literal_first

    def _formulas(self, atom: Atom, tuples: Iterator[str]) -> list[str]:
        predicate, terms = atom
        if predicate.kind is Kind.TEST:
            return [self.condition(predicate, terms)]
        if own_name(predicate) in ("triple", "entailed", "possible"):
            return [f"[{', '.join(terms)}]" + " owl2dl:possible" * (own_name(predicate) == "possible")]
        if predicate in self._shown:
            return [f"{self.constant(f'<{predicate.name}>')}[{', '.join(terms)}]"]
        name = f"owl2dl:{self.names(predicate)}"
        if not self._is_reified(predicate):
            return [f"{name}[{', '.join(terms) or 'owl2dl:data'}] {_WORK}"]
        node = next(tuples)
        return [f"{name}-{index + 1}[{node}, {term}] {_WORK}" for index, term in enumerate(terms)]
