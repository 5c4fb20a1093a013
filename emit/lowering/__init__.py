"""From a program to `plain` rules that a `dialect` can print.

`lower` has the order of the steps: `sorts` of arguments, literals `by_value` (with `keys`, and `native` rules for
them), the `frame` for input and output, and `tables` for large programs. `identifiers` names the predicates.
"""
