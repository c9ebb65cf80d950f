"""Giving formulas their values, by the column.

A formula is worked out on the rows of a tally that holds its input columns. That gives the same people as working it
out on the source's own rows, so it needs nothing from the source and serves databases too.
"""
