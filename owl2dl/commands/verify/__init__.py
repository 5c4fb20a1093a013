"""Checking an answer against another reasoner. `hermit` runs it, and `comparison` sorts out the differences."""
