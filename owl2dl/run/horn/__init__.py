"""The datalog engine, on DuckDB.

A `dataset` holds triples in a `database`, and a `store` holds one run's facts. `lower_bound` finds their fixpoint, in
SQL or by `matching` in memory. `stated` reads the data's own facts.
"""
