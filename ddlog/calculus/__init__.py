"""What unnamed successors tell their parents.

`saturation` runs a `context` for each of the `existentials`, in the order of `sharing`, over one `theory`. `labels` are
the assumptions about the parent. `witness` looks for one successor of one parent instead.
"""
