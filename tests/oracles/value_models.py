"""A second oracle for the ontologies of `ValueGenerator`: SAT over their models on a fixed, ample domain of values.

It shares only the parser with the product. HermiT 1.3.8 errs on some unions and intersections of data ranges, and
compares asserted literals by spelling, so where it differs from the product this decides.
"""

import operator
import re
from fractions import Fraction
from itertools import count, product

from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from pysat.solvers import Solver

from owl2dl.load.loader import load_text
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as owl
from owl2dl.signature import RDF, XSD
from tests.oracles.ontologies import CLASSES, INDIVIDUALS, NAMESPACE

_WORDS = {"".join(letters) for length in range(4) for letters in product("abc", repeat=length)}
_SPARE = range(2, 14)
DOMAIN = [
    *sorted(_WORDS | {unit * n for unit in ("a", "ab", "c") for n in _SPARE} | set("defghijklmno")),
    *(Fraction(n, 12) for n in range(37)),
    *(Fraction(n) for n in range(4, 16)),
    *(("truth", truth) for truth in (False, True)),
    *(("other", n) for n in _SPARE),
]
"""Each endless set that the generator can describe has about a dozen members here. Twelfths count as decimals."""
_UNNAMED = ["first", "second"]
_COMPARISONS = {"minInclusive": operator.ge, "maxInclusive": operator.le}


def value_of(literal):
    if literal.datatype == XSD + "boolean":
        return "truth", literal.lexical == "true"
    return literal.lexical if literal.datatype == XSD + "string" else Fraction(literal.lexical)


def is_in(value, values):
    match values:
        case owl.DataOneOf(literals):
            return value in map(value_of, literals)
        case owl.DataComplementOf(operand):
            return not is_in(value, operand)
        case owl.DataUnionOf(operands):
            return any(is_in(value, operand) for operand in operands)
        case owl.DataIntersectionOf(operands):
            return all(is_in(value, operand) for operand in operands)
        case owl.DatatypeRestriction(datatype, facets):
            return is_in(value, datatype) and all(_meets(value, f.removeprefix(XSD), value_of(v)) for f, v in facets)
    is_number = isinstance(value, Fraction)
    return {
        "string": isinstance(value, str),
        "decimal": is_number,
        "integer": is_number and value.denominator == 1,
        "boolean": value in (("truth", False), ("truth", True)),
    }[values.iri.removeprefix(XSD)]


def _meets(value, facet, limit):
    if facet == "pattern":
        return re.fullmatch(limit, value)
    if facet in _COMPARISONS:
        return _COMPARISONS[facet](value, limit)
    return len(value) == limit if facet == "length" else len(value) <= limit


class _Models:
    def __init__(self):
        self.pool, self.clauses, self._fresh = IDPool(), [], count()
        self.individuals = [NAMESPACE + name[1:] for name in INDIVIDUALS] + _UNNAMED

    def at_least(self, number, literals):
        """A variable that is true exactly if so many of the literals are."""
        own = self.pool.id(next(self._fresh))
        if number > len(literals):
            self.clauses.append([-own])
            return own
        enough = CardEnc.atmost(
            [-one for one in literals], len(literals) - number, vpool=self.pool, encoding=EncType.totalizer
        )
        too_few = CardEnc.atmost(literals, number - 1, vpool=self.pool, encoding=EncType.seqcounter)
        self.clauses += [[-own, *clause] for clause in enough.clauses] + [[own, *clause] for clause in too_few.clauses]
        return own

    def having(self, name, individual, values):
        return [self.pool.id((name.iri, individual, value)) for value in DOMAIN if is_in(value, values)]

    def holds(self, expression, individual):
        match expression:
            case owl.Class(iri):
                return self.pool.id((iri, individual))
            case owl.ObjectComplementOf(operand):
                return -self.holds(operand, individual)
            case owl.ObjectUnionOf(operands):
                return self.at_least(1, [self.holds(operand, individual) for operand in operands])
            case owl.ObjectSomeValuesFrom(role, filler):
                edges = [[self.pool.id((role.iri, individual, to)), self.holds(filler, to)] for to in self.individuals]
                return self.at_least(1, [self.at_least(2, edge) for edge in edges])
            case owl.DataHasValue(name, literal):
                return self.pool.id((name.iri, individual, value_of(literal)))
            case owl.DataSomeValuesFrom(name, values):
                return self.at_least(1, self.having(name, individual, values))
            case owl.DataAllValuesFrom(name, values):
                return -self.at_least(1, self.having(name, individual, owl.DataComplementOf(values)))
        edges = self.having(expression.property, individual, expression.filler)
        if isinstance(expression, owl.DataMinCardinality):
            return self.at_least(expression.cardinality, edges)
        return -self.at_least(expression.cardinality + 1, edges)

    def require(self, axiom):
        everywhere = list(product(self.individuals, DOMAIN))
        match axiom:
            case ax.SubClassOf(sub, sup):
                self.clauses += [[-self.holds(sub, one), self.holds(sup, one)] for one in self.individuals]
            case ax.ClassAssertion(expression, individual):
                self.clauses.append([self.holds(expression, individual.iri)])
            case ax.DataPropertyAssertion(name, individual, literal):
                self.clauses.append([self.pool.id((name.iri, individual.iri, value_of(literal)))])
            case ax.DataPropertyRange(name, values):
                outside = owl.DataComplementOf(values)
                self.clauses += [[-edge] for one in self.individuals for edge in self.having(name, one, outside)]
            case ax.FunctionalDataProperty(name):
                edges = ([self.pool.id((name.iri, one, value)) for value in DOMAIN] for one in self.individuals)
                self.clauses += [[-self.at_least(2, some)] for some in edges]
            case ax.SubDataPropertyOf(sub, sup):
                self.clauses += [[-self.pool.id((sub.iri, *at)), self.pool.id((sup.iri, *at))] for at in everywhere]
            case ax.DisjointDataProperties(names):
                self.clauses += [[-self.pool.id((name.iri, *at)) for name in names] for at in everywhere]
            case _:
                raise TypeError(axiom)


def entailed(text, more_classes=()):
    """The verdict on consistency, and the class facts that hold in every model, as `reasoners.entailed` gives them."""
    models = _Models()
    for axiom in load_text(text).axioms:
        models.require(axiom)
    facts = product([NAMESPACE + name[1:] for name in (*CLASSES, *more_classes)], models.individuals[: -len(_UNNAMED)])
    with Solver(name="minisat22", bootstrap_with=models.clauses) as solver:
        if not solver.solve():
            return False, set()
        proved = [fact for fact in facts if not solver.solve([-models.pool.id(fact)])]
    return True, {(f"<{individual}>", f"<{RDF}type>", f"<{name}>") for name, individual in proved}
