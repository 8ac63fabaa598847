"""Compiles parts. All use of numba's low-level API is in this package.

A graph of attrs objects becomes blocks of plain memory (`blocks`, `layout`). numba translates each method
to LLVM code (`routines`), which is inlined, optimised once and loaded (`linker`). Machine code is kept on
disk (`cache`) under a digest of all that went into it (`fingerprint`).
"""

from .native import NativeCall as NativeCall
