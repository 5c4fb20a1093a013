"""Holds each translation against HermiT, on random small ontologies with data.

`python -m tests.rewrite.polynomial.agreement ROUTE COUNT [FIRST_SEED]` runs many more of them than the tests do.
"""

import random
import sys
from collections import Counter
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from owl2dl.commands.chase import chase_on
from owl2dl.commands.compile import compile_for
from owl2dl.commands.materialise import materialise_on
from owl2dl.context import Context
from owl2dl.load.loader import load_text
from owl2dl.normalise.normalise import normalise
from owl2dl.options import Options
from owl2dl.pipeline import load
from owl2dl.rewrite.polynomial.edge_counting import eliminate_counting
from owl2dl.rewrite.polynomial.existential_text import parse_rules
from owl2dl.rewrite.polynomial.losing_types import Game
from owl2dl.rewrite.polynomial.theory import Logic, theory_of
from owl2dl.run.horn.dataset import Dataset
from owl2dl.signature import OWL, RDF
from tests.emit.engines import run
from tests.oracles import reasoners

NAMESPACE = "http://example.org/"
TYPE = f"<{RDF}type>"
CLASSES, ROLES, INDIVIDUALS = [":A", ":B", ":C", ":D"], [":r", ":s"], [":a", ":b", ":c"]
WIDEST = 11
"""Bits in a type, where clingo has to enumerate them."""


class Case(NamedTuple):
    axioms: tuple[str, ...]
    facts: tuple[tuple[str, ...], ...] = ()
    """Each is a predicate and its individuals."""
    closed: tuple[str, ...] = ()


def iri(name):
    return f"<{OWL}{name[4:]}>" if name.startswith("owl:") else f"<{NAMESPACE}{name[1:]}>"


def triple(name, first, second=None):
    return (iri(first), iri(name), iri(second)) if second else (iri(first), TYPE, iri(name))


def document(axioms):
    declared = [f"Class({name})" for name in CLASSES] + [f"ObjectProperty({name})" for name in ROLES]
    lines = [*axioms, *(f"Declaration({entity})" for entity in declared)]
    return "\n".join([f"Prefix(:=<{NAMESPACE}>) Prefix(owl:=<{OWL}>)", f"Ontology(<{NAMESPACE}o>", *lines, ")"])


def loaded(case, **options):
    context = Context(Options(closed=case.closed, **options))
    return load([load_text(document(case.axioms))], context), context


def _with_dataset(case, action):
    with TemporaryDirectory() as folder:
        path = Path(folder, "data.nt")
        path.write_text("".join(" ".join(triple(*fact)) + " .\n" for fact in case.facts))
        with Dataset([path]) as dataset:
            return action(dataset)


def _compared(triples):
    return {one for one in triples if OWL not in one[1] and OWL not in one[2]}


def by_clingo(case, method):
    """The class and property facts, or None for an inconsistency. So are the next three."""
    text = compile_for(*loaded(case, method=method), "clingo")[0].text
    answer = run("clingo", text, [triple(*fact) for fact in case.facts])
    return None if answer.inconsistent else _compared(answer.entailed)


def by_chase(case):
    rule_set = parse_rules(compile_for(*loaded(case, method="existential-rules"), "text")[0].text)
    triples = _with_dataset(case, lambda dataset: chase_on(rule_set, dataset, Context()))
    return None if triples is None else _compared(triples)


def by_materialise(case, **options):
    """Also gives the report."""

    def action(dataset):
        stages, context = loaded(case, **options)
        result, report, _ = materialise_on(stages, dataset, context)
        return None if result.consistent is False else _compared(result.triples()), report

    return _with_dataset(case, action)


