"""Random queries, answered by the product and by rdflib's engine on the whole materialisation.

    python -m tests.run.sparql.agreement 2000

rdflib joins literals by spelling, so here each value has one spelling, which is often not the canonical one.
"""

import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from unittest.mock import patch

import rdflib
from rdflib.paths import MulPath
from rdflib.plugins.sparql import evaluate

from owl2dl.load.syntaxes.rdf.triples import term_text
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise
from owl2dl.run.sparql.evaluation import Endpoint
from tests.run.programs import program, write_data

XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
NUMBERS = [f'"{text}"^^<{XSD}{name}>' for text, name in [("07", "int"), ("2", "integer"), ("3.50", "decimal")]]
RULES = ["B(x) :- A(x)", "C(y) :- R(x,y) B(x)", "S(y,x) :- R(x,y)", "W(x,y) :- V(x,y)", "T(x,z) :- R(x,y) S(y,z)"]
QUERIES_FOR_EACH_INPUT = 25


def random_data(random):
    def individual():
        return f"<urn:{random.choice('abcd')}>"

    return {
        *((individual(), TYPE, f"<urn:{random.choice('ABC')}>") for _ in range(6)),
        *((individual(), f"<urn:{random.choice('RRST')}>", individual()) for _ in range(9)),
        *((individual(), f"<urn:{random.choice('VVW')}>", random.choice(NUMBERS)) for _ in range(6)),
    }


class Queries:
    """?x, ?y and ?z stand for individuals, ?v and ?w for numbers.

    rdflib lets a nested group see the variables that were bound outside it, against the standard. So each group starts
    with a pattern, and its filters and nested groups share with the outside only what that group has bound itself.
    """

    def __init__(self, random):
        self.random = random
        self.pick = random.choice
        self.number = 0

    def fresh(self, letter):
        self.number += 1
        return f"?{letter}{self.number}"

    def path(self, depth=1):
        if not depth or self.random.random() < 0.6:
            return self.pick([":R", ":S", "<urn:T>"])
        first, second = self.path(depth - 1), self.path(depth - 1)
        return self.pick([f"^{first}", f"{first}/{second}", f"({first}|{second})", f"{first}+", "!(:R|a|:V|:W)"])

    def triple(self, visible):
        """A pattern, and its variables."""
        pick = self.pick
        individuals = sorted(name for name in visible if name[1] == "x")
        subject = pick(individuals or [self.fresh("x")])
        other = pick([*individuals, self.fresh("x"), self.fresh("x"), ":a", ":b"])
        value = pick([*sorted(name for name in visible if name[1] == "v"), self.fresh("v"), self.fresh("v")])
        text = pick(
            [
                *[f"{subject} a :{pick('ABC')}", f"{subject} {self.path()} {other}"] * 2,
                *[f"{subject} :{pick('VW')} {value}"] * 2,
                f"{subject} :{pick('VW')} {pick(NUMBERS)}",
                f"{subject} a {self.fresh('c')}",
                f"{subject} {self.fresh('p')} {pick([':a', ':B', *NUMBERS])}",
                f"{subject} :R [ a :{pick('ABC')} ] ; :S {other} , {self.fresh('x')}",
                f"{subject} :R {other} . {subject} :S{pick('*?')} {self.fresh('x')}",
                f"{subject} :R/:{pick('VW')} {value}",
            ]
        )
        return f"{text} .", {word for word in text.split() if word[0] == "?"}

    def condition(self, own, depth):
        pick = self.pick
        name = pick(sorted(own))
        choices = [f"BOUND({name})", f"isIRI({name})", f"{name} != :a", f"{name} IN (:b, :B, :R)"]
        if name[1] == "v":
            choices = [f"{name}<3", f"{name} -1>2", f"{name} = 7.0", f"DATATYPE({name}) = xsd:int"]
            choices += [f"STRSTARTS(STR({name}), '0')", f"sameTerm({name}, {pick(NUMBERS)})"]
        if depth and self.random.random() < 0.6:
            return f"{pick(['', 'NOT '])}EXISTS {self.group(own, depth - 1, in_exists=True)[0]}"
        return pick(["({})", "(!({}))", "({} || {})", "({} && {})"]).format(pick(choices), pick(choices))

    def group(self, visible, depth, in_exists=False):
        """A group, the variables that it surely binds, and those that it may bind."""
        text, own = self.triple(visible)
        parts, possible = [text], set(own)
        kinds = ["triple", "triple", "filter", "filter"]
        if depth and not in_exists:
            kinds += ["OPTIONAL", "MINUS", "union", "select", "values", "bind"]
        for kind in self.random.choices(kinds, k=self.random.randint(0, 3 if depth else 1)):
            sure = maybe = set()
            if kind == "triple":
                text, sure = self.triple(own)
            elif kind == "filter":
                text = f"FILTER {self.condition(own, depth)}"
            elif kind == "union":
                (first, _, left), (second, _, right) = (self.group(own, depth - 1) for _ in range(2))
                text, maybe = f"{first} UNION {second}", left | right
            elif kind == "select":
                inner, inner_own, _ = self.group(own, depth - 1)
                text, sure = f"{{ SELECT DISTINCT {' '.join(sorted(inner_own))} {inner} }}", inner_own
            elif kind == "values":
                name = self.pick(sorted(own))
                text = f"VALUES {name} {{ {' '.join(NUMBERS[:2]) if name[1] == 'v' else ':a :b :B :R'} }}"
            elif kind == "bind":
                name, source = self.fresh("b"), self.pick(sorted(possible))
                text, maybe = f"BIND({self.pick(['STR({})', 'COALESCE({}, 1)']).format(source)} AS {name})", {name}
            else:
                inner, _, inner_possible = self.group(own, depth - 1)
                text, maybe = f"{kind} {inner}", inner_possible if kind == "OPTIONAL" else set()
            parts.append(text)
            own, possible = own | sure, possible | sure | maybe
        return f"{{ {' '.join(parts)} }}", own, possible

    def query(self):
        where, own, possible = self.group(set(), 2)
        key, other = self.pick(sorted(own)), self.pick(sorted(own))
        some = " ".join(self.random.sample(sorted(possible), min(2, len(possible))))
        return self.pick(
            [
                *[f"SELECT * {where}", f"SELECT {some} WHERE {where}"] * 2,
                f"select distinct {some} {where}",
                f"SELECT {key} (COUNT({self.pick(['', 'DISTINCT '])}{other}) AS ?n) {where} GROUP BY {key}",
                f"SELECT DISTINCT {key} {where} ORDER BY DESC({key}) LIMIT 2",
                f"ASK {where}",
                f"CONSTRUCT {{ :it :has {key}, {other} }} {where}",
            ]
        )


