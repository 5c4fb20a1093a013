"""What a program entails, by brute force: a SAT solver on its full grounding, and a naive datalog evaluator.

Both return the ground atoms that hold, equalities included, or None for a contradiction. Literals are compared as
text. `tests` gives the meaning of further test predicates, as functions of their arguments.
"""

from collections import defaultdict
from itertools import product

from pysat.formula import IDPool
from pysat.solvers import Solver

from owl2dl.signature import DISTINCT, NAMED, NOTHING, SAME, THING, VALUE_DIFFERS, VALUE_EQUALS, Kind
from owl2dl.skolem.clauses import Atom, Clause, is_literal, is_variable

TESTS = {
    DISTINCT: lambda a, b: a != b and not is_literal(a) and not is_literal(b),
    VALUE_DIFFERS: lambda a, b: a != b and is_literal(a) and is_literal(b),
    VALUE_EQUALS: lambda a, b: a == b and is_literal(a),
}


def _constants(rules):
    terms = set()
    for predicate, arguments in (atom for rule in rules for atom in rule.atoms()):
        # The second argument of a bound names a predicate, not an individual.
        is_bound = predicate.name in ("possible_class", "possible_property")
        terms.update(arguments[:1] + arguments[2:] if is_bound else arguments)
    return sorted(term for term in terms if not is_variable(term))


def _with_built_ins(program, facts):
    """The rules and facts, with everything that a program leaves to its engine spelled out."""
    rules = [*program.rules, *(Clause((fact,), ()) for fact in facts)]
    uses_equality = any(atom.predicate == SAME for rule in rules for atom in rule.head)
    for term in _constants(rules):
        if not is_literal(term):
            rules += [Clause((Atom(THING, (term,)),), ()), Clause((Atom(SAME, (term, term)),), ())]
        if term[0] == "<":
            rules.append(Clause((Atom(NAMED, (term,)),), ()))
    rules.append(Clause((), (Atom(NOTHING, ("?x",)),)))
    if uses_equality:
        for predicate in sorted({atom.predicate for rule in rules for atom in rule.head}):
            terms = tuple(f"?v{position}" for position in range(predicate.arity))
            for term in terms:
                atom = Atom(predicate, terms)
                rules.append(Clause((atom.substitute({term: "?w"}),), (atom, Atom(SAME, (term, "?w")))))
    return rules


def entailed(program, facts=(), tests=None):
    """The facts that hold in every model of a disjunctive program and the facts."""
    tests = TESTS | (tests or {})
    rules = _with_built_ins(program, facts)
    domain = _constants(rules)
    pool = IDPool()
    with Solver(name="minisat22") as solver:
        for rule in rules:
            variables = rule.variables()
            for values in product(domain, repeat=len(variables)):
                binding = dict(zip(variables, values, strict=True))
                body = [atom.substitute(binding) for atom in rule.body]
                if all(tests[atom.predicate](*atom.terms) for atom in body if atom.predicate.kind == Kind.TEST):
                    premises = [-pool.id(atom) for atom in body if atom.predicate.kind != Kind.TEST]
                    solver.add_clause(premises + [pool.id(atom.substitute(binding)) for atom in rule.head])
        if not solver.solve():
            return None
        candidates = [literal for literal in solver.get_model() if literal > 0]
        return frozenset(pool.obj(literal) for literal in candidates if not solver.solve([-literal]))


def _matches(body, rows, tests):
    bindings = [{}]
    for atom in sorted(body, key=lambda atom: atom.predicate.kind == Kind.TEST):
        if atom.predicate.kind == Kind.TEST:
            bindings = [binding for binding in bindings if tests[atom.predicate](*atom.substitute(binding).terms)]
            continue
        extended = []
        for binding, row in product(bindings, rows[atom.predicate]):
            new = dict(binding)
            pairs = zip(atom.terms, row, strict=True)
            if all((new.setdefault(term, value) if is_variable(term) else term) == value for term, value in pairs):
                extended.append(new)
        bindings = extended
    return bindings


def evaluate(program, facts=(), tests=None):
    """The least model of a datalog program and the facts. An unsafe rule is an error."""
    assert program.is_datalog
    for rule in program.rules:
        bound = {term for atom in rule.body if atom.predicate.kind != Kind.TEST for term in atom.terms}
        assert bound >= set(rule.variables()), f"unsafe: {rule}"
    tests = TESTS | (tests or {})
    rules = _with_built_ins(program, facts)
    rows = defaultdict(set)
    active = rules
    while active:
        changed = set()
        for rule in active:
            for binding in _matches(rule.body, rows, tests):
                if not rule.head:
                    return None
                predicate, terms = rule.head[0].substitute(binding)
                if terms not in rows[predicate]:
                    rows[predicate].add(terms)
                    changed.add(predicate)
        active = [rule for rule in rules if any(atom.predicate in changed for atom in rule.body)]
    return frozenset(Atom(predicate, terms) for predicate, table in rows.items() for terms in table)
