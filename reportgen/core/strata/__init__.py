"""Sets of tables: strata, and matched sets."""
