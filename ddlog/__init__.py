"""Clauses to disjunctive datalog, by resolution.

`resolve` is the pass: `prepare`, the `calculus`, then `named_rules` and `simplify`. `narrowing` may come before it, and
`on_demand` goes on where it stopped. `gaps` says what it left out, `guards` when that matters and `reach` for what.
From these the `guarantee` follows. It writes a `program` (`program_text` in a file, with `signature_inference` for one
written by hand).
"""
