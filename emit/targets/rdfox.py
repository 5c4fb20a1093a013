"""RDFox. The input's classes and properties are triples of the default graph; all else is kept in a named graph."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import ClassVar

from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.comments import Comments
from owl2dl.emit.header import MEANINGS
from owl2dl.emit.lowering.dialect import RESERVED_PATTERN, Block, Dialect
from owl2dl.emit.lowering.frame import shown
from owl2dl.emit.lowering.identifiers import is_field
from owl2dl.emit.lowering.plain import NAMESPACE, behind_shield, own_name
from owl2dl.normalise.notation.spelling import Abbreviations
from owl2dl.signature import SAME, XSD, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.shapes import Group, fill, refine
from owl2dl.values.ill_formed import is_ill_formed
from owl2dl.values.terms import iri_term, quote

_PREFIX = "(?:[A-Za-z][A-Za-z0-9_-]*)?"
_LOCAL = "[A-Za-z0-9_][A-Za-z0-9_-]*"
_INTEGER = f"<{XSD}integer>"
_WORK = "owl2dl:work"
_ON_INDIVIDUALS = ("alias", "vocabulary", "describes", "compared", "unsure", "unsure_because")
"""The emitters' own relations that can be plain triples, as their first argument is never a literal."""
_SAME_AS = f"<{SAME.name}>"
_SAME_VARIABLE = "?sameAs"


def shielded(term: Term) -> Term:
    """The literal, with a datatype that RDFox does not know if it is ill-formed, and would stop the import."""
    return behind_shield(term) if term[0] == '"' and is_ill_formed(term) else term


def _within(graph: str, pattern: str) -> str:
    """Strict validation, the default, rejects a query that names an empty graph after GRAPH."""
    return f"GRAPH ?g {{ {pattern} }} FILTER(?g = <{NAMESPACE}{graph}>)"


