"""Random ontologies with data, in functional syntax, for each logic that resolution is held to."""

from dataclasses import dataclass

CLASSES = [":A", ":B", ":C", ":D", ":E"]
SIMPLE = [":r", ":s"]
COMPLEX = [":t", ":u"]
"""Only these can be transitive or implied by a chain, and nothing simple includes them."""
INDIVIDUALS = [":a", ":b", ":c"]
NAMESPACE = "http://example.org/"


@dataclass(frozen=True)
class Logic:
    horn: bool = False
    transitivity: bool = False
    counting: bool = False
    chains: bool = False
    nominals: bool = False
    values: bool = False
    shorthand: bool = False
    patterns: bool = False
    """Patterns, sets of a few values under many spellings, and all that can tell values apart."""


LOGICS = {
    "ALCHI": Logic(),
    "SHI": Logic(transitivity=True),
    "SHIQ": Logic(transitivity=True, counting=True),
    "Horn-SRIQ": Logic(horn=True, transitivity=True, counting=True, chains=True),
    "SROIQ": Logic(transitivity=True, counting=True, chains=True, nominals=True),
    "ALCHI(D)": Logic(values=True),
    "OWL2": Logic(transitivity=True, counting=True, chains=True, nominals=True, values=True, shorthand=True),
    "patterns": Logic(values=True, patterns=True),
}

PATTERNS = ["a", "b", "[ab]", "a|b|c", "[a-c]", "a+", "a*", "b?", "(ab)+", "[ab]{2}", "[a-c]+", "[^b]"]
LITERALS = {
    "strings": [f'"{text}"^^xsd:string' for text in ("a", "b", "c", "ab", "")],
    "numbers": ['"1"^^xsd:integer', '"01"^^xsd:int', '"1.0"^^xsd:decimal', '"2"^^xsd:integer', '"3"^^xsd:byte'],
    "truths": ['"true"^^xsd:boolean', '"false"^^xsd:boolean', '"1"^^xsd:integer'],
}
OPAQUE = ['"a"^^:code', '"b"^^:code', '"one"^^xsd:integer']
"""HermiT refuses these. A test can put any value in their place."""


def document(axioms):
    declarations = [f"Declaration(Class({name}))" for name in CLASSES]
    declarations += [f"Declaration(ObjectProperty({name}))" for name in SIMPLE + COMPLEX]
    declarations += [f"Declaration(NamedIndividual({name}))" for name in INDIVIDUALS]
    prefixes = f"Prefix(:=<{NAMESPACE}>) Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>) "
    prefixes += "Prefix(owl:=<http://www.w3.org/2002/07/owl#>)"
    return "\n".join([prefixes, f"Ontology(<{NAMESPACE}o>", *declarations, *axioms, ")"])


