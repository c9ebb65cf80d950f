"""Prose, tables and figures put together."""
