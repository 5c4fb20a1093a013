"""SPARQL over a result. Oxigraph evaluates a translation of the query, and never the user's own text.

syntax, scanner, parser   from text to a tree
translation               from the tree to Oxigraph's query, in which each pattern reads a view of its own
views, spellings          the triples of each view, and how literals survive in Oxigraph's store
schema                    what the ontology adds to the facts: annotations, declarations, hierarchies
analysis                  what a query reads that may be incomplete, and the names that nothing has
evaluation, writers       the rows, and their formats
"""
