"""Normal axioms to clauses with function symbols.

`skolemise` is the pass, after `cardinalities` has cut large numbers down. It writes `clauses` (`clause_text` in a
file).
"""
