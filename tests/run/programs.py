"""Small programs for the engine's tests, and what they entail by brute force."""

import re
from itertools import product

from pysat.solvers import Cadical153

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program, Rule
from owl2dl.notes import Notes
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import DEFAULT_SOLVER_STEPS, materialise, materialise_exactly
from owl2dl.run.result import as_triple
from owl2dl.signature import DIFFERENT, DISTINCT, NAMED, SAME, THING, VALUE_DIFFERS, VALUE_LESS, Kind, Predicate
from owl2dl.skolem.clauses import Atom

BUILT_IN = {
    "thing": THING,
    "named": NAMED,
    "same": SAME,
    "different": DIFFERENT,
    "distinct": DISTINCT,
    "differs": VALUE_DIFFERS,
    "less": VALUE_LESS,
}


def term(text):
    return text if text[0] in '"_<' else f"?{text}" if text in "uvwxyz" else f"<urn:{text}>"


def atom(text, **predicates):
    """Capitals are classes and properties, with V and W for data properties. Other names are invented."""
    name, _, arguments = text.rstrip(")").partition("(")
    terms = tuple(map(term, filter(None, arguments.split(","))))
    kind = Kind.CLASS if len(terms) == 1 else Kind.DATA_PROPERTY if name[0] in "VW" else Kind.OBJECT_PROPERTY
    own = (
        Predicate(f"urn:{name}", len(terms), kind) if name[0].isupper() else Predicate(name, len(terms), Kind.INVENTED)
    )
    return Atom({**BUILT_IN, **predicates}.get(name, own), terms)


def atoms(text, **predicates):
    return tuple(atom(word, **predicates) for word in text.split())


def program(text, notes=None, **predicates):
    """Rules such as `A(x) B(x) :- R(x,y)`, apart by semicolons or lines. Each is its own source."""
    lines = [line.partition(":-") for line in re.split("[;\n]", text) if line.strip()]
    rules = tuple(
        Rule(atoms(head, **predicates), atoms(body, **predicates), frozenset([number]))
        for number, (head, _, body) in enumerate(lines)
    )
    signature = sorted({a.predicate for rule in rules for a in rule.atoms() if a.predicate.name.startswith("urn:")})
    return Program(rules, Notes(signature=tuple(signature), **(notes or {})))


def triples(text):
    return set(map(as_triple, atoms(text)))


def write_data(folder, data):
    path = folder / "data.nt"
    path.write_text("".join(f"{' '.join(triple)} .\n" for triple in sorted(data)), "utf-8")
    return path


def run(folder, rules, data, *, steps=DEFAULT_SOLVER_STEPS, unnamed=None, read=None):
    """The result and all its triples. Disjunctive programs run in exact mode."""
    with Dataset([write_data(folder, data)]) as dataset:
        if rules.is_datalog and not unnamed:
            result = materialise(rules, dataset)
        else:
            result = materialise_exactly(rules, dataset, Budget(steps), unnamed)
        return result, read(result) if read else list(result.triples())


def entailed(rules, facts):
    """The triples in every model, or None if there is none. Grounds every rule, and congruence, over all names."""
    names = sorted({t for a in (*facts, *(a for r in rules.rules for a in r.atoms())) for t in a.terms if t[0] != "?"})
    numbers = {}

    def number(ground):
        return numbers.setdefault(ground, len(numbers) + 1)

    clauses = [[number(fact)] for fact in facts]
    for name in names:
        clauses += [[number(Atom(THING, (name,)))], [number(Atom(SAME, (name, name)))]]
        clauses += [[number(Atom(NAMED, (name,)))]] if name[0] == "<" else []
    for rule in rules.rules:
        variables = rule.variables()
        for values in product(names, repeat=len(variables)):
            mapping = dict(zip(variables, values, strict=True))
            head, body = ([number(a.substitute(mapping)) for a in part] for part in (rule.head, rule.body))
            clauses.append(head + [-literal for literal in body])
    for predicate in sorted({ground.predicate for ground in numbers}):
        for terms, place, other in product(product(names, repeat=predicate.arity), range(predicate.arity), names):
            copy = Atom(predicate, (*terms[:place], other, *terms[place + 1 :]))
            clauses.append([-number(Atom(SAME, (terms[place], other))), -number(Atom(predicate, terms)), number(copy)])
    shown = {*rules.notes.signature, *(fact.predicate for fact in facts if fact.predicate.name.startswith("urn:"))}
    with Cadical153(bootstrap_with=clauses) as solver:
        if not solver.solve():
            return None
        return set(map(as_triple, facts)) | {
            as_triple(ground)
            for ground, variable in numbers.items()
            if ground.predicate in shown or (ground.predicate == SAME and len(set(ground.terms)) == 2)
            if not solver.solve([-variable])
        }


