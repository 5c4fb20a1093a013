"""The stand-in for RDFox must itself refuse what the manual refuses, or passing it would show nothing."""

import pytest
from lark import UnexpectedInput

from tests.emit.rdfox import Rejected, Ruleset

PREFIXES = "PREFIX : <urn:x:> PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"


@pytest.mark.parametrize(
    "rules",
    [
        ':Pet[:rex] .  [:rex, :age, 3] :vet .  :name[:rex, "Rex"@en] :- .',
        ":Pet[?x], :owns[?y, ?x] :log :- [?y, :feeds, ?x], Register(?x, ?y, true) .",
        ":Old[?x] :- FILTER(?m > 100 && !isIRI(?n)), BIND(?n * 12 AS ?m), :age[?x, ?n] .",
        ':visit[?x, ?v] :- :Pet[?x], SKOLEM("visit", ?x, ?v) .',
        ":Stray[?x] :- :Pet[?x], NOT EXISTS ?y IN (:owns[?y, ?x], :Person[?y]), NOT :Tagged[?x] .",
        ":pets[?y, ?n] :- AGGREGATE(:owns[?y, ?x] ON ?y BIND COUNT(DISTINCT ?x) AS ?n) .",
    ],
)
def test_accepted(rules):
    assert Ruleset(PREFIXES + rules).rules


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (":owns[?y, ?x] :- :Pet[?x] .", "in the head"),
        (":Old[?x] :- :Pet[?x], FILTER(?n > 9) .", "unbound"),
        (":Stray[?x] :- :Pet[?x], NOT :owns[?y, ?x] .", "unbound"),
        (':visit[?x, ?v] :- SKOLEM("visit", ?x, ?v) .', "unbound"),
        (":Wild[?x] :- :Pet[?x], NOT :Tame[?x] .  :Tame[?x] :- :Wild[?x] .", "stratified"),
        (":Wild[?x] :- :Pet[?x], NOT :Tame[?x] .  [?y, ?p, ?o] :- [?x, ?p, ?o], :twin[?x, ?y] .", "stratified"),
        (":Wild[?x] :- :Pet[?x], NOT :Tame[?x] .  owl:sameAs[?x, ?y] :- :twin[?x, ?y] .", "sameAs"),
        ("zoo:Pet[:rex] .", "prefix"),
    ],
)
def test_rejected(rules, cause):
    with pytest.raises(Rejected, match=cause):
        Ruleset(PREFIXES + rules)


@pytest.mark.parametrize(
    "rules", [":- :Pet[?x] .", ":A[?x] | :B[?x] :- :C[?x] .", "Bad() .", ":p(:a) .", ":p[:a, :b, :c] .", ":A[:a/b] ."]
)
def test_not_in_the_grammar(rules):
    with pytest.raises(UnexpectedInput):
        Ruleset(PREFIXES + rules)
