"""Findings in words. Nothing here decides what is true."""
