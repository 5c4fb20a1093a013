"""Random programs and datasets, and the comparison of a rewriting with the oracle."""

import re

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import Program, Rule
from owl2dl.ddlog.program_text import parse_program
from owl2dl.notes import Notes
from owl2dl.rewrite.methods import DEFAULT_STEPS, rewrite
from owl2dl.signature import DIFFERENT, SAME, THING, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, X, Y, Z
from tests.oracles.sat import entailed, evaluate

CLASSES = [Predicate(f"http://example.org/{name}", 1, Kind.CLASS) for name in "ABCDEFG"]
ROLES = [Predicate(f"http://example.org/{name}", 2, Kind.OBJECT_PROPERTY) for name in "rs"]
INDIVIDUALS = [f"<http://example.org/{name}>" for name in "abc"]
SIGNATURE = tuple(sorted(CLASSES + ROLES))


def random_rule(random, equality):
    """A rule of one of the shapes that ontologies give."""

    def classes(term, *counts):
        return [Atom(p, (term,)) for p in random.sample([*CLASSES, invented("q")], random.choice(counts))]

    def edge(*terms):
        return Atom(random.choice(ROLES), terms if random.random() < 0.7 else terms[::-1])

    a, b = random.sample(INDIVIDUALS, 2)
    shapes = [
        (8, lambda: (classes(X, 2, 2, 2, 3, 5), classes(X, 1, 1, 2) if random.random() < 0.9 else [Atom(THING, (X,))])),
        (9, lambda: (classes(X, 1), classes(X, 1, 1, 1, 2, 3))),
        (4, lambda: ([], classes(X, 2, 2, 3))),
        (5, lambda: (classes(X, 1), [edge(X, Y), *classes(Y, 0, 1, 1, 2), *classes(X, 0, 0, 1)])),
        (2, lambda: (classes(X, 0, 1) + classes(Y, 1), [edge(X, Y), *classes(X, 0, 1)])),
        (1, lambda: ([], [edge(X, Y), *classes(X, 1), *classes(Y, 1)])),
        (1, lambda: ([edge(X, Y), *classes(Y, 0, 1)], [edge(X, Y), *classes(X, 0, 1)])),
        (0.5, lambda: ([edge(X, Y), edge(X, Y)], [edge(X, Y)])),
        (0.5, lambda: ([edge(X, Z)], [edge(X, Y), edge(Y, Z)])),
        (0.7, lambda: ([edge(X, a), *random.choice([[], [edge(X, b)]])], classes(X, 1))),
        (0.7, lambda: (classes(X, 0, 1), [edge(X, random.choice([X, a]))])),
        (0.7, lambda: (classes(a, 1, 2) + classes(b, 0, 0, 1), [])),
    ]
    if equality:
        role = random.choice(ROLES)
        at_most_one = [*classes(X, 0, 1), Atom(role, (X, Y)), Atom(role, (X, Z))]
        shapes += [
            (3, lambda: ([Atom(SAME, (Y, Z))], at_most_one)),
            (2, lambda: ([Atom(SAME, (X, a))], classes(X, 1))),
            (0.7, lambda: ([Atom(SAME, (X, a)), Atom(SAME, (X, b))], classes(X, 1))),
        ]
    head, body = random.choices([shape for _, shape in shapes], [weight for weight, _ in shapes])[0]()
    return Rule(tuple(dict.fromkeys(head)), tuple(dict.fromkeys(body)))


def at_most_two(premise, role):
    colours = [invented(f"colour{number}", 2) for number in (1, 2)]
    choice = Rule(tuple(Atom(colour, (X, Y)) for colour in colours), (Atom(premise, (X,)), Atom(role, (X, Y))))
    return [choice, *(Rule((Atom(SAME, (Y, Z)),), (Atom(c, (X, Y)), Atom(c, (X, Z)))) for c in colours)]


def random_program(random, equality=False, sizes=(2, 9)):
    rules = [random_rule(random, equality) for _ in range(random.randint(*sizes))]
    rules = [rule._replace(sources=frozenset({number})) for number, rule in enumerate(rules)]
    if equality:
        rules.append(Rule((), (Atom(DIFFERENT, (X, X)),)))
        if random.random() < 0.2:
            rules += at_most_two(random.choice(CLASSES), random.choice(ROLES))
    return Program(tuple(rules), Notes(signature=SIGNATURE))


def random_data(random, classes=CLASSES):
    facts = [Atom(random.choice(classes), (random.choice(INDIVIDUALS),)) for _ in range(random.randint(1, 5))]
    properties = random.choices([*ROLES, SAME, DIFFERENT], [6, 6, 1, 1], k=random.randint(0, 4))
    return facts + [Atom(predicate, tuple(random.choices(INDIVIDUALS, k=2))) for predicate in properties]


def rewritten(program, method="auto", steps=DEFAULT_STEPS, **options):
    program = parse_program(program) if isinstance(program, str) else program
    return rewrite(program, method=method, budget=Budget(steps), **options)


def facts_of(text):
    return [rule.head[0] for rule in parse_program(text).rules]


def check(original, result, data):
    """The result derives nothing that does not follow, and all that its guarantee promises."""
    guarantee = guarantee_of(result)
    expected = entailed(original, data)
    found = (evaluate if result.is_datalog else entailed)(result, data)
    if expected is None:
        assert found is None or not guarantee.finds_every_clash, "a contradiction was missed"
        return
    assert found is not None, "a false contradiction"
    assert {atom for atom in found - expected if atom.predicate.kind != Kind.INVENTED} == set()
    exact = set(original.notes.signature) - guarantee.inexact.keys()
    assert {atom for atom in expected - found if atom.predicate in exact} == set()


def derived(result, data=""):
    """The facts of the input's predicates that the rewriting derives, as text; None for a contradiction."""
    found = evaluate(result.program, facts_of(data) if data else ())
    return None if found is None else {sketch(atom) for atom in found if atom.predicate.kind != Kind.INVENTED}


def sketch(atom):
    def short(name):
        return re.split("[/#:]", name.rstrip(">"))[-1]

    return f"{short(atom.predicate.name)}({', '.join(map(short, atom.terms))})"


def dense_program(random, widths, edges):
    """Rules with a given number of class atoms each, over few classes, so that most answers need cases."""
    rules = []
    for _ in range(random.randint(4, 10)):
        terms = (X, Y) if random.random() < edges else (X,)
        atoms = [Atom(p, (random.choice(terms),)) for p in random.sample(CLASSES[:5], random.choice(widths))]
        cut = random.choice([0, 1, 1, 1, 2, len(atoms), len(atoms)])
        guard = (
            Atom(random.choice(ROLES), terms) if len(terms) == 2 else Atom(random.choice([THING, *CLASSES[5:]]), terms)
        )
        rules.append(Rule(tuple(atoms[:cut]), (guard, *atoms[cut:])))
    return Program(tuple(rules), Notes(signature=SIGNATURE))


def markable_program(random, equality=False):
    """A program that is built around a marking."""
    marked = {*random.sample(CLASSES, 4), *random.sample([*ROLES, invented("q")], 1)}
    rules = []
    while len(rules) < 8:
        rule = random_rule(random, equality)
        if sum(a.predicate in marked for a in rule.body) + sum(a.predicate not in marked for a in rule.head) <= 1:
            rules.append(rule)
    return Program(tuple(rules), Notes(signature=SIGNATURE))
