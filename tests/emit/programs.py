"""Random programs and datasets over a few names."""

from functools import partial

from hypothesis import strategies as st

from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, UNSURE, UNSURE_BECAUSE, Check, Program, Rule
from owl2dl.notes import Notes
from owl2dl.signature import (
    DISTINCT,
    NAMED,
    NOTHING,
    SAME,
    THING,
    VALUE_AT_MOST,
    VALUE_DIFFERS,
    VALUE_EQUALS,
    VALUE_LESS,
    Kind,
    Predicate,
    invented,
)
from owl2dl.skolem.clauses import Atom
from tests.emit.reference import TYPE
from tests.values.literals import typed

NAMESPACE = "http://example.org/"
CLASSES = [Predicate(NAMESPACE + name, 1, Kind.CLASS) for name in "ABC"]
LINKS = [Predicate(NAMESPACE + name, 2, Kind.OBJECT_PROPERTY) for name in "rs"]
VALUES = [Predicate(NAMESPACE + name, 2, Kind.DATA_PROPERTY) for name in "de"]
NOTES = Notes(signature=tuple(sorted(CLASSES + LINKS + VALUES)), prefixes={"ex": NAMESPACE})
NAMES = [f"<{NAMESPACE}{name}>" for name in "ijkl"]
LITERALS = [typed("07", "integer"), typed("7.0", "decimal"), typed(8, "int"), '"7"', typed(2000, "gYear")]

# An argument takes an individual, a literal, or either.
SORTS = {
    **dict.fromkeys([*CLASSES, invented("u")], "i"),
    **dict.fromkeys([*LINKS, SAME], "ii"),
    **dict.fromkeys(VALUES, "il"),
    **{invented(f"n{len(sorts)}", len(sorts)): sorts for sorts in ("", "l", "e" * 2, "iil", "iiliel")},
}
READ_ONLY = {THING: "i", NAMED: "i"}
TESTS = {
    DISTINCT: "ii",
    **dict.fromkeys([VALUE_EQUALS, VALUE_DIFFERS, VALUE_LESS, VALUE_AT_MOST], "ll"),
    **{Predicate(text, 1, Kind.TEST): "l" for text in ("integer[0,7]", "~string", "literal")},
}
VARIABLES = {"i": ["?x", "?y", "?z"], "l": ["?v", "?w"], "e": ["?e"]}
CONSTANTS = {"i": NAMES[:2], "l": LITERALS, "e": [NAMES[0], LITERALS[0]]}


def random_rule(random, widest_head):
    def atom(predicate, sorts, bound=None):
        terms = []
        for sort in sorts:
            kinds = "ile" if sort == "e" and (bound is not None or random.random() < 0.3) else sort
            choices = [v for kind in kinds for v in VARIABLES[kind] if bound is None or v in bound]
            terms.append(random.choice(choices if choices and random.random() < 0.85 else CONSTANTS[sort]))
        return Atom(predicate, tuple(terms))

    def some(table, count, bound=None):
        weights = [3 if predicate.in_data and predicate != SAME else 1 for predicate in table]
        return [atom(*entry, bound) for entry in random.choices(list(table.items()), weights, k=count)]

    body = some(SORTS | READ_ONLY, random.choice([0, 1, 1, 1, 2, 2, 2, 3, 5]))
    # A variable of a mixed argument may hold either sort, unless another argument binds it too.
    bound = {
        t
        for a in body
        for t, sort in zip(a.terms, (SORTS | READ_ONLY)[a.predicate], strict=True)
        if sort != "e" or t == "?e"
    }
    body += some(TESTS, random.random() < 0.3, bound)
    if widest_head == 1 and random.random() < 0.08:
        predicate = random.choice(CLASSES + LINKS + VALUES)
        subject, *rest = atom(predicate, SORTS[predicate], bound).terms
        head = [Atom(POSSIBLE_PROPERTY if rest else POSSIBLE_CLASS, (subject, f"<{predicate.name}>", *rest))]
    else:
        head = some(SORTS, 0 if len(body) > 2 and random.random() < 0.2 else random.randint(1, widest_head), bound)
    return Rule(tuple(head), tuple(body))


def random_check(random, rules=5):
    """Three strata over the program's predicates of individuals. The last names what is unsure, and why."""
    earlier = [*CLASSES, *LINKS, SAME, THING, NAMED, invented("u")]
    strata = []

    def atom(predicates, terms):
        predicate = random.choice(predicates)
        return Atom(predicate, tuple(random.choices(terms, k=predicate.arity)))

    def rule(head, readable):
        body = [atom(readable, VARIABLES["i"]) for _ in range(random.choice([1, 1, 1, 2, 2, 4]))]
        bound = sorted({term for _, terms in body for term in terms})
        if random.random() < 0.2:
            body += Atom(VALUES[0], (bound[0], "?v")), Atom(random.choice(list(TESTS)[-3:]), ("?v",))
        negated = tuple(atom(earlier, bound) for _ in range(random.choice([0, 1, 1, 2])))
        return Rule((head(bound),), tuple(body), negated=negated)

    for level in range(2):
        own = [invented(f"s{level}_{arity}", arity) for arity in (1, 2, 3)]
        strata.append(tuple(rule(partial(atom, own), earlier + own) for _ in range(rules)))
        earlier += own
    names = [f"<{predicate.name}>" for predicate in (*CLASSES, *LINKS, SAME, NOTHING)]
    heads = [lambda _, name=name: Atom(UNSURE, (name,)) for name in names]
    heads += [lambda bound, n=n: Atom(UNSURE_BECAUSE, (bound[0], f"<urn:owl2dl:cause:{n}>")) for n in range(2)]
    last = [rule(head, earlier[-6:] + CLASSES) for head in heads]
    return Check((*strata, (*last, Rule((Atom(UNSURE, (f"<{VALUES[0].name}>",)),), ()))))


def random_triple(random):
    subject = random.choice(NAMES)
    (predicate,) = random.choices([*CLASSES, *LINKS, *VALUES, SAME, NOTHING], [3] * 7 + [1, 0.1])
    if predicate.arity == 1:
        return subject, TYPE, f"<{predicate.name}>"
    is_literal = (predicate.kind is Kind.DATA_PROPERTY) != (random.random() < 0.1)
    return subject, f"<{predicate.name}>", random.choice(LITERALS if is_literal else NAMES)


def random_case(random, rules=12, triples=10, widest_head=1):
    program = Program(tuple(random_rule(random, widest_head) for _ in range(rules)), NOTES)
    return program, [random_triple(random) for _ in range(triples)]


def cases(**options):
    return st.randoms(use_true_random=True).map(lambda random: random_case(random, **options))
