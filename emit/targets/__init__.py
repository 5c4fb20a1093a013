"""A file for each engine. `sql_driver` is the code that the `sql` target embeds."""
