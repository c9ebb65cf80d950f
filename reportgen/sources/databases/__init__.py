"""Tables that are counted where they are held: in a SQL database, or on a Spark cluster."""
