"""A reader for each syntax. `documents` picks one for each file, and merges what they read."""
