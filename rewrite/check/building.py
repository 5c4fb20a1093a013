"""From a rewriting to its check.

A fact is proved absent if an upper bound of its group lacks it. The bound is the intersection of the worlds FIRST and
LAST as far as they are models, and otherwise the world EVERY. Groups share no open predicate, so their models combine.

A gap of an earlier stage has a guard: it cannot matter while the bounds have no fact that its missing rules read. The
missing rules of one gap may feed those of another, so one guard that fires counts for them all.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from owl2dl.ddlog.literal_flow import compared_properties
from owl2dl.ddlog.program import UNSURE, UNSURE_BECAUSE, Cause, Check, Program, Rule
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.check.causes import Causes
from owl2dl.rewrite.check.listing import Vocabulary, give_up, name_of, possible_fact, tag
from owl2dl.rewrite.check.literals import LiteralGuard
from owl2dl.rewrite.check.merges import Collapse
from owl2dl.rewrite.check.outline import from_the_data
from owl2dl.rewrite.check.static import doubted
from owl2dl.rewrite.check.worlds import EVERY, FIRST, LAST, Worlds
from owl2dl.rewrite.dependencies import disjunctive_predicates
from owl2dl.rewrite.equality import congruence_rules
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.gaps import settle_gaps
from owl2dl.rewrite.groups.layers import VAST
from owl2dl.rewrite.pruning import needed_rules
from owl2dl.rewrite.result import Group, Outcome
from owl2dl.rewrite.rules import general_atom, predicates_of
from owl2dl.signature import NOTHING, SAME, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, X

GROUP, CAUSE, ONE, OTHER = "?group", "?cause", "?one", "?other"


def build_check(program: Program, outcome: Outcome, names: FreshNames, *, bounds: bool) -> Check:
    """The program is the outcome's rewriting, and must derive all that the Horn rules of its premises do.

    >>> from owl2dl.budget import Budget
    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.methods import rewrite
    >>> program = parse_program("?x = red | ?x = green :- Colour(?x).  Visible(?x) :- Colour(?x).")
    >>> check = rewrite(program, budget=Budget(100_000)).program.check
    >>> len(check.conditional), [condition.text for condition in check.conditions]
    (2, ["puts a new individual in 'Colour'"])
    """
    has_values = any(predicate.kind == Kind.DATA_PROPERTY for predicate in program.notes.signature)
    compared = compared_properties(outcome.premises) if has_values else {}
    if not program.notes.gaps and not compared:
        return Check(lists_possible=bounds)
    return _Builder(program, outcome, names, bounds).check(compared)


class _Builder:
    def __init__(self, program: Program, outcome: Outcome, names: FreshNames, bounds: bool) -> None:
        self._program, self._outcome, self._names, self._bounds = program, outcome, names, bounds
        self._words = Vocabulary.of(names)
        self._causes = Causes(names)
        self._doubted = dict.fromkeys(doubted(program))
        self._derived = {rule.head[0].predicate for rule in program.rules if rule.head}
        self._read: dict[Predicate, None] = {}
        """By the missing rules of the gaps that have a guard."""
        self._beyond_bounds: dict[Predicate, list[Atom]] = defaultdict(list)
        """When one of those may have a fact that no world shows."""
        self._clauses = program.origin if program.origin and len(program.origin) <= VAST else None
        self._occurs: Predicate | None = None
        self._before: list[Rule] = []
        self._during: list[Rule] = []
        self._after: list[Rule] = []
        self._outputs: list[Rule] = []

    def check(self, compared: Mapping[Predicate, Sequence[Rule]]) -> Check:
        earlier = [gap for gap in self._program.notes.gaps if all(gap is not own for own in self._outcome.gaps)]
        # Leaving out the predicates that were not asked for takes no rule from the others.
        unasked = [gap for gap in earlier if gap.reason == Reason.NOT_QUERIED and not gap.hides_clashes]
        guarded = [gap for gap in earlier if gap not in unasked]
        if not all(map(_reads, guarded)):
            unasked, guarded = earlier, []
        always = dict.fromkeys(self._affected_by(unasked))
        if always:
            self._outputs.append(Rule((alarm := self._alarm("gap_is_open", "rules are missing on any data"),), ()))
            self._give_up(always, alarm)

        self._read = dict.fromkeys(predicate for gap in guarded for predicate in _reads(gap))
        groups = [
            group
            for group in self._outcome.groups
            if not self._read.keys().isdisjoint(group.open_predicates)
            or any(predicate not in always for predicate in self._at_stake(group))
        ]
        if self._bounds and any(SAME in group.open_predicates for group in groups):
            groups = [self._whole_program()]
        group_of: dict[Predicate, Term] = {}
        for number, group in enumerate(groups, 1):
            name = tag(f"group:{number}")
            if len(group.rules) > VAST:
                self._add_vast_group(group, name)
                continue
            group_of.update(dict.fromkeys(group.open_predicates, name))
            self._add_group(group, name, lambda predicate: predicate in self._doubted and predicate not in always)
        if guarded:
            self._add_guards(guarded, group_of)
        if compared:
            self._add_literal_guard(LiteralGuard(compared, self._names), guarded)
        undecided = {predicate for group in self._outcome.groups for predicate in group.undecided}
        conditional = frozenset(self._doubted.keys() - always.keys() - undecided).intersection(
            self._program.notes.signature
        )
        conditions = self._conditions(guarded) if conditional else ()
        return Check(self._strata(bool(groups)), self._causes.all(), conditional, conditions, self._bounds)

    def _alarm(self, name: str, meaning: str) -> Atom:
        return Atom(self._names.fresh(name, name, 1, meaning), (tag("yes"),))

    def _give_up(self, predicates: Iterable[Predicate], alarm: Atom) -> None:
        """Whatever rules are missing, they give no fact of a predicate that the ontology's own clauses cannot reach."""
        if self._clauses is not None:
            wanted = self._alarm("gives_up", "the worlds bound too little")
            if self._occurs is None:
                self._occurs, rules = from_the_data(self._clauses, self._program.notes.signature, wanted, self._names)
                self._outputs += rules
            self._outputs.append(Rule((wanted,), (alarm,)))
        self._outputs += give_up(predicates, alarm, self._names, bounds=self._bounds, among=self._occurs)

    def _affected_by(self, gaps: Sequence[Gap]) -> list[Predicate]:
        return doubted(Program((), replace(self._program.notes, gaps=tuple(gaps))))

    def _at_stake(self, group: Group) -> list[Predicate]:
        """What the group's own rewriting may miss."""
        if SAME in group.undecided:
            return list(self._doubted)
        missed = list(group.undecided) if group.finds_clashes else [*group.undecided, NOTHING]
        return [predicate for predicate in missed if predicate in self._doubted]

    def _conditions(self, guarded: Sequence[Gap]) -> tuple[Cause, ...]:
        """Until a gap matters or a choice merges individuals, each group is as exact as its own rewriting."""
        conditions = [self._causes.of_gap(gap, _reads(gap)) for gap in guarded]
        for group in self._outcome.groups:
            if SAME in group.undecided:
                merging = [rule for rule in group.rules if any(atom.predicate == SAME for atom in rule.head)]
                choices = group.as_choices()
                conditions += (self._causes.of_merge(rule, choices) for rule in merging)
        return tuple(dict.fromkeys(conditions))

    def _whole_program(self) -> Group:
        """One group with the axioms of equality, so that a world can merge individuals and go on."""
        premises = self._outcome.premises
        rules = [*premises, *congruence_rules([*predicates_of(premises), *self._program.notes.signature])]
        opened = disjunctive_predicates(rules)
        chosen = tuple(rule for rule in rules if any(atom.predicate in opened for atom in rule.atoms()))
        finds_clashes = all(group.finds_clashes for group in self._outcome.groups)
        undecided = tuple(predicate for predicate in self._doubted if predicate in opened)
        return Group(tuple(sorted(opened)), None, chosen, undecided, finds_clashes)

    def _add_group(self, group: Group, name: Term, is_listed: Callable[[Predicate], bool]) -> None:
        words, notes = self._words, self._program.notes
        shown = [predicate for predicate in group.undecided if is_listed(predicate)]
        choices = group.as_choices()
        worlds = Worlds(choices, name, words, self._names, self._causes, self._derived, follows_merges=self._bounds)
        worlds.build([predicate for predicate in shown if predicate != SAME], unique_names=notes.unique_names)
        self._before += worlds.before
        self._during += worlds.during
        self._outputs += worlds.outputs
        self._after += self._bound_of(name)
        for atom in (general_atom(predicate) for predicate in shown if predicate != SAME or self._bounds):
            in_both = (Atom(words.bound, (name, ONE, OTHER)), worlds.new(atom, ONE), worlds.new(atom, OTHER))
            self._outputs.append(Rule((Atom(words.doubt, (name, name_of(atom.predicate))),), in_both))
            if self._bounds and atom.predicate.in_data:
                self._outputs.append(Rule((possible_fact(atom),), in_both))
        if not group.finds_clashes:
            self._outputs.append(Rule((Atom(words.doubt, (name, name_of(NOTHING))),), self._no_model(name)))
        if SAME in group.open_predicates and not self._bounds:
            self._add_merges(group, name)

    def _add_vast_group(self, group: Group, name: Term) -> None:
        """A guard in place of the worlds: the program's facts are a model unless they leave a choice open."""
        alarm = Atom(self._names.fresh("open", "choice_is_open", 1, "the group has an open choice"), (name,))
        self._during.append(Rule((Atom(self._words.world, (name, EVERY)),), ()))
        for head, body, sources, _ in (rule for rule in group.rules if len(rule.head) > 1):
            body = body or (Atom(self._words.world, (name, EVERY)),)
            self._outputs.append(Rule((alarm,), body, sources, head))
            for subject in head[0].terms[:1]:
                because = Atom(UNSURE_BECAUSE, (subject, self._causes.of_choice(head, sources).name))
                self._outputs.append(Rule((because,), body, sources, head))
        self._give_up_on(group, alarm)

    def _give_up_on(self, group: Group, alarm: Atom) -> None:
        reached = self._read if SAME in group.undecided else self._read.keys() & group.open_predicates
        for predicate in reached:
            self._beyond_bounds[predicate].append(alarm)
        self._give_up(self._at_stake(group), alarm)

    def _no_model(self, group: Term) -> tuple[Atom, ...]:
        return tuple(Atom(self._words.failed, (group, world)) for world in (FIRST, LAST))

    def _bound_of(self, group: Term) -> Iterator[Rule]:
        """Two worlds, perhaps the same, whose intersection bounds what the group entails."""
        first_fails, last_fails = self._no_model(group)

        def bound(one: Term, other: Term) -> tuple[Atom]:
            return (Atom(self._words.bound, (group, one, other)),)

        yield Rule(bound(FIRST, LAST), (Atom(self._words.world, (group, FIRST)),), negated=(first_fails, last_fails))
        yield Rule(bound(FIRST, FIRST), (last_fails,), negated=(first_fails,))
        yield Rule(bound(LAST, LAST), (first_fails,), negated=(last_fails,))
        yield Rule(bound(EVERY, EVERY), (first_fails, last_fails))

    def _add_merges(self, group: Group, name: Term) -> None:
        """The world EVERY does not follow its merges, so it is no bound where they lead."""
        words, notes = self._words, self._program.notes
        merger = Atom(words.merger, (X, CAUSE, EVERY))
        self._during.append(Rule((Atom(words.failed, (name, ONE)),), (Atom(words.merger, (X, CAUSE, ONE)),)))
        merges = (Atom(words.doubtful, (name,)), Atom(words.merger, (X, CAUSE, ONE)))
        self._outputs.append(Rule((Atom(UNSURE_BECAUSE, (X, CAUSE)),), merges))
        unbounded = Atom(self._names.fresh("unbounded", "unbounded", 1, "every world of the group merges"), (name,))
        self._after.append(Rule((unbounded,), (*self._no_model(name), merger)))
        if SAME in group.undecided and len(self._outcome.premises) <= 2 * VAST:
            collapse = Collapse(self._names, notes.signature)
            self._outputs.append(Rule((collapse.near(X),), (unbounded, merger)))
            in_groups = (rule for other in self._outcome.groups for rule in other.rules)
            self._outputs += collapse.rules(self._outcome.premises, in_groups)
            for predicate in self._read:
                self._beyond_bounds[predicate].append(collapse.live(predicate))
            self._before += collapse.hidden()
            self._outputs += (Rule((Atom(words.doubt, (name, name_of(p))),), (unbounded,)) for p in (SAME, NOTHING))
        else:
            self._give_up_on(group, unbounded)

    def _add_guards(self, gaps: Sequence[Gap], group_of: dict[Predicate, Term]) -> None:
        met = self._names.fresh("meets gap", "meets_gap", 2, "missing rules may apply to the individual")
        alarm = self._alarm("gap_matters", "missing rules may apply")
        for gap in gaps:
            cause = self._causes.of_gap(gap, _reads(gap))
            for atom in map(general_atom, _reads(gap)):
                head = Atom(met, (atom.terms[0], cause.name))
                self._outputs.append(Rule((head,), (atom,), gap.sources))
                if group := group_of.get(atom.predicate):
                    bound = Atom(self._words.bound, (group, ONE, OTHER))
                    for world in (ONE, OTHER):
                        new = self._names.variant("new", atom, (world,))
                        self._outputs.append(Rule((head,), (bound, new), gap.sources))
                self._outputs += (Rule((alarm,), (beyond,)) for beyond in self._beyond_bounds[atom.predicate])
        self._outputs.append(Rule((alarm,), (Atom(met, (X, CAUSE)),)))
        self._outputs.append(Rule((Atom(UNSURE_BECAUSE, (X, CAUSE)),), (Atom(met, (X, CAUSE)),)))
        self._give_up(self._affected_by(gaps), alarm)

    def _add_literal_guard(self, guard: LiteralGuard, guarded: Sequence[Gap]) -> None:
        """The rules that fail on such a literal are like those of a gap, and may feed the other gaps."""
        groups = [group.open_predicates for group in self._outcome.groups]
        lost = self._affected_by(settle_gaps([guard.gap()], self._outcome.premises, groups))
        alarm = self._alarm("literal_matters", "one is unreadable")
        self._before += guard.before(self._causes)
        self._outputs += [*guard.after(), Rule((alarm,), (guard.alarm,))]
        at_risk = dict.fromkeys([*lost, *self._affected_by(guarded)])
        self._outputs += give_up(at_risk, alarm, self._names, bounds=self._bounds)

    def _strata(self, has_worlds: bool) -> tuple[tuple[Rule, ...], ...]:
        words = self._words
        if has_worlds:
            doubt = Atom(words.doubt, (GROUP, X))
            self._outputs += [Rule((Atom(UNSURE, (X,)),), (doubt,)), Rule((Atom(words.doubtful, (GROUP,)),), (doubt,))]
        outputs = {rule.head[0].predicate for rule in self._outputs}
        strata = [list(dict.fromkeys(rules)) for rules in (self._before, self._during, self._after, self._outputs)]
        needed = set(map(id, needed_rules([rule for stratum in strata for rule in stratum], outputs.__contains__)))
        return tuple(kept for stratum in strata if (kept := tuple(rule for rule in stratum if id(rule) in needed)))


def _reads(gap: Gap) -> list[Predicate]:
    """The predicates of which one must have a fact for the gap to matter. None are given if it always does."""
    reads = sorted(predicate for predicate in gap.reads or () if predicate.kind != Kind.TEST)
    return reads if all(predicate.arity for predicate in reads) else []
