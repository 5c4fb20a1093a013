"""Which facts hold in every model of a disjunctive program.

`decision` has the order of the steps, and `exact` their input and result. `abstraction` decides most individuals by
their profile (`interactions`, `local_models`, `colourings`). For the rest, `grounding` reads `stored_facts` and feeds
clauses and `counters` to a `solver` (`split_solver`), which `search` asks. `missing_rules` brings rules from
resolution on demand, and `large_maxima` the maxima that resolution leaves out.
"""
