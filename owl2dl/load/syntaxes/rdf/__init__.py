"""OWL from RDF graphs.

`parser` and the two bridges give plain `triples`. `graph` sorts them, `kinds` says what each name is,
and the three mappings build expressions, axioms and SWRL rules. `vocabulary` has the reserved names.
"""
