"""One reader for each file format or engine, each giving tallies."""
