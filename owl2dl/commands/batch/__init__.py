"""Measuring many ontologies at once."""
