"""Reasoning on triples as such, outside the Direct Semantics: `rules`, their `closure`, and an ontology's `seeds`."""
