"""Compiles parts. All use of numba's low-level API is in this package, and begins at `native`.

A graph of attrs objects becomes blocks of plain memory (`blocks`, `layout`). numba translates each method
to LLVM code (`frontend`, `routines`), which is inlined, optimised once and loaded (`linker`, `native`).
Machine code is kept on disk (`cache`) under a digest of all that went into it (`fingerprint`).
What numba lacks is added by `attributes`, `inheritance`, `tuples`, `bounds`, `lanes` and `intrinsics`.
`shortcuts` and `sharing` shorten the wait.
"""
