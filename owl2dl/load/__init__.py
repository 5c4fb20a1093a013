"""Files, imports and in-memory graphs to OWL axioms."""
