"""A program and data to answers."""
