"""Random EL and Horn ontologies with enough classes for hierarchies, shared fillers and cycles of existentials."""

from tests.oracles.ontologies import INDIVIDUALS

CLASSES = [f":{letter}" for letter in "ABCDEFGHIJ"]
ROLES = [":r", ":s", ":t", ":u"]
"""In the order that keeps the hierarchy regular. Only :t and :u are transitive or implied by chains."""


class HornGenerator:
    """Without `beyond_el`: existentials, conjunction, role hierarchies, ranges, chains, transitivity, disjointness."""

    def __init__(self, random, *, beyond_el):
        self.random = random
        self.pick = random.choice
        self.beyond_el = beyond_el
        self.classes = CLASSES[: random.randint(6, 10)]
        self.roles = self.pick([ROLES, ROLES, [":r", ":t"], [":t", ":u"]])

    def axioms(self):
        axioms = [self.class_axiom() for _ in range(self.random.randint(8, 18))]
        axioms += [self.role_axiom() for _ in range(self.random.randint(1, 4))]
        axioms += [f"ClassAssertion({self.name()} {individual})" for individual in INDIVIDUALS]
        for _ in range(self.random.randint(0, 3)):
            ends = " ".join(self.random.sample(INDIVIDUALS, 2))
            axioms.append(f"ObjectPropertyAssertion({self.pick(self.roles)} {ends})")
        return [f"Declaration(Class({name}))" for name in self.classes] + axioms

    def name(self):
        return self.pick(self.classes)

    def role(self):
        name = self.pick(self.roles)
        return f"ObjectInverseOf({name})" if self.beyond_el and self.random.random() < 0.12 else name

    def some(self):
        nested = self.random.random() < 0.15
        filler = f"ObjectIntersectionOf({self.name()} {self.some()})" if nested else self.name()
        return f"ObjectSomeValuesFrom({self.role()} {filler})"

    def choose(self, forms):
        return self.random.choices([form for _, form in forms], [weight for weight, _ in forms])[0]()

    def class_axiom(self):
        name, some = self.name, self.some

        def two():
            return " ".join(sorted(self.random.sample(self.classes, 2), reverse=True))

        return self.choose(
            [
                (3, lambda: f"SubClassOf({two()})"),
                (5, lambda: f"SubClassOf({name()} {some()})"),
                (3, lambda: f"SubClassOf({some()} {name()})"),
                (2, lambda: f"EquivalentClasses({name()} ObjectIntersectionOf({name()} {some()}))"),
                (1, lambda: f"SubClassOf(ObjectIntersectionOf({two()} {some()}) {name()})"),
                (1, lambda: f"SubClassOf(ObjectIntersectionOf({two()}) {name()})"),
                (0.3, lambda: f"DisjointClasses({two()})"),
                (0.5 * self.beyond_el, lambda: f"SubClassOf({name()} ObjectAllValuesFrom({self.role()} {name()}))"),
            ]
        )

    def role_axiom(self):
        target = self.pick([":t", ":u"])
        lower = ROLES[: ROLES.index(target)]

        def chain():
            members = self.random.choices(lower, k=self.pick([1, 1, 2]))
            members = self.pick([[target, *members], [*members, target], [self.pick(lower), *members]])
            return f"SubObjectPropertyOf(ObjectPropertyChain({' '.join(members)}) {target})"

        return self.choose(
            [
                (2, lambda: "SubObjectPropertyOf({} {})".format(*sorted(self.random.sample(ROLES, 2)))),
                (2, lambda: f"TransitiveObjectProperty({target})"),
                (3, chain),
                (1, lambda: f"ObjectPropertyDomain({self.pick(self.roles)} {self.name()})"),
                (1, lambda: f"ObjectPropertyRange({self.pick(ROLES[:2])} {self.name()})"),
                (0.5 * self.beyond_el, lambda: f"ObjectPropertyRange({target} {self.name()})"),
                (self.beyond_el, lambda: f"FunctionalObjectProperty({self.pick(ROLES[:2])})"),
                (0.5 * self.beyond_el, lambda: "InverseObjectProperties(:r :s)"),
            ]
        )
