"""Compiles parts, and calls them. All use of numba is in this package, which is entered by `native`.

A graph of attrs objects becomes blocks of plain memory (`blocks`), whose types are `shapes`. Machine code is
kept on disk (`cache`) under a digest of all that went into it (`fingerprint`). If it is there, `loader` puts
it in memory, and numba is never imported.

If not, `entry` compiles it. numba translates each method to LLVM code (`layout`, `frontend`, `routines`),
which is inlined and optimised once (`linker`). What numba does not know is added by `attributes`,
`inheritance`, `tuples`, `bounds`, `lanes` and `intrinsics`. `shortcuts` and `sharing` shorten the wait.
"""
