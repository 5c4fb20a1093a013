"""ALCHIQ into polynomial disjunctive datalog, which is Theorem 2 of Carral and Krötzsch (2020)."""

from __future__ import annotations

from collections.abc import Callable

from owl2dl.ddlog.named_rules import assume_unique_names
from owl2dl.ddlog.program import Program
from owl2dl.normalise.forms import NormalOntology
from owl2dl.rewrite.polynomial.edge_counting import eliminate_counting
from owl2dl.rewrite.polynomial.losing_types import Game
from owl2dl.rewrite.polynomial.theory import Logic, theory_of

METHOD = "polynomial-datalog"


def polynomial_datalog(ontology: NormalOntology, review: Callable[[Game], None] = lambda _: None) -> Program:
    """A positive program whose models agree on just the entailed facts. `review` runs before any rule is built."""
    theory = theory_of(ontology, Logic.ALCHIQ, METHOD)
    eliminate_counting(theory)
    game = Game(theory)
    review(game)
    game.guess_types()
    game.mark_losing_types()
    named = assume_unique_names(theory.named) if theory.notes.unique_names else theory.named
    return Program((*named, *theory.local, *theory.edges, *game.rules), theory.notes)
