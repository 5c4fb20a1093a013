"""What the data did to set off the check, in words that complete "the data"."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from owl2dl.ddlog.program import Cause, Rule
from owl2dl.notes import Gap, Sources
from owl2dl.rewrite.check.listing import tag
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.rules import sources_of, variables_of
from owl2dl.signature import SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, is_constant

_MOST_NAMED = 3


class Causes:
    """Hands out one cause for each text and set of axioms."""

    def __init__(self, names: FreshNames, first_number: int = 1) -> None:
        self._names = names
        self._first_number = first_number
        self._made: dict[tuple[str, Sources], Cause] = {}
        self._writers: dict[Predicate, list[Rule]] = defaultdict(list)

    def all(self) -> tuple[Cause, ...]:
        return tuple(self._made.values())

    def _cause(self, text: str, sources: Sources) -> Cause:
        if (text, sources) not in self._made:
            self._made[text, sources] = Cause(tag(f"cause:{self._first_number + len(self._made)}"), text, sources)
        return self._made[text, sources]

    def _listed(self, predicates: Iterable[Predicate]) -> str:
        """Those of the user's own, if there are any."""
        predicates = list(predicates)
        own = [predicate for predicate in predicates if predicate.kind != Kind.INVENTED] or predicates
        labels = list(dict.fromkeys(f"'{self._names.label(predicate)}'" for predicate in own))
        if len(labels) > _MOST_NAMED:
            labels[_MOST_NAMED:] = [f"{len(labels) - _MOST_NAMED} more"]
        return " or ".join(labels)

    def of_choice(self, head: Sequence[Atom], sources: Sources) -> Cause:
        """An invented name would tell the user nothing, and the axioms are shown beside the text."""
        own = [atom.predicate for atom in head if atom.predicate.kind != Kind.INVENTED]
        if not own:
            return self._cause("leaves open which case of an axiom applies", sources)
        others = " or another case" if len(own) < len(head) else ""
        return self._cause(f"leaves open a choice of {self._listed(own)}{others}", sources)

    def of_gap(self, gap: Gap, reads: Iterable[Predicate]) -> Cause:
        return self._cause(f"may have or imply a fact of {self._listed(reads)}", gap.sources)

    def of_literal(self, role: Predicate, sources: Sources) -> Cause:
        return self._cause(f"gives {self._listed([role])} a literal whose value cannot be read", sources)

    def of_merge(self, rule: Rule, group: ChoiceGroup) -> Cause:
        """What it takes for a rule with an equality in its head to apply to two different individuals."""
        if not self._writers:
            for other in group.rules:
                for atom in other.head:
                    self._writers[atom.predicate].append(other)
        compared = [term for atom in rule.head if atom.predicate == SAME for term in atom.terms]
        is_nominal = any(map(is_constant, compared))
        origins = self._origins(rule, 1 if is_nominal else 2)
        texts = [self._joining(origin, group) if is_nominal else self._counting(origin, rule) for origin in origins]
        texts = list(dict.fromkeys(texts))
        if len(texts) > _MOST_NAMED:
            texts[_MOST_NAMED:] = [f"does one of {len(texts) - _MOST_NAMED} more such things"]
        return self._cause(", or ".join(texts), sources_of(origins) if is_nominal else sources_of([rule, *origins]))

    def _origins(self, rule: Rule, arity: int) -> list[Rule]:
        """The rule, or if it reads only an invented nominal or colour, the rules that derive that."""
        read = {atom.predicate for atom in rule.body if len(atom.terms) == arity}
        if len(read) == 1 and (predicate := read.pop()).kind == Kind.INVENTED:
            return self._writers[predicate] or [rule]
        return [rule]

    def _joining(self, rule: Rule, group: ChoiceGroup) -> str:
        """The rule puts an individual in a nominal."""
        members = variables_of(rule.head)
        about = [atom for atom in rule.body if atom.predicate != THING and not set(atom.terms).isdisjoint(members)]
        is_certain = all(atom.predicate not in group.open_predicates for atom in about)
        if classes := [atom.predicate for atom in about if len(atom.terms) == 1]:
            return f"{'puts' if is_certain else 'may put'} a new individual in {self._listed(classes)}"
        if about:
            roles = self._listed(atom.predicate for atom in about)
            return f"{'links' if is_certain else 'may link'} a new individual by {roles}"
        return "has an individual that may be one of the ontology's own"

    def _counting(self, origin: Rule, rule: Rule) -> str:
        """The rule merges neighbours, along the edges that the origin reads."""
        roles = [atom.predicate for atom in origin.body if len(atom.terms) == 2 and atom.predicate.kind != Kind.TEST]
        neighbours = variables_of(atom for atom in rule.head if atom.predicate == SAME)
        edges = [atom for atom in rule.body if len(atom.terms) == 2]
        others = set(rule.variables()).difference(neighbours)
        if len(set(roles)) == len(others) == 1 and len(edges) == len(neighbours):
            count = "one other" if len(neighbours) == 2 else f"{len(neighbours) - 1} others"
            return f"may link an individual to more than {count} by {self._listed(roles)}"
        if roles:
            return f"uses {self._listed(roles)} so that a choice may make two individuals equal"
        return "has two individuals that a choice may make equal"
