"""Contradictions in words: their entries in the report, and the lines that a user reads."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from owl2dl.lookup import display_name, labelled_axiom, short_name
from owl2dl.notes import Notes, Sources
from owl2dl.phrases import shortened
from owl2dl.signature import RDF, RDFS
from owl2dl.values.terms import parse_term

if TYPE_CHECKING:
    from owl2dl.run.clashes import Clash
    from owl2dl.run.horn.dataset import Dataset, Triple

MOST_AXIOMS = 10
MOST_FACTS = 20
LONGEST_LINE = 300


def clash_entry(clash: Clash, notes: Notes) -> dict[str, Any]:
    """The report's `clash`."""
    axioms = [notes.axioms[position] for position in _positions(clash.sources, notes)]
    return {"axioms": axioms, "facts": [" ".join(triple) for triple in clash.stated]}


def entries_by_axiom(clashes: Sequence[Clash], notes: Notes, dataset: Dataset) -> list[dict[str, Any]]:
    """The report's `clashes`: for each set of axioms that is broken, the clashes that break it."""
    triples = {triple for clash in clashes for triple in clash.stated}
    files = dataset.files_of(triples)
    derived = {term for clash in clashes for atom in clash.facts for term in atom.terms}
    words = Words(notes, dataset, derived.union(*triples))
    groups = defaultdict(list)
    for clash in clashes:
        conclusions = (words.atom(atom.predicate.name, atom.terms) for atom in clash.facts if atom.predicate.in_data)
        facts = [{"triple": " ".join(t), "text": words.triple(t), "file": files.get(t)} for t in clash.stated]
        stated = {fact["text"] for fact in facts}
        groups[clash.sources].append(
            {
                "facts": facts,
                "traced": clash.is_traced,
                "derived": [text for text in dict.fromkeys(conclusions) if text not in stated],
                "through": words.axioms(clash.through),
            }
        )
    return [{"axioms": words.axioms(sources), "clashes": group} for sources, group in groups.items()]


class Words:
    """Terms with the prefixes and labels of the ontology and of the data."""

    def __init__(self, notes: Notes, dataset: Dataset | None, terms: Iterable[str]) -> None:
        if dataset is not None:
            labels = {**_labels(dataset, terms), **notes.labels}
            notes = replace(notes, prefixes={**dataset.prefixes, **notes.prefixes}, labels=labels)
        self._notes = notes
        self.term = cache(self._term)
        self._axiom = cache(self._labelled_axiom)

    def triple(self, triple: Triple) -> str:
        subject, name, target = triple
        return f"{self.term(subject)} {'a' if name == f'<{RDF}type>' else self.term(name)} {self.term(target)}"

    def atom(self, name: str, terms: Sequence[str]) -> str:
        if len(terms) == 1:
            return self.triple((terms[0], f"<{RDF}type>", f"<{name}>"))
        return self.triple((terms[0], f"<{name}>", terms[1]))

    def axioms(self, sources: Sources) -> list[str]:
        return list(map(self._axiom, _positions(sources, self._notes)))

    def _term(self, term: str) -> str:
        return display_name(term[1:-1], self._notes) if term[0] == "<" else term

    def _labelled_axiom(self, position: int) -> str:
        """An axiom is spelt with the ontology's prefixes alone, and the data's may shorten it further."""
        text = labelled_axiom(position, self._notes)
        return re.sub(
            r'"(?:[^"\\]|\\.)*"|<([^<>\s]*)>', lambda m: short_name(m[1], self._notes) if m[1] else m[0], text
        )


def _labels(dataset: Dataset, terms: Iterable[str]) -> dict[str, str]:
    dataset.database.terms("labelled", (term for term in terms if term[0] == "<"))
    label = f"(SELECT id FROM term WHERE text = '<{RDFS}label>')"
    subjects = "(SELECT id AS s, text AS name FROM term SEMI JOIN labelled USING (text))"
    select = f"SELECT name, min(text) FROM triple JOIN {subjects} USING (s) JOIN term ON o = id WHERE p = {label}"
    rows = dataset.database.rows(f"{select} AND prefix(text, '\"') GROUP BY name")
    return {name[1:-1]: parse_term(text).lexical for name, text in rows}


def _positions(sources: Sources, notes: Notes) -> list[int]:
    return [position for position in sorted(sources) if position < len(notes.axioms)]


def clash_lines(report: Mapping[str, Any], option: str = "--keep-going") -> Iterator[str]:
    """A heading, then the first clash, or after `--keep-going` all of them."""
    groups = report.get("clashes")
    if not groups:
        yield "Inconsistent. The contradiction involves:"
        yield from _indented([*report["clash"]["facts"], *report["clash"]["axioms"]], 2, MOST_FACTS + MOST_AXIOMS)
        return
    total = sum(len(group["clashes"]) for group in groups)
    if not report["clash"]["keep_going"]:
        yield "Inconsistent."
        yield from _group_lines(groups[0]["axioms"], groups[0]["clashes"][:1], "Broken")
        if total > 1:
            others = f"{'' if report['clash']['counted_all'] else 'at least '}{_clashes(total - 1, 'other ')}"
            yield f"There {'is' if total == 2 else 'are'} {others}. {option} lists them all, and gives the facts."
        return
    yield f"Inconsistent: {_clashes(total)}."
    for group in groups:
        yield from _group_lines(group["axioms"], group["clashes"], _times(len(group["clashes"])))


def _times(number: int) -> str:
    return "Broken" if number == 1 else f"Broken {number:,} times"


def _clashes(number: int, kind: str = "") -> str:
    return f"{number:,} {kind}{'clash' if number == 1 else 'clashes'}"


def _group_lines(axioms: Sequence[str], clashes: Sequence[Mapping[str, Any]], title: str) -> Iterator[str]:
    yield f"{title}:"
    yield from _indented(axioms or ["what OWL itself demands"], 4, MOST_AXIOMS)
    for clash in clashes:
        facts = [fact["text"] + (f"   [{fact['file']}]" if fact["file"] else "") for fact in clash["facts"]]
        if facts:
            yield "  by these facts:" if clash["traced"] else "  by some of these facts, or others near them:"
            yield from _indented(facts, 4, MOST_FACTS)
        if clash["derived"]:
            yield "  from which follows:" if facts else "  since this follows:"
            yield from _indented(clash["derived"], 4, MOST_FACTS)
        if clash["through"] and (len(clashes) == 1 or not facts):
            yield "  through:"
            yield from _indented(clash["through"], 4, MOST_AXIOMS)


def _indented(lines: Sequence[str], depth: int, most: int) -> Iterator[str]:
    for line in lines[:most]:
        yield " " * depth + shortened(line, LONGEST_LINE)
    if len(lines) > most:
        yield " " * depth + f"and {len(lines) - most:,} more, which the report lists"