def by_hermit(case, standard_names):
    """Closed predicates become enumerations. The result is Ellipsis if HermiT gives no verdict."""

    def one_of(names):
        return f"ObjectOneOf({' '.join(sorted(set(names)))})" if names else "owl:Nothing"

    axioms = [*case.axioms, *map(_assertion, case.facts)]
    names = [name for name in INDIVIDUALS if any(f"{name} " in axiom or f"{name})" in axiom for axiom in axioms)]
    axioms += [f"Declaration(NamedIndividual({name}))" for name in names]
    if standard_names and len(names) > 1:
        axioms.append(f"DifferentIndividuals({' '.join(names)})")
    for name in case.closed:
        listed = [fact[1:] for fact in case.facts if fact[0] == name]
        subjects = sorted({terms[0] for terms in listed})
        if name in CLASSES:
            axioms.append(f"SubClassOf({name} {one_of(subjects)})")
            continue
        axioms.append(f"ObjectPropertyDomain({name} {one_of(subjects)})")
        for subject in subjects:
            objects = one_of([second for first, second in listed if first == subject])
            axioms.append(f"ClassAssertion(ObjectAllValuesFrom({name} {objects}) {subject})")
    verdict, facts = reasoners.entailed(document(axioms))
    return ... if verdict is None else _compared(facts) if verdict else None


def _assertion(fact):
    name, *individuals = fact
    kind = {"owl:sameAs": "SameIndividual", "owl:differentFrom": "DifferentIndividuals"}.get(name)
    if kind:
        return f"{kind}({' '.join(individuals)})"
    return f"{'Class' if len(individuals) == 1 else 'ObjectProperty'}Assertion({' '.join(fact)})"


class Generator:
    def __init__(self, seed, *, nominals=False, closed=False, counting=False, chains=False):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.closes, self.counting, self.chains = closed, counting, chains
        self.nominals = nominals and self.random.random() < 0.4
        self.is_alc = self.random.random() < 0.2
        self.roles = self.pick([ROLES[:1], ROLES, ROLES])

    def case(self):
        axioms = [self.class_axiom() for _ in range(self.random.randint(2, 5))]
        axioms += [self.role_axiom() for _ in range(0 if self.is_alc else self.pick([0, 1, 1, 2]))]
        if self.chains and self.random.random() < 0.5 and not self.counting:
            axioms.append(f"TransitiveObjectProperty({self.pick(self.roles)})")
        facts = [self.fact() for _ in range(self.random.randint(1, 7))]
        closed = []
        if self.closes:
            closed = self.random.sample(CLASSES, self.pick([1, 1, 2]))
            closed = self.pick([closed, closed, closed, [self.pick(self.roles)], [closed[0], self.pick(self.roles)]])
            # An empty closed predicate makes most inputs inconsistent.
            facts += [self.fact(name) for name in closed for _ in range(self.pick([0, 1, 2, 2]))]
        return Case(tuple(axioms), tuple(dict.fromkeys(facts)), tuple(closed))

    def role(self):
        name = self.pick(self.roles)
        return f"ObjectInverseOf({name})" if not self.is_alc and self.random.random() < 0.3 else name

    def filler(self):
        if self.nominals and self.random.random() < 0.35:
            return f"ObjectOneOf({' '.join(self.random.sample(INDIVIDUALS, self.pick([1, 1, 2])))})"
        first, second = self.random.sample(CLASSES, 2)
        compound = [f"ObjectComplementOf({first})", f"ObjectUnionOf({first} {second})", "owl:Thing"]
        return self.pick(7 * [first] + compound)

    def class_axiom(self):
        first, second, third = self.random.sample(CLASSES, 3)
        left = self.pick(9 * [first] + ["owl:Thing"])
        role, filler, counting = self.role(), self.filler(), self.counting and not self.is_alc
        forms = {
            f"{left} ObjectSomeValuesFrom({role} {filler})": 7,
            f"{left} ObjectAllValuesFrom({role} {filler})": 3,
            f"ObjectSomeValuesFrom({role} {filler}) {first}": 3,
            f"{left} ObjectUnionOf({second} ObjectSomeValuesFrom({role} {filler}))": 1,
            f"{left} ObjectUnionOf({second} {third})": 1.5,
            f"{first} ObjectComplementOf({second})": 1.5,
            f"ObjectIntersectionOf({first} {second}) {third}": 1,
            f"{first} {filler}": 1,
            f"{left} ObjectMaxCardinality({self.pick([1, 1, 1, 2, 2, 3])} {role} {filler})": 6 * counting,
            f"{left} ObjectMinCardinality({self.pick([2, 2, 3])} {role} {filler})": 2 * counting,
        }
        return f"SubClassOf({self.random.choices(list(forms), list(forms.values()))[0]})"

    def role_axiom(self):
        forms = 4 * [f"SubObjectPropertyOf({self.role()} {self.role()})"]
        if self.counting:
            forms += 3 * [f"FunctionalObjectProperty({self.role()})"] + ["DisjointObjectProperties(:r :s)"]
        return self.pick(forms)

    def fact(self, name=None):
        if not name and not self.closes and self.random.random() < 0.12:
            return self.pick(["owl:sameAs", "owl:differentFrom", "owl:differentFrom"]), *self.random.sample(
                INDIVIDUALS, 2
            )
        name = name or self.pick(CLASSES + self.roles + self.roles[:1])
        return name, *self.random.choices(INDIVIDUALS, k=1 if name in CLASSES else 2)


