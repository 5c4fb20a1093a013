"""The datalog engine, on DuckDB.

A `dataset` holds triples in a `database`. It reads its `feeds`, gives their `schema` to the ontology (`one_input`),
accounts for the rest in an `audit`, and takes `changes`. A `store` holds one run's facts, and `lower_bound` finds their
fixpoint: in SQL, or in a `closure` by `matching` in memory. `stated` reads the data's own facts.
"""
