"""OWL axioms to normal axioms."""
