"""The command line, and its exit statuses.

`entry` starts the `app`, which has a file for each command. They share `parameters`, the closing `summary` and the
`terminal`. Each command imports what it needs when it runs, so that `--help` is quick.
"""

BUG, BAD_INPUT, NOT_EXACT, INCONSISTENT = 1, 2, 3, 4
INTERRUPTED, PIPE_CLOSED = 130, 141
