"""Which facts hold in every model of a disjunctive program.

`decision` has the order of the steps, and `exact` their input and result. `sleepers` decides most individuals by their
profile (`hazards`, `local_models`, `colourings`). For the rest, `grounding` feeds a `solver` (`split_solver`), which
`search` asks. `missing_rules` brings rules from resolution on demand.
"""
