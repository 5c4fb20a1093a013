"""From a program to `plain` rules that a `dialect` can print.

`lower` has the order of the steps: a target's `limits`, the `sorts` of arguments, literals `by_value` (with `keys`,
`native` rules for them, and a check for `unconverted` ones), the `frame` for input and output, and `tables` for large
programs. `identifiers` names the predicates, and `shape_names` the tables.
"""