HORN_FORMS = [
    *["C(x) :- C(x)", "C(x) :- C(x) C(x)", "C(x) :- R(x,y) C(y)", "C(y) :- C(x) R(x,y)"] * 2,
    "C(x) :- C(x) R(x,y) C(y)",
    "C(x) :- C(x) C(x) R(x,y) C(y) R(y,z) C(z)",
    "C(x) :- R(x,x)",
    "C(x) :- R(x,a) named(x)",
    "R(x,y) :- R(x,y)",
    "R(y,x) :- R(x,y)",
    "R(x,y) :- C(x) R(x,y)",
    "R(x,z) :- R(x,y) R(y,z)",
    "S(x,z) :- S(x,y) S(y,z)",
    "R(x,b) :- C(x)",
    "C(a) :- ",
    "same(x,a) :- C(x)",
    "same(y,z) :- R(x,y) R(x,z)",
    "same(y,z) :- C(x) R(x,y) C(y) R(x,z) C(z)",
    "same(x,y) :- R(x,y) C(y)",
    "C(x) :- same(x,b)",
    " :- C(x) C(x) C(x)",
    " :- C(x) R(x,y) C(y)",
    "flag :- C(x) C(x); C(x) :- flag C(x)",
    "wide(x,y,z) :- R(x,y) R(x,z); C(x) :- wide(x,y,z) C(y) C(z)",
]
CHOICE_FORMS = [
    *["C(x) C(x) :- C(x)", "C(x) C(x) :- thing(x)"] * 3,
    "C(x) C(x) C(x) :- C(x) C(x)",
    "C(x) C(y) :- R(x,y)",
    "C(x) C(y) :- C(x) R(x,y) C(y)",
    "C(y) R(y,x) :- C(x) R(x,y)",
    "C(a) flag :- ",
    "one(x) two(x) :- C(x); same(x,a) :- one(x); same(x,b) :- two(x)",
    "red(x,y) blue(x,y) :- C(x) R(x,y); same(y,z) :- red(x,y) red(x,z); same(y,z) :- blue(x,y) blue(x,z)",
    "left(x,y) right(x,y) :- C(x) R(y,x); same(y,z) :- left(x,y) left(x,z); same(y,z) :- right(x,y) right(x,z);"
    "C(y) :- left(x,y) C(x); R(y,x) :- right(x,y) C(x); C(x) :- right(x,y) C(y); C(x) R(x,y) :- left(x,y)",
    "C(x) few(x) :- thing(x); same(y,z) :- few(x) S(x,y) S(x,z); S(x,y) :- R(x,y); S(y,x) :- R(x,y)",
]


def random_input(random, choices):
    """A program over a few predicates, and facts about a few individuals."""
    forms = random.choices(HORN_FORMS, k=random.randint(2, 9)) + random.choices(CHOICE_FORMS, k=choices)
    names = ["a", "b", "c", "d", "_:e"][: random.randint(2, 5)]
    facts = random.choices(["C(I)"] * 8 + ["R(I,I)"] * 12 + ["different(I,I)", "same(I,I)"], k=random.randint(2, 8))
    pools = {"C": ["A", "B", "C", "D", "E", "F", "p", "q"], "R": ["R", "S", "T"], "I": names}

    def fill(text):
        return re.sub(r"\b[CRI]\b", lambda match: random.choice(pools[match[0]]), text)

    rules = program(fill(";".join(forms)) + "; :- same(x,y) different(x,y)")
    pools["C"] = pools["C"][:6]
    return rules, atoms(fill(" ".join(facts)))
