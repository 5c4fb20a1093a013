"""The class hierarchy of a program."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program
from owl2dl.notes import Gap
from owl2dl.run.choices.missing_rules import UnnamedCheck
from owl2dl.run.hierarchy.closure import BOTTOM, TOP, Closure
from owl2dl.run.hierarchy.questions import FRESH, Answer, Questions
from owl2dl.run.hierarchy.result import Subsumers
from owl2dl.signature import NOTHING, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom

_CLASSES_BETWEEN_REPORTS = 500
_MOST_FAILURES = 3


def classify(
    program: Program, unnamed: UnnamedCheck | None, budget: Budget, progress: Callable[[str], None] = lambda _: None
) -> Subsumers:
    """Those of each class and of owl:Thing, provided that the program's own facts are consistent."""
    own = [p for p in program.notes.signature if p.kind is Kind.CLASS and p not in (THING, NOTHING)]
    classes = [THING, NOTHING, *own]
    iris = {number: name.name for number, name in enumerate(classes)}
    closure = Closure(own)
    found = Subsumers()
    with Questions(program, unnamed, budget) as questions:
        closure.add_rules(questions.rules)
        classifier = _Classifier(closure, classes, questions)
        for proposition in closure.parents_first([TOP, *range(BOTTOM + 1, len(classes))]):
            held = closure.close(proposition)
            if proposition < len(classes) and proposition != BOTTOM:
                name = classes[proposition]
                gaps, reads_individuals = classifier.complete(name, held)
                above = None if BOTTOM in held else tuple(filter(None, map(iris.get, held)))
                found.add(name, above, gaps, reads_individuals)
                if not len(found.above) % _CLASSES_BETWEEN_REPORTS:
                    progress(f"{len(found.above):,} of {len(own):,} classes placed")
            closure.closed[proposition] = tuple(held)
    return found


def confirm(found: Subsumers, questions: Questions) -> None:
    """Ask once more about the classes that are not exact, of a program with fewer gaps."""
    if questions.gaps(Answer(populated={THING})):
        return
    classes = {name.name: name for name in found.above}
    failures = 0
    for name in list(found.gaps):
        answer = questions.ask(Atom(name, (FRESH,)), [classes[other] for other in found.above[name] or ()])
        found.above[name] = tuple(other.name for other in answer.above) if answer.is_satisfiable else None
        found.reads_individuals |= answer.reads_individuals
        if not questions.gaps(answer):
            del found.gaps[name]
        elif not answer.is_decided and (failures := failures + 1) == _MOST_FAILURES:
            return


class _Classifier:
    def __init__(self, closure: Closure, classes: list[Predicate], questions: Questions) -> None:
        self._closure = closure
        self._classes = classes
        self._questions = questions
        self._checked = self._numbered(questions.types.classes if questions.types else ())
        self._watched = self._numbered(questions.watched)

    def complete(self, name: Predicate, held: set[int]) -> tuple[tuple[Gap, ...], bool]:
        """Add to the Horn closure of a class all else that follows. Returns its gaps, and if it met individuals."""
        closure, questions = self._closure, self._questions
        while BOTTOM not in held and questions.can_stand_apart and closure.is_model(held):
            if questions.types is None:
                return self._gaps_of_closure(held, unnamed_exist=False), False
            broken = questions.types.violated(self._checked[number] for number in self._checked.keys() & held)
            if not broken:
                return self._gaps_of_closure(held, unnamed_exist=broken == []), False
            if not closure.learn(broken, held):
                break
        if BOTTOM in held:
            return questions.gaps(Answer(is_satisfiable=False)), False
        answer = questions.ask(Atom(name, (FRESH,)), [self._classes[n] for n in held if n < len(self._classes)])
        closure.extend(held, sorted(closure.numbers[p] for p in answer.above) if answer.is_satisfiable else [BOTTOM])
        return questions.gaps(answer), answer.reads_individuals

    def _gaps_of_closure(self, held: set[int], *, unnamed_exist: bool) -> tuple[Gap, ...]:
        if not self._questions.has_gaps:
            return ()
        populated = {self._watched[number] for number in self._watched.keys() & held}
        return self._questions.gaps(Answer(unnamed_exist=unnamed_exist, populated=populated))

    def _numbered(self, predicates: Iterable[Predicate]) -> dict[int, Predicate]:
        numbers = self._closure.numbers
        return {numbers.setdefault(predicate, len(numbers)): predicate for predicate in sorted(predicates)}
