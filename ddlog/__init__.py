"""Clauses to disjunctive datalog, by resolution."""
