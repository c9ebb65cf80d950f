"""One 2×2 table."""
