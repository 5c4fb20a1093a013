"""Reducing clauses to the few kinds that the calculus knows.

Each step changes the `parts` of the clauses, with the help of the hierarchy of `roles`. `role_splitting` removes
counting, `lazy_counting` sets aside what is too hard, and `value_theory` removes sets of values. `box_pushing` and
`unnamed_paths` remove chains, by their `automata`, and `composition` steps in where those fail.
"""
