"""Sound rules where no exact ones were found.

`fallback` combines `cases` and `classifying`; `merging` gives equalities.
"""
