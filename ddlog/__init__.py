"""Clauses to disjunctive datalog, by resolution.

`resolve` is the pass: `prepare`, the `calculus`, then `named_rules` and `simplify`. `narrowing` may come before it, and
`on_demand` goes on where it stopped. `gaps` and `reach` say what it left out, from which `guarantee` follows. It writes
a `program` (`program_text` in a file, with `signature_inference` for one written by hand).
"""
