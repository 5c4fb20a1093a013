"""A program to the syntax of one target."""
