"""Data values: what literals denote, and sets of them."""
