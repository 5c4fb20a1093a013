"""Normal axioms to clauses with function symbols."""
