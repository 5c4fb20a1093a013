"""A stand-in for RDFox, which needs a licence: its rule language, its checks on rules, and a naive evaluator.

The grammar follows the section "The Rule Language of RDFox" of the manual of version 7.5.
"""

import operator
import re
from collections import defaultdict
from functools import cache
from itertools import combinations, product

import networkx
from lark import Lark, Token, Tree

from owl2dl.load.model.expressions import Literal
from owl2dl.signature import OWL, RDF, XSD
from owl2dl.values.terms import parse_term, term_of, unescape

GRAMMAR = r"""
start: (prefix | rule | fact)*
prefix: "PREFIX"i PNAME IRI
fact: atom "."
rule: atoms ":-" body "."
atoms: atom ("," atom)*
body: (_formula ("," _formula)*)?
_formula: _positive | negation | aggregate
_positive: atom | filter | bind
positives: _positive ("," _positive)*
?atom: _triple | quad | general
_triple: triple | property | class
quad: _triple _term
triple: "[" _term "," _term "," _term "]"
property: _iri "[" _term "," _term "]"
class: _iri "[" _term "]"
general: (WORD | STRING) "(" _term ("," _term)* ")"
filter: "FILTER"i "(" expression ")"
bind: "BIND"i "(" expression "AS"i VARIABLE ")"
negation: "NOT"i exists (_positive | "(" positives ")")
exists: (("EXISTS"i | "EXIST"i) VARIABLE ("," VARIABLE)* "IN"i)?
aggregate: "AGGREGATE"i "(" positives groups total* ")"
groups: ("ON"i VARIABLE+)?
total: "BIND"i WORD "(" "DISTINCT"i? ("*" | expression ("," expression)*)? ")" "AS"i VARIABLE

?expression: conjunction | expression "||" conjunction -> either
?conjunction: comparison | conjunction "&&" comparison -> both
?comparison: sum | sum COMPARISON sum -> operation
?sum: factors | sum SIGN factors -> operation
?factors: unary | factors FACTOR unary -> operation
?unary: primary | "!" primary -> opposite
?primary: "(" expression ")" | (WORD | _iri) "(" (expression ("," expression)*)? ")" -> call | _term
_term: VARIABLE | _iri | BLANK | literal | NUMBER | BOOLEAN
_iri: IRI | PNAME
literal: STRING (LANGUAGE | "^^" _iri)?

IRI.3: /<[^\x00-\x20<>"{}|^`\\]*>/
PNAME.2: /([A-Za-z]([\w.-]*[\w-])?)?:(?!-)(\w([\w.-]*[\w-])?)?/
BLANK.3: /_:\w([\w.-]*[\w-])?/
BOOLEAN.1: /(true|false)\b/
VARIABLE: /\?\w+/
WORD: /[A-Za-z_]\w*/
STRING: /"([^"\\\n\r]|\\[tbnrf"'\\]|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})*"/
LANGUAGE: /@[A-Za-z]+(-[A-Za-z0-9]+)*/
NUMBER: /[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?/
COMPARISON: /[<>!]=|[<>=]/
SIGN: /[+-]/
FACTOR: /[*\/]/
%ignore /[ \t\r\n]+|#[^\r\n]*/
"""
TYPE = f"<{RDF}type>"
DEFAULT = "default graph"
ATOMS = ("triple", "property", "class", "quad", "general")


class Rejected(Exception):
    pass


@cache
def parser():
    return Lark(GRAMMAR, parser="lalr")


def variables(node):
    found = node.scan_values(lambda token: True) if isinstance(node, Tree) else [node]
    return {str(token) for token in found if token.type == "VARIABLE"}


