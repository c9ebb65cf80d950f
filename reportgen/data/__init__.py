"""Tallies to people: who is included, how each variable is coded, and the counts."""
