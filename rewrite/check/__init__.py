"""The run-time check: rules with which a program finds out whether it is complete on the data at hand."""
