"""Semi-naive evaluation in the SQL that DuckDB and Spark share.

Facts live in one table for each arity, `fact2(p, a0, a1)`, where `p` numbers the predicate. Each shape of rule is a
table of such numbers and one join. Equal individuals are replaced by one of them, and `same(a, b)` lists the others.

The SQL target embeds this file, so it imports only from the standard library.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol


class Join(NamedTuple):
    """A shape, with its variables as numbers, and its rules as the predicates of its atoms, in this order."""

    head: Sequence[int]
    body: Sequence[Sequence[int]]
    absent: Sequence[Sequence[int]]
    """The negated atoms, which only a check has."""
    unequal: Sequence[Sequence[int]]
    rules: Sequence[Sequence[int]]


class Plan(NamedTuple):
    joins: Sequence[Join]
    hierarchy: Sequence[Sequence[int]]
    """Rows (below, above, inverted), transitively closed."""
    widest: int
    same: int
    keys: Sequence[Sequence[int]]
    """Rows (predicate, arity). Facts that agree on all terms but the last make their last terms equal."""
    clashes: Sequence[int]
    questions: Sequence[Sequence[int]]
    """Rows (question, test). The caller says for which facts of the question the test holds."""


class Tables(Protocol):
    def define(self, name: str, select: str) -> None:
        """Store the result under this name. The query may read the table that it replaces."""

    def append(self, name: str, table: str) -> None: ...

    def numbers(self, name: str, columns: Sequence[str], rows: Sequence[Sequence[int]]) -> None: ...

    def rows(self, select: str) -> list[Any]: ...


_LONGEST_LIST = 300


def columns(arity: int) -> list[str]:
    return ["p", *(f"a{i}" for i in range(arity))]


def _among(column: str, numbers: set[int]) -> str:
    """A filter that only saves work, so a long one can be left out."""
    return f"{column} IN ({', '.join(map(str, sorted(numbers)))})" if len(numbers) <= _LONGEST_LIST else "TRUE"


class Rounds:
    """A fixpoint over the tables `fact0` up to the widest arity, and `same`, which the caller has made."""

    own = "fact"
    """How the names start of the tables that get what is derived."""

    def __init__(self, plan: Plan, tables: Tables, answer: Callable[[int, int, str], str]) -> None:
        """`answer(question, test, table)` gives a query for the test's facts among the table's questions."""
        self.plan = plan
        self.tables = tables
        self.answer = answer
        self.arities = range(plan.widest + 1)
        self.total: Counter[int] = Counter()
        self.new: dict[int, Counter[int]] = {}
        """By arity, how many facts of each predicate the table `new` of that arity holds."""
        self.clash: int | None = None
        self._below = {below for below, _, _ in plan.hierarchy}
        self._readers: dict[int, list[tuple[int, int]]] = defaultdict(list)
        """For each predicate, the numbers of the joins and of their rules that have it in the body."""
        for number, join in enumerate(plan.joins):
            for rule_number, rule in enumerate(join.rules):
                for predicate in rule[1 : len(join.body) + 1]:
                    self._readers[predicate].append((number, rule_number))
        self._load_rules()

    def run(self) -> Iterator[int]:
        """Yield the number of facts after each round, until nothing new follows or `clash` is set."""
        for arity in self.arities:
            self.tables.define(f"found{arity}", f"SELECT DISTINCT * FROM fact{arity}")
            self.tables.define(f"fact{arity}", f"SELECT * FROM found{arity} WHERE FALSE")
        self.total = Counter()
        return self._rounds(list(self.arities))

    def resume(self, arities: list[int]) -> Iterator[int]:
        """Go on from a fixpoint, with more facts: for each of these arities, the distinct rows of the table `found`."""
        self.total = sum((self._count(f"fact{arity}") for arity in self.arities), Counter())
        return self._rounds(arities)

    def _load_rules(self) -> None:
        for number, join in enumerate(self.plan.joins):
            names = ["id", *(f"p{i}" for i in range(1 + len(join.body) + len(join.absent)))]
            self.tables.numbers(f"{self.own}_shape{number}", names, [(i, *rule) for i, rule in enumerate(join.rules)])
        self.tables.numbers(f"{self.own}_hierarchy", ["below", "above", "inverted"], self.plan.hierarchy)

    def _rounds(self, arities: list[int]) -> Iterator[int]:
        self._keep_new(arities)
        while any(self.new.values()):
            self.clash = next((clash for clash in self.plan.clashes if self.total[clash]), None)
            if self.clash is not None:
                return
            while self._merge():
                yield self.total.total()
            yield self.total.total()
            queries = self._consequences()
            for arity, selects in queries.items():
                self.tables.define(f"found{arity}", f"SELECT DISTINCT * FROM ({' UNION ALL '.join(selects)}) u")
            self._keep_new(list(queries))

    def _count(self, table: str) -> Counter[int]:
        return Counter(dict(self.tables.rows(f"SELECT p, count(*) FROM {table} GROUP BY p")))

    def _unknown(self, select: str, arity: int) -> str:
        match = " AND ".join(f"u.{column} = f.{column}" for column in columns(arity))
        return f"SELECT u.* FROM ({select}) u ANTI JOIN {self.own}{arity} f ON {match}"

    def known(self, arity: int) -> str:
        """A table or subquery with all the facts that rules can read."""
        return f"fact{arity}"

    def _above(self, table: str, arity: int) -> str:
        inverted = [f"CASE WHEN inverted = 1 THEN a{1 - i} ELSE a{i} END AS a{i}" for i in (0, 1)]
        terms = "a0" if arity == 1 else ", ".join(inverted)
        return f"SELECT above AS p, {terms} FROM {table} t JOIN {self.own}_hierarchy ON p = below"

    def _keep_new(self, arities: list[int]) -> None:
        self.new = {}
        for arity in arities:
            new = f"new{arity}"
            self.tables.define(new, self._unknown(f"SELECT * FROM found{arity}", arity))
            counts = self._count(new)
            if arity in (1, 2) and not self._below.isdisjoint(counts):
                self.tables.define(f"found{arity}", f"SELECT * FROM {new} UNION {self._above(new, arity)}")
                self.tables.define(new, self._unknown(f"SELECT * FROM found{arity}", arity))
                counts = self._count(new)
            if counts:
                self.tables.append(f"{self.own}{arity}", new)
                self.new[arity] = counts
                self.total.update(counts)

    def _consequences(self) -> dict[int, list[str]]:
        new: Counter[int] = sum(self.new.values(), Counter())
        by_position = defaultdict(list)
        for number, rule_number in sorted({reader for predicate in new for reader in self._readers.get(predicate, ())}):
            join = self.plan.joins[number]
            body = join.rules[rule_number][1 : len(join.body) + 1]
            if not all(self.total[predicate] for predicate in body):
                continue
            # If all facts of one predicate are new, then so is every match, and one join finds them all.
            positions = [i for i, predicate in enumerate(body) if new[predicate] == self.total[predicate]][:1]
            for position in positions or [i for i, predicate in enumerate(body) if new[predicate]]:
                by_position[number, position].append(rule_number)
        queries = defaultdict(list)
        for (number, position), rules in sorted(by_position.items()):
            queries[len(self.plan.joins[number].head)].append(self._select(number, position, rules, new))
        queries[2] += [self.answer(question, test, "new2") for question, test in self.plan.questions if new[question]]
        return {arity: selects for arity, selects in queries.items() if selects}

    def _select(self, number: int, position: int | None, rules: list[int], new: Counter[int]) -> str:
        """The join in a fixed order: an optimiser cannot see that each predicate has a size of its own."""
        join = self.plan.joins[number]
        predicates = [[join.rules[rule][i + 1] for rule in rules] for i in range(len(join.body))]
        sizes = [sum((new if i == position else self.total)[p] for p in found) for i, found in enumerate(predicates)]
        bound: dict[int, str] = {}
        text = f"(SELECT * FROM {self.own}_shape{number} WHERE {_among('id', set(rules))}) r"

        def cost(atom: int) -> tuple[bool, bool, int]:
            known = [variable in bound for variable in join.body[atom]]
            return not all(known), not any(known), sizes[atom]

        left = set(range(len(join.body)))
        while left:
            atom = min(sorted(left), key=cost)
            left.remove(atom)
            conditions = [f"b{atom}.p = r.p{atom + 1}"]
            for i, variable in enumerate(join.body[atom]):
                if bound.setdefault(variable, f"b{atom}.a{i}") != f"b{atom}.a{i}":
                    conditions.append(f"b{atom}.a{i} = {bound[variable]}")
            table = f"new{len(join.body[atom])}" if atom == position else self.known(len(join.body[atom]))
            facts = f"SELECT * FROM {table} t WHERE {_among('p', set(predicates[atom]))}"
            text += f" JOIN ({facts}) b{atom} ON {' AND '.join(conditions)}"
        for atom, variables in enumerate(join.absent, len(join.body)):
            conditions = [f"b{atom}.p = r.p{atom + 1}"]
            conditions += (f"b{atom}.a{i} = {bound[variable]}" for i, variable in enumerate(variables))
            wanted = _among("p", {join.rules[rule][atom + 1] for rule in rules})
            facts = f"SELECT * FROM {self.known(len(variables))} t WHERE {wanted}"
            text += f" ANTI JOIN ({facts}) b{atom} ON {' AND '.join(conditions)}"
        head = ["r.p0 AS p", *(f"{bound[variable]} AS a{i}" for i, variable in enumerate(join.head))]
        tests = " AND ".join(f"{bound[first]} <> {bound[second]}" for first, second in join.unequal)
        return f"SELECT {', '.join(head)} FROM {text} WHERE {tests or 'TRUE'}"

    def _merge(self) -> bool:
        """Replace the individuals that the new facts make equal, and say whether there were any."""
        pairs = []
        if self.new.get(2, Counter())[self.plan.same]:
            pairs.append(f"SELECT a0 AS a, a1 AS b FROM new2 WHERE p = {self.plan.same}")
        for arity, counts in self.new.items():
            if keys := ", ".join(str(key) for key, _ in self.plan.keys if key in counts):
                *group, last = columns(arity)
                least = f"min({last}) OVER (PARTITION BY {', '.join(group)})"
                pairs.append(f"SELECT {last} AS a, {least} AS b FROM fact{arity} WHERE p IN ({keys})")
        if not pairs or not find_representatives(self.tables, " UNION ALL ".join(pairs)):
            return False
        for arity in self.arities[1:]:
            terms = columns(arity)[1:]
            joins = " ".join(f"LEFT JOIN moved m{term} ON {term} = m{term}.a" for term in terms)
            stays = " AND ".join(f"m{term}.a IS NULL" for term in terms)
            mapped = "SELECT DISTINCT p, " + ", ".join(f"coalesce(m{term}.b, {term}) AS {term}" for term in terms)
            self.tables.define(f"found{arity}", f"{mapped} FROM fact{arity} {joins} WHERE NOT ({stays})")
            self.tables.define(f"fact{arity}", f"SELECT f.* FROM fact{arity} f {joins} WHERE {stays}")
            self.tables.define(f"found{arity}", self._unknown(f"SELECT * FROM found{arity}", arity))
            self.tables.append(f"fact{arity}", f"found{arity}")
            rest = f" UNION ALL SELECT f.* FROM new{arity} f {joins} WHERE {stays}" if arity in self.new else ""
            self.tables.define(f"new{arity}", f"SELECT * FROM found{arity}{rest}")
            self.new[arity] = self._count(f"new{arity}")
        self.total = sum((self._count(f"fact{arity}") for arity in self.arities), Counter())
        return True


def find_representatives(tables: Tables, pairs: str) -> bool:
    """Make `moved(a, b)` take each individual of the pairs to the least one that it equals, and update `same`.

    Each individual is hooked to a smaller neighbour, and pointer jumping flattens the trees. So a chain takes
    logarithmically many steps. Says whether any pair held two different individuals.
    """

    def has_rows(select: str) -> bool:
        return bool(tables.rows(f"SELECT 1 FROM {select} LIMIT 1"))

    def followed(first: str, second: str) -> str:
        return f"SELECT f.a, coalesce(s.b, f.b) AS b FROM {first} f LEFT JOIN {second} s ON f.b = s.a"

    def define_links(select: str) -> bool:
        tables.define("link", f"SELECT DISTINCT greatest(a, b) AS a, least(a, b) AS b FROM ({select}) u WHERE a <> b")
        return has_rows("link")

    if not define_links(pairs):
        return False
    tables.define("moved", "SELECT * FROM link WHERE FALSE")
    while True:
        tables.define("hook", "SELECT a, min(b) AS b FROM link GROUP BY a")
        while has_rows("hook f JOIN hook s ON f.b = s.a"):
            tables.define("hook", followed("hook", "hook"))
        tables.define("moved", f"{followed('moved', 'hook')} UNION ALL SELECT * FROM hook")
        ends = "link l LEFT JOIN hook f ON l.a = f.a LEFT JOIN hook s ON l.b = s.a"
        if not define_links(f"SELECT coalesce(f.b, l.a) AS a, coalesce(s.b, l.b) AS b FROM {ends}"):
            break
    tables.define("same", f"{followed('same', 'moved')} UNION ALL SELECT * FROM moved")
    return True
