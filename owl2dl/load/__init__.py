"""Files, imports and in-memory graphs to OWL axioms.

`loader` is the way in for ontologies, and `data` for large files of facts. `bytes` opens a file, `syntaxes` reads it
into the `model`, and `imports` finds the next one.
"""
