"""The text syntax that the stage files share.

`writer` prints, and `document` parses with `tokens` and `reader`. Both keep to `spelling`.
"""