def spelt(term):
    if isinstance(term, rdflib.Literal):
        return term_text((str(term), str(term.datatype or XSD + "string"), ""))
    return None if term is None else f"<{term}>"


def standard_join(context, join):
    return evaluate._join(evaluate.evalPart(context, join.p1), list(evaluate.evalPart(context, join.p2)))


def standard_repetition(*arguments, repeat=MulPath.eval):
    return iter(set(repeat(*arguments)))


def reference(graph, text, columns):
    """rdflib's rows, but for three of its departures from the standard.

    Its joins pass bindings sideways or drop duplicates, `p*` can give a pair twice, and GROUP BY never gives no row.
    """
    with patch.object(evaluate, "evalJoin", standard_join), patch.object(MulPath, "eval", standard_repetition):
        answer = graph.query(text, initNs={"": "urn:", "xsd": XSD})
        if answer.type == "ASK":
            return [(spelt(rdflib.Literal(answer.askAnswer)),)]
        if answer.type == "CONSTRUCT":
            return [tuple(map(spelt, triple)) for triple in answer]
        rows = [row for row in answer.bindings if row or "GROUP BY" not in text]
    return [tuple(spelt(row.get(rdflib.Variable(name))) for name in columns) for row in rows]


def compare(seed, folder):
    """For each of some queries on one input: its text, the product's rows and the reference's."""
    random = Random(seed)
    rules = program(";".join(random.sample(RULES, 4)), {"prefixes": {"": "urn:"}})
    with Dataset([write_data(folder, random_data(random))]) as dataset, patch("rdflib.NORMALIZE_LITERALS", False):
        result = materialise(rules, dataset)
        graph = rdflib.Graph().parse(format="nt", data="".join(f"{' '.join(one)} .\n" for one in result.triples()))
        endpoint = Endpoint(result)
        for _ in range(QUERIES_FOR_EACH_INPUT):
            text = Queries(random).query()
            answer = endpoint.query(text, "random.rq")
            yield text, Counter(answer.rows), Counter(reference(graph, text, answer.columns))


if __name__ == "__main__":
    tally = Counter()
    with TemporaryDirectory() as scratch:
        for seed in range(int(sys.argv[1]) // QUERIES_FOR_EACH_INPUT):
            for text, ours, theirs in compare(seed, Path(scratch)):
                tally.update(queries=1, with_rows=int(bool(theirs)), disagreements=int(ours != theirs))
                if ours != theirs:
                    print(f"seed {seed}: {text}\n  only here: {ours - theirs}\n  only there: {theirs - ours}"[:1200])
    print(dict(tally))
    sys.exit(bool(tally["disagreements"]))