class Generator:
    def __init__(self, random, logic):
        self.random = random
        self.logic = logic
        self.pick = random.choice
        self.roles = self.pick([[":r"], SIMPLE, SIMPLE]) + self.pick([[], [":t"], [":t"], COMPLEX])

    def axioms(self):
        if self.logic.patterns:
            return ValueGenerator(self.random).axioms()
        terminology = [self.class_axiom() for _ in range(self.random.randint(3, 8))]
        roles = [self.role_axiom() for _ in range(self.random.randint(0, 4))]
        assertions = [self.assertion() for _ in range(self.random.randint(2, 6))]
        if self.logic.shorthand:
            terminology = terminology[2:] + [self.shorthand() for _ in range(self.random.randint(1, 4))]
        return terminology + roles + assertions

    def shorthand(self):
        """An axiom of a kind that the logics above leave out. Only such axioms name :d."""
        one, other = self.random.sample([*INDIVIDUALS, ":d"], 2)
        first, second, third = self.random.sample(CLASSES, 3)
        forms = [
            f"ObjectHasValue({self.role()} {one})",
            f"ObjectOneOf({one} {other})",
            f"ObjectExactCardinality({self.pick([0, 1, 2])} {self.simple()} {self.concept('right', 0)})",
            self.concept("right", 1),
        ]
        concept = self.pick(forms)
        concept = self.pick([concept, f"ObjectSomeValuesFrom({self.role()} {concept})"])
        return self.pick(
            [
                f"ClassAssertion({concept} {self.pick([one, other])})",
                f"EquivalentClasses({first} {concept})",
                f"SubClassOf({first} {concept})",
                f"DisjointClasses({first} {concept})",
                f"DisjointUnion({first} {second} {third})",
                f"ObjectProperty{self.pick(['Domain', 'Range'])}({self.role()} {concept})",
                f"NegativeObjectPropertyAssertion({self.simple()} {one} {other})",
                f"{self.pick(['Symmetric', 'InverseFunctional', 'Asymmetric'])}ObjectProperty({self.simple()})",
                f"{self.pick(['Inverse', 'Disjoint', 'Equivalent'])}ObjectProperties(:r :s)",
            ]
        )

    def role(self, names=None):
        name = self.pick(names or self.roles)
        return f"ObjectInverseOf({name})" if self.random.random() < 0.3 else name

    def simple(self):
        return self.role([name for name in self.roles if name in SIMPLE])

    def name(self):
        return self.pick(CLASSES)

    def concept(self, side, depth):
        """In a Horn logic the side decides which constructors may occur."""
        logic = self.logic
        if depth == 0 or self.random.random() < 0.3:
            if logic.nominals and self.random.random() < 0.15:
                return f"ObjectOneOf({self.pick(INDIVIDUALS)})"
            return "owl:Thing" if self.random.random() < 0.08 else self.name()

        def same():
            return self.concept(side, depth - 1)

        def other():
            return self.concept("left" if side == "right" else "right", depth - 1)

        most = 1 if logic.horn else self.pick([1, 1, 2])
        left, right = (not logic.horn or side == name for name in ("left", "right"))
        forms = [
            (4, lambda: f"ObjectSomeValuesFrom({self.role()} {same()})"),
            (2, lambda: f"ObjectIntersectionOf({same()} {same()})"),
            (2 * left, lambda: f"ObjectUnionOf({same()} {same()})"),
            (3 * right, lambda: f"ObjectAllValuesFrom({self.role()} {same()})"),
            (right, lambda: f"ObjectComplementOf({other()})"),
            (3 * (right and logic.counting), lambda: f"ObjectMaxCardinality({most} {self.simple()} {other()})"),
            (
                right and logic.counting,
                lambda: f"ObjectMinCardinality({self.pick([2, 2, 3])} {self.simple()} {same()})",
            ),
            (0.5 * logic.chains, lambda: f"ObjectHasSelf({self.simple()})"),
            (6 * logic.values, self.data_restriction),
        ]
        return self.random.choices([form for _, form in forms], [weight for weight, _ in forms])[0]()

    def literal(self):
        return self.pick(
            ['"1"^^xsd:integer', '"2"^^xsd:integer', '"03"^^xsd:integer', '"true"^^xsd:boolean', '"x"^^xsd:string']
        )

    def data_restriction(self):
        low, high = sorted(self.random.choices(range(4), k=2))
        at_least, at_most = f'xsd:minInclusive "{low}"^^xsd:integer', f'xsd:maxInclusive "{high}"^^xsd:integer'
        ranges = ["xsd:integer", "xsd:boolean", "xsd:string", f"DataOneOf({self.literal()})"]
        ranges += [
            f"DatatypeRestriction(xsd:integer {facets})" for facets in (at_least, at_most, f"{at_least} {at_most}")
        ]
        kinds = 3 * ["DataSomeValuesFrom(", "DataAllValuesFrom("] + ["DataMinCardinality(2 ", "DataMaxCardinality(1 "]
        return f"{self.pick(kinds)}{self.pick([':p', ':p', ':q'])} {self.pick(ranges)})"

    def class_axiom(self):
        left = self.name() if self.random.random() < 0.5 else self.concept("left", 2)
        right = self.name() if left not in CLASSES and self.random.random() < 0.7 else self.concept("right", 2)
        return f"SubClassOf({left} {right})"

    def role_axiom(self):
        logic = self.logic
        simple, role = self.simple, self.role
        forms = [
            (2, lambda: f"SubObjectPropertyOf({simple()} {role()})"),
            (0.5, lambda: f"SubObjectPropertyOf({role([':t'])} {role(COMPLEX)})"),
            (2 * logic.transitivity, lambda: f"TransitiveObjectProperty({self.pick(COMPLEX)})"),
            (logic.counting, lambda: f"FunctionalObjectProperty({simple()})"),
            (4 * logic.chains, self.chain),
            (logic.nominals, lambda: f"HasKey({self.pick([':A', 'owl:Thing'])} ({self.pick(SIMPLE)}) ())"),
            (0.4 * logic.chains, lambda: f"DisjointObjectProperties({role([':r'])} {role([':s'])})"),
            (0.2 * logic.chains, lambda: f"{self.pick(['Asymmetric', 'Irreflexive', 'Reflexive'])}ObjectProperty(:s)"),
            (2 * logic.values, lambda: self.pick(["FunctionalDataProperty(:p)", "SubDataPropertyOf(:q :p)"])),
        ]
        return self.random.choices([form for _, form in forms], [weight for weight, _ in forms])[0]()

    def chain(self):
        target = self.pick(COMPLEX)
        members = [self.role(SIMPLE + [":t"] * (target == ":u")) for _ in range(self.pick([1, 1, 2]))]
        members = self.pick([[target, *members], [*members, target], [self.simple(), *members]])
        return f"SubObjectPropertyOf(ObjectPropertyChain({' '.join(members)}) {target})"

    def assertion(self):
        first, second = self.pick(INDIVIDUALS), self.pick(INDIVIDUALS)
        chance = self.random.random()
        if chance < 0.5:
            return f"ClassAssertion({self.name()} {first})"
        if chance < 0.7 and self.logic.values:
            return f"DataPropertyAssertion({self.pick([':p', ':q'])} {first} {self.literal()})"
        if chance > 0.93 and first != second:
            return f"{self.pick(['DifferentIndividuals', 'DifferentIndividuals', 'SameIndividual'])}({first} {second})"
        return f"ObjectPropertyAssertion({self.pick(self.roles)} {first} {second})"


