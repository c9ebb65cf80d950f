"""Estimates that need a regression, and so the rows of data."""
