"""A program and data to answers.

`materialise` is the way in, and runs a `rulebook` on a dataset. `horn` finds what the Horn rules derive, and `choices`
what holds in every model. `clashes` traces a contradiction to its facts. The `result` goes to `output`, in one of the
`formats`, or to `sparql`. `spark` is the engine for clusters, and `chase` a checker for small inputs.
"""
