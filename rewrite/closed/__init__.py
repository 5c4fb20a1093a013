"""Closed predicates on one dataset, as enumerations of their instances."""
