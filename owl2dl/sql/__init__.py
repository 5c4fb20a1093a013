"""Datalog as SQL: the plan that DuckDB, Spark and the SQL target share.

`rules` makes rules plain, `shapes` groups them, and `plan` numbers them for `rounds`, which finds the fixpoint.
`triples` and `literals` say how data comes in, and `job` is a whole run.
"""
