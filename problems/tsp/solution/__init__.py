"""A `tour` during a run, as an array or a `two_level` list, and the edges that are `fixed` in it."""
