"""The meaning of a program on some triples, by naive evaluation with equality written out in full."""

from itertools import product
from typing import NamedTuple

from owl2dl.ddlog.program import UNSURE, UNSURE_BECAUSE
from owl2dl.signature import NAMED, NOTHING, RDF, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import WITNESS
from owl2dl.values.literals import canonical, holds

TYPE = f"<{RDF}type>"


class Answer(NamedTuple):
    entailed: set
    inconsistent: bool = False
    possible: set = frozenset()
    unsure: set | None = None
    because: set = frozenset()

    def by_value(self):
        entailed, possible = ({(s, p, canonical(o)) for s, p, o in some} for some in (self.entailed, self.possible))
        return self._replace(entailed=entailed, possible=possible)


def stated_facts(program, triples):
    facts = set()
    for s, p, o in triples:
        if p == TYPE:
            facts.add((Predicate(o[1:-1], 1, Kind.CLASS), (s,)))
        else:
            facts.add(
                (Predicate(p[1:-1], 2, Kind.DATA_PROPERTY if o[0] == '"' else Kind.OBJECT_PROPERTY), (s, canonical(o)))
            )
    atoms = [*facts, *(atom for rule in program.rules for atom in rule.atoms())]
    for predicate, terms in atoms:
        for term in terms[:1] + terms[2:] if predicate.name.startswith("possible_") else terms:
            if term[0] in "<_":
                facts |= {(THING, (term,)), (SAME, (term, term)), *[(NAMED, (term,))] * (term[0] == "<")}
    return facts


def bindings(body, facts):
    found = [{}]
    for predicate, terms in sorted(body, key=lambda atom: atom.predicate.kind is Kind.TEST):
        if predicate.kind is Kind.TEST:
            found = [binding for binding in found if holds(predicate, ground(terms, binding))]
            continue
        rows = [row for owner, row in facts if owner == predicate]
        extended = (({**dict(zip(terms, row, strict=True)), **binding}, row) for binding in found for row in rows)
        found = [binding for binding, row in extended if ground(terms, binding) == row]
    return found


def ground(terms, binding):
    return tuple(binding[term] if term[0] == "?" else canonical(term) for term in terms)


def congruent(facts):
    equals = {}
    for predicate, terms in facts:
        if predicate == SAME:
            equals.setdefault(terms[0], set()).add(terms[1])
            equals.setdefault(terms[1], set()).add(terms[0])
    return {(p, row) for p, terms in facts for row in product(*({term, *equals.get(term, ())} for term in terms))}


def answer_of(program, facts):
    def legal(triples):
        return {triple for triple in triples if WITNESS not in triple}

    shown = [(p, terms) for p, terms in facts if p in program.notes.signature or (p == SAME and len(set(terms)) == 2)]
    entailed = legal((t[0], TYPE, f"<{p.name}>") if p.arity == 1 else (t[0], f"<{p.name}>", t[1]) for p, t in shown)
    possible = legal(t if p.arity == 3 else (t[0], TYPE, t[1]) for p, t in facts if p.name.startswith("possible_"))
    unsure = program.check and {terms[0] for predicate, terms in facts if predicate == UNSURE}
    because = legal(terms for predicate, terms in facts if predicate == UNSURE_BECAUSE)
    return Answer(entailed, any(predicate == NOTHING for predicate, _ in facts), possible - entailed, unsure, because)


def checked(program, facts):
    for stratum in program.check.strata if program.check else ():
        size = None
        while size != len(facts):
            size = len(facts)
            facts = facts | {
                (rule.head[0].predicate, ground(rule.head[0].terms, binding))
                for rule in stratum
                for binding in bindings(rule.body, facts)
                if facts.isdisjoint((predicate, ground(terms, binding)) for predicate, terms in rule.negated)
            }
    return facts


def models(program, triples):
    """The closures that each choice of disjuncts leads to. With no disjunction there is one, even if it clashes."""
    pending, seen = [frozenset(stated_facts(program, triples))], set()
    while pending:
        facts = pending.pop()
        if facts in seen:
            continue
        seen.add(facts)
        heads = [
            [(predicate, ground(terms, binding)) for predicate, terms in rule.head] or [(NOTHING, (WITNESS,))]
            for rule in program.rules
            for binding in bindings(rule.body, facts)
        ]
        unmet = [head for head in heads if facts.isdisjoint(head)]
        grown = congruent(facts | {head[0] for head in unmet if len(head) == 1})
        if grown != facts:
            pending.append(frozenset(grown))
        elif unmet:
            pending += (facts | {atom} for atom in unmet[0])
        else:
            yield facts


def evaluate(program, triples):
    answers = [answer_of(program, checked(program, facts)) for facts in models(program, triples)]
    if program.is_datalog:
        return answers[0]
    consistent = [answer.entailed for answer in answers if not answer.inconsistent]
    return Answer(set.intersection(*consistent)) if consistent else Answer(set(), inconsistent=True)
