"""A program to the syntax of one target.

`registry` is the way in. `lowering` makes explicit what a program leaves implicit, and each of the `targets` prints the
result under a `header`, with `comments`. `facts` converts data for a target.
"""
