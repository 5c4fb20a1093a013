"""A program and data to answers.

`materialise` is the way in. `horn` finds what the Horn rules derive, and `choices` what holds in every model. The
`result` goes to `output` or to `sparql`. `spark` is the engine for clusters, and `chase` a checker for small inputs.
"""