class RDFox(Dialect):
    name = "rdfox"
    comment_mark = "#"
    negation = "NOT "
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
        "sum": f"BIND(STR({_INTEGER}({{0}}) + {_INTEGER}({{1}})) AS {{2}})",
        "difference": f"BIND(STR({_INTEGER}({{0}}) - {_INTEGER}({{1}})) AS {{2}})",
        "product": f"BIND(STR({_INTEGER}({{0}}) * {_INTEGER}({{1}})) AS {{2}})",
        "contains": "FILTER(CONTAINS({0}, {1}))",
        "starts_with": "FILTER(STRSTARTS({0}, {1}))",
        "ends_with": "FILTER(STRENDS({0}, {1}))",
        "integer_literal": f"BIND({_INTEGER}({{0}}) AS {{1}})",
        "string_literal": "BIND(STR({0}) AS {1})",
        "lexical_of": r'BIND(STR({0}) AS {1}), FILTER(!REGEX({1}, "\\p{{Cc}}"))',
        "datatype_of": "BIND(STR(DATATYPE({0})) AS {1})",
        "language_of": "BIND(LANG({0}) AS {1})",
    }

    def __init__(self, program: Program, file_name: str, is_datalog: bool) -> None:
        super().__init__(program, file_name, is_datalog)
        self._abbreviations = Abbreviations({**program.notes.prefixes, "owl2dl": NAMESPACE}, _PREFIX, _LOCAL)
        self._in_place = {predicate: predicate.kind for predicate in shown(program)}
        self._hides_same_as = False

    def file(self, header: Iterable[str], blocks: Sequence[Block], outputs: Sequence[str], comments: Comments) -> str:
        # With equality off, owl:sameAs is an ordinary property. Yet the manual also says, with no such exception,
        # that rules with NOT must not mention it. So those make the IRI from a string.
        self._hides_same_as = any(group.shape.negated for block in blocks for group in block.groups)
        return super().file(header, blocks, outputs, comments)

    def usage(self, outputs: Sequence[str]) -> list[str]:
        lines = [
            "To load it, in the shell of RDFox 6.0 or later:",
            *("    dstore create store equality off", "    active store", "    import data.ttl"),
            f"    import {quote(self.file_name)}",
            "    set output out",
            "RDFox refuses ill-formed literals. If the data may hold any, make data.ttl like this:",
            "    owl2dl facts DATA --target rdfox -o data.ttl",
            "The facts are then in the default graph. This asks whether a contradiction follows:",
            f"    ASK {{ {_within('work', f'?x a <{NAMESPACE}inconsistent>')} }}",
        ]
        queries = {
            "unsure": f"SELECT ?p {{ {_within('work', f'?p a <{NAMESPACE}unsure>')} }}",
            "unsure_because": f"SELECT ?x ?c {{ {_within('work', f'?x <{NAMESPACE}unsure_because> ?c')} }}",
            "possible": f"SELECT ?s ?p ?o {{ {_within('possible', '?s ?p ?o')} FILTER NOT EXISTS {{ ?s ?p ?o }} }}",
        }
        for name in outputs:
            if name in queries:
                lines += f"This query's answer {MEANINGS[name]}:", f"    {queries[name]}"
        return lines

    def opening(self, predicates: Sequence[Predicate], outputs: Sequence[str]) -> Iterator[str]:
        return (f"PREFIX {name}: {iri_term(iri)}" for name, iri in sorted(self._abbreviations.namespaces.items()))

    def variable(self, name: str) -> str:
        return "?" + name

    def constant(self, term: Term) -> str:
        if term == _SAME_AS and self._hides_same_as:
            return _SAME_VARIABLE
        if term[0] == "<":
            return ":".join(self._abbreviations.split(term[1:-1]) or [term])
        return quote(term[1:]) if term[0] == "'" else shielded(term)

    def block(self, groups: Iterable[Group], comments: Comments) -> Iterator[str]:
        """A shape with slots is printed once, so it must know which of them are in the default graph."""
        parts = []
        for group in refine(groups, self._in_place):
            kinds = {key: key._replace(kind=self._in_place.get(c[0], key.kind)) for key, c in group.predicates.items()}
            columns = {kinds[key]: column for key, column in group.predicates.items()}
            parts.append(group._replace(shape=fill(group.shape, kinds, {}), predicates=columns))
        return super().block(parts, comments)

    def lines(self, group: Group) -> Iterable[str]:
        if self._hides_same_as and any(_SAME_AS in column for column in group.constants.values()):
            return [self.rule(group.rule(row)) for row in range(len(group.origins))]
        return super().lines(group)

    def name_of(self, predicate: Predicate) -> str:
        if predicate in self._in_place:
            return self.constant(f"<{predicate.name}>")
        return self.names(predicate)

    def rule(self, rule: Rule) -> str:
        rule = self.spelled(rule)
        tuples = (f"?tuple{number}" for number in count(1))
        body = [part for atom in rule.body for part in self._formulas(atom, tuples)]
        body += self._sort_filters(rule.body)
        body += (self._negated(atom, tuples) for atom in rule.negated)
        (atom,) = rule.head
        head = self._formulas(atom, iter(["?tuple"]))
        if self._is_reified(atom.predicate):
            body.append(f'SKOLEM("{self.names(atom.predicate)}", {", ".join(atom.terms)}, ?tuple)')
        if any(_SAME_VARIABLE in atom.terms for atom in rule.atoms()):
            body.append(f'BIND(IRI("{SAME.name}") AS {_SAME_VARIABLE})')
        if not body and head[0].endswith("]"):
            return f"{head[0]} ."
        return f"{', '.join(head)} :- {', '.join(dict.fromkeys(body))} ."

    def _sort_filters(self, body: Iterable[Atom]) -> Iterator[str]:
        """The store may hold triples whose object is of the wrong sort."""
        atoms = [atom for atom in body if self._is_in_place(atom.predicate)]
        subjects = {terms[0] for _, terms in atoms}
        for predicate, terms in atoms:
            if predicate.arity == 2 and terms[1][0] == "?":
                if predicate.kind is Kind.DATA_PROPERTY:
                    yield self.conditions["is_literal"].format(terms[1])
                elif terms[1] not in subjects:
                    yield self.conditions["is_node"].format(terms[1])

    def _negated(self, atom: Atom, tuples: Iterator[str]) -> str:
        if not self._is_reified(atom.predicate):
            return self.negation + self._formulas(atom, tuples)[0]
        node = next(tuples)
        return f"{self.negation}EXISTS {node} IN ({', '.join(self._formulas(atom, iter([node])))})"

    def _is_in_place(self, predicate: Predicate) -> bool:
        return predicate in self._in_place or (is_field(predicate) and predicate.in_data)

    def _is_reified(self, predicate: Predicate) -> bool:
        """Whether a fact needs a node of its own, with a triple for each argument."""
        if name := own_name(predicate):
            return predicate.arity > 0 and name not in ("triple", "entailed", "possible", *_ON_INDIVIDUALS)
        return predicate.arity > 2 or predicate in self.literal_first

    def _formulas(self, atom: Atom, tuples: Iterator[str]) -> list[str]:
        predicate, terms = atom
        if predicate.kind is Kind.TEST:
            return [self.condition(predicate, terms)]
        if own_name(predicate) in ("triple", "entailed", "possible"):
            return [f"[{', '.join(terms)}]" + " owl2dl:possible" * (own_name(predicate) == "possible")]
        if self._is_in_place(predicate):
            return [f"{self.name_of(predicate)}[{', '.join(terms)}]"]
        name = f"owl2dl:{self.names(predicate)}"
        if not self._is_reified(predicate):
            return [f"{name}[{', '.join(terms) or 'owl2dl:data'}] {_WORK}"]
        node = next(tuples)
        return [f"{name}-{index + 1}[{node}, {term}] {_WORK}" for index, term in enumerate(terms)]
