"""Disjunctive datalog to datalog."""
