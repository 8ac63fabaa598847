"""A `partition` during a run, and the `graph` as compiled code reads it."""
