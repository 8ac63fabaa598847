"""`compaction` searches the smaller graphs that `coarsening` makes."""
