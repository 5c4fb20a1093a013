"""Normal axioms as text, in the notation of description logics."""

from __future__ import annotations

from owl2dl.normalise.forms import (
    AtLeast,
    AtMost,
    DisjointRoles,
    HasSelf,
    Inclusion,
    Nominal,
    NormalAxiom,
    NormalOntology,
    Role,
    RoleInclusion,
    SafeRule,
    SelfImplies,
    SomeImplies,
)
from owl2dl.normalise.notation.document import Document
from owl2dl.normalise.notation.writer import Writer
from owl2dl.signature import Predicate


def write_normal(ontology: NormalOntology) -> str:
    writer = Writer(ontology.notes)
    return writer.document("normal", ((_write(writer, axiom), sources) for axiom, sources in ontology.axioms))


def parse_normal(text: str, file: object = "<text>") -> NormalOntology:
    """
    >>> parse_normal("Pet ⊑ ≥1(owns⁻, Person).").axioms[0][0].role.inverse
    True
    """
    document = _NormalDocument(text, file)
    entries = document.read("normal", document.axiom)
    return NormalOntology(tuple((entry.statement, entry.sources) for entry in entries), document.notes)


def _write(writer: Writer, axiom: NormalAxiom) -> str:
    def name(predicate: Predicate | None) -> str:
        return "⊥" if predicate is None else writer.predicate(predicate)

    def role(role: Role) -> str:
        return name(role.property) + "⁻" * role.inverse

    match axiom:
        case Inclusion(left, right):
            return f"{' ⊓ '.join(map(name, left)) or '⊤'} ⊑ {' ⊔ '.join(map(name, right)) or '⊥'}"
        case SomeImplies():
            return f"∃({role(axiom.role)}, {name(axiom.filler)}) ⊑ {name(axiom.conclusion)}"
        case AtLeast() | AtMost():
            sign = "≥" if isinstance(axiom, AtLeast) else "≤"
            return f"{name(axiom.premise)} ⊑ {sign}{axiom.count}({role(axiom.role)}, {name(axiom.filler)})"
        case HasSelf():
            return f"{name(axiom.premise)} ⊑ Self({role(axiom.role)})"
        case SelfImplies():
            return f"Self({role(axiom.role)}) ⊑ {name(axiom.conclusion)}"
        case RoleInclusion():
            return f"role {' ∘ '.join(map(role, axiom.chain))} ⊑ {role(axiom.role)}"
        case DisjointRoles():
            return f"role {role(axiom.first)} ⊓ {role(axiom.second)} ⊑ ⊥"
        case Nominal():
            return f"{name(axiom.name)} ≡ {{{writer.term(axiom.individual)}}}"
        case SafeRule():
            return f"rule {writer.rule(axiom.head, axiom.body)}"


class _NormalDocument(Document):
    def axiom(self) -> NormalAxiom:
        if self.take("rule"):
            heads, body, negated = self.rule()
            if negated or len(heads) > 1:
                raise self.error("a rule here has one head and no negation", "Write it in a program instead.")
            return SafeRule(heads[0], body)
        if self.take("role"):
            return self._role_axiom()
        if self.take("∃"):
            return SomeImplies(*self._restriction(), self._conclusion())
        if self.take("Self"):
            return SelfImplies(self._loop(), self._conclusion())
        left = [] if self.take("⊤") else self.separated(self._class, "⊓")
        if len(left) == 1 and self.take("≡"):
            self.expect("{")
            individual = self.term()
            self.expect("}")
            return Nominal(left[0], individual)
        self._included()
        if len(left) == 1 and self.current.text in ("≥", "≤"):
            return (AtLeast if self.advance().text == "≥" else AtMost)(left[0], self.count(), *self._restriction())
        if len(left) == 1 and self.take("Self"):
            return HasSelf(left[0], self._loop())
        return Inclusion(tuple(left), () if self.take("⊥") else tuple(self.separated(self._class, "⊔")))

    def _role_axiom(self) -> NormalAxiom:
        chain = [] if self.current.text == "⊑" else self.separated(self._role, "∘")
        if len(chain) == 1 and self.take("⊓"):
            second = self._role()
            self._included()
            self.expect("⊥")
            return DisjointRoles(chain[0], second)
        self._included()
        return RoleInclusion(tuple(chain), self._role())

    def _included(self) -> None:
        self.expect("⊑", "A normal axiom looks like this: Pet ⊓ Barks ⊑ Dog ⊔ Seal.")

    def _class(self) -> Predicate:
        return self.predicate(self.name(), 1)

    def _role(self) -> Role:
        return Role(self.predicate(self.name(), 2), self.take("⁻"))

    def _conclusion(self) -> Predicate | None:
        self._included()
        return None if self.take("⊥") else self._class()

    def _restriction(self) -> tuple[Role, Predicate]:
        self.expect("(")
        role = self._role()
        self.expect(",")
        filler = self._class()
        self.expect(")")
        return role, filler

    def _loop(self) -> Role:
        self.expect("(")
        role = self._role()
        self.expect(")")
        return role
