"""Disjunctive datalog to datalog.

`methods` is the way in. The default, `auto`, looks for an exact rewriting of each of the `groups` of choices, and
falls back on `sound` rules. `published` runs the methods of the `papers` as they stand. `bounds` adds an upper bound,
and `obstacles` says what stood in the way. `polynomial` and `closed` are other routes, which start from normal axioms.
The other files are small operations on rules that these share.
"""
