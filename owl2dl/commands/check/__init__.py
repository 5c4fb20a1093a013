"""What can be rewritten, what stands in the way, and what would help."""
