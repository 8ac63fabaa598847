"""Parts: attrs classes whose methods run both as Python and compiled. Nothing here knows of search.

`fields` declares them, `trees` reads and rebuilds declarations, `copying` copies their state, and
`primitives` holds what Python cannot say to the compiler.
"""

from .copying import blank_like, copy_state, reserved
from .fields import (
    UInt64,
    annotation,
    at_least,
    fields,
    is_copied,
    is_numeric,
    is_part,
    is_state,
    kernel,
    part,
    rare,
    require_kind,
    scratch,
    state,
    struct,
)
from .primitives import PythonCall, call_python, natural, read_shared, wrapping_product
from .trees import changed, declared_class, parameters, substitute, thaw, walk

__all__ = [
    "PythonCall",
    "UInt64",
    "annotation",
    "at_least",
    "blank_like",
    "call_python",
    "changed",
    "copy_state",
    "declared_class",
    "fields",
    "is_copied",
    "is_numeric",
    "is_part",
    "is_state",
    "kernel",
    "natural",
    "parameters",
    "part",
    "rare",
    "read_shared",
    "require_kind",
    "reserved",
    "scratch",
    "state",
    "struct",
    "substitute",
    "thaw",
    "walk",
    "wrapping_product",
]
