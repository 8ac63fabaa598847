"""The neighbourhoods of a partition.

It has `exchanges` ranked by `gains`, `kicks`, and a `minimum_cut` by `flow`.
"""
