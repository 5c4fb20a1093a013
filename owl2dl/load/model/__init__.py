"""OWL as plain data.

An `ontology` holds `axioms`, which hold `expressions`. A reader gathers them in a `draft`, and `building` makes them
from keywords and arguments.
"""
