"""`classify`, and the `hierarchies` that other commands read too.

`classify` gives a `result`, which can be drawn as a `tree`. `root_causes` orders the unsatisfiable classes. `schema`
puts the hierarchies into the result of `materialise`.
"""
