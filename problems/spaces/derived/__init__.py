"""Deltas that are derived from a cost written in numpy. In the order of the work:

1. `scope` calls the function on the stand-in arrays of `tracing`, which record a `graph` of `operations`;
   `functions` and `reductions` follow numpy, and `building` makes the graph's pieces;
2. `goals` cuts the cost into terms, and turns comparisons into amounts; `links` recognises a tour;
3. `writing` turns the graph into a `circuit`, whose `loops` pass changes between `cells`;
   `probing` adds a delta that only reads, and `tabling` the upkeep of a table;
4. `solution` searches with it, and keeps a `table` of deltas. `focus` aims moves and penalties at its terms.

`derivation` does steps 1 to 3 for a `problem`, and `form` says what they found.
"""
