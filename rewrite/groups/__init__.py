"""Exact rewritings for one group of choices.

`layers` finds the groups, with the help of the Horn `closure`. `exact` tries `shifting`, `probing` (by `polarity`) and
the `envelope`, after `splitting` long rules.
"""
