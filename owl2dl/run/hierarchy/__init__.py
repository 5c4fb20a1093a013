"""Which classes and properties subsume which: A ⊑ B if a fresh individual in A is in B in every model of DD(O).

`classes` and `properties` are the ways in, and give a `result`. The Horn `closure` settles most classes. `questions`
puts the rest to a solver, which finds `models`. Where resolution left a gap, `witnesses` make those models whole.
"""