class Ruleset:
    """A parsed file that has passed the manual's checks on binding and stratification."""

    def __init__(self, text):
        self.prefixes = {}
        self.rules = []
        self.nodes = {}
        self.levels = {}
        for statement in parser().parse(text).children:
            if statement.data == "prefix":
                self.prefixes[statement.children[0][:-1]] = statement.children[1][1:-1]
            elif statement.data == "fact":
                self.rules.append(self._planned(statement.children, []))
            else:
                self.rules.append(self._planned(*(part.children for part in statement.children)))
        self._check_strata()

    def term(self, node):
        if isinstance(node, Tree):
            text, *rest = node.children
            if rest and rest[0].type == "LANGUAGE":
                return term_of(Literal(unescape(text[1:-1]), "", rest[0][1:]))
            return term_of(Literal(unescape(text[1:-1]), self.term(rest[0])[1:-1] if rest else XSD + "string"))
        if node.type == "PNAME":
            prefix, _, local = node.partition(":")
            if prefix not in self.prefixes:
                raise Rejected(f"undeclared prefix in {node}")
            return f"<{self.prefixes[prefix]}{local}>"
        return str(node)

    def pattern(self, atom):
        """The graph or table, and the terms."""
        if atom.data == "quad":
            return self.term(atom.children[1]), *self.pattern(atom.children[0])[1:]
        terms = [self.term(child) for child in atom.children]
        if atom.data in ("triple", "general"):
            return (DEFAULT, *terms) if atom.data == "triple" else tuple(terms)
        return (DEFAULT, terms[1], TYPE, terms[0]) if atom.data == "class" else (DEFAULT, terms[1], terms[0], terms[2])

    def _planned(self, head, body):
        """The head's patterns, and the body in an order in which each formula finds its variables bound."""
        bound, order, waiting = set(), [], list(body)
        while waiting:
            ready = [formula for formula in waiting if _needs(formula) <= bound]
            if not ready:
                raise Rejected(f"unbound variables {sorted(_needs(waiting[0]) - bound)}")
            formula = max(ready, key=lambda f: (f.data not in ATOMS, -len(variables(f) - bound)))
            waiting.remove(formula)
            order.append(formula)
            bound |= variables(formula) if formula.data != "negation" else set()
        if unbound := {name for atom in head for name in variables(atom)} - bound:
            raise Rejected(f"unbound variables {sorted(unbound)} in the head")
        return [self.pattern(atom) for atom in head], order

    def _check_strata(self):
        graph, special = networkx.DiGraph(), []
        for head, body in self.rules:
            for formula, conclusion in product(body, head):
                for atom in _atoms(formula):
                    edge = _node(self.pattern(atom)), _node(conclusion)
                    graph.add_edge(*edge)
                    special += [edge] * (formula.data in ("negation", "aggregate"))
        if not special:
            return
        if any(f"<{OWL}sameAs>" in node for node in (*graph, *(atom for head, _ in self.rules for atom in head))):
            raise Rejected("owl:sameAs beside negation or aggregation")
        for first, second in combinations(list(graph), 2):
            if len(first) == len(second) and all(a == b or None in (a, b) for a, b in zip(first, second, strict=True)):
                graph.add_edges_from([(first, second), (second, first)])
        components = networkx.condensation(graph)
        place = components.graph["mapping"]
        if any(place[source] == place[target] for source, target in special):
            raise Rejected("not stratified")
        special = {(place[source], place[target]) for source, target in special}
        level = {}
        for node in networkx.topological_sort(components):
            level[node] = max((level[p] + ((p, node) in special) for p in components.predecessors(node)), default=0)
        self.levels = {node: level[place[node]] for node in graph}

    def materialise(self, triples):
        """All quads, for rules with no aggregation."""
        quads, index = set(), defaultdict(list)
        strata = defaultdict(list)
        for head, body in self.rules:
            plan = [self.pattern(f) if f.data in ATOMS else f for f in body]
            strata[min(self.levels.get(_node(atom), 0) for atom in head)].append((head, plan))
        new = {(DEFAULT, *triple) for triple in triples}
        for _, plans in sorted(strata.items()):
            changed = None
            while changed is None or new:
                quads |= new
                for quad in new:
                    for key in product(*((term, None) for term in quad)):
                        index[key].append(quad)
                changed, new = None if changed is None else {None, *(quad[2] for quad in new)}, set()
                for head, body in plans:
                    read = {_node(f)[2] for f in body if isinstance(f, tuple) and f[0] != "SKOLEM"}
                    if changed is None or read & changed:
                        found = self._matches(body, {}, index)
                        new |= {tuple(binding.get(t, t) for t in atom) for binding in found for atom in head} - quads
                changed = changed or set()
        return quads

    def _matches(self, body, binding, index):
        found = [binding]
        for formula in body:
            found = [more for binding in found for more in self._extend(formula, binding, index)]
        return found

    def _extend(self, formula, binding, index):
        if isinstance(formula, tuple):
            terms = [binding.get(term, term) for term in formula]
            if terms[0] == "SKOLEM":
                rows = [(*terms[:-1], self.nodes.setdefault(tuple(terms[1:-1]), f"_:skolem{len(self.nodes)}"))]
            else:
                rows = index[tuple(None if term[0] == "?" else term for term in terms)]
            for row in rows:
                more = {**{t: cell for t, cell in zip(terms, row, strict=True) if t[0] == "?"}, **binding}
                if tuple(more.get(term, term) for term in terms) == row:
                    yield more
            return
        if formula.data == "negation":
            if not self._matches(map(self.pattern, _atoms(formula)), binding, index):
                yield binding
            return
        try:
            result = self._value(formula.children[0], binding)
        except (ValueError, TypeError):
            return
        if formula.data == "bind":
            result = f'"{result}"^^<{XSD}integer>' if isinstance(result, int) else result
            if binding.get(formula.children[1], result) == result:
                yield {**binding, str(formula.children[1]): result}
        elif result is True:
            yield binding

    def _value(self, node, binding):
        """An N-Triples term, or a Python number or truth value. SPARQL's type errors are Python's."""
        if isinstance(node, Token) or node.data == "literal":
            term = self.term(node)
            return int(term) if term.isdigit() else binding.get(term, term)
        if node.data == "call":
            return FUNCTIONS[str(node.children[0])](*(self._value(child, binding) for child in node.children[1:]))
        if node.data == "opposite":
            return not self._value(node.children[0], binding)
        if node.data == "operation":
            left, right = (self._value(child, binding) for child in node.children[::2])
            operands = (left, right) if isinstance(left, int) else (_string(left), _string(right))
            return OPERATORS[node.children[1]](*operands)
        return (any if node.data == "either" else all)(self._value(child, binding) for child in node.children)


