"""The paper's statistical paragraph, which covers what its own tables and sentences used and no more."""
