"""At-most-n restrictions, which programs state by colouring each edge with one of n functional roles.

An individual with at most n such edges can colour them without merging anyone. Which colours it can use depends on
little about each neighbour, so that becomes part of its profile: its *star*.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.run.horn.store import Store
from owl2dl.signature import SAME, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.rules import half_of_at_most_one

_MOST_COLOURS = 8

Condition = tuple[Predicate, tuple[bool, ...]]
"""An atom about a neighbour, with True where the term is the centre."""


class Demand(NamedTuple):
    """With these classes and none of `unless`, the centre can use the colour only where a condition holds already."""

    colour: Predicate
    classes: tuple[Predicate, ...]
    unless: tuple[Predicate, ...]
    conditions: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class Colouring:
    edge: Predicate
    position: int
    """Of the centre in the edge."""
    classes: tuple[Predicate, ...]
    unless: tuple[Predicate, ...]
    colours: tuple[Predicate, ...]
    demands: tuple[Demand, ...]


class Star(NamedTuple):
    colouring: Colouring
    edges: tuple[frozenset[Condition], ...]
    """For each edge, the conditions that the lower bound meets."""


def classes_at(atoms: Sequence[Atom], variable: Term) -> tuple[Predicate, ...]:
    return tuple(atom.predicate for atom in atoms if atom.terms == (variable,))


def find_colourings(rules: Sequence[Rule], populated: Set[Predicate]) -> dict[Rule, Colouring]:
    """The choices among invented roles that nothing else derives, and that only rules about one edge or centre read."""
    derived = Counter(atom.predicate for rule in rules for atom in rule.head if len(atom.terms) == 2)
    private = {p for p, count in derived.items() if count == 1 and p.kind is Kind.INVENTED and p not in populated}
    readers = defaultdict(list)
    for rule in rules:
        for atom in rule.body:
            if atom.predicate in private:
                readers[atom.predicate].append(rule)
    found = {}
    for rule in rules:
        colours = [atom for atom in rule.head if atom.predicate in private]
        edges = [atom for atom in rule.body if len(atom.terms) > 1]
        if not 1 < len(colours) <= _MOST_COLOURS or len(edges) != 1 or edges[0].predicate.kind is Kind.TEST:
            continue
        ends = edges[0].terms
        if not len(ends) == len(set(ends)) == len(rule.variables()) == 2:
            continue
        for position, centre in enumerate(ends):
            unless = classes_at(rule.head, centre)
            demands = [_demands(colour, centre, readers[colour.predicate]) for colour in colours]
            if len(colours) + len(unless) == len(rule.head) and None not in demands:
                classes, roles = classes_at(rule.body, centre), tuple(atom.predicate for atom in colours)
                joined = tuple(demand for some in demands for demand in some or ())
                found[rule] = Colouring(edges[0].predicate, position, classes, unless, roles, joined)
                break
    return found


def _demands(colour: Atom, centre: Term, readers: list[Rule]) -> list[Demand] | None:
    """None if some rule reads the colour in another way. Body atoms about the neighbour are taken to be true."""
    if centre not in colour.terms or len(set(colour.terms)) != 2:
        return None
    position = colour.terms.index(centre)
    demands = []
    for rule in readers:
        half = half_of_at_most_one(rule)
        ends = next(atom.terms for atom in (half[1] if half else rule.body) if atom.predicate == colour.predicate)
        own, other = ends[position], ends[1 - position]
        if half:
            if half[0] != (own, other) or sum(atom.predicate == colour.predicate for atom in half[1]) > 1:
                return None
            continue
        if (
            own == other
            or len(rule.variables()) != 2
            or sum(atom.predicate == colour.predicate for atom in rule.body) > 1
        ):
            return None
        conditions = tuple(
            (predicate, tuple(term == own for term in terms))
            for predicate, terms in rule.head
            if predicate != SAME and terms in ((other,), (own, other), (other, own))
        )
        demands.append(Demand(colour.predicate, classes_at(rule.body, own), classes_at(rule.head, own), conditions))
    return demands


def mark_stars(store: Store, colourings: Sequence[Colouring], first: int) -> list[Star]:
    """The distinct stars. The table `star_mark(term, mark)` gives star i the mark ~(first + i)."""
    if not colourings:
        return []
    conditions = list(dict.fromkeys(c for one in colourings for demand in one.demands for c in demand.conditions))
    database, numbers = store.database, store.numbers
    database.numbers(
        "colouring",
        ["id", "p", "position", "colours"],
        [(i, numbers[one.edge], one.position, len(one.colours)) for i, one in enumerate(colourings)],
    )
    forms = {(False,): 0, (True, False): 1, (False, True): 2}
    rows = {
        (i, conditions.index(condition), numbers[condition[0]], forms[condition[1]])
        for i, one in enumerate(colourings)
        for demand in one.demands
        for condition in demand.conditions
    }
    database.numbers("condition", ["id", "condition", "p", "form"], rows)
    term, other = (f"CASE WHEN position = {position} THEN a0 ELSE a1 END" for position in (0, 1))
    edges = f"SELECT id, colours, {term} AS term, {other} AS other FROM fact2 JOIN colouring USING (p)"
    database.define("ray", f"SELECT * FROM ({edges}) QUALIFY count(*) OVER (PARTITION BY id, term) <= colours")
    met = " UNION ALL ".join(
        f"SELECT id, term, other, condition FROM ray JOIN (SELECT * FROM condition WHERE form = {form}) c USING (id) "
        f"SEMI JOIN {table} f ON f.p = c.p AND {match}"
        for form, table, match in (
            (0, "fact1", "a0 = other"),
            (1, "fact2", "a0 = term AND a1 = other"),
            (2, "fact2", "a0 = other AND a1 = term"),
        )
    )
    met += " UNION ALL SELECT id, term, other, -1 FROM ray"
    rays = f"SELECT id, term, list_sort(list(condition)) AS met FROM ({met})"
    stars = f"SELECT id, term, list_sort(list(met)) AS edges FROM ({rays} GROUP BY id, term, other) GROUP BY id, term"
    mark = f"(-{first} - dense_rank() OVER (ORDER BY id, edges))::INTEGER"
    database.define("star_mark", f"SELECT *, {mark} AS mark FROM ({stars})")
    return [
        Star(colourings[number], tuple(frozenset(conditions[i] for i in met[1:]) for met in edges))
        for number, edges, _ in database.rows("SELECT DISTINCT id, edges, mark FROM star_mark ORDER BY mark DESC")
    ]
