"""Printing what the text forms of all stages share: names, rules and notes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import starmap

from owl2dl.normalise.notation.quoting import Quoter
from owl2dl.normalise.notation.spelling import (
    KEYWORDS,
    OPERATORS,
    PREFIX,
    WORD,
    Abbreviations,
    escape_iri,
    one_line,
)
from owl2dl.notes import NO_SOURCES, Gap, Notes, Sources
from owl2dl.signature import SAME, XSD, Kind, Predicate
from owl2dl.values.terms import quote

Applied = tuple[Predicate, tuple[str, ...]]

_IDENTIFIER = re.compile(r"\w+")
_SIGNS = {predicate: sign for sign, predicate in OPERATORS.items()}
_MOST_QUOTED_AXIOMS = 20_000
"""With more, a statement only cites its axioms by number."""
_INFIX_KINDS = (Kind.TEST, SAME.kind)
_BARE_LITERAL = re.compile(rf'"(?:(-?[0-9]+)"\^\^<{re.escape(XSD)}integer>|(true|false)"\^\^<{re.escape(XSD)}boolean>)')


class Writer:
    def __init__(self, notes: Notes) -> None:
        self.notes = notes
        self._abbreviations = Abbreviations(notes.prefixes)
        self._data = {predicate.name for predicate in notes.signature if predicate.kind is Kind.DATA_PROPERTY}
        self._terms: dict[str, str] = {}
        self._predicates: dict[Predicate, str] = {}
        self._arguments: dict[tuple[str, ...], str] = {}
        self.format = 1
        """The lowest that can hold what was spelled so far."""

    def document(self, stage: str, statements: Iterable[tuple[str, Sources]], preamble: Sequence[str] = ()) -> str:
        """The statements come early, and the long lists of the notes last."""
        lines = ["", *(f"# {one_line(line)}".rstrip() for line in preamble), "", *self._opening()]
        axioms = self.notes.axioms
        quoter = Quoter(self.notes)
        previous = None
        for text, sources in statements:
            if sources != previous and len(axioms) <= _MOST_QUOTED_AXIOMS:
                known = [source for source in sources if source < len(axioms)]
                lines += ["", f"# {quoter.axiom(known[0])}"] if len(known) == 1 else [""]
            lines.append(f"{text} {sorted(sources)}." if sources else f"{text}.")
            previous = sources
        lines.append("")
        lines += (f"@gap {self._gap(gap)}." for gap in self.notes.gaps)
        lines += (f"@axiom {number} {quote(axiom)}." for number, axiom in enumerate(axioms))
        lines += (f"@label {self._labelled(name)} {quote(text)}." for name, text in sorted(self.notes.labels.items()))
        lines[0] = f"# owl2dl {stage}, format {self.format}"
        if lines[-1]:
            lines.append("")
        return "\n".join(lines)

    def _opening(self) -> list[str]:
        notes = self.notes
        lines = [
            f"PREFIX {name}: {escape_iri(iri)}"
            if re.fullmatch(PREFIX, name)
            else f"@prefix {quote(name)} {quote(iri)}."
            for name, iri in notes.prefixes.items()
        ]
        if notes.title:
            lines.append(f"@title {quote(notes.title)}.")
        names = [self._with_arity(predicate, declaring=True) for predicate in notes.signature]
        lines += [f"@signature {', '.join(names[start : start + 4])}." for start in range(0, len(names), 4)]
        if not names:
            lines.append("@signature.")
        if notes.data_signature is not None:
            lines.append(f"@data-signature {self.predicates(notes.data_signature)}.")
        if notes.unique_names:
            lines.append("@unique-names.")
        return lines + [f"@assumption {quote(assumption)}." for assumption in notes.assumptions]

    def _gap(self, gap: Gap) -> str:
        text = f"{gap.reason} {quote(gap.detail)}{self._sources(gap.sources)}"
        for word, predicates in (("writes", gap.writes), ("reads", gap.reads)):
            if predicates is not None:
                text += f" {word} {self.predicates(predicates)}"
        if gap.final:
            text += " final"
        return text if gap.hides_clashes else text + " hides-no-clash"

    def _labelled(self, name: str) -> str:
        return self.iri(name) if ":" in name else quote(name)

    def predicates(self, predicates: frozenset[Predicate]) -> str:
        return "{" + ", ".join(map(self._with_arity, sorted(predicates))) + "}"

    def _with_arity(self, predicate: Predicate, declaring: bool = False) -> str:
        if declaring and predicate.kind is Kind.DATA_PROPERTY:
            return f"data {self.iri(predicate.name)}/2"
        return f"{self.predicate(predicate)}/{predicate.arity}"

    @staticmethod
    def _sources(sources: Sources) -> str:
        return f" {sorted(sources)}" if sources != NO_SOURCES else ""

    def iri(self, iri: str) -> str:
        parts = self._abbreviations.split(iri)
        if parts is None:
            return escape_iri(iri)
        is_bare = not parts[0] and re.fullmatch(WORD, parts[1]) and parts[1] not in KEYWORDS
        return parts[1] if is_bare else ":".join(parts)

    def predicate(self, predicate: Predicate) -> str:
        text = self._predicates.get(predicate)
        if text is None:
            text = self._predicates[predicate] = self._spell_predicate(predicate)
        return text

    def _spell_predicate(self, predicate: Predicate) -> str:
        name, arity, kind = predicate
        if kind is Kind.TEST:
            return "`" + name.replace("`", "``") + "`"
        if kind is Kind.INVENTED:
            return "$" + (name if _IDENTIFIER.fullmatch(name) else quote(name))
        if kind is Kind.COMPUTED:
            self.format = 2
            return f"computed {name if re.fullmatch(WORD, name) and name not in KEYWORDS else quote(name)}"
        if kind is Kind.RELATION:
            if not re.fullmatch(WORD, name) or name in KEYWORDS:
                return f"relation {quote(name)}"
            return f"relation {name}" if arity in (1, 2) else name
        if arity == 2 and (kind is Kind.DATA_PROPERTY) != (name in self._data):
            return f"{'data' if kind is Kind.DATA_PROPERTY else 'object'} {self.iri(name)}"
        return self.iri(name)

    def term(self, term: str) -> str:
        if term not in self._terms:
            self._terms[term] = self._spell_term(term)
        return self._terms[term]

    def _spell_term(self, term: str) -> str:
        if term[0] == "?":
            return term if re.fullmatch(r"\?[\w']+", term) else "?" + quote(term[1:])
        if term[0] == "<":
            return term if "\\" in term else self.iri(term[1:-1])
        if bare := _BARE_LITERAL.fullmatch(term):
            return bare[1] or bare[2]
        if term[0] == '"' and term[-1] == ">":
            lexical, _, datatype = term.rpartition('"^^<')
            short = self._abbreviations.split(datatype[:-1])
            return f'{lexical}"^^{":".join(short)}' if short else term
        return term

    def atom(self, predicate: Predicate, terms: tuple[str, ...]) -> str:
        if predicate.kind in _INFIX_KINDS:
            if predicate in _SIGNS:
                return f"{self.term(terms[0])} {_SIGNS[predicate]} {self.term(terms[1])}"
            if predicate.kind is Kind.TEST and predicate.arity == 1:
                return f"{self.term(terms[0])} in {self.predicate(predicate)}"
        arguments = self._arguments.get(terms)
        if arguments is None:
            arguments = self._arguments[terms] = f"({', '.join(map(self.term, terms))})"
        return self.predicate(predicate) + arguments

    def rule(self, head: Iterable[Applied], body: Iterable[Applied], negated: Iterable[Applied] = ()) -> str:
        conclusion = " | ".join(starmap(self.atom, head))
        conditions = list(starmap(self.atom, body))
        for atom in negated:
            conditions.append(f"not {self.atom(*atom)}")
        return conclusion if conclusion and not conditions else f"{conclusion} :- {', '.join(conditions)}".strip()
