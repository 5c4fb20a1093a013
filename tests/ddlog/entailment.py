"""DD(O) of a few axioms, and what it entails by brute force."""

from functools import partial

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.lookup import local_name
from owl2dl.normalise.normalise import normalise
from owl2dl.signature import SAME, Kind
from owl2dl.skolem.clauses import is_literal
from owl2dl.skolem.skolemise import skolemise
from owl2dl.values.literals import holds
from tests.oracles import sat

PREFIXES = "Prefix(:=<http://example.org/>) Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)"


def normal_of(text, **options):
    return normalise(load_text(f"{PREFIXES} Ontology({text})"), **options)


def clauses_of(text, **options):
    return skolemise(normal_of(text, **options))


def program_of(text, steps=200_000, **options):
    return resolve(clauses_of(text, **options), Budget(steps)).program


def _holds(test, *terms):
    return all(map(is_literal, terms)) and holds(test, terms)


def atoms_of(program):
    """The entailed atoms, or None for a contradiction."""
    tests = {p: partial(_holds, p) for p in program.predicates() if p.kind is Kind.TEST and p.name != "distinct"}
    return sat.entailed(program, tests=tests)


def facts_of(program):
    """The same, over the input's own predicates, written as `r(a,b)`."""
    if (atoms := atoms_of(program)) is None:
        return None
    shown = [
        a for a in atoms if a.predicate in program.notes.signature or (a.predicate == SAME and a.terms[0] < a.terms[1])
    ]
    return {f"{local_name(a.predicate.name)}({','.join(map(_short, a.terms))})" for a in shown}


def _short(term):
    return term.split('"')[1] if is_literal(term) else local_name(term.strip("<>"))


def inexact(program):
    return {local_name(predicate.name) for predicate in guarantee_of(program).inexact}


def reasons(program):
    return {gap.reason.value for gap in program.notes.gaps}
