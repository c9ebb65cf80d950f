"""`init`: from a data file to a starter spec."""
