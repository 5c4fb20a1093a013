"""What unnamed successors tell their parents.

All of it works on one `theory` and its `existentials`. First `completion` saturates the EL part, and `covering` turns
that into rules. `settling` says where this is all. For the rest, `saturation` runs a `context` for each existential, in
the order of `sharing`, with `labels` for the assumptions about the parent. `witness` looks for one successor of one
parent instead.
"""
