"""What bit strings, integer vectors and permutations share.

`objective` makes a problem of a cost function. `vectors`, `orderings` and `bit_string` are the solutions,
with their crossovers. `flip_gains` and `tied` serve variable-depth search on bits.
"""
