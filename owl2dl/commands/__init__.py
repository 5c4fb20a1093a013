"""What each command does, for the command line and the Python interface alike.

`compile`, `materialise` and `chase` are a file each. `translations` and `closed_predicates` are their other routes
through the passes.
`check`, `explain`, `verify` and `batch` are a folder each. `pages` is the HTML that `check` and `batch` share.
"""