def _theory(case, logic):
    return theory_of(normalise(load_text(document(case.axioms))), logic, "")


def _small(seed, logic, **features):
    """The first case from this seed whose types clingo can enumerate quickly."""
    for attempt in count():
        case = Generator(f"{seed} {attempt}", **features).case()
        theory = _theory(case, logic)
        eliminate_counting(theory)
        if Game(theory).width <= WIDEST:
            return case


ROUTES = {
    "type-game": lambda seed: _small(seed, Logic.ALCHIO, nominals=True, closed=seed % 4 > 0),
    "polynomial-datalog": lambda seed: _small(seed, Logic.ALCHIQ, counting=True),
    "existential-rules": lambda seed: _small(seed, Logic.ALCHIQ, counting=True),
    "materialise": lambda seed: _small(seed, Logic.ALCHIO, nominals=True, closed=True),
    "materialise-beyond": lambda seed: Generator(
        seed, nominals=True, closed=True, counting=seed % 3 > 0, chains=True
    ).case(),
}


def outcome(route, case):
    """ "consistent" or "inconsistent" where the route is exact and HermiT agrees; otherwise what happened."""
    standard_names = bool(case.closed or (route == "type-game" and _theory(case, Logic.ALCHIO).nominals))
    expected = by_hermit(case, standard_names)
    if expected is ...:
        return "no oracle"
    report = None
    if route.startswith("materialise"):
        found, report = by_materialise(case)
    else:
        found = by_chase(case) if route == "existential-rules" else by_clingo(case, route)
    if found is not None and report and not report.exact and (expected is None or found <= expected):
        assert report.consistent is None or expected is not None
        missing = {fact[2] if fact[1] == TYPE else fact[1] for fact in (expected or set()) - found}
        return f"missing {sorted(missing)}" if any(map(report.is_exact, missing)) else "sound"
    if found == expected:
        return "inconsistent" if found is None else "consistent"
    if found is None or expected is None:
        return "false clash" if found is None else "missed clash"
    return f"wrong {sorted(found - expected)}, missing {sorted(expected - found)}"


def is_fault(result):
    return result not in ("consistent", "inconsistent", "sound", "no oracle")


def shrink(route, case):
    for field in ("axioms", "facts"):
        for item in getattr(case, field):
            smaller = case._replace(**{field: tuple(other for other in getattr(case, field) if other != item)})
            if is_fault(outcome(route, smaller)):
                case = smaller
    return case


def main(route, total, first=0):
    tally = Counter()
    for seed in range(int(first), int(first) + int(total)):
        case = ROUTES[route](seed)
        try:
            result = outcome(route, case)
        except Exception as error:
            tally["error"] += 1
            print(f"seed {seed}: {error!r}\n  {case}", flush=True)
            continue
        tally["differs" if is_fault(result) else result] += 1
        if is_fault(result):
            case = shrink(route, case)
            print(f"seed {seed}: {outcome(route, case)}\n  {case}", flush=True)
    print(route, dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
