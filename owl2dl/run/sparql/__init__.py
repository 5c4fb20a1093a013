"""SPARQL over a result: the `analysis` of a query, its `evaluation`, and `writers` for the rows."""
