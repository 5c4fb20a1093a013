"""Finding imported ontologies. `following` tries a `catalog`, then `siblings`, then `fetching`."""
