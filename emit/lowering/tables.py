"""Laying plain rules out by shape: one rule for each shape, and a table with a row for each rule of that shape."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import permutations

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering.dialect import Block
from owl2dl.emit.lowering.plain import CONDITIONS, own, own_name, text
from owl2dl.emit.lowering.shape_names import form_of, letters_for, name_of
from owl2dl.normalise.notation.spelling import one_line
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, is_variable
from owl2dl.sql.shapes import NO_ORIGIN, Group, constant_slot, fill, fix, merge_alike, predicates_of, refine

MOST_NAMED_ROWS = 5000
"""Beyond this many rows, predicates are numbers and rows have no comments."""
_ZERO = "0"


def by_shape(
    blocks: Sequence[Block],
    apart: Collection[Predicate],
    stratum_of: Mapping[Predicate, int],
    identifier: Callable[[Predicate], str],
    shown: Iterable[Predicate],
    *,
    pads: bool,
) -> list[Block]:
    """Facts go to one relation for each arity and stratum, with the predicate in front, except those kept `apart`.

    With `pads`, tables get the columns of zeros that `Dialect.joins_most_bound_first` calls for.
    """

    def is_apart(predicate: Predicate) -> bool:
        return predicate in apart or predicate.kind is Kind.TEST or own_name(predicate) is not None

    kept = []
    tabled: list[Group] = []
    for title, groups, _ in blocks:
        others: list[Group] = []
        for group in fix(groups, apart):
            is_own = not group.predicates and all(is_apart(atom.predicate) for atom in group.shape.atoms())
            (others if is_own and group.shape.body else tabled).append(group)
        kept.append(Block(title, others))
    merged = merge_alike(tabled, is_apart)
    if stratum_of:
        merged = list(refine(merged, stratum_of))
    is_numbered = sum(len(group.origins) for group in merged) > MOST_NAMED_ROWS
    predicates = dict.fromkeys(shown) | predicates_of(tabled)
    if is_numbered:
        width = len(str(len(predicates)))
        cells = {predicate: str(number).zfill(width) for number, predicate in enumerate(predicates)}
    else:
        cells = {predicate: text(identifier(predicate)) for predicate in predicates if not is_apart(predicate)}
    layout = _Layout(cells, stratum_of, keeps_origins=not is_numbered, pads=pads)
    for group in merged:
        layout.add(group)
    what = "the number of a predicate" if is_numbered else "a predicate"
    kept.insert(0, Block("Rules that share their shape with no other", layout.single))
    return [
        Block(f"A rule for each shape. fact_N holds {what}, and its N arguments", []),
        *layout.rules,
        *(block for block in kept if block.groups),
        Block("A row for each rule of each shape" + (". Zeros only steer the order of joins" if pads else ""), []),
        *layout.tables,
    ]


def _most_bound(shape: Rule, slots: Collection[Term]) -> int:
    """The most arguments of a body atom that are known once another has matched, and the table has not."""
    atoms = [terms for predicate, terms in shape.body if predicate.kind is not Kind.TEST]
    known = (
        sum(term in first if is_variable(term) else term not in slots for term in second)
        for first, second in permutations(atoms, 2)
    )
    return max(known, default=0)


class _Layout:
    def __init__(
        self, cells: Mapping[Predicate, Term], stratum_of: Mapping[Predicate, int], keeps_origins: bool, pads: bool
    ) -> None:
        self.rules: list[Block] = []
        self.single: list[Group] = []
        self.tables: list[Block] = []
        self._cells = cells
        self._stratum_of = stratum_of
        self._keeps_origins = keeps_origins
        self._pads = pads
        self._uses = Counter(CONDITIONS.keys())
        self._table_with: dict[tuple[tuple[Term, ...], ...], str] = {}

    def add(self, group: Group) -> None:
        if len(group.origins) == 1:
            cells = {key: self._cells[column[0]] for key, column in group.predicates.items()}
            rule = fill(self._stored(group, cells), {}, {key: column[0] for key, column in group.constants.items()})
            self.single.append(Group(rule, origins=group.origins))
            return
        shared = {key: column[0] for key, column in group.constants.items() if len(set(column)) == 1}
        if len(shared) == len(group.constants) and not group.predicates:
            self.add(group.select([0]))
            return
        constants = {key: column for key, column in group.constants.items() if key not in shared}
        group = group._replace(shape=fill(group.shape, {}, shared), constants=constants)
        letters = letters_for(list(group.predicates))
        names = {key: f"k{number}" for number, key in enumerate(constants, 1)}
        form = form_of(group.shape, letters, names)
        padding = [_ZERO] * (_most_bound(group.shape, group.constants) - 1) if self._pads else []
        table = self._table(group, form, ", ".join([*letters.values(), *names.values(), *padding]), padding)
        variables = {key: "?" + letter.lower() for key, letter in letters.items()}
        rule = fill(self._stored(group, variables), {}, {key: "?" + name for key, name in names.items()})
        row = own(table, *variables.values(), *("?" + name for name in names.values()), *padding)
        self.rules.append(Block(one_line(form), [Group(rule._replace(body=(row, *rule.body)))], is_minor=True))

    def _table(self, group: Group, form: str, heading: str, padding: Sequence[Term]) -> str:
        """The name of a table with the group's rows. Input and output share theirs, so each IRI is written once."""
        columns = [map(self._cells.__getitem__, column) for column in group.predicates.values()]
        content = tuple(map(tuple, (*columns, *group.constants.values())))
        key = *content, tuple(padding)
        if key not in self._table_with:
            name = name_of(group.shape, form)
            if stratum := self._stratum(group, group.shape.head):
                name = f"check{stratum}_{name}"
            self._uses[name] += 1
            name = self._table_with[key] = name if self._uses[name] == 1 else f"{name}_{self._uses[name]}"
            slots = {constant_slot(index): column for index, column in enumerate(content)}
            origins = group.origins if self._keeps_origins and not stratum else [NO_ORIGIN] * len(group.origins)
            rows = Group(Rule((own(name, *slots, *padding),), ()), {}, slots, origins)
            self.tables.append(Block(one_line(f"{name}({heading}) stands for {form}"), [rows], is_minor=True))
        return self._table_with[key]

    def _stratum(self, group: Group, atoms: Iterable[Atom]) -> int:
        return next((self._stratum_of.get(group.column(predicate)[0], 0) for predicate, _ in atoms), 0)

    def _stored(self, group: Group, names: Mapping[Predicate, Term]) -> Rule:
        """The shape over the shared relations, with these terms for its slots."""

        def stored(atom: Atom) -> Atom:
            if atom.predicate not in names:
                return atom
            stratum = self._stratum(group, [atom])
            relation = f"check{stratum}_fact" if stratum else "fact"
            return own(f"{relation}_{len(atom.terms)}", names[atom.predicate], *atom.terms)

        head, body, _, negated = group.shape
        return Rule(tuple(map(stored, head)), tuple(map(stored, body)), negated=tuple(map(stored, negated)))
