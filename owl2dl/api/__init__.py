"""The Python interface. `owl2dl/__init__.py` says which names are public."""
