"""The run-time check: rules with which a program finds out whether it is complete on the data at hand.

`building` puts the check together. For each group of choices that is in doubt, `worlds` extends the program's facts
to an upper bound and to two candidate models, with the disjuncts in the order that `preferences` gives. `merges`
bounds the data on which all three merge individuals, and `outline` bounds what missing rules could give. `causes`
words what the data did, and `listing` writes the outputs. `literals` has a guard for values that cannot be read, and
`targets` has those for the rules that a target cannot run. `static` is the check that never looks at the data.
"""
