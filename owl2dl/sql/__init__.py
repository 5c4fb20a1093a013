"""Datalog as SQL: the plan that DuckDB, Spark and the SQL target share.

`rules` makes rules plain, `shapes` groups them once `long_bodies` are split, and `plan` numbers them for `rounds`,
which finds the fixpoint. `check` and `strata` do the same for the run-time check. `triples` and `literals` say how data
comes in, and `job` is a whole run, which `make_job` makes from a program.
"""
