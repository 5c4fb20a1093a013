"""The translations whose output is polynomial in the ontology, and costly to run."""
