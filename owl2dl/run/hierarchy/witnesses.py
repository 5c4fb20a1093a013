"""Finite models, for the questions that the gaps of resolution leave open.

With no existential left, resolution has no unnamed individual to lose track of. So each A ⊑ ≥n R.B is taken out, and
the solver gives its successors names. It first tries the *shared* ones, which serve all individuals, and an individual
gets its *own* only when a refutation needs that:

         A(t)                 shared(t)               own(t)
    ──────────────────    ────────────────    ──────────────────────
    shared(t) ∨ own(t)    R(t,cᵢ)   B(cᵢ)     R(t,fᵢ(t))   B(fᵢ(t))

Own successors are Skolem terms, so whatever is proved is entailed. Where every model is infinite, the budget runs out.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.normalise.forms import AtLeast, Inclusion, Nominal, NormalAxiom, NormalOntology, Role
from owl2dl.notes import Sources
from owl2dl.signature import SAME, THING, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom
from owl2dl.skolem.skolemise import edge

_MOST_SUCCESSORS = 100


class _Demand(NamedTuple):
    number: int
    size: int
    role: Role
    filler: Predicate
    shared: Predicate
    own: Predicate


class Witnesses:
    def __init__(self, ontology: NormalOntology) -> None:
        self._demands: dict[Predicate, _Demand] = {}
        """By each of its three predicates."""
        nominals = {axiom.name for axiom, _ in ontology.axioms if isinstance(axiom, Nominal)}
        markers: dict[tuple[int, Role, Predicate], Predicate] = {}
        axioms: list[tuple[NormalAxiom, Sources]] = []
        for axiom, sources in ontology.axioms:
            match axiom:
                case AtLeast(premise, count, role, filler) if _needs_witnesses(axiom, nominals):
                    if (count, role, filler) not in markers:
                        # As classes of the data, these two outlast simplification.
                        needs, fills = (Predicate(f"{word} {len(markers)}", 1, Kind.CLASS) for word in ("needs", "is"))
                        shared, own = (invented(f"{word} {len(markers)}") for word in ("shared", "own"))
                        demand = _Demand(len(markers), count, role, fills, shared, own)
                        self._demands.update(dict.fromkeys((needs, shared, own), demand))
                        markers[count, role, filler] = needs
                        if filler != THING:
                            axioms.append((Inclusion((fills,), (filler,)), sources))
                    axioms.append((Inclusion((premise,), (markers[count, role, filler],)), sources))
                case _:
                    axioms.append((axiom, sources))
        self.ontology = NormalOntology(tuple(axioms), ontology.notes)
        """To be compiled in place of the given one."""

    def is_costly(self, atom: Atom) -> bool:
        return atom.predicate in self._demands and atom.predicate == self._demands[atom.predicate].own

    def instances(self, atom: Atom) -> Iterator[Rule]:
        """Those of the rules above that read this atom. A space marks the name of a successor as fresh."""
        if (demand := self._demands.get(atom.predicate)) is None:
            return
        [parent] = atom.terms
        if atom.predicate not in (demand.shared, demand.own):
            yield Rule((Atom(demand.shared, atom.terms), Atom(demand.own, atom.terms)), (atom,))
            return
        owner = parent if atom.predicate == demand.own else "all"
        successors = [f"_:successor {demand.number}.{n} of {owner}" for n in range(demand.size)]
        for term in successors:
            for head in (Atom(THING, (term,)), Atom(demand.filler, (term,)), edge(demand.role, parent, term)):
                yield Rule((head,), (atom,))
        for position, term in enumerate(successors):
            for other in successors[:position]:
                yield Rule((), (atom, Atom(SAME, (term, other))))


def _needs_witnesses(axiom: AtLeast, nominals: set[Predicate]) -> bool:
    """An edge to a nominal is a plain rule, and resolution keeps the values and the very large minima."""
    is_edge_to_nominal = axiom.count == 1 and axiom.filler in nominals
    return (
        axiom.role.property.kind is Kind.OBJECT_PROPERTY and axiom.count <= _MOST_SUCCESSORS and not is_edge_to_nominal
    )