class ValueGenerator:
    """Small ontologies about data values. Each keeps to one kind of value, so that its ranges often meet."""

    def __init__(self, random, opaque=False):
        self.random = random
        self.pick = random.choice
        self.kind = self.pick(["strings", "strings", "strings", "numbers", "truths"])
        self.literals = LITERALS[self.kind] + (OPAQUE if opaque else [])

    def axioms(self):
        terminology = [self.class_axiom() for _ in range(self.random.randint(2, 5))]
        properties = [self.property_axiom() for _ in range(self.random.randint(0, 2))]
        assertions = [self.assertion() for _ in range(self.random.randint(0, 2))]
        return [*terminology, *properties, "ClassAssertion(:A :a)", *assertions]

    def property(self):
        return self.pick([":p", ":p", ":p", ":q"])

    def literal(self):
        return self.pick(self.literals)

    def restricted(self):
        if self.kind == "truths":
            return "xsd:boolean"
        low, high = sorted(self.random.choices(range(4), k=2))
        if self.kind == "numbers":
            limits = f'xsd:minInclusive "{low}"^^xsd:integer xsd:maxInclusive "{high}"^^xsd:integer'
            return f"DatatypeRestriction({self.pick(['xsd:integer', 'xsd:integer', 'xsd:decimal'])} {limits})"
        pattern = f'xsd:pattern "{self.pick(PATTERNS)}"^^xsd:string'
        length = f'xsd:{self.pick(["length", "maxLength"])} "{low}"^^xsd:integer'
        return f"DatatypeRestriction(xsd:string {self.pick([pattern, pattern, pattern, f'{pattern} {length}'])})"

    def range(self, depth=1):
        chance = self.random.random()
        if depth and chance < 0.15:
            return f"DataComplementOf({self.range(0)})"
        if depth and chance < 0.25:
            return f"Data{self.pick(['Union', 'Intersection'])}Of({self.range(0)} {self.range(0)})"
        if self.random.random() < 0.35:
            return f"DataOneOf({' '.join(self.random.sample(self.literals, self.pick([1, 1, 2, 3])))})"
        return self.restricted()

    def restriction(self):
        kinds = 4 * ["DataSomeValuesFrom("] + 2 * ["DataAllValuesFrom(", "DataMinCardinality(2 "]
        kinds += ["DataMinCardinality(3 ", "DataMaxCardinality(1 ", "DataMaxCardinality(2 "]
        if self.random.random() < 0.2:
            return f"DataHasValue({self.property()} {self.literal()})"
        return f"{self.pick(kinds)}{self.property()} {self.range()})"

    def class_axiom(self):
        given, found = self.pick([":A", ":A", ":B", ":C"]), self.pick([":B", ":C", ":D", ":E"])
        forms = [
            (5, lambda: f"SubClassOf({given} {self.restriction()})"),
            (1, lambda: f"SubClassOf({given} ObjectUnionOf({found} {self.restriction()}))"),
            (1, lambda: f"SubClassOf({given} ObjectSomeValuesFrom(:r {self.pick([':B', ':C'])}))"),
            (0.5, lambda: f"SubClassOf(ObjectSomeValuesFrom(:r {found}) :E)"),
            (3, lambda: f"SubClassOf({self.restriction()} {found})"),
            (2, lambda: f"SubClassOf(DataHasValue({self.property()} {self.literal()}) {found})"),
        ]
        return self.random.choices([form for _, form in forms], [weight for weight, _ in forms])[0]()

    def property_axiom(self):
        return self.pick(
            [
                "FunctionalDataProperty(:p)",
                "SubDataPropertyOf(:q :p)",
                "DisjointDataProperties(:p :q)",
                f"DataPropertyRange({self.property()} {self.range()})",
            ]
        )

    def assertion(self):
        kind = self.pick(["", "", "Negative"])
        return f"{kind}DataPropertyAssertion({self.property()} {self.pick([':a', ':a', ':b'])} {self.literal()})"
