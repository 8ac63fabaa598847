"""The neighbourhoods of one tour.

There are simple `exchanges`, `kicks` and `reinsert`. `lin_kernighan` and `k_opt` build `chains` of exchanges,
on an `open_path` or by `reconnection`.
"""
