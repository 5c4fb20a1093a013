"""SWRL's built-ins for arithmetic, strings and dates, with the meaning that XPath gives them.

`table` lists them and applies them to literals. `arithmetic`, `strings` and `dates` define them on values, in the
terms of `definition`. The comparisons are tests, and stand in `values.literals`.
"""
