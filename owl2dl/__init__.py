"""A compiler from OWL 2 ontologies to datalog."""

__version__ = "0.1.0"
