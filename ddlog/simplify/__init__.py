"""Making a program smaller without changing what it says of the input's own predicates.

`steps` has their order. Most rules are inclusions between two classes, and are kept apart as a `taxonomy`. The others
go through `unfolding` and `subsumption`.
"""
