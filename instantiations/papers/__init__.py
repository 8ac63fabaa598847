"""The algorithms of five papers, a module or a folder for each.

`vaessens_aarts_lenstra` has the classic methods, on which the others build: chained local optimization in
`martin_otto`, guided local search in `voudouris_tsang`, and Kernighan-Lin on bits in `dasdan` and `greene`.
"""
