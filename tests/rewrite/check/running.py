"""A plain evaluator of a program's check, and the comparison of its outputs with the entailed facts."""

from collections import defaultdict

from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, UNSURE, UNSURE_BECAUSE
from owl2dl.rewrite.check.listing import ANYTHING
from owl2dl.signature import DISTINCT, NOTHING, SAME, Kind
from owl2dl.skolem.clauses import Atom, is_literal, is_variable
from owl2dl.values.literals import holds
from tests.oracles.sat import TESTS, _with_built_ins, entailed


def meanings_of(program):
    """The meaning of each test of the program and its check."""

    def meaning(test):
        return lambda *terms: all(map(is_literal, terms)) and holds(test, terms)

    atoms = (atom for rule in (*program.rules, *program.check.rules) for atom in rule.body)
    return {test: meaning(test) for test, _ in atoms if test.kind == Kind.TEST} | {DISTINCT: TESTS[DISTINCT]}


def run_check(check, facts, tests=TESTS):
    """The rows of each predicate, after the strata have run on the program's facts."""
    rows = defaultdict(set)
    for predicate, terms in facts:
        rows[predicate].add(terms)
    finished = set(rows)
    for position, stratum in enumerate(check.strata):
        heads = {rule.head[0].predicate for rule in stratum}
        later = {rule.head[0].predicate for rules in check.strata[position:] for rule in rules}
        assert heads.isdisjoint(finished), "a predicate belongs to two strata"
        assert all(atom.predicate not in later for rule in stratum for atom in rule.negated), "not stratified"
        assert all(atom.predicate not in later - heads for rule in stratum for atom in rule.body), "not stratified"
        _close(stratum, rows, tests)
        finished |= heads
    return rows


def _close(rules, rows, tests):
    """Add to the rows what the rules derive. False if a constraint fires."""
    readers = defaultdict(list)
    for position, rule in enumerate(rules):
        for atom in rule.body:
            readers[atom.predicate].append(position)
    active = range(len(rules))
    while active:
        changed = set()
        for rule in (rules[position] for position in active):
            for binding in _matches(rule, rows, tests):
                if not rule.head:
                    return False
                predicate, terms = rule.head[0].substitute(binding)
                assert not any(map(is_variable, terms)), f"unsafe: {rule}"
                if terms not in rows[predicate]:
                    rows[predicate].add(terms)
                    changed.add(predicate)
        active = sorted({position for predicate in changed for position in readers[predicate]})
    return True


def _matches(rule, rows, tests):
    if not all(rows.get(atom.predicate) or atom.predicate.kind == Kind.TEST for atom in rule.body):
        return []
    bindings = [{}]
    for predicate, terms in sorted(rule.body, key=lambda atom: atom.predicate.kind == Kind.TEST):
        if not bindings:
            return []
        if predicate.kind == Kind.TEST:
            bindings = [b for b in bindings if tests[predicate](*(b.get(term, term) for term in terms))]
            continue
        known = [n for n, term in enumerate(terms) if not is_variable(term) or term in bindings[0]]
        index = defaultdict(list)
        for row in rows[predicate]:
            values = dict(zip(terms, row, strict=True))
            if tuple(values[term] for term in terms) == row:
                index[tuple(row[n] for n in known)].append(values)
        bindings = [b | values for b in bindings for values in index[tuple(b.get(terms[n], terms[n]) for n in known)]]
    for atom in rule.negated:
        assert all(term in b or not is_variable(term) for b in bindings[:1] for term in atom.terms), f"unsafe: {rule}"
        bindings = [b for b in bindings if atom.substitute(b).terms not in rows[atom.predicate]]
    return bindings


def unsure_on(result, data, tests=TESTS):
    """The program's facts and the check's rows. None if the program finds a contradiction."""
    rows = defaultdict(set)
    if not _close(_with_built_ins(result, data), rows, tests):
        return None
    found = {Atom(predicate, terms) for predicate, table in rows.items() for terms in table}
    return found, run_check(result.check, found, tests)


def assert_covered(original, result, data):
    """Whatever follows and is not derived is listed as unsure, and with bounds as possible. Returns the list."""
    if (outcome := unsure_on(result, data)) is None:
        return set()
    found, rows = outcome
    unsure = {name[1:-1] for (name,) in rows[UNSURE]}
    assert unsure or not rows[UNSURE_BECAUSE], "a cause without a doubt"
    assert {name for _, name in rows[UNSURE_BECAUSE]} <= {cause.name for cause in result.check.causes}
    expected = entailed(original, data)
    if expected is None:
        assert NOTHING.name in unsure, "a hidden contradiction"
        return unsure
    for predicate, (subject, *rest) in expected - found:
        if predicate in original.notes.signature or predicate == SAME:
            assert predicate.name in unsure, f"{predicate.name} lacks a fact"
            if result.check.lists_possible:
                name = f"<{predicate.name}>"
                possible = rows[POSSIBLE_PROPERTY if rest else POSSIBLE_CLASS]
                assert (subject, name, *rest) in possible or (subject, name, ANYTHING) in possible
    return unsure