def _node(pattern):
    return tuple(None if term[0] == "?" else term for term in pattern)


def _atoms(formula):
    if formula.data in ATOMS:
        return [formula]
    return [atom for child in formula.children if isinstance(child, Tree) for atom in _atoms(child)]


def _needs(formula):
    if formula.data == "general" and formula.children[0] == "SKOLEM":
        return {name for child in formula.children[1:-1] for name in variables(child)}
    if formula.data == "negation":
        return variables(formula) - variables(formula.children[0])
    return variables(formula.children[0]) if formula.data in ("filter", "bind") else set()


@cache
def _string(term):
    literal = parse_term(term)
    if literal.datatype != XSD + "string":
        raise TypeError(term)
    return literal.lexical


def _term(text):
    return term_of(Literal(text, XSD + "string"))


OPERATORS = {"<": operator.lt, "<=": operator.le, "-": operator.sub, "+": operator.add, "*": operator.mul}
FUNCTIONS = {
    f"<{XSD}integer>": lambda term: int(_string(term)),
    "CONTAINS": lambda text, part: _string(part) in _string(text),
    "STRSTARTS": lambda text, part: _string(text).startswith(_string(part)),
    "STRENDS": lambda text, part: _string(text).endswith(_string(part)),
    "sameTerm": operator.eq,
    "isLiteral": lambda term: term[0] == '"',
    "isIRI": lambda term: term[0] == "<",
    "isBlank": lambda term: term[0] == "_",
    "STR": lambda v: _term(str(v) if isinstance(v, int) else v[1:-1] if v[0] == "<" else parse_term(v).lexical),
    "IRI": lambda term: f"<{_string(term)}>",
    "DATATYPE": lambda term: f"<{parse_term(term).datatype}>",
    "LANG": lambda term: _term(parse_term(term).language),
    "STRLEN": lambda term: len(_string(term)),
    "CONCAT": lambda *terms: _term("".join(map(_string, terms))),
    "SUBSTR": lambda term, start, length=None: _term(_string(term)[start - 1 :][:length]),
    "REGEX": lambda term, form: bool(re.search(_string(form).replace(r"\p{Cc}", "[\0-\x1f\x7f-\x9f]"), _string(term))),
}
