"""Describing groups of people, and comparing them one variable at a time."""
