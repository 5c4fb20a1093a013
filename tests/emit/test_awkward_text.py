"""Users' text stays text: IRIs and literals come back unchanged, and labels and axioms cannot leave their comments."""

import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from owl2dl.ddlog.program import Program, Rule
from owl2dl.emit.registry import emit
from owl2dl.load.model.expressions import Literal
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.signature import XSD, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.values.literals import iri_term, term_of
from owl2dl.values.sets import ValueSet
from tests.emit.engines import run
from tests.emit.reference import TYPE
from tests.emit.support import LAYOUTS

PIECES = [
    *"\"'\\\t\n\r\0\x1a\x1f\x7f\x85\u2028\ufeff é😀%#,.()[]{}<>@^$?_-:;*/",
    *(
        "//",
        "/*",
        "*/",
        "%*",
        "*%",
        "%%%",
        '"""',
        "??/",
        "\\u0041",
        "\\n",
        "%22",
        ":-",
        "\n#include <x>",
        "\n.output x",
    ),
    *("linux", "not", "range", "contains", "count", "true", "__LINE__", "A", "a"),
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=4).map("".join) | st.text(max_size=3)
NAMESPACE = "http://example.org/"


def iri(text):
    """A legal IRI, which may still hold much that rule languages give a meaning."""
    legal = re.sub(
        r"[^-\w!$&'()*+,;=:@/?.~😀]|[^\0-\x7fé😀]", lambda m: "".join(f"%{b:02X}" for b in m[0].encode()), text
    )
    return NAMESPACE + legal


@pytest.mark.parametrize(("target", "layout"), [*LAYOUTS, ("sql", "auto")])
@settings(max_examples=3)
@given(texts=st.lists(TEXTS, min_size=8, max_size=12, unique_by=iri))
@example(texts=[*PIECES, "", "x" * 70000 + '"'])
def test_round_trip(target, layout, texts):
    stated, copied = (Predicate(NAMESPACE + f"data#{name}", 2, Kind.DATA_PROPERTY) for name in ("stated", "copied"))
    rules = [Rule((Atom(copied, ("?x", "?v")),), (Atom(stated, ("?x", "?v")),))]
    signature, data, expected = [stated, copied], [], set()
    for number, text in enumerate(texts):
        name = iri_term(iri(text[:50]))
        kind = Predicate(iri(text[:50]), 1, Kind.CLASS)
        plain, tagged = term_of(Literal(text, XSD + "string")), term_of(Literal(text, "", "en-gb"))
        unknown = term_of(Literal(text.replace('"', "") or "0", NAMESPACE + "type"))
        listed = Predicate(str(ValueSet.of([plain])), 1, Kind.TEST)
        signature.append(kind)
        data += [(name, f"<{stated.name}>", term) for term in (plain, tagged, term_of(Literal(text, kind.name)))]
        body = (Atom(stated, ("?x", "?v")), Atom(listed, ("?v",)), Atom(stated, ("?x", tagged)))
        rules.append(Rule((Atom(kind, ("?x",)),), body, frozenset({number})))
        rules += (Rule((Atom(copied, (f"<{NAMESPACE}data#own>", term)),), ()) for term in (plain, tagged, unknown))
        rules.append(Rule((Atom(copied, (name, '"own"')),), (), frozenset({number})))
        expected.add((name, TYPE, name))
    expected |= {(s, f"<{predicate.name}>", o) for s, _, o in data for predicate in (stated, copied)}
    expected |= {(rule.head[0].terms[0], f"<{copied.name}>", rule.head[0].terms[1]) for rule in rules if not rule.body}
    notes = Notes(
        title="".join(texts)[:300],
        signature=tuple(sorted(signature)),
        axioms=tuple(texts),
        prefixes={"": NAMESPACE, "owl2dl": NAMESPACE, texts[0]: NAMESPACE + "data#"},
        labels={predicate.name: text for predicate, text in zip(signature, texts, strict=False)},
        gaps=tuple(Gap(Reason.DATATYPE, text) for text in texts),
        assumptions=tuple(texts),
    )
    emitted = emit(Program(tuple(rules), notes), target, layout=layout, file_name="a\n*/\\")
    assert emitted.gaps == ()
    assert run(target, emitted.text, data).entailed == expected
